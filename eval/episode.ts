import { performance } from "node:perf_hooks";
import type { Policy } from "../agents/types.js";
import type { BaseScenario } from "../env/core/definition.js";
import type { Distributions, Env, GroundResult, Histogram } from "../env/core/types.js";
import { countStep } from "../runtime/activity.js";
import { idleAction, LATE_SHARE } from "./deadline.js";
import { DurationCounter } from "./histogram.js";
import type { BacklogSeries, EpisodeScore } from "./types.js";

export interface EpisodeResult extends EpisodeScore {
  /** Violations by constraint. */
  violated: Record<string, number>;
  /** The wall-clock time of each `act`, in bins 1% wide. */
  decisionMs: Histogram;
  distributions: Distributions;
  backlog: BacklogSeries;
  ground?: GroundResult[];
}

export interface EpisodeOptions {
  /** At most this many points of backlog over time. Each costs a `frame()`; 0 records none. */
  backlogPoints?: number;
  /** A decision that takes longer is dropped, and the last action stands. Adds the metric `lateShare`. */
  deadlineMs?: number;
}

const DEFAULT_BACKLOG_POINTS = 50;

/** Resets the environment and the agent with `seed`, and plays to the episode's end. */
export function runEpisode<Observation, Action>(
  env: Env<Observation, Action>,
  agent: Policy<Observation, Action>,
  seed: number,
  options?: EpisodeOptions,
): EpisodeResult {
  const episode = episodeSteps(env, seed, options);
  agent.reset?.(seed);
  let next = episode.next();
  while (!next.done) next = episode.next(agent.act(next.value));
  return next.value;
}

/** Yields each observation and takes its action, so that a caller may wait for that. */
export function* episodeSteps<Observation, Action>(
  env: Env<Observation, Action>,
  seed: number,
  { backlogPoints = DEFAULT_BACKLOG_POINTS, deadlineMs }: EpisodeOptions = {},
): Generator<Observation, EpisodeResult, Action> {
  const stepsPerPoint = Math.ceil((env.scenario as BaseScenario).steps / backlogPoints);
  const backlog: BacklogSeries = { elapsedMs: [], backlogMbit: [] };
  const decisions = new DurationCounter();
  const violated: Record<string, number> = {};
  let violations = 0;
  let rewardSum = 0;
  let steps = 0;
  let lateSteps = 0;
  let tookMs = 0;
  let standing = deadlineMs === undefined ? undefined : idleAction(env.actionSpace);
  let { observation } = env.reset({ seed });
  for (let ended = false; !ended; ) {
    const startMs = performance.now();
    const action = yield observation;
    tookMs += performance.now() - startMs;
    const isLate = deadlineMs !== undefined && tookMs > deadlineMs;
    const step = env.step(isLate ? (standing as Action) : action);
    countStep(startMs);
    observation = step.observation;
    ended = step.terminated || step.truncated;
    // The edges of one slot are parts of one decision.
    if (!ended && (step.info as { slotsEnded?: number }).slotsEnded === 0) continue;
    decisions.add(tookMs);
    tookMs = 0;
    if (isLate) lateSteps++;
    // An agent may write its next action into the same memory.
    else if (deadlineMs !== undefined) standing = structuredClone(env.actionSpace.parse(action, "action"));
    rewardSum += step.reward;
    // The agent did not choose a standing action for this step, so its repairs are not held against it.
    if (!isLate) {
      violations += step.info.violations;
      for (const constraint in step.info.violated)
        violated[constraint] = (violated[constraint] ?? 0) + step.info.violated[constraint];
    }
    if (++steps % stepsPerPoint === 0) {
      const { elapsedMs, ground } = env.frame();
      backlog.nodes = ground.length;
      backlog.elapsedMs.push(elapsedMs);
      backlog.backlogMbit.push(ground.reduce((sum, item) => sum + (item.waitingMbit ?? item.backlogMbit), 0));
    }
  }
  return {
    seed,
    steps,
    metrics: { ...env.metrics(), ...(deadlineMs !== undefined && { [LATE_SHARE.name]: lateSteps / steps }) },
    return: rewardSum,
    violations,
    violated,
    decisionMs: decisions.histogramMs(),
    distributions: env.distributions(),
    backlog,
  };
}
