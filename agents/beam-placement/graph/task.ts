// BeamPlacement as graph generation: each step joins some users to one disc.
import type {
  PlacementAction,
  PlacementObservation,
  PlacementView,
} from "../../../env/beam-placement/types.js";
import type { Random } from "../../../env/core/random.js";
import { graphShape } from "../../gnn/features.js";
import type { GraphBuilder, GraphTask, ScenarioChoice } from "../../gnn/task.js";
import { DiscByDisc } from "./disc-by-disc.js";
import { type DiscEdge, EDGE } from "./edges.js";
import { LINK, NEIGHBOURS, NODE, userGraph } from "./nodes.js";

/** [edges] the users that each disc shares with the teacher's, as a share of those in either. */
function likenesses(edges: readonly DiscEdge[], admit: Uint8Array): number[] {
  const admitted = admit.reduce((sum, flag) => sum + flag, 0);
  return edges.map(({ disc: { users } }) => {
    const shared = users.reduce((sum, user) => sum + admit[user], 0);
    return shared / (admitted + users.length - shared);
  });
}

function createBuilder(env: PlacementView): GraphBuilder<PlacementObservation, PlacementAction> {
  const policy = new DiscByDisc(env);
  return (observation, generator, taught) =>
    policy.act(observation, (edges, problem, about) => {
      const nodes = [...new Set([about.seed, ...edges.flatMap(({ ends }) => ends)])];
      const likeness = taught ? likenesses(edges, taught.admit) : [];
      const likest = Math.max(Number.MIN_VALUE, ...likeness);
      generator.encode(userGraph(problem, nodes, about));
      generator.begin(0, edges.length);
      for (const [at, { ends, features }] of edges.entries()) {
        const offset = generator.offer(
          nodes.indexOf(ends[0]),
          nodes.indexOf(ends[1]),
          likeness[at] === likest,
        );
        generator.features.set(features, offset);
      }
      return edges[generator.choose(false)];
    });
}

const PRESETS = ["paper", "paper-small", "clusters"];

/** Half are presets. The rest vary all that changes which radius pays. */
function drawScenario(random: Random): ScenarioChoice {
  if (random.next() < 0.5) return { scenario: random.pick(PRESETS) };
  const set = {
    "users.count": random.pick([40, 70, 100, 150, 250]),
    "users.clusters": random.pick([0, 0, 1, 3, 6]),
    "area.radiusKm": random.pick([250, 400, 500, 700, 1000]),
    "beams.count": random.pick([2, 3, 4, 4, 6, 8]),
    "beams.maxRadiusKm": random.pick([60, 100, 100, 160]),
    "demand.meanMbit": random.pick([0.05, 0.2, 0.5, 1, 2.5]),
    "demand.spread": random.pick([0, 0.5, 1]),
  };
  return { scenario: "paper", set };
}

export const beamPlacementGraph: GraphTask<PlacementView, PlacementObservation, PlacementAction> = {
  name: "gnn",
  description:
    "The graph-generating policy joins the users to discs, for the fewest slots; hopping by priority.",
  featureVersion: 1,
  shape: graphShape({ nodes: NODE, neighbours: NEIGHBOURS, links: LINK, edges: [EDGE] }),
  recipe: {
    teacher: "greedy",
    imitationIterations: 200,
    iterations: 1000,
    lanes: 4,
    branchesPerLane: 1,
    samplesPerBranch: 6,
    // Whole episodes, as a disc's conflicts cost nothing until the hopping.
    horizonSteps: 2000,
    discount: 0.9999,
    decisionShare: 1,
    imitationLearningRate: 0.02,
    learningRate: 0.002,
    entropyBonus: 0,
    drawScenario,
    validation: PRESETS.map((scenario) => ({ scenario })),
    validationEpisodes: 40,
  },
  createBuilder,
};
