// One round of the allocator, for one node. `measure` is the physics: each edge's SINR, marginal gain and marginal
// harm. Two dense layers read that, and `update` applies their answer to the powers and to the user's score.
// The units are those of problem.ts.
import type { Formula } from "../fusion/program.js";
import { Fields, type MatrixPair, Rows } from "../fusion/rows.js";
import { nodeFields, type Radio, TABLE_ENTRIES, TABLE_STEPS_PER_NAT } from "./problem.js";

/** From a beam to its victims, from the victims back to the beam, and between rivals for a channel. */
const INTERFERENCE: MatrixPair = [0, 1];
const HARM: MatrixPair = [1, 0];
const RIVALRY: MatrixPair = [2, 2];

/** What a node tells its rivals, and what it tells all the nodes of its satellite. */
const MESSAGE_ROWS = 4;
const OWN_FEATURES = 28;
/** An edge below this share of its beam's strongest is off. */
const LEAST_EDGE_SHARE = 0.01;
/** How far, in ln W, an edge may fall below its beam's strongest, so that it can come back. */
const MOST_LOG_FALL = 6;
const LEAST_LOG_POWER = -14;
const GATE_SHARPNESS = { soft: 2, choose: 3 };
const GATE_NEWTON_STEPS = 3;
/** In units of data: the width over which the value of a full delivery sets in. */
const EMPTYING_WIDTH = 0.008;
/** The logistic distribution with this scale is close to the standard normal one. */
const LOGISTIC_SCALE = 0.58;

/** With `soft` gates every node has a part of a beam. `choose` makes them whole, and `held` keeps them. */
export type Gating = "soft" | "choose" | "held";

export interface RoundShape extends Radio {
  memory: number;
  messagePassing: boolean;
}

export const featureRows = (memory: number): number => OWN_FEATURES + memory + 2 * MESSAGE_ROWS;

export const answerFields = (memory: number) =>
  new Fields({
    score: 1,
    profitGain: 1,
    dataPrice: 1,
    powerPrice: 1,
    level: 1,
    goal: 1,
    edges: 10,
    memory,
  });

const stateSizes = ({ channels, memory }: RoundShape) => ({
  logPower: channels,
  score: 1,
  gate: 1,
  /** What one more nat is worth to the user, over its weight. It falls once the queue is covered. */
  logDataPrice: 1,
  /** The dual price of the satellite's budget, over its first guess. */
  logPowerPrice: 1,
  memory,
});

export const stateFields = (shape: RoundShape) => new Fields(stateSizes(shape));

const measuredFields = (shape: RoundShape) =>
  new Fields({
    ...stateSizes(shape),
    /** ln(marginal gain / marginal harm), less the beam's mean. At the optimum it is 0 on every lit edge. */
    lean: shape.channels,
    /** SINR / (1 + SINR), which is d nats / d ln power. */
    slope: shape.channels,
    /** The interference's share of the noise and interference. */
    exposure: shape.channels,
    /** The victims' share of the marginal harm. The rest is the price of power. */
    harmShare: shape.channels,
    meanRatio: 1,
    /** Newton's step in ln power to a rate that equals the queue. */
    need: 1,
    profit: 1,
    logUsed: 1,
  });

export const resultFields = ({ channels }: Radio) => new Fields({ power: channels, rate: 1, value: 1 });

type Node = ReturnType<ReturnType<typeof nodeFields>["unpack"]>;
type State = ReturnType<ReturnType<typeof stateFields>["unpack"]>;

/** Gates in [0, 1] that sum to the satellite's beams. Scores are standardised, or they saturate and stop learning. */
function softGates(node: Node, score: Rows, sharpness: number): { gate: Rows; margin: Rows } {
  const meanOf = (x: Rows): Rows => x.times(node.isUser).groupSum().over(node.users);
  const centred = score.minus(meanOf(score));
  const z = centred.times(sharpness).over(meanOf(centred.times(centred)).plus(0.25).sqrt());
  let cut = node.firstCut.times(sharpness);
  for (let step = 0; step < GATE_NEWTON_STEPS; step++) {
    const gate = z.minus(cut).sigmoid().times(node.isUser);
    const slope = gate.times(gate.complement()).groupSum().plus(0.05);
    cut = cut.plus(gate.groupSum().minus(node.beams).over(slope).clip(-2, 2));
  }
  // With a beam for everybody, all gates are open.
  const margin = z.minus(cut).atLeast(node.beams.isBelow(node.users).complement().times(40).minus(20));
  return { gate: margin.sigmoid().times(node.isUser), margin };
}

/** Brings the powers within the cap on each edge, the cap on channels, the sites' limits and the budget. */
function makeFeasible(shape: RoundShape, node: Node, wanted: Rows, gate: Rows, dropsWeakEdges: boolean) {
  const capped = wanted.atMost(node.logCap);
  const isAllowed = shape.capsChannels ? capped.ranks().isBelow(node.channelsPerBeam) : Rows.of(1);
  let power = capped.exp().times(isAllowed);
  const flux = power.times(gate).times(node.siteShare).groupSum();
  power = power.over(flux.atLeast(1));
  if (dropsWeakEdges) power = power.times(power.maxOfRows().times(LEAST_EDGE_SHARE).isBelow(power));
  const used = power.sumOfRows().times(gate).groupSum().over(node.budget);
  const logPower = capped.minus(flux.atLeast(1).times(used.atLeast(1)).log());
  return { power: power.over(used.atLeast(1)), logPower, isAllowed, flux, used };
}

