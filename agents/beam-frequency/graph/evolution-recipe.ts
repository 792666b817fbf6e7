// How `gnn` learns the long view: rounds of distillation and evolution, at loads where the queues matter.
import type { Random } from "../../../env/core/random.js";
import type { Histogram } from "../../../env/core/types.js";
import type { ScenarioChoice, TrainingRecipe } from "../../gnn/task.js";
import { CHANNEL_EDGE } from "./channel-edges.js";
import { RELEASE_EDGE, USER_EDGE } from "./user-edges.js";

/** The cost is mean^(1 − w) · tail^w, the tail being the mean latency of the slowest 3% of the packets. */
const TAIL_WEIGHT = 0.05;
const TAIL_SHARE = 0.03;
/** Keeps an episode with next to no drops from counting for more than the others. */
const LEAST_DROP_RATE = 0.01;

/** Small systems are cheap to play. Real elements, cities and more than 16 beams stay unseen. */
function drawScenario(random: Random): ScenarioChoice {
  const family = random.next();
  if (family < 0.06) return { scenario: "paper", set: { steps: 40, "traffic.loadMbps": 100_000 } };
  if (family < 0.12) return { scenario: "power-limited", set: { steps: 40 } };
  const beams = random.pick([8, 12, 16]);
  const isCrowded = family > 0.78;
  return {
    scenario: !isCrowded && family > 0.52 ? "bursty" : "loaded",
    set: {
      beams,
      "users.count": beams * (isCrowded ? 12 : 6),
      "users.clusters": isCrowded ? 1 : Math.round((3 * beams) / 16),
      "traffic.loadMbps": beams * (isCrowded ? 2200 : 3750) * random.pick([0.95, 1, 1.05]),
    },
  };
}

/** Deadlines matter only if they are near, and fairness only in overload. */
function suitReward({ scenario, set = {} }: ScenarioChoice, reward: string): ScenarioChoice {
  if (reward === "deadline") return { scenario, set: { ...set, timeToLiveSlots: 8 } };
  const loadMbps = set["traffic.loadMbps"];
  if (reward !== "alpha-utility" || typeof loadMbps !== "number") return { scenario, set };
  return { scenario, set: { ...set, alpha: 1, "traffic.loadMbps": 2 * loadMbps } };
}

function tailMean({ values, counts }: Histogram): number {
  const total = TAIL_SHARE * counts.reduce((sum, count) => sum + count, 0);
  let sum = 0;
  for (let bin = values.length - 1, left = total; bin >= 0 && left > 0; left -= counts[bin--])
    sum += Math.min(left, counts[bin]) * values[bin];
  return sum / (total || 1);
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
  evolutionIterations: 300,
  iterations: 300,
  episodeSteps: 100,
  noise: 0.05,
  evolutionLearningRate: 0.006,
  leadInSteps: 30,
  drawScenario,
  suitReward,
  validation: ["loaded", "bursty"].map((scenario) => ({
    scenario,
    set: { steps: 80, "traffic.loadMbps": 60_000 },
  })),
  validationEpisodes: 8,
  validations: 4,
  selectionValue(_, value, { metric, distributions: { latencyMs } }) {
    if (metric === "dropRate") return value + LEAST_DROP_RATE;
    if (metric !== "latencyMs" || !latencyMs) return value;
    return value ** (1 - TAIL_WEIGHT) * tailMean(latencyMs) ** TAIL_WEIGHT;
  },
};
