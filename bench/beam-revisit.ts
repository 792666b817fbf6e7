import { beamRevisitAgents } from "../agents/beam-revisit/agents.js";
import { beamRevisit } from "../env/beam-revisit/definition.js";
import type { RevisitAction, RevisitObservation } from "../env/beam-revisit/types.js";
import { instantiate } from "../env/core/registry.js";

interface Row {
  what: string;
  measured: number;
  unit: string;
  target?: string;
  met?: boolean;
}

const STEPS = 600;
const REPLAYS = 10;

function cpuUs(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return user + system;
}

function heldBytes(): number {
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** One reallocation period, so that the annealing and the geometry updates are amortised. */
async function measure(
  set: Record<string, unknown>,
): Promise<{ stepUs: number; actUs: number; heldMb: number }> {
  const bytesBefore = heldBytes();
  const env = instantiate(beamRevisit, { set: { ...set, steps: STEPS } });
  const policy = await beamRevisitAgents["conflict-graph"].create(env);
  let observation: RevisitObservation = env.reset({ seed: 0 }).observation;
  const heldMb = Math.max(0, heldBytes() - bytesBefore) / 1e6;
  const start = env.snapshot();
  const actions: RevisitAction[] = [];
  const playUs = cpuUs(() => {
    for (let step = 0; step < STEPS; step++) {
      actions.push(policy.act(observation) as RevisitAction);
      ({ observation } = env.step(actions[step]));
    }
  });
  const replayUs = Array.from({ length: REPLAYS }, () => {
    env.restore(start);
    return cpuUs(() => {
      for (const action of actions) env.step(action);
    });
  });
  const stepUs = Math.min(...replayUs) / STEPS;
  return { stepUs, actUs: playUs / STEPS - stepUs, heldMb };
}

export async function benchBeamRevisit(): Promise<Row[]> {
  await measure({});
  const sizes = {
    "42 cells": await measure({}),
    "420 cells": await measure({ "cells.rows": 20, "cells.columns": 21 }),
    "12,000 satellites": await measure({
      "constellation.planes": 120,
      "constellation.satellitesPerPlane": 100,
    }),
  };
  const growth = sizes["420 cells"].stepUs / sizes["42 cells"].stepUs;
  return [
    ...Object.entries(sizes).flatMap(([size, { stepUs, actUs, heldMb }]) => [
      { what: `BeamRevisit-v0 step, ${size}`, measured: stepUs, unit: "µs" },
      { what: `BeamRevisit-v0 conflict-graph decision, ${size}`, measured: actUs, unit: "µs" },
      { what: `BeamRevisit-v0 memory, ${size}`, measured: heldMb, unit: "MB" },
    ]),
    {
      what: "BeamRevisit-v0 step at 10× the cells",
      measured: growth,
      unit: "×",
      target: "at most 10×",
      met: growth <= 10,
    },
  ];
}
