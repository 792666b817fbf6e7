// What an environment supplies for PriorityAction, GraphObservation and the per-satellite agents.
import { RAD_PER_DEG } from "../../env/physics/geometry.js";
import type { GraphShape } from "../networks/gnn/features.js";
import type { NodeGraph } from "../networks/gnn/task.js";

/** The graph in fixed shapes. Row n is user or cell n. */
export interface PaddedGraph {
  /** [nodes, features] */
  nodes: Float32Array;
  /** [nodes, k] rows; -1 for none. */
  neighbours: Int32Array;
  /** [nodes, k, features] */
  links: Float32Array;
  /** [nodes] 1 where the node's priority can matter in this step. */
  action_mask: Uint8Array;
}

/** Which satellite could serve which node. */
export interface Coverage {
  /** [satellites, nodes] in (0, 1] where it could, such as the sine of the elevation; else 0. */
  linkQuality: Float32Array;
  /** [nodes] the satellite that serves each now, or -1. */
  servingSatellite: Int32Array;
}

/** The solver of `decoder-only`, with its weights scaled by priorities. All zeros gives that agent's action. */
export interface SearchDecoder<Observation = unknown, Action = unknown> {
  /** Whether it plans a whole episode at once, so that it must be given the first step's priorities in every step. */
  readonly plansOnce?: boolean;
  decode(observation: Observation, priorities: ArrayLike<number>): Action;
}

/** Each result must depend on the arguments alone, as a snapshot holds nothing of the view. */
export interface LearnerView<Observation = unknown, Action = unknown> {
  /** Users or cells. */
  readonly nodes: number;
  /** The GNN's, with `names`. */
  readonly shape: GraphShape;
  /** Serving satellites, or seats. */
  readonly satellites: number;
  /**
   * A feasible action, quickly. `priorities` [nodes] lie in [-1, 1], and all zeros is a sensible policy.
   * With an agent for each satellite, `bids` [satellites, nodes] are their own priorities, 0 without
   * coverage, and a node's priority is its highest bid: lean towards the satellite that bids more.
   */
  decode(observation: Observation, priorities: ArrayLike<number>, bids?: ArrayLike<number>): Action;
  /** Absent where `decode` is as strong as `decoder-only`. */
  createSearch?(): SearchDecoder<Observation, Action>;
  /** Priorities that lean towards `action`. `neutral` gives the decoder's action for all zeros. */
  encode?(action: Action, neutral: () => Action): Float32Array;
  /** Fills `graph`, which comes as zeros with no neighbours. `copyNodes` does most of that. */
  describe(observation: Observation, graph: PaddedGraph): void;
  /** Fills `coverage`, which comes as zeros with nobody served. */
  cover(observation: Observation, coverage: Coverage): void;
}

/**
 * Copies the users or cells of the GNN's graph, and the links between them. `nodeOf` [rows] has each
 * one's node there, or -1; by default they are its first nodes. `to` may have further columns.
 */
export function copyNodes(
  from: NodeGraph,
  shape: GraphShape,
  to: PaddedGraph,
  nodeOf?: ArrayLike<number>,
): void {
  const { nodeFeatures, neighbours, linkFeatures } = shape;
  const rows = to.action_mask.length;
  const columns = to.nodes.length / rows;
  const rowOf: number[] = new Array(from.nodeCount).fill(-1);
  for (let row = 0; row < rows; row++) {
    const node = nodeOf ? nodeOf[row] : row;
    if (node >= 0) rowOf[node] = row;
  }
  for (let node = 0; node < from.nodeCount; node++) {
    const row = rowOf[node];
    if (row < 0) continue;
    for (let column = 0; column < nodeFeatures; column++)
      to.nodes[row * columns + column] = from.features[node * nodeFeatures + column];
    let kept = row * neighbours;
    for (let link = node * neighbours; link < (node + 1) * neighbours; link++) {
      const other = from.neighbours[link];
      if (other < 0 || rowOf[other] < 0) continue;
      to.neighbours[kept] = rowOf[other];
      for (let column = 0; column < linkFeatures; column++)
        to.links[kept * linkFeatures + column] = from.links[link * linkFeatures + column];
      kept++;
    }
  }
}

/** Adds another node's features to a row: a satellite's, say, which has columns of its own but no row. */
export function addNode(
  from: NodeGraph,
  shape: GraphShape,
  node: number,
  to: PaddedGraph,
  row: number,
): void {
  const { nodeFeatures } = shape;
  const columns = to.nodes.length / to.action_mask.length;
  for (let column = 0; column < nodeFeatures; column++)
    to.nodes[row * columns + column] += from.features[node * nodeFeatures + column];
}

/** For cells under seats: `elevationDeg` is [cells, seats], and 0 out of view. */
export function coverByElevation(
  elevationDeg: ArrayLike<number>,
  seat: Int32Array,
  coverage: Coverage,
): void {
  const cells = seat.length;
  const seats = elevationDeg.length / cells;
  coverage.servingSatellite.set(seat);
  for (let link = 0; link < elevationDeg.length; link++) {
    const at = (link % seats) * cells + Math.floor(link / seats);
    coverage.linkQuality[at] = Math.sin(elevationDeg[link] * RAD_PER_DEG);
  }
}
