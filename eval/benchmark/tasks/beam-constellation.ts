import { Relaxation } from "../../../agents/beam-constellation/bound.js";
import { settingsOf } from "../../../env/beam-constellation/scenarios-v1.js";
import type { ConstellationObservation, ConstellationView } from "../../../env/beam-constellation/types.js";
import { sumOf } from "../../../env/core/summaries.js";
import type { Env, EnvView } from "../../../env/core/types.js";
import type { BenchmarkTask } from "../task.js";

/** An idle agent serves nothing. */
const LEAST_SERVED_SHARE = 0.001;

/** No action changes the sky or the demand, so an idle episode shows every step's. */
function bound(env: Env, seed: number): number {
  const view = env as EnvView as ConstellationView;
  const relaxation = new Relaxation(view);
  const grants = view.facts.cells * view.facts.channels;
  const idle = { link: new Int32Array(grants), share: new Float64Array(grants) };
  let observation = env.reset({ seed }).observation as ConstellationObservation;
  let [servedMbps, offeredMbps] = [0, 0];
  for (let step = 0; step < view.scenario.steps; step++) {
    if (step >= settingsOf(view.scenario).warmUpSteps) {
      servedMbps += relaxation.mostServedMbps(observation);
      offeredMbps += sumOf(observation.demandMbps);
    }
    observation = env.step(idle as never).observation as ConstellationObservation;
  }
  return servedMbps / offeredMbps;
}

export const servedTask: Omit<BenchmarkTask, "name" | "env" | "scenario"> = {
  reward: "served",
  reference: "local-search",
  cost: ({ servedShare }) => 1 / Math.max(servedShare, LEAST_SERVED_SHARE),
  stepMs: (env) => (env as ConstellationView).scenario.stepMs,
  bound,
};

export const constellationTasks: BenchmarkTask[] = [
  // An episode is an hour of over a thousand cells.
  { name: "britain", env: "BeamConstellation-v0", scenario: "britain", ...servedTask, episodes: 4 },
];
