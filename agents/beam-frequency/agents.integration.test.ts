import { expect, test } from "vitest";
import { evaluate } from "../../eval/evaluate.js";
import { hasShared, sharedPath } from "../../shared.fixture.js";

const dataFile = (name: string) => sharedPath(`data/${name}`);

test.skipIf(!hasShared)(
  "on real Starlink orbits over real cities, gnn is ahead of the paper's baselines, and nobody violates",
  async () => {
    const { results, notices } = await evaluate({
      env: "BeamFrequency-v0",
      set: {
        "constellation.file": dataFile("elements/starlink-2026-05.tle"),
        "users.file": dataFile("ground/cities-natural-earth.csv"),
        "area.centre": { latDeg: 48, lonDeg: 10 },
        time: "2026-05-30T12:00:00Z",
      },
      agents: ["gnn", "full-reuse", "single-channel", "local-search"],
      episodes: 2,
    });
    const [gnn, fullReuse, singleChannel] = results.map(({ metrics }) => metrics.latencyMs.mean);
    expect(results.map(({ violations }) => violations)).toEqual([0, 0, 0, 0]);
    expect(gnn).toBeLessThan(Math.min(fullReuse, singleChannel));
    expect(notices.join()).toMatch(/141 of 7,334 rows/);
  },
);

test.each([
  ["loaded", {}],
  // Training has no European city.
  ["starlink", { steps: 100, "traffic.loadMbps": 90_000 }],
])(
  "on %s, the shipped gnn has less latency than its decoder with fixed rules",
  async (scenario, set) => {
    const agents = ["gnn", "decoder-only"];
    const { results } = await evaluate({
      env: "BeamFrequency-v0",
      scenario,
      set,
      agents,
      seed: 1000,
      episodes: 8,
    });
    const [gnn, rules] = results.map(({ metrics }) => metrics.latencyMs.mean);
    expect(gnn).toBeLessThan(0.99 * rules);
  },
  120_000,
);

test("where the number of beams binds, the shipped gnn keeps up with its decoder with fixed rules", async () => {
  const { results } = await evaluate({
    env: "BeamFrequency-v0",
    scenario: "loaded",
    set: { steps: 100, "band.channelsPerBeam": 4 },
    agents: ["gnn", "decoder-only"],
    seed: 1000,
    episodes: 6,
  });
  const [gnn, rules] = results.map(({ metrics }) => metrics.latencyMs.mean);
  expect(gnn).toBeLessThan(1.03 * rules);
}, 120_000);
