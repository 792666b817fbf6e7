import { makeAgent } from "../../agents/registry.js";
import { make } from "../../env/make.js";
import { play, type Run } from "./runs.js";
import type { ReproduceOptions } from "./types.js";

export const ENV = "BeamRevisit-v0";
/** Section V-B compares ways to choose runs, all on the satellites of TOPSIS; so `topsis` is its proposal. */
const RUN_SCHEMES = ["topsis", "genetic", "swap", "greedy"];
export const SATELLITE_RULES = ["min-load", "max-time", "topsis"];
/** The paper's elevation floor is lost, and the preset's is 40°. */
export const HIGH_FLOOR_DEG = 45;
const LOADS_MBPS = [20_000, 30_000, 40_000, 50_000];
const VS = [0.01, 0.1, 1, 10, 100];

export interface RevisitRuns {
  schemes: Run[];
  highFloor: Run[];
  byLoadGbps: Run[];
  byV: Run[];
  satellites: Run[];
  method: string;
}

async function run(agent: string, scenario: object, seeds: number, x = 0): Promise<Run> {
  const env = make(ENV, { scenario, strict: true });
  return play(agent, env, await makeAgent(agent, env), { seeds, x, curvePoints: 10 });
}

export async function runRevisitExperiments({ quick, onProgress }: ReproduceOptions): Promise<RevisitRuns> {
  // A seed is a sky, and skies differ far more than epochs do.
  const short = quick ? { seeds: 5, steps: 40 } : { seeds: 40, steps: 300 };
  const sweep = quick ? { seeds: 5, steps: 10 } : { seeds: 10, steps: 150 };
  const long = quick ? { seeds: 5, steps: 150 } : { seeds: 6, steps: 15_000 };
  const runs: RevisitRuns = {
    schemes: [],
    highFloor: [],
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
    runs.schemes.push(await run(agent, { steps: short.steps }, short.seeds));
    for (const loadMbps of quick ? LOADS_MBPS.slice(-1) : LOADS_MBPS) {
      const scenario = { steps: sweep.steps, traffic: { loadMbps } };
      runs.byLoadGbps.push(await run(agent, scenario, sweep.seeds, loadMbps / 1000));
    }
  }
  for (const agent of ["topsis", "greedy"]) {
    const scenario = { steps: short.steps, sky: { minElevationDeg: HIGH_FLOOR_DEG } };
    runs.highFloor.push(await run(agent, scenario, short.seeds));
  }
  onProgress("the effect of V");
  for (const agent of quick ? ["topsis"] : ["topsis", "conflict-graph"]) {
    for (const v of VS)
      runs.byV.push(await run(agent, { steps: sweep.steps, objective: { v } }, sweep.seeds, v));
  }
  for (const agent of ["conflict-graph", ...SATELLITE_RULES]) {
    onProgress(`satellites: ${agent}`);
    runs.satellites.push(await run(agent, { extends: "paper-long", steps: long.steps }, long.seeds));
  }
  return runs;
}
