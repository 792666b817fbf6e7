// The constants of forecast.ts, as `npm run tune -- ground-scheduled` prints them. It plays `pair-search` on validation seeds.

export const FORECAST = {
  memory: 1,
  serviceShare: 1,
  hedgeEpochs: 0.3,
};
