// What the allocator's kernels hand one another, for each node.
import { Fields } from "../fusion/rows.js";
import { GIVEN_FEATURES, type Radio } from "./problem.js";

/** What decides the kernels' code. */
export interface RoundShape extends Radio {
  /** How many numbers a node remembers from round to round. */
  memory: number;
  messagePassing: boolean;
}

/** What a node tells its rivals, and what it tells all the nodes of its satellite: the first rows of its memory. */
export const MESSAGE_ROWS = 4;

const stateSizes = ({ channels, capsChannels, memory }: RoundShape) => ({
  logPower: channels,
  score: 1,
  /** The beam's latest step in ln power. */
  step: 1,
  /** The dual price of the user's data, over its weight. It falls once the queue is covered. */
  logDataPrice: 1,
  /** The dual price of the satellite's budget, over its first guess. */
  logPowerPrice: 1,
  /** Under a cap on channels, a beam lights those on which this plus ln power is highest. */
  preference: capsChannels ? channels : 0,
  memory,
});

export const stateFields = (shape: RoundShape) => new Fields(stateSizes(shape));

/** The state, and what the physics made of it. */
export const measuredFields = (shape: RoundShape) =>
  new Fields({
    ...stateSizes(shape),
    gate: 1,
    /** ln(marginal gain / marginal harm), less the beam's mean. At the optimum it is 0 on every lit edge. */
    lean: shape.channels,
    slope: shape.channels,
    exposure: shape.channels,
    /** The victims' share of the marginal harm. The rest is the price of power and of flux. */
    harmShare: shape.channels,
    /** That mean, weighted by the slopes. */
    meanRatio: 1,
    /** Newton's step in ln power to a rate that equals the queue. */
    need: 1,
    /** From −1 to 1: whether the bonus would pay for emptying the queue. */
    reach: 1,
    profit: 1,
    /** ln of the share of the budget that was asked for. */
    logUsed: 1,
  });

/** What the dense layers read. Each is of order 1. */
export const featureFields = (memory: number) =>
  new Fields({
    one: 1,
    given: GIVEN_FEATURES,
    bonus: 1,
    gate: 2,
    need: 3,
    reach: 2,
    step: 1,
    rate: 2,
    worth: 3,
    prices: 4,
    edges: 4,
    memory,
    messages: 2 * MESSAGE_ROWS,
  });

/** What the dense layers answer. `update` in rounds.ts says what each does. */
export const answerFields = (memory: number) =>
  new Fields({
    score: 1,
    profitGain: 1,
    dataPrice: 1,
    reachPrice: 1,
    powerPrice: 1,
    level: 1,
    margin: 1,
    momentum: 1,
    reach: 1,
    edgeGain: 1,
    edges: 10,
    memory,
  });

export const resultFields = ({ channels }: Radio) => new Fields({ power: channels, rate: 1, value: 1 });
