import { cellToChildren, cellToLatLng } from "h3-js";
import { describe, expect, test } from "vitest";
import { Random } from "../core/random.js";
import { CAUSES, unservedFigure } from "../core/shortfall.js";
import { sumOf } from "../core/summaries.js";
import { make } from "../make.js";
import {
  acosDeg,
  cosAngleAt,
  distanceKm,
  dot,
  lookAngles,
  normalize,
  RAD_PER_DEG,
  subtract,
  toEcefKm,
  vectorAt,
} from "../physics/geometry.js";
import { freeSpaceGain, fromDb, noisePowerW, toDb } from "../physics/link.js";
import { dvbS2xRate } from "../physics/rate.js";
import { createAntenna } from "../scenario/physics-fields.js";
import { merge } from "../scenario/settings.js";
import { IDEAL_SETTINGS } from "./scenarios-v1.js";
import { smallPartOf } from "./small.fixture.js";

const SMALL = { ...smallPartOf("britain"), "neighbours.load": 0 };
const makeSmall = (set = {}) => make("BeamConstellation-v1", { set: { ...SMALL, ...set } });
const sampleOf = (env, seed = 0) => env.actionSpace.sample(new Random(seed, "test"));

function actionOf(env, grants: [cell: number, channel: number, link: number, share: number][]) {
  const action = env.actionSpace.zeros();
  action.link.fill(-1);
  for (const [cell, channel, link, share] of grants) {
    action.link[cell * env.facts.channels + channel] = link;
    action.share[cell * env.facts.channels + channel] = share;
  }
  return action;
}

test("with its limits off, it gives -v0's results", () => {
  const play = (id: string, scenario: object) => {
    const env = make(id, {
      scenario,
      set: {
        ...smallPartOf("britain"),
        "users.country": "IN",
        "area.centre": { latDeg: 22.6, lonDeg: 88.4 },
      },
    });
    env.reset({ seed: 4 });
    return [[0, 1, 2].map((seed) => env.step(sampleOf(env, seed)).reward), env.metrics()];
  };
  const ideal = merge(IDEAL_SETTINGS, { rateModel: "shannon" }) as object;
  expect(play("BeamConstellation-v1", ideal)).toEqual(play("BeamConstellation-v0", {}));
});

/** Each cell's rate as a mean over its 49 finer H3 cells, in watts, with the array's pattern in (u, v). */
function ratesByBruteForce({ scenario, facts }, { satelliteKm }, grants): number[] {
  const { payload, link } = scenario;
  const [hz, widthHz] = [payload.frequencyGhz * 1e9, payload.channelWidthMhz * 1e6];
  const [beam, terminal] = [scenario.satelliteAntenna, scenario.terminalAntenna].map((each) =>
    createAntenna(each, hz),
  );
  const seenFrom = (from, to) => {
    const [nadir, line] = [normalize(subtract([0, 0, 0], from)), normalize(subtract(to, from))];
    const east = normalize([-nadir[1], nadir[0], 0]);
    const north = [-nadir[2] * east[1], nadir[2] * east[0], nadir[0] * east[1] - nadir[1] * east[0]];
    return {
      u: dot(line, east),
      v: dot(line, north as never),
      scan: dot(line, nadir) ** payload.scanExponent,
    };
  };
  const beams = [...grants.satellite.keys()]
    .filter((grant) => grants.satellite[grant] >= 0)
    .map((grant) => {
      const [cell, from] = [
        Math.floor(grant / facts.channels),
        vectorAt(satelliteKm, grants.satellite[grant]),
      ];
      const to = toEcefKm(facts.places[cell]);
      const wantedDbwPerMhz =
        payload.fluxDbwM2 + toDb(250 * 4 * Math.PI * (1000 * distanceKm(from, to)) ** 2);
      const eirpW =
        fromDb(Math.min(wantedDbwPerMhz, payload.maxEirpDensityDbwPerMhz)) * payload.channelWidthMhz;
      return {
        cell,
        channel: grant % facts.channels,
        share: grants.share[grant],
        from,
        eirpW,
        aim: seenFrom(from, to),
      };
    });
  const mbps = facts.places.map(() => 0);
  for (const own of beams) {
    for (const child of cellToChildren(facts.places[own.cell].name, scenario.cells.resolution + 2)) {
      const [latDeg, lonDeg] = cellToLatLng(child);
      const at = toEcefKm({ latDeg, lonDeg });
      const tilt =
        Math.sin(lookAngles({ latDeg, lonDeg }, own.from).elevationDeg * RAD_PER_DEG) ** link.scanExponent;
      const receivedW = ({ from, eirpW, aim }) => {
        const { u, v, scan } = seenFrom(from, at);
        const offAxisDeg = (2 * Math.asin(Math.hypot(u - aim.u, v - aim.v) / 2)) / RAD_PER_DEG;
        const gainDb =
          beam.gainDbi(offAxisDeg) -
          beam.peakGainDbi +
          terminal.gainDbi(acosDeg(cosAngleAt(at, own.from, from)));
        return ((eirpW * scan) / aim.scan) * fromDb(gainDb) * tilt * freeSpaceGain(distanceKm(from, at), hz);
      };
      const others = beams.filter((other) => other !== own && other.channel >> 1 === own.channel >> 1);
      const othersW = sumOf(
        others.map(
          (other) =>
            other.share *
            receivedW(other) *
            (other.channel === own.channel ? 1 : fromDb(-payload.crossPolarDb)),
        ),
      );
      const sinr = receivedW(own) / (noisePowerW(link.noiseTemperatureK, widthHz) + othersW);
      mbps[own.cell] +=
        (own.share * payload.channelWidthMhz * dvbS2xRate.efficiency(sinr / fromDb(link.marginDb))) /
        (1 + link.rollOff) /
        49;
    }
  }
  return mbps;
}

