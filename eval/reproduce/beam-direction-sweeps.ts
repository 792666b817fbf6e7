// The runs behind Figures 4 to 10 of Yuan, Sun, Peng and Yuan.
import { setImmediate } from "node:timers/promises";
import { PeriodPlanner, SCHEMES, type SchemeName } from "../../agents/beam-direction/heuristics/planner.js";
import { beamDirection } from "../../env/beam-direction/definition.js";
import { instantiate } from "../../env/core/registry.js";
import type { Metrics } from "../../env/core/types.js";
import { runEpisode } from "../episode.js";
import { mean } from "../statistics.js";
import type { ReproduceOptions } from "./types.js";

export const SCHEME_NAMES = Object.keys(SCHEMES) as SchemeName[];

export interface SweepPoint {
  x: number;
  /** Means over the seeds. */
  metrics: Record<SchemeName, Metrics>;
  /** [seeds][iterations] the α-utility of matching-sca's plan after each outer iteration. */
  progress: number[][];
}

export interface Sweeps {
  /** Over beams of each satellite, in the three scenarios. */
  paper: SweepPoint[];
  dense: SweepPoint[];
  clusters: SweepPoint[];
  subchannels: SweepPoint[];
  cap: SweepPoint[];
  method: string;
}

const PERIOD_MS = 100_000;
const BEAMS = [1, 2, 3, 5, 7];

export async function runSweeps({ quick, onProgress }: ReproduceOptions): Promise<Sweeps> {
  const [seeds, slots] = quick ? [2, 16] : [3, 100];
  const known = new Map<string, Omit<SweepPoint, "x">>();
  const measure = (scenario: string, path: string, x: number): Omit<SweepPoint, "x"> => {
    const set = { steps: slots, periodSlots: slots, slotMs: PERIOD_MS / slots, [path]: x };
    const env = instantiate(beamDirection, { scenario, set, strict: true });
    const key = JSON.stringify(env.scenario);
    const point = known.get(key) ?? { metrics: {} as SweepPoint["metrics"], progress: [] };
    if (known.has(key)) return point;
    for (const name of SCHEME_NAMES) {
      const planner = new PeriodPlanner(env, SCHEMES[name]);
      const runs = Array.from({ length: seeds }, (_, seed) => {
        const { metrics } = runEpisode(env, planner, seed, { backlogPoints: 0 });
        if (name === "matching-sca") point.progress.push(planner.progress);
        return metrics;
      });
      point.metrics[name] = Object.fromEntries(
        Object.keys(runs[0]).map((metric) => [metric, mean(runs.map((run) => run[metric]))]),
      );
    }
    known.set(key, point);
    return point;
  };
  const sweep = async (scenario: string, path: string, values: number[]): Promise<SweepPoint[]> => {
    const points: SweepPoint[] = [];
    for (const x of values) {
      onProgress(`${scenario}, ${path} = ${x}`);
      await setImmediate();
      points.push({ x, ...measure(scenario, path, x) });
    }
    return points;
  };
  return {
    paper: await sweep("paper", "satellites.beams", BEAMS),
    subchannels: await sweep("paper", "spectrum.subchannels", [2, 4, 6, 10, 20, 30]),
    cap: await sweep("paper", "spectrum.maxPerUser", [2, 4, 6, 10, 20]),
    dense: await sweep("dense", "satellites.beams", BEAMS),
    clusters: await sweep("clusters", "satellites.beams", BEAMS),
    method: `Means over seeds 0 to ${seeds - 1}, each one 100 s period of ${slots} slots.`,
  };
}
