// BeamDirection as graph generation: beams are joined to centres, then users to subchannels.
import type {
  DirectionAction,
  DirectionObservation,
  DirectionView,
} from "../../../env/beam-direction/types.js";
import type { Random } from "../../../env/core/random.js";
import { graphShape } from "../../gnn/features.js";
import type { GraphBuilder, GraphTask, ScenarioChoice } from "../../gnn/task.js";
import { optimisePower } from "../model/power.js";
import { Slot } from "../model/slot.js";
import { AIM, AimEdges } from "./aim-edges.js";
import { LINK, NEIGHBOURS, NODE, Nodes } from "./nodes.js";
import { GRANT, SubchannelEdges } from "./subchannel-edges.js";

/**
 * Edges are revised in later passes, so a teacher's finished action does not tell its steps. The taught
 * edge is therefore always the one that `greedy` would add: the one that gains most.
 */
function createBuilder(env: DirectionView): GraphBuilder<DirectionObservation, DirectionAction> {
  const slot = new Slot(env);
  const nodes = new Nodes(slot);
  const aims = new AimEdges(slot);
  const subchannels = new SubchannelEdges(slot);
  return (observation, generator) => {
    generator.encode(nodes.enter(observation));
    const plan = slot.emptyPlan();
    aims.generate(plan, generator);
    slot.aim(plan.centre);
    subchannels.generate(plan, generator);
    optimisePower(slot, plan);
    subchannels.revise(plan, generator);
    optimisePower(slot, plan);
    return slot.toAction(plan);
  };
}

/** Three in four are presets. Short episodes of unequal lengths keep the lanes varied and out of step. */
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
  description: "The graph-generating policy aims the beams and assigns the subchannels; SCA sets the power.",
  featureVersion: 1,
  shape: graphShape({ nodes: NODE, neighbours: NEIGHBOURS, links: LINK, edges: [AIM, GRANT] }),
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
  createBuilder,
};
