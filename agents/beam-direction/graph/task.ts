// BeamDirection as graph generation: beams are joined to centres, then users to subchannels.
import type {
  DirectionAction,
  DirectionObservation,
  DirectionView,
} from "../../../env/beam-direction/types.js";
import type { Random } from "../../../env/core/random.js";
import type { EdgeRule } from "../../networks/gnn/decoder-only.js";
import { graphShape } from "../../networks/gnn/features.js";
import type { GraphBuilder, GraphTask, ScenarioChoice } from "../../networks/gnn/task.js";
import { MOVES, PlanAnnealer } from "../solver/anneal-plan.js";
import { optimisePower } from "../solver/power.js";
import { Slot } from "../solver/slot.js";
import { AIM, AimEdges } from "./aim-edges.js";
import { GAIN } from "./gains.js";
import { COST, COST_NODE, setWeights } from "./node-costs.js";
import { LINK, NEIGHBOURS, NODE, Nodes } from "./nodes.js";
import { GRANT, SubchannelEdges } from "./subchannel-edges.js";

export interface Effort {
  /** Whether the edges are decided again, once all are there. */
  revises: boolean;
  /** Of annealing, at the end. */
  moves: number;
}

/** Weights without costs were trained at this effort, and keep it. */
const EFFORT_WITHOUT_COSTS: Effort = { revises: true, moves: 0 };
export const EFFORT: Effort = { revises: true, moves: MOVES };

type CreateBuilder = (env: DirectionView) => GraphBuilder<DirectionObservation, DirectionAction>;

/** `withoutCosts` is for a generator that has no cost network. */
export function builderAt(withCosts: Effort, withoutCosts = withCosts): CreateBuilder {
  return (env) => {
    const slot = new Slot(env);
    const nodes = new Nodes(slot);
    const aims = new AimEdges(slot);
    const subchannels = new SubchannelEdges(slot);
    const annealer = new PlanAnnealer(slot);
    return (observation, generator, teacher) => {
      const { revises, moves } = generator.costNetwork ? withCosts : withoutCosts;
      const graph = nodes.enter(observation);
      setWeights(slot, graph, observation, generator.costNetwork);
      generator.encode(graph);
      [aims.teacher, subchannels.teacher] = [teacher, teacher];
      const plan = slot.emptyPlan();
      if (revises) aims.generate(plan, generator);
      else aims.open(plan, generator);
      slot.aim(plan.centre);
      subchannels.generate(plan, generator);
      optimisePower(slot, plan);
      if (revises) {
        subchannels.revise(plan, generator);
        optimisePower(slot, plan);
      }
      // The action of a step that is being taught is never played.
      return slot.toAction(moves > 0 && !teacher ? annealer.improve(plan, moves, observation.slot[0]) : plan);
    };
  };
}

/** Takes the edge that gains most, and stops when none gains. */
const byGain: EdgeRule = (features, at) => features[at + GAIN.gain];
export const rules = [byGain, byGain];
const GAIN_RULE = { logit: { [GAIN.gain]: 20 }, vote: { [GAIN.gain]: 4 } };

/** One period in a few long slots. */
const inSlots = (steps: number): Record<string, number> => ({
  steps,
  periodSlots: steps,
  slotMs: 100_000 / steps,
});

/** Three in four are presets. Short episodes of unequal lengths keep the workers varied and out of step. */
function drawScenario(random: Random): ScenarioChoice {
  const steps = random.pick([6, 12, 24]);
  if (random.next() < 0.75) return { scenario: random.pick(["paper", "dense", "clusters"]), set: { steps } };
  const set = {
    steps,
    alpha: random.pick([0.2, 0.5, 1]),
    "users.count": random.pick([12, 30, 80]),
    "users.clusters": random.pick([0, 2, 8]),
    "satellites.beams": random.pick([2, 4, 7]),
    "spectrum.maxPerUser": random.pick([3, 6, 20]),
  };
  return { scenario: "paper", set };
}

export const beamDirectionGraph: GraphTask<DirectionView, DirectionObservation, DirectionAction> = {
  name: "gnn",
  description:
    "The graph-generating policy aims the beams and assigns the subchannels; SCA and annealing finish the plan.",
  featureVersion: 1,
  shape: graphShape({
    nodes: NODE,
    neighbours: NEIGHBOURS,
    links: LINK,
    edges: [AIM, GRANT],
    costs: { version: 1, nodes: COST_NODE, neighbours: NEIGHBOURS, outputs: COST },
  }),
  recipe: {
    teacher: "greedy",
    imitationIterations: 45,
    iterations: 75,
    lanes: 8,
    branchesPerLane: 2,
    samplesPerBranch: 4,
    horizonSteps: 1,
    discount: 0,
    decisionShare: 0.3,
    imitationLearningRate: 0.01,
    learningRate: 0.002,
    entropyBonus: 0,
    drawScenario,
    validation: ["paper", "dense", "clusters"].map((scenario) => ({ scenario, set: { steps: 16 } })),
    validationEpisodes: 3,
  },
  evolutionRecipe: {
    teacher: "decoder-only",
    initialRules: [GAIN_RULE, GAIN_RULE],
    imitationIterations: 0,
    distillationIterations: 20,
    evolutionIterations: 20,
    iterations: 40,
    lanes: 4,
    evolvedKinds: [0],
    noise: 0.1,
    imitationLearningRate: 0.003,
    drawScenario: (random) => ({
      scenario: random.pick(["dense-fine", "dense-fine", "dense", "clusters"]),
      set: { ...inSlots(random.pick([6, 10])), "users.count": random.pick([30, 50]) },
    }),
    validation: [{ scenario: "dense-fine", set: inSlots(8) }],
    validationEpisodes: 8,
  },
  createBuilder: builderAt(EFFORT, EFFORT_WITHOUT_COSTS),
  createQuickBuilder: builderAt({ revises: false, moves: 0 }),
  createSearch: builderAt({ revises: true, moves: 5 * MOVES }),
};
