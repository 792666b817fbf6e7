import { composeHoppingAgent } from "../agents/beam-hopping/heuristics/compose.js";
import { beamHopping } from "../env/beam-hopping/definition.js";
import { instantiate } from "../env/core/registry.js";
import { atLeast, type Measurement } from "./measure.js";

interface Timing {
  stepMs: number;
  decisionMs: number;
  /** Simulated time over the time taken by both. */
  speedUp: number;
  arraysMb: number;
}

const TEN_TIMES_CELLS = { "cells.rows": 10, "cells.columns": 20 };
const TEN_TIMES_SATELLITES = { "constellation.planes": 100, "constellation.satellitesPerPlane": 120 };

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The bytes of every array buffer that can be reached from a value. */
function arrayBytes(value: unknown, seen = new Set<unknown>()): number {
  const target = ArrayBuffer.isView(value) ? value.buffer : value;
  if (typeof target !== "object" || target === null || seen.has(target)) return 0;
  seen.add(target);
  if (target instanceof ArrayBuffer) return target.byteLength;
  return Object.values(target).reduce((sum: number, inner) => sum + arrayBytes(inner, seen), 0);
}

/** Plays `lyapunov` for a fifth of `epochs` to warm up, then for `epochs`. */
async function time(scenario: string, epochs: number, set: Record<string, unknown> = {}): Promise<Timing> {
  const warmUp = Math.ceil(epochs / 5);
  const env = instantiate(beamHopping, { scenario, set: { ...set, steps: warmUp + epochs } });
  const agent = await composeHoppingAgent(env);
  let { observation } = env.reset({ seed: 0 });
  let [decisionMs, stepMs] = [0, 0];
  for (let epoch = -warmUp; epoch < epochs; epoch++) {
    const startMs = cpuMs();
    const action = agent.act(observation);
    const decidedMs = cpuMs();
    observation = env.step(action).observation;
    if (epoch < 0) continue;
    stepMs += (cpuMs() - decidedMs) / epochs;
    decisionMs += (decidedMs - startMs) / epochs;
  }
  const arraysMb = arrayBytes([env, observation]) / 1e6;
  return { stepMs, decisionMs, speedUp: env.facts.epochMs / (stepMs + decisionMs), arraysMb };
}

function costRows(size: string, { stepMs, decisionMs, arraysMb }: Timing): Measurement[] {
  return [
    { what: `BeamHopping-v0 step, ${size}`, measured: stepMs, unit: "ms" },
    { what: `BeamHopping-v0 lyapunov decision, ${size}`, measured: decisionMs, unit: "ms" },
    { what: `BeamHopping-v0 arrays, ${size}`, measured: arraysMb, unit: "MB" },
  ];
}

export async function benchBeamHopping(): Promise<Measurement[]> {
  const paper = await time("paper", 3000);
  const sharing = await time("paper-sharing", 250);
  return [
    atLeast("BeamHopping-v0 with lyapunov", paper.speedUp, "× simulated time", 100),
    atLeast("BeamHopping-v0 with lyapunov and sharing", sharing.speedUp, "× simulated time", 10),
    ...costRows("20 cells, 1,200 satellites", paper),
    ...costRows("200 cells", await time("paper", 250, TEN_TIMES_CELLS)),
    ...costRows("12,000 satellites", await time("paper", 1000, TEN_TIMES_SATELLITES)),
    ...costRows("20 cells, 200 clusters", sharing),
    ...costRows("200 cells, 2,000 clusters", await time("paper-sharing", 5, TEN_TIMES_CELLS)),
  ];
}
