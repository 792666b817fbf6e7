import type { PlacementAction, PlacementObservation, PlacementView } from "../../env/beam-placement/types.js";
import { NONE } from "../../env/core/none.js";
import { isSame } from "../../env/core/plain-data.js";
import { sumOf } from "../../env/core/summaries.js";
import { copyNodes, type LearnerView, type SearchDecoder } from "../learner/view.js";
import { saturate } from "../networks/gnn/features.js";
import { type Chooser, DiscByDisc } from "./graph/disc-by-disc.js";
import type { DiscEdge } from "./graph/edges.js";
import { LINK, NODE, userGraph } from "./graph/nodes.js";
import { beamPlacementGraph, unplaced } from "./graph/task.js";
import { MOVES_PER_USER, type Schedule, shorten } from "./solver/shorten.js";

/** The best disc by the score of `greedy` plus the priorities of its users. */
function chooserOf(priorities: ArrayLike<number>): Chooser {
  const scoreOf = ({ score, disc }: DiscEdge): number =>
    disc.users.reduce((sum, user) => sum + priorities[user], score);
  return (edges) => edges.reduce((a, b) => (scoreOf(b) > scoreOf(a) ? b : a));
}

/** The priorities order the users and lean the discs of the cover from which the annealing starts. */
function placementSearch(policy: DiscByDisc): SearchDecoder<PlacementObservation, PlacementAction> {
  let planned: { placer: object; costs: Float32Array; schedule: Schedule } | undefined;
  return {
    plansOnce: true,
    decode(observation, priorities) {
      const placer = policy.placerOf(observation);
      if (planned?.placer !== placer || !isSame(planned.costs, priorities)) {
        const costs = Float32Array.from(priorities);
        const start = placer.coverRest(unplaced(observation), chooserOf(costs), { forward: () => costs });
        planned = { placer, costs, schedule: shorten(placer.problem, start, MOVES_PER_USER) };
      }
      const { positions, pattern } = planned.schedule;
      if (observation.uncovered[0] > 0) return placer.scene.placing(positions[observation.positions[0]]);
      let slot = pattern.length;
      for (let left = sumOf(observation.slotsLeft); left > 0 && slot > 0; left -= pattern[slot].length)
        slot--;
      return placer.scene.lighting(pattern[slot] ?? []);
    },
  };
}

/**
 * A step covers the uncovered user of highest priority, and among equals the sparsest. Its disc is the best by
 * the score of `greedy` plus the priorities of the disc's users. The hopping that follows takes no priorities.
 */
export function placementLearnerView(env: PlacementView): LearnerView<PlacementObservation, PlacementAction> {
  const { shape } = beamPlacementGraph;
  const policy = new DiscByDisc(env);
  return {
    nodes: env.facts.users,
    satellites: 1,
    shape,
    decode(observation, priorities) {
      if (observation.uncovered[0] === 0) return policy.act(observation);
      const placer = policy.placerOf(observation);
      const seed = placer.uncovered(observation).reduce((a, b) => (priorities[b] > priorities[a] ? b : a));
      return placer.place(observation, chooserOf(priorities), seed);
    },
    createSearch: () => placementSearch(policy),
    encode: ({ admit }) => Float32Array.from(admit, (isAdmitted) => (isAdmitted ? 1 : -1)),
    describe(observation, padded) {
      if (observation.uncovered[0] === 0) return;
      const placer = policy.placerOf(observation);
      const users = placer.uncovered(observation);
      const graph = userGraph(placer.problem, users, {
        ...placer.surroundings(observation, users[0]),
        near: users,
      });
      const nodeOf = new Int32Array(env.facts.users).fill(NONE);
      for (const [node, user] of users.entries()) {
        nodeOf[user] = node;
        padded.action_mask[user] = 1;
      }
      // The GNN sees only users within two radii of the seed. Here they lie all over the area.
      for (let at = 0; at < graph.features.length; at += shape.nodeFeatures)
        for (const column of [NODE.fromSeed, NODE.toNearest])
          graph.features[at + column] = saturate(graph.features[at + column]);
      for (let at = LINK.distance; at < graph.links.length; at += shape.linkFeatures)
        graph.links[at] = saturate(graph.links[at]);
      copyNodes(graph, shape, padded, nodeOf);
    },
    cover(_, { linkQuality, servingSatellite }) {
      linkQuality.fill(1);
      servingSatellite.fill(0);
    },
  };
}
