// The long view: what a cell's queue, partners and handover are worth on each satellite that it sees.
import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { sumOf } from "../../../env/core/summaries.js";
import { clip, countOf, featureList } from "../../gnn/features.js";
import type { NodeGraph, Pricing } from "../../gnn/task.js";
import { type PairSearch, setting } from "../model/pair-search.js";

/** A node is a link. */
export const PRICE_NODE = featureList(
  "logRate",
  "logQueue",
  "budget",
  "setting",
  "setsLast",
  "elevation",
  "conflicts",
  "remoteness",
  "seatLoad",
);
export const PRICE = featureList("logWeight", "logToll", "logNeed", "rent");
export const PRICE_NEIGHBOURS = 6;

const FEATURES = countOf(PRICE_NODE);
const OUTPUTS = countOf(PRICE);
/** Each output's factor, such that like changes of each change the backlog alike. */
const SCALE = { logWeight: 0.5, logToll: 0.7, logNeed: 0.3, rent: 0.3 };
const MOST_PRICE = 3;
/** A satellite takes about this long to set across the paper's cells. */
const CROSSING_S = 8;

/** A link's neighbours are its partners on that satellite, and each counts by its work. */
export class Prices implements NodeGraph {
  readonly nodeCount: number;
  readonly features: Float32Array;
  readonly neighbours: Int32Array;
  readonly links: Float32Array;
  /** [cells] each one's mean distance from the others, against the mean of all. */
  private readonly remoteness: number[];
  private readonly logRate: Float64Array;

  constructor(
    private readonly env: HoppingView,
    private readonly search: PairSearch,
  ) {
    const { cells, seats, meanArrivalMbit } = env.facts;
    this.nodeCount = cells.count * seats;
    this.features = new Float32Array(this.nodeCount * FEATURES);
    this.neighbours = new Int32Array(this.nodeCount * PRICE_NEIGHBOURS);
    this.links = new Float32Array(this.neighbours.length);
    const { distance } = search.cost;
    const meanSum = sumOf(distance) / cells.count || 1;
    this.remoteness = cells.places.map((_, cell) =>
      clip(5 * (sumOf(distance.subarray(cell * cells.count, (cell + 1) * cells.count)) / meanSum - 1), -2, 2),
    );
    const meanMbit = sumOf(meanArrivalMbit) / cells.count || 1;
    this.logRate = meanArrivalMbit.map((mbit) => clip(2 * Math.log(mbit / meanMbit), -2, 2));
  }

  /** Call it after the search's `open`. */
  apply(observation: HoppingObservation, pricing: Pricing): void {
    const { logWeights, cost, tuning } = this.search;
    for (let seat = 0; seat < this.env.facts.seats; seat++) this.describe(observation, seat);
    const prices = pricing.price(this);
    for (let link = 0; link < this.nodeCount; link++) {
      const at = link * OUTPUTS;
      logWeights[link] = SCALE.logWeight * clip(prices[at + PRICE.logWeight], -MOST_PRICE, MOST_PRICE);
      cost.toll[link] *= Math.exp(SCALE.logToll * clip(prices[at + PRICE.logToll], -MOST_PRICE, MOST_PRICE));
      cost.toll[link] +=
        SCALE.rent * tuning.handoverPrice * clip(prices[at + PRICE.rent], -MOST_PRICE, MOST_PRICE);
      cost.needFactor[link] = Math.exp(
        SCALE.logNeed * clip(prices[at + PRICE.logNeed], -MOST_PRICE, MOST_PRICE),
      );
    }
  }

  private describe(observation: HoppingObservation, seat: number): void {
    const { features, neighbours, links, nodeCount } = this;
    const { cost, budget } = this.search;
    const { remainingServiceS, elevationDeg, conflict, previousSeat, backlogMbit } = observation;
    const { seats, epochMs, meanArrivalMbit } = this.env.facts;
    const cells = previousSeat.length;
    const [work] = cost.work;
    let [inView, serviceS] = [0, 0];
    for (let link = seat; link < nodeCount; link += seats) {
      if (elevationDeg[link] > 0) inView++;
      serviceS += remainingServiceS[link];
    }
    const meanServiceS = serviceS / Math.max(1, inView);
    const seatLoad = clip(4 * (cost.load[seat * cost.work.length] / this.env.scenario.beams - 1), -1.5, 1.5);
    for (let cell = 0, link = seat; cell < cells; cell++, link += seats) {
      const first = link * PRICE_NEIGHBOURS;
      let [count, conflicts] = [0, 0];
      // From the next cell on, so that a full list favours no cell.
      for (let turn = 1; turn < cells && elevationDeg[link] > 0; turn++) {
        const other = cell + turn < cells ? cell + turn : cell + turn - cells;
        const otherLink = other * seats + seat;
        if (conflict[link * nodeCount + otherLink]) conflicts++;
        else if (previousSeat[other] === seat && count < PRICE_NEIGHBOURS) {
          neighbours[first + count] = otherLink;
          links[first + count++] = work[otherLink];
        }
      }
      for (; count < PRICE_NEIGHBOURS; count++) neighbours[first + count] = -1;
      const at = link * FEATURES;
      const waitS = ((backlogMbit[cell] / (meanArrivalMbit[cell] || 1) - 1) * epochMs) / 1000;
      features[at + PRICE_NODE.logRate] = this.logRate[cell];
      features[at + PRICE_NODE.logQueue] = Math.min(2, Math.log(1 + Math.max(0, waitS))) - 0.5;
      features[at + PRICE_NODE.budget] = clip(budget[cell] / 2, 0, 2.5) - 1;
      features[at + PRICE_NODE.setting] = 4 * setting(remainingServiceS[link]) - 1;
      features[at + PRICE_NODE.setsLast] = clip((remainingServiceS[link] - meanServiceS) / CROSSING_S, -2, 2);
      features[at + PRICE_NODE.elevation] = clip((elevationDeg[link] - 50) / 15, -2, 2);
      features[at + PRICE_NODE.conflicts] = (3 * conflicts) / Math.max(1, inView - 1) - 1.3;
      features[at + PRICE_NODE.remoteness] = this.remoteness[cell];
      features[at + PRICE_NODE.seatLoad] = seatLoad;
    }
  }
}
