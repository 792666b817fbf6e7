import type { ActionInput, Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../core/types.js";
import {
  type ActionOf,
  type InfoOf,
  type ObservationOf,
  splitWrapperState,
  Wrapper,
  withWrapperState,
} from "./wrapper.js";

export interface EpisodeTotals {
  seed: number;
  return: number;
  steps: number;
  violations: number;
}

const NAME = "EpisodeStatistics";
const KEPT_EPISODES = 100;

/** Adds the episode's totals to its last step, as `info.episode`. */
export class EpisodeStatistics<Inner extends Env> extends Wrapper<
  Inner,
  ObservationOf<Inner>,
  ActionOf<Inner>,
  InfoOf<Inner> & { episode?: EpisodeTotals }
> {
  /** The last 100 finished episodes, oldest first. */
  readonly recent: EpisodeTotals[] = [];
  private totals: EpisodeTotals = { seed: 0, return: 0, steps: 0, violations: 0 };

  override reset(options?: ResetOptions): ResetResult<ObservationOf<Inner>> {
    const result = super.reset(options);
    this.totals = { seed: result.info.seed, return: 0, steps: 0, violations: 0 };
    return result;
  }

  override step(
    action: ActionOf<Inner> | ActionInput<ActionOf<Inner>>,
  ): StepResult<ObservationOf<Inner>, InfoOf<Inner> & { episode?: EpisodeTotals }> {
    const result = super.step(action);
    this.totals.return += result.reward;
    this.totals.steps++;
    this.totals.violations += result.info.violations;
    if (result.terminated || result.truncated) {
      result.info.episode = { ...this.totals };
      if (this.recent.push({ ...this.totals }) > KEPT_EPISODES) this.recent.shift();
    }
    return result;
  }

  override snapshot(): Snapshot {
    return withWrapperState(super.snapshot(), NAME, { ...this.totals });
  }

  override restore(snapshot: Snapshot): ObservationOf<Inner> {
    const { own, inner } = splitWrapperState<EpisodeTotals>(snapshot, NAME);
    const observation = super.restore(inner);
    this.totals = { ...own };
    return observation;
  }
}
