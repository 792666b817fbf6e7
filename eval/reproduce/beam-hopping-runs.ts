import { composeHoppingAgent, type HoppingStages } from "../../agents/beam-hopping/heuristics/compose.js";
import { beamHopping } from "../../env/beam-hopping/definition.js";
import { instantiate } from "../../env/core/registry.js";
import type { Metrics } from "../../env/core/types.js";
import { mean } from "../statistics.js";
import type { Figure } from "./types.js";

const CURVE_POINTS = 20;

/** Episodes on the seeds from 0. */
export interface Experiment {
  scenario: string;
  seeds: number;
  epochs: number;
  set?: Record<string, unknown>;
}

export interface Run {
  label: string;
  /** [seeds] at the episode's end. */
  episodes: Metrics[];
  /** The running metrics, averaged over the seeds. */
  curve: { epoch: number; metrics: Metrics }[];
  /** The curve's last. */
  metrics: Metrics;
}

export async function runStages(label: string, experiment: Experiment, stages: HoppingStages): Promise<Run> {
  const { scenario, seeds, epochs, set } = experiment;
  const env = instantiate(beamHopping, { scenario, set: { ...set, steps: epochs }, strict: true });
  const agent = await composeHoppingAgent(env, stages);
  const samples = new Map<number, Metrics[]>();
  for (let seed = 0; seed < seeds; seed++) {
    let { observation } = env.reset({ seed });
    agent.reset(seed);
    for (let epoch = 1; epoch <= epochs; epoch++) {
      observation = env.step(agent.act(observation)).observation;
      if (epoch % Math.ceil(epochs / CURVE_POINTS) !== 0 && epoch < epochs) continue;
      samples.set(epoch, [...(samples.get(epoch) ?? []), env.metrics()]);
    }
  }
  const curve = [...samples].map(([epoch, all]) => ({
    epoch,
    metrics: Object.fromEntries(Object.keys(all[0]).map((name) => [name, mean(all.map((one) => one[name]))])),
  }));
  return { label, episodes: samples.get(epochs) ?? [], curve, metrics: curve[curve.length - 1].metrics };
}

/** By how many percent `run` has less of a metric than `baseline`. */
export function cut(run: Run, baseline: Run, metric = "backlogMbit"): number {
  return 100 * (1 - run.metrics[metric] / baseline.metrics[metric]);
}

export function labelOf(metric: string): string {
  return beamHopping.metrics.find(({ name }) => name === metric)?.label ?? metric;
}

/** A metric's running mean over the epochs, one line for each run. */
export function curveFigure(id: string, title: string, metric: string, runs: Run[]): Figure {
  const points = runs.flatMap(({ label, curve }) =>
    curve.map(({ epoch, metrics }) => ({ series: label, x: epoch, y: metrics[metric] })),
  );
  const isLimited = metric === "handoversPerEpoch";
  const published = isLimited
    ? runs[0].curve.map(({ epoch }) => ({ series: "limit", x: epoch, y: 0.004 }))
    : [];
  return { id, title, xLabel: "Epoch", yLabel: labelOf(metric), kind: "line", points, published };
}
