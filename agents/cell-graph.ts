import type { GraphShape } from "./gnn/features.js";
import type { NodeGraph } from "./gnn/task.js";

/** A graph with no feature set and no neighbour, for the cells and then the seats. */
export function emptyGraph(shape: GraphShape, nodeCount: number): NodeGraph {
  return {
    nodeCount,
    features: new Float32Array(nodeCount * shape.nodeFeatures),
    neighbours: new Int32Array(nodeCount * shape.neighbours).fill(-1),
    links: new Float32Array(nodeCount * shape.neighbours * shape.linkFeatures),
  };
}
