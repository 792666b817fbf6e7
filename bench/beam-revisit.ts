import { makeAgent } from "../agents/registry.js";
import type { RevisitAction } from "../env/beam-revisit/types.js";
import type { Env } from "../env/core/types.js";
import { make } from "../env/make.js";
import { atMost, environmentMb, type Measurement, median, medianMs } from "./measure.js";

/** One reallocation period, so that the geometry updates are amortised. */
const STEPS = 600;
/** Within one geometry update, so the first decision is the only one that chooses satellites. */
const DECISIONS = 40;
const AGENTS = ["conflict-graph", "gnn"];
const SIZES = {
  "42 cells": {},
  "420 cells": { "cells.rows": 20, "cells.columns": 21 },
  "12,000 satellites": { "constellation.planes": 120, "constellation.satellitesPerPlane": 100 },
};

function open(set: Record<string, unknown>): { env: Env; memoryMb: number } {
  const create = (): Env => make("BeamRevisit-v0", { set: { ...set, steps: STEPS } });
  const env = create();
  env.reset({ seed: 0 });
  return { env, memoryMb: environmentMb(create) };
}

/** Each decision's time, and the actions. */
async function play(
  env: Env,
  name: string,
  steps: number,
): Promise<{ timesMs: number[]; actions: RevisitAction[] }> {
  const agent = await makeAgent(name, env);
  let { observation } = env.reset({ seed: 0 });
  const [timesMs, actions]: [number[], RevisitAction[]] = [[], []];
  for (let step = 0; step < steps; step++) {
    const startMs = performance.now();
    actions.push(agent.act(observation) as RevisitAction);
    timesMs.push(performance.now() - startMs);
    ({ observation } = env.step(actions[step]));
  }
  return { timesMs, actions };
}

async function stepUs(env: Env): Promise<number> {
  const { actions } = await play(env, "fair-share", STEPS);
  const replayMs = medianMs(() => {
    env.reset({ seed: 0 });
    for (const action of actions) env.step(action);
  });
  return (1000 * replayMs) / STEPS;
}

export async function benchBeamRevisit(): Promise<Measurement[]> {
  const sizes = Object.entries(SIZES).map(([size, set]) => ({ size, ...open(set) }));
  // Warms up the compiler.
  await stepUs(sizes[0].env);
  for (const name of AGENTS) await play(sizes[0].env, name, 5 * DECISIONS);
  const rows: Measurement[] = [];
  const stepsUs: number[] = [];
  for (const { size, env, memoryMb } of sizes) {
    const add = (what: string, measured: number, unit: string): number =>
      rows.push({ what: `BeamRevisit-v0 ${what}, ${size}`, measured, unit });
    stepsUs.push(await stepUs(env));
    add("step", stepsUs[stepsUs.length - 1], "µs");
    add("memory", memoryMb, "MB");
    for (const name of AGENTS) {
      const { timesMs } = await play(env, name, DECISIONS);
      add(`${name} first decision`, timesMs[0], "ms");
      add(`${name} median decision`, median(timesMs), "ms");
    }
  }
  return [
    ...rows,
    atMost("BeamRevisit-v0 step at 10× the cells", stepsUs[1] / stepsUs[0], "×", 10),
    atMost("BeamRevisit-v0 step at 10× the satellites", stepsUs[2] / stepsUs[0], "×", 10),
  ];
}
