// How `gnn` learns the long view: on episodes of several passes, with the handover limit enforced.
import type { Random } from "../../../env/core/random.js";
import type { ScenarioChoice, TrainingRecipe } from "../../networks/gnn/task.js";
import { MOVE_EDGE } from "../solver/candidates.js";

/** Epochs of 2 s halve the cost of a pass. */
const COARSE_EPOCHS = { slotMs: 50, handoverLimit: 0.04, steps: 200 };

/** Real elements and cities, sharing, and other numbers of beams and seats stay unseen. */
function drawScenario(random: Random): ScenarioChoice {
  const isWide = random.next() < 0.6;
  const layout = random.next() < 0.4 && {
    "cells.rows": random.pick([3, 4, 4, 5]),
    "cells.spacingKm": random.pick([30, 34.6, 42]),
    demand: Array.from({ length: 25 }, () => random.uniform(1, 4)),
  };
  const loadMbps = random.pick(isWide ? [5700, 5900, 6050] : [6480, 6520, 6520]);
  return {
    scenario: isWide ? "wide-beams" : "long",
    set: { ...COARSE_EPOCHS, ...layout, "traffic.loadMbps": loadMbps },
  };
}

export const evolutionRecipe: Partial<TrainingRecipe> = {
  teacher: "decoder-only",
  // The rule of decoder-only: every candidate saves something, and the best is taken.
  initialRules: [{}, { logit: { [MOVE_EDGE.gapToBest]: 2 }, vote: { [MOVE_EDGE.saving]: 1 } }],
  imitationIterations: 0,
  distillationIterations: 0,
  evolutionIterations: 120,
  iterations: 120,
  evolutionLearningRate: 0.012,
  noise: 0.15,
  leadInSteps: 60,
  horizonSteps: 40,
  decisionShare: 1,
  imitationLearningRate: 0.003,
  drawScenario,
  validation: ["long", "wide-beams"].map((scenario) => ({ scenario, set: COARSE_EPOCHS })),
  validationEpisodes: 32,
  validations: 3,
  // A mean of backlogs would follow the few seeds that start with one satellite, where no policy can do much.
  selectionValue: (_, value, metric) => (metric === "backlogMbit" ? -1 / (1 + value) : value),
};
