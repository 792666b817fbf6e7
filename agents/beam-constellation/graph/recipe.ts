import type { Random } from "../../../env/core/random.js";
import type { ScenarioChoice, TrainingRecipe } from "../../networks/gnn/task.js";
import { EDGE } from "./edges.js";

type Region = [country: string, loadMbps: number, beamsPerChannel: number];

/** Of 300 to 800 cells, at a little more than their skies can carry. Interference is what limits them. */
const SMALL: Region[] = [
  ["IE", 650_000, 4],
  ["PT", 750_000, 4],
  ["LV", 450_000, 4],
  ["KR", 800_000, 4],
  ["CU", 650_000, 4],
];
/** Factors on those loads. */
const OVERLOAD = [1, 1.4, 1.8];
/** With fewer beams, a small country runs out of them as a large one does. */
const SHORT_OF_BEAMS: Region[] = [
  ["BY", 700_000, 2],
  ["BY", 350_000, 1],
  ["RO", 1_100_000, 2],
  ["NZ", 550_000, 1],
  ["LV", 300_000, 1],
  ["PL", 800_000, 2],
];
const STEPS = 10;

function region([country, loadMbps, beams]: Region, factor = 1): ScenarioChoice {
  const set = {
    steps: STEPS,
    "users.country": country,
    "traffic.loadMbps": factor * loadMbps,
    "payload.beamsPerChannel": beams,
    "handover.perSatellite": 3 * beams,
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
  drawScenario: (random: Random) =>
    random.next() < 0.25
      ? region(random.pick(SMALL), random.pick(OVERLOAD))
      : region(random.pick(SHORT_OF_BEAMS)),
  validation: [region(["HU", 900_000, 4]), region(["DE", 950_000, 2]), region(["IT", 1_200_000, 2])],
  validationEpisodes: 2,
  validations: 8,
};

export const evolutionRecipe: Partial<TrainingRecipe> = {
  evolutionIterations: 100,
  episodeSteps: STEPS,
  evolutionLearningRate: 0.02,
  evolvedKinds: [0],
};
