import { makeAgent } from "../agents/registry.js";
import type { BeamFrequencyAction } from "../env/beam-frequency/types.js";
import { make } from "../env/make.js";
import { median } from "./measure.js";

export const FREQUENCY_ID = "BeamFrequency-v0";
const ROUNDS = 15;

/** The actions of `full-reuse` over one episode from seed 0, which a later run can step without deciding. */
export async function recordActions(set: Record<string, unknown>): Promise<BeamFrequencyAction[]> {
  const env = make(FREQUENCY_ID, { set });
  const agent = await makeAgent("full-reuse", env);
  let { observation } = env.reset({ seed: 0 });
  return Array.from({ length: env.scenario.steps }, () => {
    const action = agent.act(observation);
    ({ observation } = env.step(action));
    return action;
  });
}

/** A step on `hotspots` with these settings: observation and geometry updates included, the reset left out. */
export async function stepUs(set: Record<string, unknown>, steps = 2000): Promise<number> {
  const actions = await recordActions({ ...set, steps });
  const env = make(FREQUENCY_ID, { set: { ...set, steps } });
  const times = Array.from({ length: ROUNDS }, () => {
    env.reset({ seed: 0 });
    const startMs = performance.now();
    for (const action of actions) env.step(action);
    return (1000 * (performance.now() - startMs)) / steps;
  });
  return median(times);
}
