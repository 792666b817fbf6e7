// One round of the allocator, for one node. `measure` is the physics: each edge's SINR, marginal gain and marginal
// harm. Two dense layers read that, and `update` applies their answer to the powers and to the user's score.
import type { Formula } from "../fusion/program.js";
import { Rows } from "../fusion/rows.js";
import { HARM, makeFeasible, RIVALRY, softGates, transmit } from "./physics.js";
import { type Node, nodeFields } from "./problem.js";
import {
  answerFields,
  featureFields,
  MESSAGE_ROWS,
  measuredFields,
  type RoundShape,
  resultFields,
  stateFields,
} from "./state.js";

/** How far, in ln power, an edge may fall below its beam's strongest, so that it can come back. */
const MOST_LOG_FALL = 6;
const LEAST_LOG_POWER = -14;
const SOFT_PREFERENCE_KEPT = 0.3;
/** In units of data. Half of the bonus sets in over the first, and the other half draws in a near miss. */
const EMPTYING_WIDTH = 0.008;
const NEAR_MISS = 0.15;
/** The logistic distribution with this scale is close to the standard normal one. */
const LOGISTIC_SCALE = 0.58;

/** With `soft` gates every node has a part of a beam. With `whole` ones, each node that is left has a beam. */
export type Gating = "soft" | "whole";

function messagesOf({ messagePassing }: RoundShape, node: Node, memory: Rows, gate: Rows): Rows {
  const sent = memory
    .slice(0, 2 * MESSAGE_ROWS)
    .times(gate)
    .times(messagePassing ? 0.5 : 0);
  return Rows.of(
    sent.slice(0, MESSAGE_ROWS).along(RIVALRY),
    sent.slice(MESSAGE_ROWS).groupSum().over(node.beams),
  );
}