test.each([
  ["wide beams", { "payload.crossPolarDb": 12, "payload.maxEirpDensityDbwPerMhz": 16 }],
  [
    "beams that match the cells",
    { "satelliteAntenna.halfBeamwidthDeg": 0.22, "payload.maxEirpDensityDbwPerMhz": 30 },
  ],
])("under %s, a cell's rate is its mean over a grid of the whole hexagon", (_, set) => {
  const env = makeSmall({
    ...set,
    "area.radiusKm": 50,
    "payload.channels": 2,
    "payload.totalPowerW": null,
    "traffic.loadMbps": 1e9,
  });
  const { observation } = env.reset({ seed: 1 });
  const { grants, cellServedMbps } = env.step(sampleOf(env)).info;
  const wanted = ratesByBruteForce(env, observation, grants);
  expect(wanted.filter(Boolean).length).toBeGreaterThan(10);
  expect(Math.abs(sumOf(cellServedMbps) / sumOf(wanted) - 1)).toBeLessThan(0.02);
  expect(Math.max(...wanted.map((mbps, cell) => Math.abs(cellServedMbps[cell] - mbps)))).toBeLessThan(
    0.05 * Math.max(...wanted),
  );
});

test("a beam far narrower than its cell serves little of it, and the SINR's percentiles show that", () => {
  const play = (halfBeamwidthDeg: number) => {
    const env = makeSmall({
      satelliteAntenna: { halfBeamwidthDeg },
      "payload.maxEirpDensityDbwPerMhz": null,
      "traffic.loadMbps": 100,
    });
    const { demandMbps } = env.reset({ seed: 0 }).observation;
    return {
      share: env.step(actionOf(env, [[0, 0, 0, 1]])).info.servedMbps / demandMbps[0],
      ...env.metrics(),
    };
  };
  const [wide, narrow] = [play(1), play(0.05)];
  expect(wide.share).toBeCloseTo(1, 9);
  expect(narrow.share).toBeLessThan(0.5);
  expect(narrow.sinrP5Db).toBeLessThan(wide.sinrP5Db - 15);
});

test("a lone grant has the rate of a link budget worked by hand from G/T", () => {
  const env = makeSmall({
    "link.gOverTDbPerK": 12,
    "payload.maxEirpDensityDbwPerMhz": 10,
    "cells.areaPoints": 1,
    rateModel: "shannon",
    "traffic.loadMbps": 1e9,
  });
  const { linkSinElevation, linkSatellite, satelliteKm } = env.reset({ seed: 0 }).observation;
  const rangeKm = distanceKm(vectorAt(satelliteKm, linkSatellite[0]), toEcefKm(env.facts.places[0]));
  // 10 dBW/MHz, less the path loss, plus G/T, less k in 1 MHz, less the margin.
  const snrDb =
    10 - (92.45 + 20 * Math.log10(11.7 * rangeKm)) + 12 + 12 * Math.log10(linkSinElevation[0]) + 168.6 - 1;
  expect(env.step(actionOf(env, [[0, 3, 0, 1]])).info.servedMbps).toBeCloseTo(
    (240 / 1.1) * Math.log2(1 + fromDb(snrDb)),
    0,
  );
  expect(env.notices.join()).toMatch(/cap of 10 dBW\/MHz .* holds the flux under/);
});

