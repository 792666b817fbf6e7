// What graph-gen trains on. Real elements and Europe's cities stay unseen.
import type { BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import type { Random } from "../../../env/core/random.js";
import type { Recipe, ScenarioChoice } from "../../networks/types.js";
import { LEAST_DROP_RATE } from "../graph/evolution-recipe.js";
import { CITY_AREAS } from "../graph/recipe.js";

const STEPS = 100;

/** `loaded` with another layout and radio, at a load that fills it about as much. The exponents are rough fits. */
function drawLayout(random: Random, load: number): ScenarioChoice {
  const beams = random.pick([4, 8, 12, 16, 16, 20]);
  const clusters = random.pick([1, 2, 3, 4, 5, 10]);
  const sigmaKm = random.pick([18, 25, 30, 40]);
  const channels = random.pick([4, 8, 8, 8, 8, 8, 8, 16]);
  const channelsPerBeam = random.next() < 0.5 ? random.pick([1, 2, 3, 4, 4, 6]) : channels;
  const isStepped = random.next() < 0.25;
  const powerDb = random.pick([-20, -10, -5, 0, 0, 0, 0, 0, 0, 6]);
  const efficiency =
    (Math.log1p(13 * 10 ** (powerDb / 10) * (8 / channels) * (16 / beams)) / Math.log1p(13)) ** 0.75 *
    (isStepped ? 0.85 : 1);
  const clusteredMbps =
    60_000 * ((clusters / 3) * (sigmaKm / 30)) ** 0.45 * (beams / 16) ** 0.55 * (channels / 8) ** 0.8;
  const beamsMbps = 1000 * beams * Math.min(channels, channelsPerBeam) ** 0.9;
  const loadMbps = efficiency * load * random.pick([0.75, 0.9, 1]) * Math.min(clusteredMbps, beamsMbps);
  return {
    scenario: "loaded",
    set: {
      beams,
      servingSatellites: random.pick([1, 1, 1, 1, 1, 1, 1, 2]),
      rateModel: isStepped ? "dvb-s2x" : "shannon",
      "satelliteAntenna.pattern": random.pick([
        "flat-top-satellite",
        "flat-top-satellite",
        "flat-top-satellite",
        "bessel",
      ]),
      "users.count": beams * random.pick([3, 6, 6, 6, 10]),
      "users.clusters": clusters,
      "users.clusterSigmaKm": sigmaKm,
      "band.channels": channels,
      "band.channelsPerBeam": channelsPerBeam,
      "power.totalW": 12.64 * 10 ** (powerDb / 10),
      "power.eirpDensityDbwPerMhz": 15 + powerDb,
      "csi.errorDb": random.pick([0, 0, 0, 0, 0, 0, 1, 3]),
      "protectedSites.count": random.pick([0, 1, 1, 1, 4, 12]),
      "fading.logSigma": random.pick([0, 0.4, 0.8, 0.8, 0.8, 1.1]),
      "traffic.packetKbit": Math.round((loadMbps / beams / 1.875) * random.pick([0.1, 0.4, 1, 1, 1, 2])),
      "traffic.loadMbps": Math.round(loadMbps),
    },
  };
}

/** `loaded` with a cap on a beam's channels, at about the load that the cap can carry. */
function drawCap(random: Random): ScenarioChoice {
  const channelsPerBeam = random.pick([2, 3, 4, 4, 5, 6]);
  const loadMbps = Math.min(60_000, 16_000 * channelsPerBeam ** 0.95) * random.pick([0.9, 1]);
  return {
    scenario: "loaded",
    set: { "band.channelsPerBeam": channelsPerBeam, "traffic.loadMbps": Math.round(loadMbps) },
  };
}

function drawCities(random: Random): ScenarioChoice {
  const set = {
    "area.centre": random.pick(CITY_AREAS),
    "traffic.loadMbps": random.pick([50_000, 70_000, 90_000]),
  };
  return { scenario: "starlink", set };
}

const at =
  (scenario: string, loadMbps: number, reward?: string) =>
  (_: Random, load: number): ScenarioChoice => ({
    scenario,
    set: { "traffic.loadMbps": Math.round(loadMbps * load) },
    ...(reward && { reward }),
  });

/** Each with how often it is drawn. */
const FAMILIES: [number, (random: Random, load: number) => ScenarioChoice][] = [
  [7, at("loaded", 60_000)],
  [3, at("noisy", 58_000)],
  [1, () => ({ scenario: "mobile" })],
  [4, at("loaded", 60_000, "backlog")],
  [3, at("bursty", 60_000)],
  [2, at("crowded", 70_000)],
  [4, at("deadline", 60_000, "deadline")],
  [2, at("overload", 120_000, "alpha-utility")],
  [1, at("hotspots", 40_000)],
  [1, at("paper", 90_000)],
  [1, at("power-limited", 140)],
  [2, drawCities],
  [5, drawCap],
  [11, drawLayout],
];
const DRAWS = FAMILIES.flatMap(([count, draw]) => new Array<typeof draw>(count).fill(draw));

function drawScenario(random: Random): ScenarioChoice {
  const choice = random.pick(DRAWS)(random, random.pick([0.93, 1, 1.05]));
  return { ...choice, set: { ...choice.set, steps: choice.scenario === "crowded" ? STEPS / 2 : STEPS } };
}

/** Under the default reward all four are drawn. A run for another has that alone, where it has something to teach. */
function suitReward(choice: ScenarioChoice, reward: string): ScenarioChoice {
  if (reward === "latency") return choice;
  return { ...choice, reward, set: { ...choice.set, ...(reward === "deadline" && { timeToLiveSlots: 8 }) } };
}

/** The allocator and the queue values take turns, as each changes what the other meets. */
export function stagesOf({ iterations }: { iterations?: unknown }): string {
  const part = (share: number): number => Math.ceil(share * Number(iterations));
  return `pathwise:${part(0.2)}+evolution:${part(0.1)}`;
}

export const recipe: Recipe & Record<string, unknown> = {
  teacher: "matching-sca",
  iterations: 300,
  lanes: 2,
  pairsPerLane: 12,
  noise: 0.08,
  evolutionLearningRate: 0.02,
  drawScenario,
  suitReward,
  validation: [{ scenario: "loaded" }, { scenario: "bursty" }],
  validationEpisodes: 3,
  validations: 10,
  validationNoise: 0.1,
  selectionValue(_, value, metric, env) {
    const { facts, scenario } = env as BeamFrequencyView;
    // With α = 1, the equal rate of the same utility.
    if (metric === "alphaUtility" && scenario.alpha === 1) return Math.exp(value / facts.users);
    return metric === "dropRate" ? value + LEAST_DROP_RATE : value;
  },
};
