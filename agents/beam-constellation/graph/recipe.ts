import type { Random } from "../../../env/core/random.js";
import type { ScenarioChoice, TrainingRecipe } from "../../gnn/task.js";
import { EDGE } from "./edges.js";

/** Countries of 300 to 900 cells, from 20° to 57° of latitude, at a little more than their skies can carry. */
const REGIONS: [country: string, loadMbps: number][] = [
  ["IE", 650_000],
  ["PT", 750_000],
  ["LV", 450_000],
  ["KR", 800_000],
  ["CU", 650_000],
  ["NZ", 850_000],
  ["RO", 1_000_000],
];
/** Factors on those loads. Weights that never meet overload spread beams too thinly in it. */
const OVERLOAD = [1, 1.4, 1.8, 2.2];
const STEPS = 10;

function region([country, loadMbps]: (typeof REGIONS)[number], factor = 1): ScenarioChoice {
  return {
    scenario: "britain",
    set: { steps: STEPS, "users.country": country, "traffic.loadMbps": factor * loadMbps },
  };
}

export const recipe: TrainingRecipe = {
  teacher: "decoder-only",
  // The rule of decoder-only: the best score first, and no stop.
  initialRules: [{ logit: { [EDGE.logScore]: 2 }, vote: { [EDGE.one]: 2 } }],
  imitationIterations: 0,
  iterations: 80,
  lanes: 6,
  leadInSteps: 6,
  branchesPerLane: 1,
  samplesPerBranch: 2,
  horizonSteps: 2,
  discount: 0.8,
  decisionShare: 0.2,
  imitationLearningRate: 0.003,
  learningRate: 0.001,
  entropyBonus: 0,
  drawScenario: (random: Random) => region(random.pick(REGIONS), random.pick(OVERLOAD)),
  validation: [region(["HU", 900_000]), region(["GR", 1_000_000], 1.7), region(["UY", 700_000], 2)],
  validationEpisodes: 2,
  validations: 8,
};

export const evolutionRecipe: Partial<TrainingRecipe> = {
  evolutionIterations: 80,
  episodeSteps: STEPS,
  evolutionLearningRate: 0.03,
  evolvedKinds: [0],
};