/** The rates at these powers: SINR = p / (noise + Σ c · gate · p), and the rate model on each channel. */
export function transmit({ isStepped }: Radio, node: Node, power: Rows, gate: Rows) {
  const floor = power.times(gate).along(INTERFERENCE).plus(node.noise);
  const sinr = power.over(floor);
  const slope = sinr.over(sinr.plus(1));
  // 1 + SINR loses a small SINR's digits, which the second term puts back.
  const shannon = sinr
    .plus(1)
    .log()
    .plus(sinr.minus(sinr.plus(1).minus(1)).over(sinr.plus(1)).withGradientOf(0));
  const entry = shannon.times(TABLE_STEPS_PER_NAT).clip(0, TABLE_ENTRIES - 1);
  const nats = isStepped ? entry.lookUp().withGradientOf(shannon) : shannon;
  const exposure = node.noise.over(floor).complement();
  // An error in the reported gain changes the rate only as far as noise, and not interference, limits it.
  const sensitivity = slope.times(exposure.complement()).times(node.dataPerNat).times(node.gainError);
  const rateVariance = sensitivity.times(sensitivity).sumOfRows();
  return { floor, sinr, slope, exposure, rateVariance, rate: nats.sumOfRows().times(node.dataPerNat) };
}

function gateOf(node: Node, state: State, gating: Gating): { gate: Rows; margin: Rows } {
  if (gating === "held") return { gate: state.gate, margin: Rows.of(0) };
  const soft = softGates(node, state.score, GATE_SHARPNESS[gating]);
  return gating === "soft" ? soft : { gate: node.isChosen.withGradientOf(soft.gate), margin: Rows.of(0) };
}

/** Reads the nodes and the state. Writes the measured state and the layers' features. */
export function measure(shape: RoundShape, gating: Gating): Formula {
  const [nodes, states] = [nodeFields(shape), stateFields(shape)];
  return {
    inputs: [nodes.rows, states.rows],
    compute(nodeRows, stateRows) {
      const [node, state] = [nodes.unpack(nodeRows), states.unpack(stateRows)];
      const { gate, margin } = gateOf(node, state, gating);
      const feasible = makeFeasible(shape, node, state.logPower, gate, gating !== "soft");
      const { power, flux, used } = feasible;
      const { floor, slope, exposure, rate, rateVariance } = transmit(shape, node, power, gate);

      const natPrice = node.weight.times(state.logDataPrice.exp());
      const toVictims = shape.messagePassing
        ? slope.times(natPrice.times(gate)).over(floor).along(HARM)
        : Rows.of(0);
      const powerPrice = state.logPowerPrice.exp().times(node.firstPowerPrice);
      // A binding site's dual price is what the channel's edges gain beyond their other costs.
      const surplus = natPrice.times(slope).minus(power.times(toVictims.plus(powerPrice)));
      const binding = flux.atMost(1).times(flux.atMost(1));
      const sitePrice = surplus.times(gate).groupSum().atLeast(0).times(binding.times(binding));
      const harm = toVictims.plus(powerPrice).plus(sitePrice.times(node.siteShare));
      const ratio = node.weight.over(floor.plus(power).times(harm)).log();

      const slopes = slope.sumOfRows().plus(node.leastSlope);
      const meanOf = (x: Rows): Rows => x.times(slope).sumOfRows().over(slopes);
      const meanRatio = meanOf(ratio);
      const lean = ratio.minus(meanRatio).clip(-3, 3);
      const harmShare = toVictims.over(harm);
      const need = node.queue.minus(rate).over(slopes.times(node.dataPerNat)).clip(-2, 2);
      const cost = power.times(harm).sumOfRows().times(node.dataPerNat);
      const value = node.weight.times(node.queue.atMost(rate));
      const profit = value.plus(node.weight.times(node.bonus)).minus(cost.times(0.5)).over(3).squash();
      const logUsed = used.plus(0.05).log();

      const sent = shape.messagePassing ? state.memory.slice(0, 2 * MESSAGE_ROWS).times(gate) : Rows.of(0);
      const messages = shape.messagePassing
        ? Rows.of(
            sent.slice(0, MESSAGE_ROWS).along(RIVALRY).times(0.5),
            sent.slice(MESSAGE_ROWS).groupSum().over(node.beams).times(0.5),
          )
        : Rows.of(...new Array(2 * MESSAGE_ROWS).fill(0));
      const features = Rows.of(
        ...[1, node.features, node.bonus, gating === "soft" ? gate : 1, margin.over(3).squash()],
        ...[
          need,
          need.times(8).squash(),
          rate.minus(node.queue).times(25).squash(),
          rateVariance.plus(1e-6).sqrt().times(4),
        ],
        ...[
          rate.times(0.5).minus(1),
          cost.plus(1).log(),
          value.minus(cost).times(0.5).clip(-4, 4),
          value.times(0.5),
        ],
        ...[
          meanRatio.clip(-4, 4),
          state.logDataPrice,
          state.logPowerPrice.times(0.3),
          logUsed.times(2).squash(),
        ],
        ...[
          power.sumOfRows().over(node.channelsPerBeam).plus(0.01).log().times(0.5),
          meanOf(slope),
          meanOf(exposure),
          meanOf(harmShare),
        ],
        ...[state.memory, messages],
      );
      // Once the beams are chosen, an edge that the cap shuts out falls further, so that the choice settles.
      const shutOut = gating === "soft" ? 0 : feasible.isAllowed.complement().times(0.5);
      const logPower = feasible.logPower.minus(shutOut);
      const measured = {
        ...state,
        logPower,
        gate,
        lean,
        slope,
        exposure,
        harmShare,
        meanRatio,
        need,
        profit,
        logUsed,
      };
      return [measuredFields(shape).pack(measured), features];
    },
  };
}

