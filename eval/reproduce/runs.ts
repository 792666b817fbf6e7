// The seeded runs that reproductions compare, and the figures drawn from them.
import { setImmediate } from "node:timers/promises";
import type { Policy } from "../../agents/types.js";
import type { BaseScenario } from "../../env/core/definition.js";
import type { Env, Metrics } from "../../env/core/types.js";
import { definitionOf } from "../../env/make.js";
import { mean } from "../statistics.js";
import type { Figure, FigurePoint } from "./types.js";

/** One method in one setting, on the seeds from 0. */
export interface Run {
  label: string;
  /** The swept value, if there is one. */
  x: number;
  /** [seeds] at the episode's end. */
  episodes: Metrics[];
  /** Means over the seeds: at the end, and so far through the episode. */
  metrics: Metrics;
  curve: { step: number; metrics: Metrics }[];
}

function meanMetrics(samples: Metrics[]): Metrics {
  return Object.fromEntries(
    Object.keys(samples[0]).map((name) => [name, mean(samples.map((one) => one[name]))]),
  );
}

export function runOf(label: string, x: number, episodes: Metrics[], curve: Run["curve"] = []): Run {
  return { label, x, episodes, metrics: meanMetrics(episodes), curve };
}

/** Plays `scenario.steps` steps on each seed. */
export async function play<Observation, Action>(
  label: string,
  env: Env<Observation, Action>,
  agent: Policy<Observation, Action>,
  { seeds, x = 0, curvePoints = 1 }: { seeds: number; x?: number; curvePoints?: number },
): Promise<Run> {
  const { steps } = env.scenario as BaseScenario;
  const samples = new Map<number, Metrics[]>();
  for (let seed = 0; seed < seeds; seed++) {
    // Lets a signal through.
    await setImmediate();
    let { observation } = env.reset({ seed });
    agent.reset?.(seed);
    for (let step = 1; step <= steps; step++) {
      observation = env.step(agent.act(observation)).observation;
      if (step % Math.ceil(steps / curvePoints) !== 0 && step < steps) continue;
      samples.set(step, [...(samples.get(step) ?? []), env.metrics()]);
    }
  }
  const curve = [...samples].map(([step, all]) => ({ step, metrics: meanMetrics(all) }));
  return runOf(label, x, samples.get(steps) ?? [], curve);
}

export function findRun(runs: readonly Run[], label: string, x = 0): Run {
  const run = runs.find((other) => other.label === label && other.x === x);
  if (!run) throw new Error(`There is no run of ${label} at ${x}.`);
  return run;
}

export function metricLabel(envId: string, metric: string): string {
  return definitionOf(envId).metrics.find(({ name }) => name === metric)?.label ?? metric;
}

/** A metric against the swept value. */
export function sweepPoints(runs: readonly Run[], metric: string): FigurePoint[] {
  return runs.map(({ label, x, metrics }) => ({ series: label, x, y: metrics[metric] }));
}

/** A metric so far, against the step. */
export function curvePoints(runs: readonly Run[], metric: string): FigurePoint[] {
  return runs.flatMap(({ label, curve }) =>
    curve.map(({ step, metrics }) => ({ series: label, x: step, y: metrics[metric] })),
  );
}

export function lineFigure(
  id: string,
  title: string,
  [xLabel, yLabel]: [string, string],
  points: FigurePoint[],
  published: FigurePoint[] = [],
): Figure {
  return { id, title, xLabel, yLabel, kind: "line", points, published };
}
