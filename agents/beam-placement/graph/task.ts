// BeamPlacement as graph generation: each step joins some users to one disc.
import type {
  PlacementAction,
  PlacementObservation,
  PlacementView,
  Position,
} from "../../../env/beam-placement/types.js";
import { NONE } from "../../../env/core/none.js";
import type { Random } from "../../../env/core/random.js";
import { graphShape } from "../../networks/gnn/features.js";
import type { EdgeGenerator, GraphBuilder, GraphTask, ScenarioChoice } from "../../networks/gnn/task.js";
import { MOVES_PER_USER, shorten } from "../solver/shorten.js";
import { byScore, type Chooser, DiscByDisc, ShortenedDiscs } from "./disc-by-disc.js";
import { type DiscEdge, EDGE } from "./edges.js";
import { COST, COST_NEIGHBOURS, COST_NODE } from "./node-costs.js";
import { LINK, NEIGHBOURS, NODE, userGraph } from "./nodes.js";

/** [edges] the users that each disc shares with the teacher's, as a share of those in either. */
function likenesses(edges: readonly DiscEdge[], admit: Uint8Array): number[] {
  const admitted = admit.reduce((sum, flag) => sum + flag, 0);
  return edges.map(({ disc: { users } }) => {
    const shared = users.reduce((sum, user) => sum + admit[user], 0);
    return shared / (admitted + users.length - shared);
  });
}

type Builder = GraphBuilder<PlacementObservation, PlacementAction>;

const SEARCH_MOVES_PER_USER = 2 * MOVES_PER_USER;

function chooserOf(generator: EdgeGenerator, taught?: PlacementAction): Chooser {
  return (edges, problem, about) => {
    const nodes = [...new Set([about.seed, ...edges.flatMap(({ ends }) => ends)])];
    const likeness = taught ? likenesses(edges, taught.admit) : [];
    const likest = Math.max(Number.MIN_VALUE, ...likeness);
    generator.encode(userGraph(problem, nodes, about));
    generator.begin(0, edges.length);
    for (const [at, { ends, features }] of edges.entries()) {
      const offset = generator.addCandidate(
        nodes.indexOf(ends[0]),
        nodes.indexOf(ends[1]),
        likeness[at] === likest,
      );
      generator.features.set(features, offset);
    }
    return edges[generator.choose(false)];
  };
}

function createQuickBuilder(env: PlacementView): Builder {
  const policy = new DiscByDisc(env);
  return (observation, generator, taught) =>
    policy.act(observation, chooserOf(generator, taught), generator.costNetwork);
}

/** Weights without costs were trained without annealing, and play without it. So does a step that is being taught. */
function createBuilder(env: PlacementView): Builder {
  const [quickly, shortened] = [createQuickBuilder(env), new ShortenedDiscs(env)];
  let taughtAt: PlacementObservation | undefined;
  return (observation, generator, taught) => {
    if (taught) taughtAt = observation;
    if (!generator.costNetwork || observation === taughtAt) return quickly(observation, generator, taught);
    return shortened.act(observation, chooserOf(generator), generator.costNetwork);
  };
}

/** One long search for an episode's users. At each step it names the rest of its disc about the next seed. */
function createSearch(env: PlacementView): Builder {
  const policy = new DiscByDisc(env);
  const found = new WeakMap<object, Position[]>();
  return (observation, generator) => {
    if (observation.uncovered[0] === 0) return policy.act(observation);
    const placer = policy.placerOf(observation);
    const { problem, scene } = placer;
    const discs =
      found.get(placer) ??
      shorten(problem, placer.coverRest(unplaced(observation), byScore), SEARCH_MOVES_PER_USER).positions;
    found.set(placer, discs);
    const seed = placer.nextSeed(observation, generator.costNetwork);
    const disc = discs.find(({ users }) => users.includes(seed)) as Position;
    return scene.placing({ ...disc, users: disc.users.filter((user) => observation.positionOf[user] < 0) });
  };
}

export function unplaced(observation: PlacementObservation): PlacementObservation {
  const positionOf = observation.positionOf.map(() => NONE);
  return {
    ...observation,
    positionOf,
    positions: Int32Array.of(0),
    uncovered: Int32Array.of(positionOf.length),
  };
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
    "The graph-generating policy joins the users to discs, for the fewest slots; annealing then shortens the period.",
  featureVersion: 1,
  shape: graphShape({
    nodes: NODE,
    neighbours: NEIGHBOURS,
    links: LINK,
    edges: [EDGE],
    costs: { version: 1, nodes: COST_NODE, neighbours: COST_NEIGHBOURS, outputs: COST },
  }),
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
  evolutionRecipe: {
    // The rule of greedy.
    initialRules: [
      {
        logit: {
          [EDGE.carried]: 1.5,
          [EDGE.tightGroupsSaved]: 1.08,
          [EDGE.groupsSaved]: 1.26,
          [EDGE.excessWidth]: -2.5,
          [EDGE.crowding]: -4.2,
          [EDGE.extraSlots]: -2.1,
        },
      },
    ],
    imitationIterations: 0,
    evolutionIterations: 60,
    iterations: 60,
    evolvedKinds: [0],
    pairsPerLane: 4,
    noise: 0.15,
    evolutionLearningRate: 0.03,
    imitationLearningRate: 0.005,
    // Each of these is annealed.
    validation: [{ scenario: "paper", set: { "users.count": 60 } }],
    validationEpisodes: 8,
  },
  createBuilder,
  createQuickBuilder,
  createSearch,
};