/**
 * Reads the nodes, the measured state and the layers' answer, and writes the next state. With an answer of zeros,
 * each beam moves towards the smaller of its queue and the level at which gain equals harm.
 */
export function update(shape: RoundShape): Formula {
  const [nodes, measures, answers] = [nodeFields(shape), measuredFields(shape), answerFields(shape.memory)];
  return {
    inputs: [nodes.rows, measures.rows, answers.rows],
    compute(nodeRows, measuredRows, answerRows) {
      const [node, now, answer] = [
        nodes.unpack(nodeRows),
        measures.unpack(measuredRows),
        answers.unpack(answerRows),
      ];
      const { lean, slope, exposure, harmShare, need, meanRatio, gate } = now;
      const strongest = now.logPower.maxOfRows();
      const fall = now.logPower.minus(strongest).times(0.25);
      const bases = [
        lean,
        lean.atMost(0),
        lean.times(slope.complement()),
        lean.times(exposure),
        fall,
        fall.times(slope),
        slope,
        exposure,
        harmShare,
        exposure.times(harmShare),
      ];
      const edgeStep = answer.edges
        .each()
        .reduce((step, factor, basis) => step.plus(factor.times(bases[basis])), lean.times(0.5));
      // The edges' steps leave the beam's rate as it is, to first order, and the common step sets it.
      const drift = edgeStep.times(slope).sumOfRows().over(slope.sumOfRows().plus(node.leastSlope));
      const toQueue = need.plus(0.03).plus(answer.goal.times(0.2));
      const common = toQueue.atMost(meanRatio.plus(0.2).plus(answer.level).atLeast(-3));
      const logPower = now.logPower.plus(edgeStep.minus(drift).clip(-3, 3)).plus(common);
      const priceStep = answer.powerPrice.times(gate).groupSum().over(node.beams);
      return [
        stateFields(shape).pack({
          logPower: logPower.atLeast(logPower.maxOfRows().minus(MOST_LOG_FALL).atLeast(LEAST_LOG_POWER)),
          score: now.score
            .times(0.7)
            .plus(answer.score)
            .plus(now.profit.times(answer.profitGain.plus(0.5))),
          gate,
          logDataPrice: now.logDataPrice
            .times(0.3)
            .minus(meanRatio.minus(need).atLeast(0).times(0.7))
            .plus(answer.dataPrice)
            .clip(-5, 2),
          logPowerPrice: now.logPowerPrice
            .plus(now.logUsed.clip(-1, 1).times(0.7))
            .plus(priceStep)
            .clip(-8, 6),
          memory: now.memory.plus(answer.memory).squash(),
        }),
      ];
    },
  };
}

/** Reads the nodes and the last state. Writes the powers, the rates, and each node's part of the slot's value. */
export function finish(shape: RoundShape): Formula {
  const [nodes, states] = [nodeFields(shape), stateFields(shape)];
  return {
    inputs: [nodes.rows, states.rows],
    compute(nodeRows, stateRows) {
      const [node, { logPower, gate }] = [nodes.unpack(nodeRows), states.unpack(stateRows)];
      const { power } = makeFeasible(shape, node, logPower, gate, true);
      const { rate, rateVariance } = transmit(shape, node, power, gate);
      // E[min(rate, queue)] + bonus · P(rate ≥ queue), for a logistic error of the rate.
      const width = rateVariance
        .times(LOGISTIC_SCALE ** 2)
        .plus(EMPTYING_WIDTH ** 2)
        .sqrt();
      const spare = rate.minus(node.queue).over(width);
      const softplus = (x: Rows): Rows => x.atLeast(0).plus(x.atMost(x.times(-1)).exp().plus(1).log());
      const sent = rate.minus(softplus(spare).times(width));
      const value = sent.plus(spare.sigmoid().times(node.bonus)).times(node.weight).times(gate);
      return [resultFields(shape).pack({ power, rate, value })];
    },
  };
}
