// Constants that were tuned, each with the command that searches around it on validation seeds. They are released
// with the benchmark's references and the old checkpoints, so a better value needs a new agent.

/** The constants of a slot's value (slot.ts), by the benchmark's task: npm run bench -- tune-TASK */
export const TASK_WEIGHTINGS = {
  loaded: weighting(0.32, 0.29, -0.97, 0.13, 0, 0, 0.37),
  bursty: weighting(0.2, 0.31, -0.98, 0.2, 0, 0, 0.06),
  crowded: weighting(0.32, 0.19, -2.01, 0.13, 0, 0.23, 0),
  backlog: weighting(0.28, 0.3, -0.91, 0.1, 0, 0, 0.02),
  deadline: weighting(0.09, 0.42, -0.51, 0.29, -0.9, 0, 0),
  fair: weighting(0.28, 0.1, -0.66, 0.16, 0, 0, 0),
};

/** The benchmark's users have equal rates, so its tasks say nothing about `rateExponent`. */
function weighting(
  queueExponent: number,
  crowdExponent: number,
  efficiencyExponent: number,
  waitExponent: number,
  slackExponent: number,
  completionShare: number,
  emptyingBonus: number,
): Record<string, number> {
  return {
    queueExponent,
    crowdExponent,
    efficiencyExponent,
    waitExponent,
    slackExponent,
    completionShare,
    emptyingBonus,
  };
}

/** How `gnn` turns its learned values into weights (graph/node-costs.ts): npm run bench -- tune-gnn */
export const BLEND = {
  /** This much of the cost of waiting for a beam is saved only by emptying the queue. */
  bonusShare: 0.85,
  /** Learned weights are less even than tuned ones, so a newcomer's harm to the others counts for more. */
  costShare: 0.75,
  /** Of 1 + the oldest packet's wait in slots. Each 0.01 takes about 1% off the 99th percentile, and adds 0.1% to the mean. */
  latencyWaitExponent: 0.03,
};

/**
 * By reward, the learned weights' exponent in a queue's weight. The rest goes to the tuned weighting, which tempers the
 * tail: npm run bench -- tune-gnn, and tune-gnn-TASK for the other rewards.
 */
export const TRUST: Record<string, number> = {
  latency: 0.6,
  backlog: 0.7,
  deadline: 0.5,
  "alpha-utility": 0.5,
};

/**
 * Trust falls to 0 between these beam loads. The values' targets hold the dual price of power but not of a beam, so
 * where beams are what binds, they starve long queues: npm run bench -- tune-gnn-fading
 */
export const FADING_LOADS = { from: 0.62, to: 0.78 };
