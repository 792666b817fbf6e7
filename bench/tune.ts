// `npm run bench -- tune-NAME`: searches around our agents' tuned constants, on validation seeds.
// It starts from the shipped values and prints the best, which are then copied into their file.
import { ALLOWANCE, OUTER_LOOP_WEIGHTING } from "../agents/beam-frequency/solver/allowance-constants.js";
import { BLEND, FADING_LOADS, TASK_WEIGHTINGS, TRUST } from "../agents/beam-frequency/tuned.js";
import { NARROW, WIDE } from "../agents/beam-hopping/solver/tuning.js";
import { SCORE, WEIGHT } from "../agents/beam-revisit/solver/packing.js";
import { FORECAST, LEAD_TUNING } from "../agents/forecast-constants.js";
import { makeAgent } from "../agents/registry.js";
import { BENCHMARK_TASKS } from "../eval/benchmark/builtin.js";
import { runEpisode } from "../eval/episode.js";
import { makeChosenEnv } from "../eval/play.js";
import { VALIDATION_SEED_START } from "../eval/seeds.js";
import { mean } from "../eval/statistics.js";
import type { EnvChoice } from "../eval/types.js";
import { lookUp } from "../runtime/errors.js";
import type { Measurement } from "./measure.js";

/** A constant is changed only for more than this share of the cost, as less is the seeds' noise. */
const LEAST_GAIN = 0.003;

/** The record that agents read a constant from, its name, and the values to try, rising. */
type Axis = [constants: Record<string, number>, name: string, values: number[]];

interface Tuning {
  agent: string;
  /** By default, the cost of the benchmark's task that has the scenario's environment and reward. */
  metric?: string;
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

/** Each number of `constants` at half to twice its value; a 0 at ±0.1. */
function around(constants: object, names = Object.keys(constants)): Axis[] {
  const record = constants as Record<string, number>;
  const valuesOf = (value: number): number[] =>
    value === 0 ? [-0.1, 0.1] : [0.5, 0.75, 1.3, 2].map((factor) => factor * value);
  return names
    .filter((name) => typeof record[name] === "number")
    .map((name) => [record, name, valuesOf(record[name]).sort((a, b) => a - b)]);
}

function onTask(name: string, agent: string, seeds: number, axes: Axis[], set = {}): Tuning {
  const { env, scenario, reward } = lookUp(
    "task",
    name,
    Object.fromEntries(BENCHMARK_TASKS.map((task) => [task.name, task])),
  );
  return { agent, scenarios: [{ env, scenario, reward, set }], seeds, axes };
}

const SHORT = { steps: 100 };

const TUNINGS: Record<string, Tuning> = {
  ...Object.fromEntries(
    Object.entries(TASK_WEIGHTINGS).map(([task, constants]) => [
      task,
      onTask(task, "decoder-only", 12, around(constants)),
    ]),
  ),
  handover: onTask("handover", "pair-search", 32, around(NARROW)),
  "wide-beams": onTask("wide-beams", "pair-search", 32, around(WIDE)),
  revisit: onTask("revisit", "local-search", 8, [...around(WEIGHT), ...around(SCORE)]),
  gnn: onTask("loaded", "gnn", 8, [...around(BLEND), ...around(TRUST, ["latency"])], SHORT),
  "gnn-backlog": onTask("backlog", "gnn", 8, around(TRUST, ["backlog"]), SHORT),
  "gnn-deadline": onTask("deadline", "gnn", 8, around(TRUST, ["deadline"]), SHORT),
  "gnn-fair": onTask("fair", "gnn", 4, around(TRUST, ["alpha-utility"]), SHORT),
  "gnn-fading": onTask(
    "loaded",
    "gnn",
    8,
    [
      [FADING_LOADS, "from", [0.5, 0.72]],
      [FADING_LOADS, "to", [0.74, 0.9, 2]],
    ],
    { ...SHORT, "band.channelsPerBeam": 4 },
  ),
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
    seeds: 32,
    axes: [
      [FORECAST, "hedgeEpochs", [0, 0.3, 0.6, 1, 1.5, 2.5, 4]],
      [FORECAST, "memory", [0.25, 0.5, 1, 2, 4, 8]],
      [FORECAST, "seatMemory", [0, 1.5, 3, 6, 12]],
      [LEAD_TUNING, "farWeight", [0, 0.1, 0.3, 1]],
      [LEAD_TUNING, "softness", [0.1, 0.21, 0.45, 1, 2]],
      [LEAD_TUNING, "handoverPenalty", [0.001, 0.005, 0.02, 0.08, 0.3]],
    ],
  },
};

/** The geometric mean of the metric. */
async function costOf({ agent, metric, scenarios, seeds }: Tuning): Promise<number> {
  const logs: number[] = [];
  for (const env of scenarios.map(makeChosenEnv)) {
    const policy = await makeAgent(agent, env);
    const task = BENCHMARK_TASKS.find((one) => one.env === env.id && one.reward === env.rewardName);
    for (let index = 0; index < seeds; index++) {
      const { metrics } = runEpisode(env, policy, VALIDATION_SEED_START + index, { backlogPoints: 0 });
      logs.push(Math.log(metric ? metrics[metric] : (task?.cost(metrics, env) as number)));
    }
  }
  return Math.exp(mean(logs));
}

/** One pass over the constants, each of which walks up its values, or else down, while that pays. */
export async function tune(name: string): Promise<Measurement[]> {
  const tuning = lookUp("tuning", name, TUNINGS);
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
    { what: `${tuning.metric ?? "cost"}, before`, measured: before, unit: "" },
    { what: `${tuning.metric ?? "cost"}, after`, measured: best, unit: "" },
  ];
}
