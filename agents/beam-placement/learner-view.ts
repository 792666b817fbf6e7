import type { PlacementAction, PlacementObservation, PlacementView } from "../../env/beam-placement/types.js";
import { NONE } from "../../env/core/none.js";
import { saturate } from "../gnn/features.js";
import { copyNodes, type LearnerView } from "../learner/view.js";
import { DiscByDisc } from "./graph/disc-by-disc.js";
import type { DiscEdge } from "./graph/edges.js";
import { LINK, NODE, userGraph } from "./graph/nodes.js";
import { beamPlacementGraph } from "./graph/task.js";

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
      const scoreOf = ({ score, disc }: DiscEdge): number =>
        disc.users.reduce((sum, user) => sum + priorities[user], score);
      return placer.place(
        observation,
        (edges) => edges.reduce((a, b) => (scoreOf(b) > scoreOf(a) ? b : a)),
        seed,
      );
    },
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
