import type { Random } from "../../../env/core/random.js";
import type { ScenarioChoice, TrainingRecipe } from "../../gnn/task.js";
import { EDGE } from "./edges.js";

/** Of 300 to 900 cells, from 20° to 57° of latitude. */
const COUNTRIES = ["IE", "PT", "LV", "KR", "CU", "AT", "NZ", "GR"];
const STEPS = 12;

/** A fraction of the channels and new cells keeps the pressures of a full payload at less cost. The load is picked. */
function region(country: string): ScenarioChoice {
  const set = {
    steps: STEPS,
    "users.country": country,
    "payload.channels": 3,
    "handover.perSatellite": 4,
    "traffic.loadMbps": null,
  };
  return { scenario: "britain", set };
}

export const recipe: TrainingRecipe = {
  teacher: "decoder-only",
  // The rule of decoder-only: the best score first, and no stop.
  initialRules: [{ logit: { [EDGE.logScore]: 2 }, vote: { [EDGE.one]: 2 } }],
  imitationIterations: 0,
  iterations: 100,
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
  drawScenario: (random: Random) => region(random.pick(COUNTRIES)),
  validation: [region("HU"), region("UY")],
  validationEpisodes: 2,
};

export const evolutionRecipe: Partial<TrainingRecipe> = {
  evolutionIterations: 100,
  episodeSteps: STEPS,
  evolutionLearningRate: 0.03,
  evolvedKinds: [0],
};
