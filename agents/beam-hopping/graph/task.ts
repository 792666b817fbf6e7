import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import type { Random } from "../../../env/core/random.js";
import type { GraphTask, ScenarioChoice } from "../../networks/gnn/task.js";
import { afterLead } from "../solver/forecast.js";
import { SeatChoices } from "../solver/seat-choices.js";
import { SlotChoices } from "../solver/slot-choices.js";
import { chooserOf, costBuilder, type HoppingBuilder, quickBuilder, searchBuilder } from "./builders.js";
import { evolutionRecipe } from "./evolution-recipe.js";
import { hoppingNodes, nearestCells, SHAPE } from "./nodes.js";

/** Epochs of a second, with the paper's handovers a second, so that a short validation sees satellites set. */
const COARSE_EPOCHS = { slots: 40, slotMs: 25, handoverLimit: 0.02 };

/** Long epochs of few slots: satellites set every few dozen steps, and handovers are not swamped by slots. */
function drawScenario(random: Random): ScenarioChoice {
  const isSharing = random.next() < 0.25;
  const slots = random.pick([8, 12, 20]);
  const beams = random.pick([2, 4, 4, 4, 4, 6]);
  // Up to a few cells that bring more than a beam can carry, as the cities of a region do.
  const skew = random.pick([1, 1, 1, 3]);
  return {
    scenario: isSharing ? "paper-sharing" : "paper",
    set: {
      steps: random.pick([4, 12, 40]),
      beams,
      polarisations: random.pick([1, 2, 2, 2, 2, 2]),
      slots,
      slotMs: random.pick([400, 2000, 6000]) / slots,
      handoverLimit: random.pick([0.02, 0.1]),
      "cells.rows": random.pick([3, 4, 4, 5]),
      "cells.spacingKm": random.pick([20, 34.6, 34.6, 80]),
      "sky.seats": random.pick([2, 2, 2, 3]),
      "sharing.clustersPerCell": 4,
      demand: Array.from({ length: 25 }, () => random.uniform(1, 4) ** skew),
      "traffic.loadMbps": beams * (isSharing ? 1830 : 1630) * random.pick([0.7, 0.9, 0.98, 1, 1, 1.02]),
      "traffic.model": random.pick(["poisson", "poisson", "on-off"]),
    },
  };
}

export const beamHoppingGraph: GraphTask<HoppingView, HoppingObservation, HoppingAction> = {
  name: "gnn",
  description:
    "The graph network gives a cost to each cell on each satellite and chooses the handovers; a search fills the slots.",
  featureVersion: 1,
  shape: SHAPE,
  recipe: {
    teacher: "lookahead",
    imitationIterations: 400,
    iterations: 450,
    lanes: 8,
    branchesPerLane: 1,
    samplesPerBranch: 4,
    horizonSteps: 6,
    discount: 0.9,
    decisionShare: 0.5,
    imitationLearningRate: 0.01,
    learningRate: 0.0002,
    entropyBonus: 0,
    drawScenario,
    validation: [
      { scenario: "paper", set: { ...COARSE_EPOCHS, steps: 150 } },
      {
        scenario: "paper",
        set: { ...COARSE_EPOCHS, steps: 50, traffic: { model: "on-off", loadMbps: 5500 } },
      },
      { scenario: "paper-sharing", set: { ...COARSE_EPOCHS, steps: 30, "sharing.clustersPerCell": 4 } },
    ],
    validationEpisodes: 4,
  },
  evolutionRecipe,
  createBuilder(env) {
    const nearCells = nearestCells(env);
    let withCosts: HoppingBuilder | undefined;
    return (seen, generator, teacherAction) => {
      if (generator.costNetwork) {
        withCosts ??= costBuilder(env);
        return withCosts(seen, generator, teacherAction);
      }
      const observation = afterLead(env, seen);
      // Weights without costs choose every edge, each beam's cell included.
      const choose = chooserOf(generator, teacherAction !== undefined);
      const seating = new SeatChoices(env, observation);
      generator.encode(hoppingNodes(env, seating, nearCells));
      const seat = seating.decide(choose, teacherAction?.seat);
      return new SlotChoices(env, observation, seat, choose, teacherAction).decide();
    };
  },
  createQuickBuilder: quickBuilder,
  createSearch: searchBuilder,
};
