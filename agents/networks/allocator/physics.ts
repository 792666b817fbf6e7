// The allocator's differentiable twin of the limits and the rates, for one node. The units are those of problem.ts.
import { type MatrixPair, Rows } from "../fusion/rows.js";
import { type Node, type Radio, TABLE_ENTRIES, TABLE_STEPS_PER_NAT } from "./problem.js";

/** From a beam to its victims, from the victims back to the beam, and between rivals for a channel. */
const INTERFERENCE: MatrixPair = [0, 1];
export const HARM: MatrixPair = [1, 0];
export const RIVALRY: MatrixPair = [2, 2];

/** An edge below this share of its beam's strongest is off. */
export const LEAST_EDGE_SHARE = 0.01;
const GATE_SHARPNESS = 2;
const GATE_NEWTON_STEPS = 3;

export interface Gates {
  gate: Rows;
  /** The logit of the gate. */
  margin: Rows;
}

/** Gates in [0, 1] that sum to the satellite's beams. Scores are standardised, or they saturate and stop learning. */
export function softGates(node: Node, score: Rows): Gates {
  const meanOf = (x: Rows): Rows => x.times(node.isUser).groupSum().over(node.users);
  const centred = score.minus(meanOf(score));
  const z = centred.times(GATE_SHARPNESS).over(meanOf(centred.times(centred)).plus(0.25).sqrt());
  let cut = node.firstCut.times(GATE_SHARPNESS);
  for (let step = 0; step < GATE_NEWTON_STEPS; step++) {
    const gate = z.minus(cut).sigmoid().times(node.isUser);
    const slope = gate.times(gate.complement()).groupSum().plus(0.05);
    cut = cut.plus(gate.groupSum().minus(node.beams).over(slope).clip(-2, 2));
  }
  // With a beam for everybody, all gates are open.
  const margin = z.minus(cut).atLeast(node.beams.isBelow(node.users).complement().times(40).minus(20));
  return { gate: margin.sigmoid().times(node.isUser), margin };
}

export interface Feasible {
  power: Rows;
  /** As if every edge were on, so that one that is off can come back. */
  logPower: Rows;
  /** The shares of each channel's EPFD limit and of the budget that were asked for. */
  flux: Rows;
  used: Rows;
}

/** Brings the powers within the cap on each edge, the cap on channels, the sites' limits and the budget. */
export function makeFeasible(
  radio: Radio,
  node: Node,
  { logPower: wanted, preference }: Record<"logPower" | "preference", Rows>,
  gate: Rows,
  dropsWeakEdges: boolean,
): Feasible {
  const capped = wanted.atMost(node.logCap);
  const isAllowed = radio.capsChannels
    ? capped.plus(preference).ranks().isBelow(node.channelsPerBeam)
    : Rows.of(1);
  let power = capped.exp().times(isAllowed);
  const flux = power.times(gate).times(node.siteShare).groupSum();
  power = power.over(flux.atLeast(1));
  if (dropsWeakEdges) power = power.times(power.maxOfRows().times(LEAST_EDGE_SHARE).isBelow(power));
  const used = power.sumOfRows().times(gate).groupSum().over(node.budget);
  const logPower = capped.minus(flux.atLeast(1).times(used.atLeast(1)).log());
  return { power: power.over(used.atLeast(1)), logPower, flux, used };
}

export interface Link {
  /** Noise and interference. */
  floor: Rows;
  /** SINR / (1 + SINR), which is d nats / d ln power. */
  slope: Rows;
  /** The interference's share of the floor. */
  exposure: Rows;
  rate: Rows;
  /** Of the true rate about `rate`, where the reported gains have errors. */
  rateVariance: Rows;
}

/** SINR = p / (noise + Σ c · gate · p), and the rate model on each channel. A table's steps get Shannon's gradient. */
export function transmit({ isStepped }: Radio, node: Node, power: Rows, gate: Rows): Link {
  const floor = power.times(gate).along(INTERFERENCE).plus(node.noise);
  const sinr = power.over(floor);
  const total = sinr.plus(1);
  const slope = sinr.over(total);
  // 1 + SINR loses a small SINR's digits, which the second term puts back.
  const shannon = total.log().plus(sinr.minus(total.minus(1)).over(total).withGradientOf(0));
  const entry = shannon.times(TABLE_STEPS_PER_NAT).clip(0, TABLE_ENTRIES - 1);
  const nats = isStepped ? entry.lookUp().withGradientOf(shannon) : shannon;
  const noiseShare = node.noise.over(floor);
  // An error in the gain changes the rate only as far as noise, and not interference, limits it.
  const rateError = slope.times(noiseShare).times(node.dataPerNat.times(node.gainError));
  return {
    floor,
    slope,
    exposure: noiseShare.complement(),
    rate: nats.sumOfRows().times(node.dataPerNat),
    rateVariance: rateError.times(rateError).sumOfRows(),
  };
}
