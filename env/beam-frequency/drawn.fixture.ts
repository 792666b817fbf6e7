import fc from "fast-check";

/** Small scenarios in which every limit binds now and then. */
export const drawnSettings = fc.record({
  steps: fc.constant(12),
  beams: fc.integer({ min: 1, max: 5 }),
  servingSatellites: fc.integer({ min: 1, max: 2 }),
  slotMs: fc.constantFrom(1, 1, 20_000),
  bufferPackets: fc.integer({ min: 1, max: 9 }),
  timeToLiveSlots: fc.integer({ min: 1, max: 7 }),
  rateModel: fc.constantFrom("shannon", "shannon", "dvb-s2x"),
  "users.count": fc.integer({ min: 1, max: 14 }),
  "users.clusters": fc.integer({ min: 0, max: 2 }),
  "band.channels": fc.integer({ min: 1, max: 5 }),
  "band.channelsPerBeam": fc.integer({ min: 1, max: 5 }),
  "power.totalW": fc.constantFrom(1e-3, 0.5, 12),
  "protectedSites.count": fc.integer({ min: 0, max: 3 }),
  "protectedSites.telescopeLimitDbwM2": fc.constantFrom(-160, -185),
  "traffic.loadMbps": fc.constantFrom(0, 500, 9000),
  "traffic.packetKbit": fc.constantFrom(333.333, 2000, 40_000),
  "traffic.model": fc.constantFrom("poisson", "on-off"),
});
