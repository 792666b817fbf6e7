import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cellToChildren, cellToParent, latLngToCell } from "h3-js";
import { afterAll, expect, test } from "vitest";
import { checkEnv } from "../core/check-env.js";
import { make } from "../make.js";
import { positionEcefKm } from "../physics/constellation.js";
import { toEcefKm, upVector } from "../physics/geometry.js";
import { SkyMask } from "../physics/sky.js";
import { countryCode } from "../scenario/country/towns.js";
import { loadOrbits } from "../scenario/orbits.js";

const folder = mkdtempSync(join(tmpdir(), "ground-"));
afterAll(() => rmSync(folder, { recursive: true }));

const makeCountry = (country: string, set = {}) =>
  make("BeamConstellation-v0", { set: { "users.country": country, "traffic.loadMbps": null, ...set } });

test("countries are known by codes and names", () => {
  const wanted = {
    de: "DE",
    DEU: "DE",
    Germany: "DE",
    UK: "GB",
    USA: "US",
    "cote d'ivoire": "CI",
    "Ivory Coast": "CI",
    "The Netherlands": "NL",
    "Saint Kitts and Nevis": "KN",
    "South Korea": "KR",
    Niger: "NE",
    Nigeria: "NG",
    Sudan: "SD",
    Somalia: "SO",
    Cyprus: "CY",
    Congo: "CG",
  };
  for (const [name, code] of Object.entries(wanted)) expect([name, countryCode(name)]).toEqual([name, code]);
  expect(() => countryCode("Germny")).toThrow(/Did you mean Germany \(DE\)/);
  expect(() => countryCode("XX")).toThrow(/--country.*ISO code/);
});

test("cells stay within their country", () => {
  const has = (country, latDeg, lonDeg) =>
    makeCountry(country).facts.places.some(({ name }) => name === latLngToCell(latDeg, lonDeg, 5));
  // Metz lies 40 km from Luxembourg's towns.
  expect([has("LU", 49.61, 6.13), has("LU", 49.12, 6.18)]).toEqual([true, false]);
  expect(makeCountry("GI").facts.cells).toBeLessThan(3);
  // Portugal has 92,000 km², or about 360 cells.
  expect(Math.abs(makeCountry("PT").facts.cells - 360)).toBeLessThan(40);
});

test.each([
  ["FJ", "across the antimeridian", {}],
  ["KI", "of islands 3,000 km apart", {}],
  ["SJ", "in the far north", {}],
  ["IE", "with a low floor and short lists", { minElevationDeg: 15, "cells.links": 3 }],
])("%s, %s, has the links that trying every satellite finds", (country, _, set) => {
  const env = makeCountry(country, set);
  const { scenario, facts } = env;
  const { timeMs, linkSatellite, linkSinElevation } = env.reset({ seed: 3 }).observation;
  const mask = new SkyMask(scenario.minElevationDeg, scenario.gsoExclusionDeg);
  const positions = loadOrbits(scenario.constellation, null).satellites.map((one) =>
    positionEcefKm(one, timeMs[0]),
  );
  for (const [cell, place] of facts.places.entries()) {
    const [cellKm, up] = [toEcefKm(place), upVector(place)];
    const usable = [...positions.keys()].filter((index) =>
      mask.admits(cellKm, up, positions[index] ?? [0, 0, 0]),
    );
    const listed = [...linkSatellite.subarray(cell * facts.links, (cell + 1) * facts.links)].filter(
      (index) => index >= 0,
    );
    expect(listed.length).toBe(Math.min(usable.length, facts.links));
    expect(usable).toEqual(expect.arrayContaining(listed));
    const sines = [...linkSinElevation.subarray(cell * facts.links, (cell + 1) * facts.links)];
    expect(sines).toEqual(sines.toSorted((a, b) => b - a));
  }
  expect(env.frame().area.radiusKm).toBeLessThan(country === "KI" ? 2500 : 600);
  expect(env.notices.join(" ")).toMatch(/The load is [\d,.]+ Gbit\/s, picked/);
});

test("under an empty sky nothing is served, and a notice says why", () => {
  const env = make("BeamConstellation-v0", { scenario: "kuiper", set: { "users.country": "SJ", steps: 2 } });
  env.reset({ seed: 0 });
  env.step(env.actionSpace.sample());
  expect(env.metrics()).toMatchObject({ servedShare: 0, coverageShare: 0, throughputMbps: 0 });
  expect(env.notices.join(" ")).toMatch(/no cell has a satellite above 25°/);
  checkEnv("BeamConstellation-v0", { scenario: "kuiper", set: { "users.country": "SJ" }, steps: 2 });
});

test("a file's points and H3 indexes of any resolution become cells", () => {
  const demandOf = (text: string) => {
    const file = join(folder, `${text.length}.csv`);
    writeFileSync(file, text);
    const { facts } = make("BeamConstellation-v0", {
      scenario: "oneweb",
      set: { "users.file": file, "traffic.loadMbps": 100 },
    });
    return Object.fromEntries(
      facts.places.map(({ name }, cell) => [name, Number(facts.meanDemandMbps[cell].toFixed(6))]),
    );
  };
  const [west, east] = [latLngToCell(-17, 179.5, 5), latLngToCell(-17, -179.5, 5)];
  expect(demandOf("lat,lon,weight\n-17,179.5,4\n-17,179.5001,5\n-17,-179.5,1\n")).toEqual({
    [west]: 75,
    [east]: 25,
  });
  const [fine, finer] = cellToChildren(west, 7);
  expect(demandOf(`h3,population\n${fine},4\n${finer},5\n${east},1\n`)).toEqual({ [west]: 75, [east]: 25 });
  expect(Object.keys(demandOf(`h3\n${cellToParent(west, 4)}\n`))).toEqual(
    cellToChildren(cellToParent(west, 4), 5),
  );
});
