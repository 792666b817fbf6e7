// The runs of the hopping paper's reproduction, and the controls that its claims need.
import { composeHoppingAgent, type HoppingStages } from "../../agents/beam-hopping/heuristics/compose.js";
import { DEFAULT_TRIGGER, lyapunovHandover } from "../../agents/beam-hopping/heuristics/handover.js";
import type { HandoverStage } from "../../agents/beam-hopping/heuristics/stages.js";
import type { HoppingObservation } from "../../env/beam-hopping/types.js";
import { sumOf } from "../../env/core/summaries.js";
import { make } from "../../env/make.js";
import { mean } from "../statistics.js";
import { play, type Run, runOf } from "./runs.js";

export const ENV = "BeamHopping-v0";
/** Queues fill at first even where they are stable, so the slope leaves this share of the run out. */
const WARM_UP_SHARE = 0.2;

export interface Experiment {
  scenario: string;
  seeds: number;
  epochs: number;
  set?: Record<string, unknown>;
}

/** Algorithm 1 on the mean traffic in place of the queues, so that every hopping rule gets the same satellites. */
export const sameSatellites: HandoverStage = ({ observation, ...input }) => {
  const backlogMbit = input.env.facts.meanArrivalMbit;
  return lyapunovHandover({
    ...input,
    observation: { ...observation, backlogMbit, utilisation: new Float64Array(1) },
  });
};

export const withoutVirtualQueues: HandoverStage = ({ observation, ...input }) => {
  const handoverQueue = new Float64Array(observation.handoverQueue.length);
  return lyapunovHandover({ ...input, observation: { ...observation, handoverQueue } });
};

/** `utilisation` is σ₀. */
export function triggeredBelow(utilisation: number): HandoverStage {
  return (input) => lyapunovHandover(input, { ...DEFAULT_TRIGGER, utilisation });
}

/** By least squares, against the index. */
export function slopeOf(values: number[]): number {
  const [middle, level] = [(values.length - 1) / 2, mean(values)];
  const spread = sumOf(values.map((_, at) => (at - middle) ** 2));
  return sumOf(values.map((value, at) => (at - middle) * (value - level))) / spread;
}

/** Adds the metric `growthPercent`: the slope of the total backlog, as a share of the offered load. */
export async function runHopping(
  label: string,
  experiment: Experiment,
  stages: HoppingStages = {},
): Promise<Run> {
  const { scenario, seeds, epochs, set } = experiment;
  const env = make(ENV, { scenario, set: { ...set, steps: epochs }, strict: true });
  const agent = await composeHoppingAgent(env, stages);
  const backlogsMbit: number[] = [];
  const watched = {
    reset: agent.reset,
    act(observation: HoppingObservation) {
      backlogsMbit.push(sumOf(observation.backlogMbit));
      return agent.act(observation);
    },
  };
  const run = await play(label, env, watched, { seeds, curvePoints: 20 });
  const episodes = run.episodes.map((metrics, seed) => {
    const settled = backlogsMbit.slice(Math.floor((seed + WARM_UP_SHARE) * epochs), (seed + 1) * epochs);
    return { ...metrics, growthPercent: (100 * slopeOf(settled)) / sumOf(env.facts.meanArrivalMbit) };
  });
  return runOf(label, run.x, episodes, run.curve);
}
