// The graph that the GNN reads for one disc: the uncovered users at the rims of the candidates.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import { countOf, featureList } from "../../networks/gnn/features.js";
import type { NodeGraph } from "../../networks/gnn/task.js";
import type { DiscProblem } from "../solver/discs.js";

export const NODE = featureList("isSeed", "fromSeed", "demand", "toNearest", "isolation");
export const NEIGHBOURS = 3;
export const LINK = featureList("distance", "outwards");
const [NODE_FEATURES, LINK_FEATURES] = [NODE, LINK].map(countOf);

export interface Surroundings {
  seed: number;
  /** The other uncovered users within a diameter of the seed, the nearest first. */
  near: readonly number[];
  /** [users] */
  demandMbit: Float64Array;
  /** What one slot carries to the seed alone. */
  supplyMbit: number;
}

/** `users` are the nodes. Each attends to the nearest of the others. */
export function userGraph(problem: DiscProblem, users: readonly number[], about: Surroundings): NodeGraph {
  const { up } = problem;
  const radius = chordOf(problem.maxRadiusKm);
  const radiiBetween = (a: number, b: number): number =>
    Math.sqrt(squaredChord(vectorAt(up, a), up, b)) / radius;
  const graph = {
    nodeCount: users.length,
    features: new Float32Array(users.length * NODE_FEATURES),
    neighbours: new Int32Array(users.length * NEIGHBOURS).fill(-1),
    links: new Float32Array(users.length * NEIGHBOURS * LINK_FEATURES),
  };
  const fromSeed = users.map((user) => radiiBetween(user, about.seed));
  for (const [node, user] of users.entries()) {
    const gaps = users.map((other) => radiiBetween(user, other));
    const nearest = [...users.keys()]
      .filter((other) => other !== node)
      .sort((a, b) => gaps[a] - gaps[b])
      .slice(0, NEIGHBOURS);
    for (const [place, other] of nearest.entries()) {
      const link = node * NEIGHBOURS + place;
      graph.neighbours[link] = other;
      graph.links[link * LINK_FEATURES + LINK.distance] = gaps[other];
      graph.links[link * LINK_FEATURES + LINK.outwards] = fromSeed[other] - fromSeed[node];
    }
    const point = vectorAt(up, user);
    let company = 0;
    for (const other of about.near) company += Number(squaredChord(point, up, other) <= radius * radius);
    const row = graph.features.subarray(node * NODE_FEATURES);
    row[NODE.isSeed] = Number(user === about.seed);
    row[NODE.fromSeed] = fromSeed[node];
    row[NODE.demand] = Math.min(2, (4 * about.demandMbit[user]) / about.supplyMbit);
    row[NODE.toNearest] = nearest.length > 0 ? gaps[nearest[0]] : 2;
    row[NODE.isolation] = 2 / (1 + company);
  }
  return graph;
}
