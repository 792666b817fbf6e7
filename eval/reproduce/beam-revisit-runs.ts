import { beamRevisitAgents } from "../../agents/beam-revisit/index.js";
import { beamRevisit } from "../../env/beam-revisit/definition.js";
import { instantiate } from "../../env/core/registry.js";
import type { Metrics } from "../../env/core/types.js";
import { mean } from "../statistics.js";
import type { ReproduceOptions } from "./types.js";

const CURVE_POINTS = 10;
/** Section V-B compares ways to choose runs, all on the satellites of TOPSIS; so `topsis` is its proposal. */
export const RUN_SCHEMES = ["topsis", "genetic", "swap", "greedy"];
export const SATELLITE_RULES = ["min-load", "max-time", "topsis"];
export const OVERLOAD_MBPS = 50_000;
const LOADS_MBPS = [20_000, 30_000, 40_000, OVERLOAD_MBPS];
const VS = [0.01, 0.1, 1, 10, 100];

/** One agent in one setting, as means over the seeds. */
export interface Run {
  agent: string;
  /** The swept value, if there is one. */
  x: number;
  metrics: Metrics;
  /** The metrics so far, through the episode. */
  curve: { epoch: number; metrics: Metrics }[];
}

export interface RevisitRuns {
  schemes: Run[];
  byLoadGbps: Run[];
  byV: Run[];
  satellites: Run[];
  method: string;
}

function meanMetrics(samples: Metrics[]): Metrics {
  const names = Object.keys(samples[0]);
  return Object.fromEntries(names.map((name) => [name, mean(samples.map((sample) => sample[name]))]));
}

async function play(agent: string, scenario: object, seeds: number, x = 0): Promise<Run> {
  const env = instantiate(beamRevisit, { scenario, strict: true });
  const policy = await beamRevisitAgents.heuristics[agent].create(env);
  const stride = env.scenario.steps / CURVE_POINTS;
  const samples: Metrics[][] = Array.from({ length: CURVE_POINTS }, () => []);
  for (let seed = 0; seed < seeds; seed++) {
    let { observation } = env.reset({ seed });
    for (const point of samples) {
      for (let step = 0; step < stride; step++) {
        ({ observation } = env.step(policy.act(observation) as Parameters<typeof env.step>[0]));
      }
      point.push(env.metrics());
    }
  }
  const curve = samples.map((point, at) => ({ epoch: (at + 1) * stride, metrics: meanMetrics(point) }));
  return { agent, x, metrics: curve[CURVE_POINTS - 1].metrics, curve };
}

export async function runRevisitExperiments({ quick, onProgress }: ReproduceOptions): Promise<RevisitRuns> {
  const short = quick ? { seeds: 4, steps: 200 } : { seeds: 10, steps: 1000 };
  const sweep = quick ? { seeds: 2, steps: 200 } : { seeds: 6, steps: 500 };
  const long = quick ? { seeds: 2, steps: 2000 } : { seeds: 4, steps: 15_000 };
  const runs: RevisitRuns = {
    schemes: [],
    byLoadGbps: [],
    byV: [],
    satellites: [],
    method:
      `Seeds from 0: ${short.seeds} of ${short.steps} epochs for the runs of slots, ${sweep.seeds} of ` +
      `${sweep.steps} for the sweeps of load and V, and ${long.seeds} of ${long.steps} epochs of 120 ms for ` +
      "the satellites.",
  };
  for (const agent of RUN_SCHEMES) {
    onProgress(`runs of slots: ${agent}`);
    runs.schemes.push(await play(agent, { steps: short.steps }, short.seeds));
    for (const loadMbps of LOADS_MBPS) {
      const scenario = { steps: sweep.steps, traffic: { loadMbps } };
      runs.byLoadGbps.push(await play(agent, scenario, sweep.seeds, loadMbps / 1000));
    }
  }
  onProgress("the effect of V");
  for (const agent of ["topsis", "conflict-graph"]) {
    for (const v of VS)
      runs.byV.push(await play(agent, { steps: sweep.steps, objective: { v } }, sweep.seeds, v));
  }
  for (const agent of ["conflict-graph", ...SATELLITE_RULES]) {
    onProgress(`satellites: ${agent}`);
    runs.satellites.push(await play(agent, { extends: "paper-long", steps: long.steps }, long.seeds));
  }
  return runs;
}
