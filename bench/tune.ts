// `npm run bench -- tune-NAME`: tunes the constants by which our agents allow for an impairment, on validation seeds.
// It starts from the shipped values and prints the best, which are then copied into their file.
import { ALLOWANCE, OUTER_LOOP_WEIGHTING } from "../agents/beam-frequency/model/allowance-constants.js";
import { FORECAST, LEAD_TUNING } from "../agents/forecast-constants.js";
import { makeAgent } from "../agents/registry.js";
import { runEpisode } from "../eval/episode.js";
import { makeChosenEnv } from "../eval/play.js";
import { VALIDATION_SEED_START } from "../eval/seeds.js";
import { mean } from "../eval/statistics.js";
import type { EnvChoice } from "../eval/types.js";
import type { Measurement } from "./measure.js";

/** A constant is changed only for more than this share of the cost, as less is the seeds' noise. */
const LEAST_GAIN = 0.003;

/** The record that agents read a constant from, its name, and the values to try, rising. */
type Axis = [constants: Record<string, number>, name: string, values: number[]];

interface Tuning {
  agent: string;
  metric: string;
  scenarios: EnvChoice[];
  seeds: number;
  axes: Axis[];
}

function frequency(seeds: number, cases: [string, Record<string, unknown>][], axes: Axis[]): Tuning {
  const scenarios = cases.map(([scenario, set]) => ({
    env: "BeamFrequency-v0",
    scenario,
    set: { steps: 120, ...set },
  }));
  return { agent: "decoder-only", metric: "latencyMs", scenarios, seeds, axes };
}

const TUNINGS = {
  noisy: frequency(
    6,
    [
      ["noisy", {}],
      ["hotspots", { "csi.errorDb": 2 }],
    ],
    [[ALLOWANCE, "backOffSigmas", [0.5, 1, 1.5, 2, 2.5, 3, 4]]],
  ),
  pointing: frequency(
    4,
    [
      ["hotspots", { pointingErrorDeg: 0.1, "traffic.loadMbps": 50_000 }],
      ["hotspots", { pointingErrorDeg: 0.3 }],
    ],
    [[ALLOWANCE, "couplingDbPerBeamwidth", [0, 5, 10, 15, 20, 30, 45]]],
  ),
  lead: frequency(
    3,
    [
      ["hotspots", { planLeadSteps: 2 }],
      ["hotspots", { planLeadSteps: 12 }],
    ],
    [
      [ALLOWANCE, "arrivalShare", [0, 0.5, 1, 1.5, 2, 3, 4]],
      [ALLOWANCE, "spareArrivalPackets", [0, 0.3, 0.6, 1, 1.5, 2]],
    ],
  ),
  mobile: frequency(
    8,
    [["mobile", {}]],
    [
      [ALLOWANCE, "successExponent", [0, 0.15, 0.3, 0.6]],
      [OUTER_LOOP_WEIGHTING, "efficiencyExponent", [-1.5, -0.97, -0.5, 0, 0.5]],
      [OUTER_LOOP_WEIGHTING, "queueExponent", [0, 0.15, 0.32, 0.5]],
      [OUTER_LOOP_WEIGHTING, "crowdExponent", [0, 0.15, 0.29, 0.45]],
      [OUTER_LOOP_WEIGHTING, "completionShare", [0, 0.25, 0.5]],
      [OUTER_LOOP_WEIGHTING, "emptyingBonus", [0, 0.15, 0.37, 0.7]],
    ],
  ),
  "ground-scheduled": {
    agent: "pair-search",
    metric: "backlogMbit",
    scenarios: [{ env: "BeamHopping-v0", scenario: "ground-scheduled" }],
    seeds: 16,
    axes: [
      [FORECAST, "hedgeEpochs", [0, 0.3, 0.6, 1, 1.5, 2.5, 4]],
      [FORECAST, "memory", [0.25, 0.5, 1, 2, 4, 8]],
      [LEAD_TUNING, "queueWeight", [0.05, 0.16, 0.5, 1.5, 5]],
      [LEAD_TUNING, "queueScaleS", [0.02, 0.06, 0.19, 0.6, 2]],
      [LEAD_TUNING, "lonelyWeight", [0, 0.32, 1, 3]],
      [LEAD_TUNING, "softness", [0.1, 0.21, 0.45, 1, 2]],
      [LEAD_TUNING, "handoverPrice", [0.001, 0.005, 0.02, 0.08, 0.3]],
    ],
  },
} satisfies Record<string, Tuning>;

/** The geometric mean of the metric. */
async function costOf({ agent, metric, scenarios, seeds }: Tuning): Promise<number> {
  const logs: number[] = [];
  for (const env of scenarios.map(makeChosenEnv)) {
    const policy = await makeAgent(agent, env);
    for (let index = 0; index < seeds; index++)
      logs.push(
        Math.log(
          runEpisode(env, policy, VALIDATION_SEED_START + index, { backlogPoints: 0 }).metrics[metric],
        ),
      );
  }
  return Math.exp(mean(logs));
}

/** One pass over the constants, each of which walks up its values, or else down, while that pays. */
export async function tune(name: keyof typeof TUNINGS): Promise<Measurement[]> {
  const tuning: Tuning = TUNINGS[name];
  const before = await costOf(tuning);
  let best = before;
  for (const [constants, key, values] of tuning.axes) {
    const start = constants[key];
    for (const walk of [
      values.filter((value) => value > start),
      values.filter((value) => value < start).reverse(),
    ]) {
      for (const value of walk) {
        const kept = constants[key];
        constants[key] = value;
        const cost = await costOf(tuning);
        console.error(`${key} ${value}: ${cost.toPrecision(4)} against ${best.toPrecision(4)}`);
        if (cost > (1 - LEAST_GAIN) * best) {
          constants[key] = kept;
          break;
        }
        best = cost;
      }
      if (constants[key] !== start) break;
    }
  }
  return [
    ...tuning.axes.map(([constants, key]) => ({ what: key, measured: constants[key], unit: "" })),
    { what: `${tuning.metric}, before`, measured: before, unit: "" },
    { what: `${tuning.metric}, after`, measured: best, unit: "" },
  ];
}