/** Reads the nodes and the state. Writes the measured state and the layers' features. */
export function measure(shape: RoundShape, gating: Gating): Formula {
  const [nodes, states] = [nodeFields(shape), stateFields(shape)];
  return {
    inputs: [nodes.rows, states.rows],
    compute(nodeRows, stateRows) {
      const [node, state] = [nodes.unpack(nodeRows), states.unpack(stateRows)];
      const { gate, margin } =
        gating === "soft" ? softGates(node, state.score) : { gate: node.isUser, margin: Rows.of(0) };
      const feasible = makeFeasible(shape, node, state, gate, gating !== "soft");
      const { power, flux, used } = feasible;
      const { floor, slope, exposure, rate, rateVariance } = transmit(shape, node, power, gate);

      // An edge's marginal harm: what a unit of its power takes from its victims, and from the budget and the sites.
      const dataPrice = node.weight.times(state.logDataPrice.exp());
      const loss = slope.times(dataPrice.times(gate)).over(floor);
      const toVictims = loss.along(HARM).times(Number(shape.messagePassing));
      const toOthers = toVictims.plus(state.logPowerPrice.exp().times(node.firstPowerPrice));
      // A binding site's dual price is what the channel's edges gain beyond their other costs.
      const surplus = dataPrice.times(slope).minus(power.times(toOthers)).times(gate).groupSum();
      const binding = flux.atMost(1).times(flux.atMost(1));
      const harm = toOthers.plus(surplus.atLeast(0).times(binding.times(binding)).times(node.siteShare));
      const ratio = node.weight.over(floor.plus(power).times(harm)).log();

      const slopes = slope.sumOfRows().plus(node.leastSlope);
      const dataSlope = slopes.times(node.dataPerNat);
      const meanOf = (x: Rows): Rows => x.times(slope).sumOfRows().over(slopes);
      const meanRatio = meanOf(ratio);
      const harmShare = toVictims.over(harm);
      const shortfall = node.queue.minus(rate);
      const need = shortfall.over(dataSlope).clip(-2, 2);
      // A step of x beyond the level at which gain equals harm loses about dataSlope · x² / 2.
      const excess = need.minus(meanRatio);
      const reach = node.bonus.times(2).over(dataSlope).plus(1e-4).sqrt().minus(excess).times(3).squash();
      const cost = power.times(harm).sumOfRows().times(node.dataPerNat);
      const value = node.weight.times(node.queue.atMost(rate));
      const logUsed = used.plus(0.05).log();
      const logMeanPower = power.sumOfRows().over(node.channelsPerBeam).plus(0.01).log();

      const features = featureFields(shape.memory).pack({
        one: Rows.of(1),
        given: node.features,
        bonus: node.bonus,
        gate: Rows.of(gate, margin.over(3).squash()),
        need: Rows.of(need, need.times(8).squash(), shortfall.times(25).squash()),
        reach: Rows.of(reach, excess.times(2).squash()),
        step: state.step.times(5).squash(),
        rate: Rows.of(rate.times(0.5).minus(1), rateVariance.plus(1e-6).sqrt().times(4)),
        worth: Rows.of(value.times(0.5), cost.plus(1).log(), value.minus(cost).times(0.5).clip(-4, 4)),
        prices: Rows.of(
          meanRatio.clip(-4, 4),
          state.logDataPrice,
          state.logPowerPrice.times(0.3),
          logUsed.times(2).squash(),
        ),
        edges: Rows.of(logMeanPower.times(0.5), meanOf(slope), meanOf(exposure), meanOf(harmShare)),
        memory: state.memory,
        messages: messagesOf(shape, node, state.memory, gate),
      });
      // A channel is worth more the less a beam hears and harms on it. Once the beams are chosen nothing is
      // forgotten, so that each new round counts for less and the choice of channels settles.
      const kept = gating === "soft" ? SOFT_PREFERENCE_KEPT : 1;
      const preference = shape.capsChannels
        ? state.preference.times(kept).minus(floor.times(harm).log()).withGradientOf(0)
        : state.preference;
      const measured = measuredFields(shape).pack({
        ...{ ...state, gate, slope, exposure, harmShare, meanRatio, need, reach, logUsed },
        preference,
        logPower: feasible.logPower,
        lean: ratio.minus(meanRatio).clip(-3, 3),
        profit: value.plus(node.weight.times(node.bonus)).minus(cost.times(0.5)).over(3).squash(),
      });
      return [measured, features];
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
      const node = nodes.unpack(nodeRows);
      const now = measures.unpack(measuredRows);
      const answer = answers.unpack(answerRows);
      const { lean, slope, exposure, harmShare, need, meanRatio, gate } = now;

      // Each edge's step is a sum of these, with the node's own factors. It leaves the beam's rate as it is, to first order.
      const fall = now.logPower.minus(now.logPower.maxOfRows()).times(0.25);
      const bases = [
        ...[
          lean,
          lean.atMost(0),
          lean.times(slope.complement()),
          lean.times(exposure),
          fall,
          fall.times(slope),
        ],
        ...[slope, exposure, harmShare, exposure.times(harmShare)],
      ];
      const sum = answer.edges
        .each()
        .reduce((step, factor, at) => step.plus(factor.times(bases[at])), lean.times(0.5));
      const drift = sum.times(slope).sumOfRows().over(slope.sumOfRows().plus(node.leastSlope));
      const edgeStep = sum.minus(drift).clip(-3, 3).times(answer.edgeGain.times(3).sigmoid().times(2));

      // The beam's step sets its rate.
      const toQueue = need
        .plus(0.03)
        .plus(answer.margin.times(0.07))
        .plus(now.step.times(answer.momentum).times(0.5));
      const cautious = toQueue.atMost(meanRatio.plus(0.2).plus(answer.level).atLeast(-3));
      const reach = now.reach.plus(1).times(0.5);
      const step = cautious.plus(
        toQueue.minus(cautious).times(reach).times(answer.reach.times(2).clip(-0.2, 1.2)),
      );
      const logPower = now.logPower.plus(edgeStep).plus(step);

      const excess = need.minus(meanRatio);
      const dataPriceStep = excess
        .atMost(0)
        .times(0.7)
        .plus(excess.clip(0, 1.5).times(reach).times(answer.reachPrice));
      const powerPriceStep = now.logUsed
        .clip(-1, 1)
        .times(0.7)
        .plus(answer.powerPrice.times(gate).groupSum().over(node.beams));
      const state = stateFields(shape).pack({
        logPower: logPower.atLeast(logPower.maxOfRows().minus(MOST_LOG_FALL).atLeast(LEAST_LOG_POWER)),
        score: now.score
          .times(0.7)
          .plus(answer.score)
          .plus(now.profit.times(answer.profitGain.plus(0.5))),
        step,
        preference: now.preference,
        logDataPrice: now.logDataPrice.times(0.3).plus(dataPriceStep).plus(answer.dataPrice).clip(-5, 2),
        logPowerPrice: now.logPowerPrice.plus(powerPriceStep).clip(-8, 6),
        memory: now.memory.plus(answer.memory).squash(),
      });
      return [state];
    },
  };
}

/** Reads the nodes and the last state. Writes the powers, the rates, and each node's part of the slot's value. */
export function finish(shape: RoundShape): Formula {
  const [nodes, states] = [nodeFields(shape), stateFields(shape)];
  return {
    inputs: [nodes.rows, states.rows],
    compute(nodeRows, stateRows) {
      const [node, state] = [nodes.unpack(nodeRows), states.unpack(stateRows)];
      const { power } = makeFeasible(shape, node, state, node.isUser, true);
      const { rate, rateVariance } = transmit(shape, node, power, node.isUser);
      // The value is weight · (E[min(rate, queue)] + bonus · P(rate ≥ queue)), for a logistic error of the rate.
      const width = rateVariance
        .times(LOGISTIC_SCALE ** 2)
        .plus(EMPTYING_WIDTH ** 2)
        .sqrt();
      const spare = rate.minus(node.queue).over(width);
      const softplus = spare.atLeast(0).plus(spare.atMost(spare.times(-1)).exp().plus(1).log());
      const sent = rate.minus(softplus.times(width));
      const emptied = spare.sigmoid().plus(sent.minus(node.queue).over(NEAR_MISS).exp()).times(0.5);
      const value = sent.plus(emptied.times(node.bonus)).times(node.weight).times(node.isUser);
      return [resultFields(shape).pack({ power, rate, value })];
    },
  };
}
