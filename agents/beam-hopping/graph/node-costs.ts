// The long view: what a cell's partners, now and to come, and its handover are worth on each satellite that it sees.
import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";
import { sumOf } from "../../../env/core/summaries.js";
import { clip, countOf, featureList } from "../../networks/gnn/features.js";
import type { NodeGraph, NodeNetwork } from "../../networks/gnn/task.js";
import { type PairSearch, setting } from "../solver/pair-search.js";
import { Outlook } from "./outlook.js";

/** A node is a link. */
export const COST_NODE = featureList(
  "logRate",
  "logQueue",
  "budget",
  "setting",
  "conflicts",
  "laterConflicts",
  "seatLoad",
);
/** The last three say how much each of the outlook's windows counts, in place of today's conflicts. */
export const COST = featureList("logToll", "logNeed", "logPartner", "near", "middle", "far");
export const COST_NEIGHBOURS = 10;

const FEATURES = countOf(COST_NODE);
const OUTPUTS = countOf(COST);
/** Each output's factor, such that like changes of each change the backlog alike. */
const SCALE = { logToll: 0.7, logNeed: 0.3, logPartner: 0.3, window: 0.4 };
const MOST_OUTPUT = 3;
/** A weaker partner gets no link. */
const LEAST_PARTNERSHIP = 0.15;

/** A link's neighbours are its partners to come on that satellite, and each counts by its work. */
export class NodeCosts implements NodeGraph {
  readonly nodeCount: number;
  readonly features: Float32Array;
  readonly neighbours: Int32Array;
  readonly links: Float32Array;
  private readonly outlook: Outlook;
  private readonly logRate: Float64Array;

  constructor(
    private readonly env: HoppingView,
    private readonly search: PairSearch,
  ) {
    const { cells, seats, meanArrivalMbit } = env.facts;
    this.nodeCount = cells.count * seats;
    this.features = new Float32Array(this.nodeCount * FEATURES);
    this.neighbours = new Int32Array(this.nodeCount * COST_NEIGHBOURS);
    this.links = new Float32Array(this.neighbours.length);
    this.outlook = new Outlook(env, search.cost.distance);
    const meanMbit = sumOf(meanArrivalMbit) / cells.count || 1;
    this.logRate = meanArrivalMbit.map((mbit) => clip(2 * Math.log(mbit / meanMbit), -2, 2));
  }

  /** Call it after the search's `open`. */
  apply(observation: HoppingObservation, costNetwork: NodeNetwork): void {
    const { cost } = this.search;
    const { cells, seats } = this.env.facts;
    for (let seat = 0; seat < seats; seat++) this.describe(observation, seat);
    const outputs = costNetwork.forward(this);
    const learned = (link: number, output: number): number =>
      clip(outputs[link * OUTPUTS + output], -MOST_OUTPUT, MOST_OUTPUT);
    const partnerFactor = new Float64Array(this.nodeCount);
    for (let link = 0; link < this.nodeCount; link++) {
      cost.toll[link] *= Math.exp(SCALE.logToll * learned(link, COST.logToll));
      cost.needFactor[link] = Math.exp(SCALE.logNeed * learned(link, COST.logNeed));
      partnerFactor[link] = Math.exp(SCALE.logPartner * learned(link, COST.logPartner));
    }
    const { partners } = this.outlook;
    cost.partnership = (link, cell, today) => {
      const needing = cell * seats + (link % seats);
      let share = today;
      for (let window = 0; window < partners.length; window++) {
        const later = partners[window][link * cells.count + cell];
        share += SCALE.window * learned(needing, COST.near + window) * (later - today);
      }
      return partnerFactor[link] * share;
    };
  }

  private describe(observation: HoppingObservation, seat: number): void {
    const { features, neighbours, links, nodeCount, outlook } = this;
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
    outlook.foresee(observation, seat, serviceS / Math.max(1, inView));
    const [near, middle] = outlook.partners;
    const seatLoad = clip(4 * (cost.load[seat * cost.work.length] / this.env.scenario.beams - 1), -1.5, 1.5);
    for (let cell = 0, link = seat; cell < cells; cell++, link += seats) {
      const first = link * COST_NEIGHBOURS;
      let [count, conflicts, laterConflicts] = [0, 0, 0];
      // From the next cell on, so that a full list favours no cell.
      for (let turn = 1; turn < cells && elevationDeg[link] > 0; turn++) {
        const other = cell + turn < cells ? cell + turn : cell + turn - cells;
        const otherLink = other * seats + seat;
        const partnership = (near[link * cells + other] + middle[link * cells + other]) / 2;
        conflicts += conflict[link * nodeCount + otherLink];
        laterConflicts += 1 - middle[link * cells + other];
        const presence = previousSeat[other] === NONE ? 1 / seats : Number(previousSeat[other] === seat);
        if (presence === 0 || partnership < LEAST_PARTNERSHIP || count === COST_NEIGHBOURS) continue;
        neighbours[first + count] = otherLink;
        links[first + count++] = presence * partnership * work[otherLink];
      }
      for (; count < COST_NEIGHBOURS; count++) neighbours[first + count] = -1;
      const at = link * FEATURES;
      const others = Math.max(1, cells - 1);
      const waitS = ((backlogMbit[cell] / (meanArrivalMbit[cell] || 1) - 1) * epochMs) / 1000;
      features[at + COST_NODE.logRate] = this.logRate[cell];
      features[at + COST_NODE.logQueue] = Math.min(2, Math.log(1 + Math.max(0, waitS))) - 0.5;
      features[at + COST_NODE.budget] = clip(budget[cell] / 2, 0, 2.5) - 0.5;
      features[at + COST_NODE.setting] = 4 * setting(remainingServiceS[link]) - 1;
      features[at + COST_NODE.conflicts] = (3 * conflicts) / others - 1.3;
      features[at + COST_NODE.laterConflicts] = (3 * (laterConflicts - conflicts)) / others;
      features[at + COST_NODE.seatLoad] = seatLoad;
    }
  }
}
