// Tuned with `decoder-only` on validation seeds, each by the command above it. A command starts from these values.

/** allowance.ts has the formulas. */
export const ALLOWANCE = {
  // npm run bench -- tune-noisy
  backOffSigmas: 1.5,
  // npm run bench -- tune-pointing
  couplingDbPerBeamwidth: 20,
  // npm run bench -- tune-lead
  arrivalShare: 1.5,
  spareArrivalPackets: 0.3,
  // npm run bench -- tune-mobile
  successExponent: 0.3,
};

/** What changes in the `Weighting` of the reward `latency` where blocks may be lost: npm run bench -- tune-mobile */
export const OUTER_LOOP_WEIGHTING = {
  efficiencyExponent: 0,
  queueExponent: 0.5,
  crowdExponent: 0.29,
  completionShare: 0,
  emptyingBonus: 0.37,
};