describe("the repair", () => {
  test.each([
    ["dwell", { "payload.minDwellMs": 1500 }, [[0, 0, 0, 0.05]], []],
    [
      "satellites",
      { "cells.maxSatellites": 1 },
      [
        [0, 0, 0, 1],
        [0, 1, 1, 1],
      ],
      [1],
    ],
    [
      "beams",
      { "payload.beamsPerChannel": 1 },
      [
        [0, 0, 0, 1],
        [0, 1, 0, 1],
      ],
      [1],
    ],
  ])("drops a grant that breaks %s", (name, set, grants: any, shares) => {
    const env = makeSmall(set);
    env.reset({ seed: 0 });
    const { info } = env.step(actionOf(env, grants));
    expect([info.violated, [...info.grants.share].filter(Boolean)]).toEqual([{ [name]: 1 }, shares]);
  });

  test("scales shares down to the power", () => {
    const env = makeSmall({ "payload.totalPowerW": 0.5 });
    const { linkPowerW } = env.reset({ seed: 0 }).observation;
    const { info } = env.step(
      actionOf(env, [
        [0, 0, 0, 1],
        [0, 2, 0, 1],
      ]),
    );
    expect(info.violated).toEqual({ power: 1 });
    expect(sumOf(info.grants.share) * linkPowerW[0]).toBeCloseTo(0.5, 2);
  });
});

test("the causes add up to each cell's unserved demand, from the end of the warm-up", () => {
  const env = makeSmall({ steps: 5, warmUpSteps: 2, "payload.feederMbps": 300, "traffic.loadMbps": 30_000 });
  env.reset({ seed: 0 });
  const steps = [0, 1, 2, 3, 4].map((seed) => env.step(sampleOf(env, seed)).info).slice(2);
  const [offered, served] = [
    sumOf(steps.map((step) => step.offeredMbps)),
    sumOf(steps.map((step) => step.servedMbps)),
  ];
  expect(env.metrics().servedShare).toBeCloseTo(served / offered, 12);
  expect(sumOf(Object.values(env.distributions().unservedMbit))).toBeCloseTo(15 * (offered - served), 3);
  for (const { figures } of env.groundResults())
    expect(sumOf(CAUSES.map((cause) => figures[unservedFigure(cause)]))).toBeCloseTo(
      figures.offeredMbps - figures.throughputMbps,
      6,
    );
});

test("in the busy hour, every seed starts at the local peak, on a day of its own", () => {
  const ground = { "area.centre": { latDeg: 22.6, lonDeg: 88.4 }, "users.country": "IN" };
  const env = makeSmall({
    ...ground,
    "traffic.busyHour": true,
    "traffic.noiseSigma": 0,
    "traffic.loadMbps": 1000,
  });
  const starts = [0, 1, 2, 3, 4, 5].map((seed) => env.reset({ seed }).observation);
  for (const { timeMs, demandMbps } of starts) {
    expect(Math.abs(((timeMs[0] / 3.6e6 + 88.4 / 15) % 24) - 19.75)).toBeLessThan(0.26);
    expect(sumOf(demandMbps) / 1250).toBeCloseTo(1, 2);
  }
  expect(new Set(starts.map(({ timeMs }) => Math.floor(timeMs[0] / 8.64e7))).size).toBeGreaterThan(3);
  expect(env.facts.busyHourMbps).toBeCloseTo(1250, 0);
});

test("without neighbours, and in -v0, a note says that the results are upper bounds", () => {
  expect(makeSmall().notices.join()).toMatch(/neighbours.load is 0, so the results are upper bounds/);
  expect(make("BeamConstellation-v0", { set: smallPartOf("britain") }).notices.join()).toMatch(
    /upper bounds/,
  );
});
