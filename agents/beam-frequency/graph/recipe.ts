// What BeamFrequency's policies train on.
import type { Random } from "../../../env/core/random.js";
import type { ScenarioChoice, TrainingRecipe } from "../../networks/gnn/task.js";

/** Each preset's load for 16 beams, and how often it is drawn. Clusters leave the most to learn. */
const FAMILIES = [
  { scenario: "hotspots", loadMbps: 35_000, draws: 6 },
  { scenario: "paper", loadMbps: 80_000, draws: 1 },
  { scenario: "power-limited", loadMbps: 130, draws: 1 },
].flatMap((family) => new Array<typeof family>(family.draws).fill(family));

const STEPS = 48;

/** For users of unequal weight. Europe is left for testing. */
export const CITY_AREAS = [
  { latDeg: 39, lonDeg: -79 },
  { latDeg: 24, lonDeg: 80 },
  { latDeg: 32, lonDeg: 116 },
  { latDeg: -22, lonDeg: -46 },
];
const CITY_SHARE = 0.12;

/** Sizes, loads, layouts, fading and sites vary. Real elements, bursts and a channel cap of 4 stay unseen. */
function drawScenario(random: Random): ScenarioChoice {
  if (random.next() < CITY_SHARE) {
    const set = { "area.centre": random.pick(CITY_AREAS), "traffic.loadMbps": random.pick([35_000, 50_000]) };
    return { scenario: "starlink", set: { ...set, steps: STEPS } };
  }
  const { scenario, loadMbps } = random.pick(FAMILIES);
  const beams = random.pick([8, 12, 16, 16]);
  const layout = {
    "users.clusters": Math.max(1, Math.round((beams / 16) * random.pick([2, 3, 3, 4]))),
    "users.clusterSigmaKm": random.pick([15, 20, 20, 25, 30, 40]),
    "band.channelsPerBeam": random.pick([8, 8, 8, 8, 8, 8, 6, 3]),
  };
  return {
    scenario,
    set: {
      ...(scenario === "hotspots" ? layout : {}),
      beams,
      steps: STEPS,
      "users.count": beams * random.pick([4, 6, 6, 8]),
      "traffic.loadMbps":
        (beams / 16) * loadMbps * random.pick(scenario === "hotspots" ? [0.9, 1, 1, 1.15] : [1, 1.3, 1.6]),
      "fading.logSigma": random.pick([0.4, 0.8, 1.1]),
      "protectedSites.count": random.pick([0, 1, 1, 3]),
    },
  };
}

export const recipe: TrainingRecipe = {
  teacher: "local-search",
  imitationIterations: 50,
  iterations: 350,
  lanes: 8,
  leadInSteps: 12,
  branchesPerLane: 3,
  samplesPerBranch: 4,
  horizonSteps: 6,
  exploredSteps: 2,
  discount: 0.85,
  decisionShare: 1,
  imitationLearningRate: 0.01,
  learningRate: 0.001,
  entropyBonus: 0,
  drawScenario,
  validation: [
    { scenario: "hotspots", set: { steps: 60 } },
    { scenario: "hotspots", set: { steps: 60, "users.clusterSigmaKm": 18 } },
    { scenario: "paper", set: { steps: 20 } },
    { scenario: "power-limited", set: { steps: 20 } },
  ],
  validationEpisodes: 8,
};
