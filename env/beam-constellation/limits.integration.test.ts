import { expect, test } from "vitest";
import { makeAgent } from "../../agents/registry.js";
import { runEpisode } from "../../eval/episode.js";
import { shortfallOf } from "../../eval/shortfall.js";
import { sumOf } from "../core/summaries.js";
import { make } from "../make.js";
import { groundDistanceKm } from "../physics/geometry.js";
import { townsCountedOnce } from "../scenario/country/districts.js";
import { allTowns } from "../scenario/country/towns.js";

async function play(set: object, seeds = [0], name = "decoder-only") {
  const env = make("BeamConstellation-v1", { set: { ...set }, strict: true });
  const agent = await makeAgent(name, env);
  return seeds.map((seed) => ({
    ...runEpisode(env, agent, seed, { backlogPoints: 0 }),
    ground: env.groundResults(),
  }));
}

test("a country gets about what its cells get when the whole region is played", async () => {
  // A high floor keeps the region small. The overload is mild, as a planner of the sum rate is not fair in a deep one.
  const shared = { steps: 1, minElevationDeg: 50, "traffic.noiseSigma": 0 };
  const country = { ...shared, "users.country": "SI", "traffic.loadMbps": 16_000 };
  const area = { centre: { latDeg: 46.1, lonDeg: 14.8 }, radiusKm: 1000 };
  const region = { ...shared, "users.country": null, area, "neighbours.load": 0, "traffic.loadMbps": 1 };
  const [own, all] = [country, region].map((set) => make("BeamConstellation-v1", { set }).facts);
  const names = new Set(own.places.map(({ name }) => name));
  const weight = sumOf(all.meanDemandMbps.filter((_, cell) => names.has(all.places[cell].name)));
  const carried = async (set: object) =>
    sumOf(
      (
        await play(
          set,
          [0, 1, 2, 3].map((seed) => 2 ** 32 + seed),
        )
      ).flatMap(({ ground }) =>
        ground.flatMap(({ name, figures }) => (names.has(name) ? figures.throughputMbps : [])),
      ),
    );
  const inRegion = await carried({ ...region, "traffic.loadMbps": 16_000 / weight });
  expect((await carried(country)) / inRegion).toBeGreaterThan(0.75);
  expect((await carried(country)) / inRegion).toBeLessThan(1.15);
  expect((await carried({ ...country, "neighbours.load": 0 })) / inRegion).toBeGreaterThan(1.2);
});

const LISBON = {
  steps: 6,
  warmUpSteps: 3,
  "users.country": "PT",
  area: { centre: { latDeg: 39.2, lonDeg: -8.6 }, radiusKm: 80 },
  "neighbours.load": 0,
  "traffic.loadMbps": 60_000,
  "cells.maxSatellites": 8,
};
/** Each limit, twice as loose. */
const RELIEFS = {
  coverage: ({ minElevationDeg }) => ({ minElevationDeg: minElevationDeg - 8 }),
  beams: ({ payload }) => ({ "payload.beamsPerChannel": 2 * payload.beamsPerChannel }),
  power: ({ payload }) => ({ "payload.totalPowerW": 2 * payload.totalPowerW }),
  feeder: ({ payload }) => ({ "payload.feederMbps": 2 * payload.feederMbps }),
  handovers: ({ handover }) => ({ "handover.perSatellite": 2 * handover.perSatellite }),
  neighbours: ({ neighbours }) => ({ "neighbours.load": neighbours.load / 2 }),
  channels: ({ payload }) => ({ "payload.channels": 2 * payload.channels }),
};

test.each([
  ["coverage", { minElevationDeg: 76, "traffic.loadMbps": 3000, "handover.perSatellite": 200 }],
  [
    "beams",
    {
      "payload.channels": 1,
      "payload.beamsPerChannel": 1,
      "payload.polarisations": 1,
      "traffic.loadMbps": 15_000,
      minElevationDeg: 40,
      "satelliteAntenna.halfBeamwidthDeg": 0.7,
    },
  ],
  ["power", { "payload.totalPowerW": 0.3 }],
  ["feeder", { "payload.feederMbps": 500 }],
  ["handovers", { "handover.perSatellite": 1, stepMs: 60_000, "traffic.loadMbps": 10_000 }],
  [
    "neighbours",
    { "neighbours.load": 1, "handover.perSatellite": 200, "traffic.loadMbps": 100_000, minElevationDeg: 45 },
  ],
  ["channels", { "payload.channels": 1, "users.weightExponent": 2, "traffic.loadMbps": 10_000 }],
])("where %s is named, loosening that limit serves the most", async (cause, own) => {
  const set = { ...LISBON, ...own };
  const { scenario } = make("BeamConstellation-v1", { set });
  const [before] = await play(set);
  expect(shortfallOf(before).binds).toBe(cause);
  const gains = {};
  for (const [name, relief] of Object.entries(RELIEFS)) {
    // More channels bring more beams too, and a lower floor more of everything.
    if (name !== cause && (name === "channels" || name === "coverage")) continue;
    gains[name] =
      (await play({ ...set, ...relief(scenario) }))[0].metrics.servedShare - before.metrics.servedShare;
  }
  expect(gains[cause]).toBeGreaterThan(0.05);
  expect(gains[cause]).toBe(Math.max(...(Object.values(gains) as number[])));
});

test.each([
  ["New York", 40.714, -74.006, "US", 9, 9.6],
  ["London", 51.509, -0.126, "GB", 7.5, 7.6],
])("%s's people count once", (_, latDeg, lonDeg, country, least, most) => {
  const millions = (towns) =>
    sumOf(
      towns
        .filter((town) => town.country === country && groundDistanceKm(town, { latDeg, lonDeg }) < 20)
        .map(({ population }) => population),
    ) / 1e6;
  expect(millions(allTowns())).toBeGreaterThan(1.3 * most);
  expect(millions(townsCountedOnce())).toBeGreaterThan(least);
  expect(millions(townsCountedOnce())).toBeLessThan(most + 0.5);
});

test("the suburbs of a city that does not count them stay", () => {
  const french = (towns) => towns.filter(({ country }) => country === "FR").length;
  expect(french(townsCountedOnce())).toBe(french(allTowns()));
});

test("the note on coverage agrees with a day's steps", () => {
  const set = {
    "users.country": "IE",
    "cells.resolution": 3,
    time: "2026-01-01T00:00Z",
    windowHours: 24,
    stepMs: 131_000,
    steps: 660,
    "traffic.loadMbps": 1,
  };
  const shells = [{ planes: 12, satellitesPerPlane: 12, altitudeKm: 630, inclinationDeg: 51.9, phasing: 3 }];
  const env = make("BeamConstellation-v0", { set: { ...set, "constellation.shells": shells } });
  env.reset({ seed: 0 });
  for (let step = 0; step < set.steps; step++) env.step(env.actionSpace.zeros());
  const noted = Number(/for (\d+)% of the time/.exec(env.notices.join())[1]);
  expect(noted).toBeLessThan(100);
  expect(Math.abs(noted - 100 * env.metrics().coverageShare)).toBeLessThan(2.5);
});
