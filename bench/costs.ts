// How a step, a decision and the memory of an environment grow with its size.
import { makeAgent } from "../agents/registry.js";
import type { Env } from "../env/core/types.js";
import { make } from "../env/make.js";
import { atLeast, atMost, environmentMb, type Measurement, median, medianMs } from "./measure.js";

type Settings = Record<string, unknown>;

/** Each decision's time, and the actions, of one episode. */
export async function play(
  env: Env,
  name: string,
  seed = 0,
): Promise<{ timesMs: number[]; actions: unknown[] }> {
  const agent = await makeAgent(name, env);
  const played = { timesMs: [] as number[], actions: [] as unknown[] };
  agent.reset?.(seed);
  for (let { observation } = env.reset({ seed }); ; ) {
    const startMs = performance.now();
    played.actions.push(agent.act(observation));
    played.timesMs.push(performance.now() - startMs);
    const step = env.step(played.actions.at(-1));
    if (step.terminated || step.truncated) return played;
    observation = step.observation;
  }
}

/** A step is timed alone, by replaying the first agent's actions from a snapshot. */
async function costsOf(id: string, size: string, set: Settings, agents: string[]): Promise<Measurement[]> {
  const row = (what: string, measured: number, unit: string): Measurement => ({
    what: `${id} ${what}, ${size}`,
    measured,
    unit,
  });
  const env = make(id, { set });
  const episodes = [];
  for (const name of agents) episodes.push(await play(env, name));
  const [{ actions }] = episodes;
  env.reset({ seed: 0 });
  const start = env.snapshot();
  const restoreMs = medianMs(() => env.restore(start));
  const replayMs = medianMs(() => {
    env.restore(start);
    for (const action of actions) env.step(action);
  });
  return [
    row("step", (1000 * (replayMs - restoreMs)) / actions.length, "µs"),
    ...episodes.flatMap(({ timesMs }, index) => [
      row(`${agents[index]} mean decision`, timesMs.reduce((sum, ms) => sum + ms) / timesMs.length, "ms"),
      row(`${agents[index]} median decision`, median(timesMs), "ms"),
    ]),
    row(
      "memory",
      environmentMb(() => make(id, { set })),
      "MB",
    ),
  ];
}

/** The second size has ten times the first one's users or cells. */
function bySize(id: string, agents: string[], sizes: Record<string, Settings>): () => Promise<Measurement[]> {
  return async () => {
    // Warms up the compiler.
    await costsOf(id, "", Object.values(sizes)[0], agents);
    const costs = [];
    for (const [size, set] of Object.entries(sizes)) costs.push(await costsOf(id, size, set, agents));
    const growth = costs[1][0].measured / costs[0][0].measured;
    return [...costs.flat(), atMost(`${id} step at ${Object.keys(sizes)[1]}`, growth, "×", 10)];
  };
}

const shell = (planes: number, each: number): Settings => ({
  "constellation.planes": planes,
  "constellation.satellitesPerPlane": each,
});

export const benchBeamDirection = bySize("BeamDirection-v0", ["matching-sca"], {
  "50 users, 480 satellites": { steps: 20 },
  "500 users": { steps: 20, "users.count": 500 },
  "2,000 candidates": { steps: 20, "area.candidates": 2000 },
  "4,800 satellites": { steps: 20, ...shell(48, 100) },
});

export const benchBeamPlacement = bySize("BeamPlacement-v0", ["density", "gnn"], {
  "150 users": {},
  "1,500 users": { "users.count": 1500 },
});

// One reallocation period, so that the geometry updates are amortised.
export const benchBeamRevisit = bySize("BeamRevisit-v0", ["fair-share", "conflict-graph", "gnn"], {
  "42 cells": { steps: 600 },
  "420 cells": { steps: 60, "cells.rows": 20, "cells.columns": 21 },
  "12,000 satellites": { steps: 600, ...shell(120, 100) },
});

export async function benchBeamHopping(): Promise<Measurement[]> {
  const rows = await bySize("BeamHopping-v0", ["lyapunov"], {
    "20 cells, 1,200 satellites": { steps: 1000 },
    "200 cells": { steps: 250, "cells.rows": 10, "cells.columns": 20 },
    "12,000 satellites": { steps: 1000, ...shell(100, 120) },
  })();
  for (const [scenario, steps, least] of [
    ["paper", 3000, 100],
    ["paper-sharing", 250, 10],
  ] as const) {
    const env = make("BeamHopping-v0", { scenario, set: { steps } });
    const startMs = performance.now();
    await play(env, "lyapunov");
    const speedUp = (steps * env.facts.epochMs) / (performance.now() - startMs);
    rows.push(atLeast(`BeamHopping-v0 with lyapunov on ${scenario}`, speedUp, "× simulated time", least));
  }
  return rows;
}
