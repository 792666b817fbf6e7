export interface Rollout {
  rewards: number[];
  /** Whether the problem itself ended, as opposed to a time limit or the horizon. */
  terminated: boolean;
}

/**
 * The discounted return from each step. A rollout that was only cut off is bootstrapped: the value of its
 * last state is taken to be that of its last reward going on for ever, as a standing queue's would.
 */
export function returnsOf({ rewards, terminated }: Rollout, discount: number): number[] {
  const returns = new Array<number>(rewards.length);
  let future = terminated ? 0 : rewards[rewards.length - 1] / (1 - discount);
  for (let step = rewards.length - 1; step >= 0; step--) {
    future = rewards[step] + discount * future;
    returns[step] = future;
  }
  return returns;
}

/** [rollouts][steps] each return less the mean return, at that step, of the rollouts from the same snapshot. */
export function advantagesOf(rollouts: readonly Rollout[], discount: number): number[][] {
  const returns = rollouts.map((rollout) => returnsOf(rollout, discount));
  const baselineAt = (step: number): number =>
    returns.reduce((sum, row) => sum + (row[step] ?? 0), 0) / returns.length;
  return returns.map((row) =>
    row.map((value, step) => {
      const advantage = value - baselineAt(step);
      // Equal returns must give zero, or normalising would blow their rounding up.
      return Math.abs(advantage) > 1e-12 * Math.abs(value) ? advantage : 0;
    }),
  );
}

/** Scales to a root mean square of 1, so that scenarios with large rewards do not drown the others. */
export function normalise(advantages: readonly number[]): number[] {
  const rms = Math.sqrt(advantages.reduce((sum, value) => sum + value * value, 0) / advantages.length);
  return advantages.map((value) => (rms > 0 ? value / rms : 0));
}
