import { makeAgent } from "../agents/registry.js";
import { make } from "../env/make.js";
import { atMost, heldMb, type Measurement, medianMs } from "./measure.js";

/** One reallocation period, so that the annealing and the geometry updates are amortised. */
const STEPS = 600;
const AGENTS = ["conflict-graph", "gnn"];

interface Costs {
  stepUs: number;
  memoryMb: number;
  /** [AGENTS] */
  decisionUs: number[];
}

async function measure(set: Record<string, unknown>): Promise<Costs> {
  const beforeMb = heldMb();
  const env = make("BeamRevisit-v0", { set: { ...set, steps: STEPS } });
  env.reset({ seed: 0 });
  const memoryMb = Math.max(0, heldMb() - beforeMb);
  const start = env.snapshot();
  const actions: Parameters<typeof env.step>[0][] = [];
  const decisionUs: number[] = [];
  for (const name of AGENTS) {
    const agent = await makeAgent(name, env);
    let observation = env.restore(start);
    let decidingMs = 0;
    for (let step = 0; step < STEPS; step++) {
      const startMs = performance.now();
      actions[step] = agent.act(observation);
      decidingMs += performance.now() - startMs;
      ({ observation } = env.step(actions[step]));
    }
    decisionUs.push((1000 * decidingMs) / STEPS);
  }
  const replayMs = medianMs(() => {
    env.restore(start);
    for (const action of actions) env.step(action);
  });
  return { stepUs: (1000 * replayMs) / STEPS, memoryMb, decisionUs };
}

export async function benchBeamRevisit(): Promise<Measurement[]> {
  await measure({});
  const sizes = {
    "42 cells": await measure({}),
    "420 cells": await measure({ "cells.rows": 20, "cells.columns": 21 }),
    "12,000 satellites": await measure({
      "constellation.planes": 120,
      "constellation.satellitesPerPlane": 100,
    }),
  };
  const growth = (size: keyof typeof sizes): number => sizes[size].stepUs / sizes["42 cells"].stepUs;
  return [
    ...Object.entries(sizes).flatMap(([size, { stepUs, memoryMb, decisionUs }]) => [
      { what: `BeamRevisit-v0 step, ${size}`, measured: stepUs, unit: "µs" },
      ...AGENTS.map((name, at) => ({
        what: `BeamRevisit-v0 mean ${name} decision, ${size}`,
        measured: decisionUs[at],
        unit: "µs",
      })),
      { what: `BeamRevisit-v0 memory, ${size}`, measured: memoryMb, unit: "MB" },
    ]),
    atMost("BeamRevisit-v0 step at 10× the cells", growth("420 cells"), "×", 10),
    atMost("BeamRevisit-v0 step at 10× the satellites", growth("12,000 satellites"), "×", 10),
  ];
}
