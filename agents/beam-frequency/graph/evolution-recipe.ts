// How `gnn` learns the long view: values, and in a longer run evolution of their corrections, at loads where the queues matter.
import type { Random } from "../../../env/core/random.js";
import type { ScenarioChoice, TrainingRecipe } from "../../networks/gnn/task.js";
import { CHANNEL_EDGE } from "./channel-edges.js";
import { CITY_AREAS } from "./recipe.js";
import { RELEASE_EDGE, USER_EDGE } from "./user-edges.js";

/** Keeps an episode with next to no drops from counting for more than the others. */
export const LEAST_DROP_RATE = 0.01;
const MANY_USERS: ScenarioChoice = {
  scenario: "loaded",
  set: { "users.count": 128, "traffic.loadMbps": 60_000 },
};

/** `loaded` with another layout, at a load that fills it about as much. The exponents are rough fits. */
function drawLayout(random: Random, load: number): ScenarioChoice {
  const beams = random.pick([8, 12, 16, 16, 20]);
  const clusters = random.pick([2, 3, 4, 5, 10]);
  const sigmaKm = random.pick([20, 30, 40]);
  const channels = random.pick([3, 5, 6, 8, 8, 8, 8]);
  const room = ((clusters / 3) * (sigmaKm / 30)) ** 0.4 * (beams / 16) ** 0.6 * (channels / 8) ** 0.2;
  const packetKbit = random.pick([200, 800, 2000, 2000, 4000]);
  return {
    scenario: "loaded",
    set: {
      steps: 100,
      beams,
      "users.count": 6 * beams,
      "users.clusters": clusters,
      "users.clusterSigmaKm": sigmaKm,
      "band.channelsPerBeam": channels,
      "traffic.packetKbit": packetKbit,
      "traffic.loadMbps": Math.round(60_000 * room * load * random.pick([0.85, 1])),
    },
  };
}

/** Real elements, Europe's cities, a cap of 4 channels, other numbers of channels and several satellites stay unseen. */
function drawScenario(random: Random): ScenarioChoice {
  const family = random.next();
  const load = random.pick([0.95, 1, 1.05]);
  if (family < 0.03) return { scenario: "power-limited", set: { steps: 40 } };
  if (family < 0.12) return { scenario: "paper", set: { steps: 100, "traffic.loadMbps": 100_000 * load } };
  if (family < 0.24) {
    const loadMbps = random.pick([50_000, 70_000, 90_000]);
    return {
      scenario: "starlink",
      set: { steps: 100, "area.centre": random.pick(CITY_AREAS), "traffic.loadMbps": loadMbps },
    };
  }
  if (family < 0.54) return drawLayout(random, load);
  if (family > 0.85) return { scenario: "crowded", set: { "traffic.loadMbps": 70_000 * load } };
  return { scenario: family > 0.69 ? "bursty" : "loaded", set: { "traffic.loadMbps": 60_000 * load } };
}

/** Deadlines matter only if they are near, and fairness only in overload. Their long runs leave out the largest system. */
function suitReward(choice: ScenarioChoice, reward: string): ScenarioChoice {
  if (reward !== "deadline" && reward !== "alpha-utility") return choice;
  const { scenario, set = {} } = choice.scenario === "crowded" ? MANY_USERS : choice;
  if (reward === "deadline") return { scenario, set: { ...set, timeToLiveSlots: 8 } };
  const loadMbps = set["traffic.loadMbps"];
  if (typeof loadMbps !== "number") return { scenario, set };
  return { scenario, set: { ...set, alpha: 1, steps: 100, "traffic.loadMbps": 2 * loadMbps } };
}

export const evolutionRecipe: Partial<TrainingRecipe> = {
  teacher: "decoder-only",
  // The rules of decoder-only.
  initialRules: [
    {
      logit: { [CHANNEL_EDGE.isLit]: 1.5, [CHANNEL_EDGE.levelRatio]: 1 },
      vote: { [CHANNEL_EDGE.levelRatio]: 4 },
    },
    { logit: { [USER_EDGE.gain]: 1 } },
    { logit: { [RELEASE_EDGE.value]: -1, [RELEASE_EDGE.releases]: -0.6 } },
  ],
  imitationIterations: 0,
  distillationIterations: 0,
  valueIterations: 500,
  valueLearningRate: 0.015,
  horizonSteps: 8,
  // For latency, evolution after the values leaves the mean as it is, and raises the 99th percentile.
  iterations: 500,
  evolutionIterations: 200,
  episodeSteps: 100,
  noise: 0.1,
  evolutionLearningRate: 0.015,
  leadInSteps: 30,
  drawScenario,
  suitReward,
  validation: [
    { scenario: "loaded", set: { "traffic.loadMbps": 60_000 } },
    { scenario: "bursty", set: { "traffic.loadMbps": 60_000 } },
    { scenario: "crowded", set: { "traffic.loadMbps": 70_000, steps: 40 } },
  ],
  validationEpisodes: 4,
  validations: 4,
  validationNoise: 0.1,
  selectionValue: (_, value, metric) => (metric === "dropRate" ? value + LEAST_DROP_RATE : value),
};
