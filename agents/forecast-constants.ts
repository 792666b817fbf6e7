// Tuned with `pair-search` on validation seeds of `ground-scheduled`. `npm run bench -- tune-ground-scheduled`
// searches around these values.

/** forecast.ts has the formulas. */
export const FORECAST = { hedgeEpochs: 0.3, memory: 2, seatMemory: 3 };

/** What a lead changes in BeamHopping's `Tuning` of narrow beams. */
export const LEAD_TUNING = {
  /** A factor on the weights of all horizons but the nearest. */
  farWeight: 0.3,
  softness: 0.45,
  handoverPenalty: 0.02,
};
