// The constants of allowance.ts, as `npm run tune -- NAME` prints them. It plays `decoder-only` on validation seeds.

export const ALLOWANCE = {
  // noisy
  backOffSigmas: 1.5,
  // pointing
  couplingDbPerBeamwidth: 5,
  // mobile
  successExponent: 0,
  // lead
  arrivalShare: 1,
  spareArrivalPackets: 0.3,
};
