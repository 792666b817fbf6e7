import { geoArea } from "d3-geo";
import { expect, test } from "vitest";
import { h3 } from "../env/scenario/places/h3.js";
import { groundGeoJson } from "./geojson.js";
import type { Evaluation } from "./types.js";

function featuresOf(ground: object[]): any[] {
  const results = ["a", "b"].map((agent) => ({ agent, ground }));
  return JSON.parse([...groundGeoJson({ results } as Evaluation)].join("")).features;
}

function cellsAbout(latDeg: number, lonDeg: number) {
  return h3()
    .gridDisk(h3().latLngToCell(latDeg, lonDeg, 5), 2)
    .map((name) => {
      const [latDeg, lonDeg] = h3().cellToLatLng(name);
      return { name, latDeg, lonDeg, cellRadiusKm: 9.85, figures: { servedShare: 0.5, meanSinrDb: null } };
    });
}

function ringsOf({ type, coordinates }: any): number[][][] {
  return type === "Polygon" ? coordinates : coordinates.flat();
}

/** On the plane of longitude and latitude, as a GIS sees it. */
function holds(rings: number[][][], { latDeg, lonDeg }: { latDeg: number; lonDeg: number }): boolean {
  const crossings = rings
    .flatMap((ring) => ring.slice(1).map((to, at) => [...ring[at], ...to]))
    .filter(([x, y, u, v]) => y > latDeg !== v > latDeg && lonDeg < x + ((u - x) * (latDeg - y)) / (v - y));
  return crossings.length % 2 === 1;
}

test.each([
  ["London", 51.5, -0.1, false],
  ["Fiji, on the antimeridian", -16.8, 180, true],
  ["the north pole", 90, 0, true],
  ["a pentagon", 64.7, 10.536, false],
])(
  "cells about %s have H3's area, wind anticlockwise, and hold their own centres alone",
  (_, lat, lon, isCut) => {
    const cells = cellsAbout(lat, lon);
    const features = featuresOf(cells);
    expect(features).toHaveLength(2 * cells.length);
    expect(features.some(({ geometry }) => geometry.type === "MultiPolygon")).toBe(isCut);
    for (const { geometry, properties } of features.slice(cells.length)) {
      expect(properties).toMatchObject({ agent: "b", servedShare: 0.5, meanSinrDb: null });
      const rings = ringsOf(geometry);
      expect(rings.flat().every(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90)).toBe(true);
      expect(rings.map((ring) => ring.at(-1))).toEqual(rings.map((ring) => ring[0]));
      // Wound the wrong way, a ring would enclose the rest of the globe.
      const area = geoArea({ type: "MultiPolygon", coordinates: rings.map((ring) => [ring.toReversed()]) });
      // Beside the pole, d3 follows a side less closely.
      expect(area / h3().cellArea(properties.name, "rads2")).toBeCloseTo(1, lat === 90 ? 1 : 2);
      expect(cells.filter((cell) => holds(rings, cell)).map(({ name }) => name)).toEqual([properties.name]);
    }
  },
);

test("another cell is a regular hexagon, and a user is a point", () => {
  const place = { name: "A", latDeg: 10, lonDeg: 179.9, figures: {} };
  const [hexagon, point] = featuresOf([{ ...place, cellRadiusKm: 50 }, place]);
  const coordinates = ringsOf(hexagon.geometry).map((ring) => [ring.toReversed()]);
  expect(coordinates).toHaveLength(2);
  expect(
    (geoArea({ type: "MultiPolygon", coordinates }) * 6371 ** 2) / (1.5 * Math.sqrt(3) * 50 ** 2),
  ).toBeCloseTo(1, 3);
  expect(point.geometry).toEqual({ type: "Point", coordinates: [179.9, 10] });
});
