// The long view: which uncovered user the next disc should hold, before its neighbours are all taken.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { PlacementObservation } from "../../../env/beam-placement/types.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import { countOf, featureList } from "../../networks/gnn/features.js";
import type { NodeGraph, NodeNetwork } from "../../networks/gnn/task.js";
import type { PointIndex } from "../../solvers/point-index.js";
import type { DiscProblem } from "../solver/discs.js";

export const COST_NODE = featureList("isOpen", "isCovered", "openDemand", "rank");
export const COST = featureList("urgency");
export const COST_NEIGHBOURS = 6;
const FEATURES = countOf(COST_NODE);
/** What the last place in the order costs against the first. */
const RANK_COST = 2;

export class SeedCosts {
  private readonly graph: NodeGraph;
  /** [users] from 0 for the sparsest, to 1. */
  private readonly rank: Float64Array;

  /** Each user is linked to its nearest within a diameter, by 1 / (1 + (2 · distance / greatest radius)²). */
  constructor({ up, maxRadiusKm }: DiscProblem, order: readonly number[], index: PointIndex) {
    const nodeCount = order.length;
    const neighbours = new Int32Array(nodeCount * COST_NEIGHBOURS).fill(-1);
    const links = new Float32Array(neighbours.length);
    this.graph = { nodeCount, features: new Float32Array(nodeCount * FEATURES), neighbours, links };
    this.rank = new Float64Array(nodeCount);
    for (const [place, user] of order.entries()) {
      this.rank[user] = place / nodeCount;
      const point = vectorAt(up, user);
      // In a crowd a far smaller circle holds enough.
      let near: number[] = [];
      for (let radii = 1 / 32; radii <= 2 && near.length <= COST_NEIGHBOURS; radii *= 2)
        near = index.within(point, chordOf(radii * maxRadiusKm));
      const nearest = near
        .filter((other) => other !== user)
        .sort((a, b) => squaredChord(point, up, a) - squaredChord(point, up, b));
      for (const [link, other] of nearest.slice(0, COST_NEIGHBOURS).entries()) {
        neighbours[user * COST_NEIGHBOURS + link] = other;
        links[user * COST_NEIGHBOURS + link] =
          1 / (1 + squaredChord(point, up, other) / chordOf(maxRadiusKm / 2) ** 2);
      }
    }
  }

  /** Of the `open` users. At costs of 0 it is the sparsest. */
  mostUrgent(
    open: readonly number[],
    { positionOf, demandMbit }: PlacementObservation,
    costNetwork: NodeNetwork,
  ): number {
    const { graph, rank } = this;
    const meanMbit = demandMbit.reduce((sum, mbit) => sum + mbit, 1e-12) / graph.nodeCount;
    for (let user = 0, at = 0; user < graph.nodeCount; user++, at += FEATURES) {
      const isOpen = Number(positionOf[user] < 0);
      graph.features[at + COST_NODE.isOpen] = isOpen;
      graph.features[at + COST_NODE.isCovered] = 1 - isOpen;
      graph.features[at + COST_NODE.openDemand] = isOpen * Math.min(2, demandMbit[user] / meanMbit - 1);
      graph.features[at + COST_NODE.rank] = isOpen * (2 * rank[user] - 1);
    }
    const costs = costNetwork.forward(graph);
    const urgency = (user: number): number => costs[user] - RANK_COST * rank[user];
    return open.reduce((a, b) => (urgency(b) > urgency(a) ? b : a));
  }
}
