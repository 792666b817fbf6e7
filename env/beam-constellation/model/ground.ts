// The cells to serve, and each one's share of the load.
import { InputError } from "../../../runtime/errors.js";
import { type GeoPoint, groundDistanceKm, toEcefKm, upVector } from "../../physics/geometry.js";
import { RecentCache } from "../../scenario/cache.js";
import { townsCountedOnce } from "../../scenario/country/districts.js";
import { landOf } from "../../scenario/country/land.js";
import { allTowns, countryCode, countryName, type Town } from "../../scenario/country/towns.js";
import type { Disc } from "../../scenario/layouts.js";
import { chooseCentre } from "../../scenario/places/centre.js";
import { h3 } from "../../scenario/places/h3.js";
import { describeDisc, keepInDisc, type Place, readPlaces } from "../../scenario/places.js";
import { counted } from "../../scenario/text.js";
import type { ConstellationScenario } from "../scenarios.js";
import { type ConstellationV1Scenario, settingsOf } from "../scenarios-v1.js";

export interface Cell extends GeoPoint {
  /** Its H3 index. */
  name: string;
}

/** Cells that follow one another in the list and lie close together, so that they share a sky. */
export interface Tile extends Disc {
  first: number;
  end: number;
}

export interface Ground {
  /** In the order of their H3 indexes. */
  places: Cell[];
  /** [cells] sums to 1. */
  loadShare: Float64Array;
  /** [cells, 3] ECEF. */
  cellKm: Float64Array;
  /** [cells, 3] */
  up: Float64Array;
  /** From centre to corner. */
  cellRadiusKm: number;
  /** [cells] the radius of a disc of each one's area, and the mean of those. */
  discKm: Float64Array;
  meanDiscKm: number;
  /** The sum of the cells' populations or weights, each to `users.weightExponent`. */
  totalWeight: number;
  tiles: Tile[];
  area: Disc;
  notices: string[];
}

export const MAX_CELLS = 250_000;
/** A town's people are spread this far. Each cell at k cells' distance gets `RING_WEIGHT / k²` of the town's own. */
const SPREAD_KM = 50;
export const RING_WEIGHT = 0.04;
/** Cells of about 60 km from centre to corner. */
const TILE_RESOLUTION = 3;

const populations = new RecentCache<Place[]>(16);
const neighbourLists = new WeakMap<readonly Cell[], number[][]>();

function centreOf(index: string): GeoPoint {
  const [latDeg, lonDeg] = h3().cellToLatLng(index);
  return { latDeg, lonDeg };
}

function checkCount(cells: number): void {
  if (cells <= MAX_CELLS) return;
  throw new InputError(
    `The ground has more than ${counted(MAX_CELLS, "cell")}. Lower cells.resolution, or set area.centre and area.radiusKm.`,
  );
}

function addTo(weights: Map<string, number>, index: string, weight: number): void {
  weights.set(index, (weights.get(index) ?? 0) + weight);
  checkCount(weights.size);
}

function listOf(weights: Map<string, number>): Place[] {
  return [...weights]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, weight], row) => ({ name, ...centreOf(name), weight, row, extra: {} }));
}

/** A point counts in the cell that holds it, and a coarser H3 cell equally in all of its parts. */
function binRows(rows: readonly Place[], resolution: number): Place[] {
  const weights = new Map<string, number>();
  for (const { latDeg, lonDeg, weight, h3: index } of rows) {
    if (!index) addTo(weights, h3().latLngToCell(latDeg, lonDeg, resolution), weight);
    else if (h3().getResolution(index) >= resolution)
      addTo(weights, h3().cellToParent(index, resolution), weight);
    else {
      checkCount(h3().cellToChildrenSize(index, resolution));
      const parts = h3().cellToChildren(index, resolution);
      for (const part of parts) addTo(weights, part, weight / parts.length);
    }
  }
  return listOf(weights);
}

export function ringsOf(resolution: number): number {
  return Math.round(SPREAD_KM / (Math.sqrt(3) * h3().getHexagonEdgeLengthAvg(resolution, "km")));
}

export function townsOf({ users }: ConstellationV1Scenario): readonly Town[] {
  return users.countOnce ? townsCountedOnce() : allTowns();
}

/** Each town's people, in its own cell and on the land about it. */
function spreadTowns(towns: readonly Town[], country: string | null, resolution: number): Place[] {
  const homes = new Map<string, number>();
  for (const { latDeg, lonDeg, population } of towns)
    addTo(homes, h3().latLngToCell(latDeg, lonDeg, resolution), population);
  const isLand = landOf(towns, country);
  const inhabitable = new Map([...homes.keys()].map((index) => [index, true]));
  const isInhabitable = (index: string): boolean => {
    if (!inhabitable.has(index)) inhabitable.set(index, isLand(centreOf(index)));
    return inhabitable.get(index) === true;
  };
  const rings = ringsOf(resolution);
  const weights = new Map<string, number>();
  for (const [home, population] of homes) {
    const around = h3()
      .gridDiskDistances(home, rings)
      .map((ring, k) => ({ cells: ring.filter(isInhabitable), weight: k === 0 ? 1 : RING_WEIGHT / k ** 2 }));
    const total = around.reduce((sum, { cells, weight }) => sum + cells.length * weight, 0);
    for (const { cells, weight } of around)
      for (const index of cells) addTo(weights, index, (population * weight) / total);
  }
  return listOf(weights);
}

function findCells(scenario: ConstellationV1Scenario): {
  all: Place[];
  source: string;
  notices: string[];
} {
  const { users, area, cells } = scenario;
  const { resolution } = cells;
  if (users.file) {
    const { places, notices } = readPlaces(users.file, users.columns);
    return { all: binRows(places, resolution), source: users.file, notices };
  }
  const { centre, radiusKm } = area;
  if (users.country === null && !centre)
    throw new InputError("There is no ground to serve. Set users.country, users.file or area.centre.");
  const code = users.country === null ? null : countryCode(users.country);
  const all = populations.get(JSON.stringify([code, area, resolution, users.countOnce]), () => {
    const towns = townsOf(scenario).filter((town) => code === null || town.country === code);
    if (!centre) return spreadTowns(towns, code, resolution);
    const near = towns.filter((town) => groundDistanceKm(town, centre) <= radiusKm + 2 * SPREAD_KM);
    if (near.length > 0) return spreadTowns(near, code, resolution);
    throw new InputError(
      `No town${code ? ` of ${countryName(code)}` : ""} is within ${describeDisc(centre, radiusKm)}. ` +
        `Move area.centre (--at LAT,LON), or set ${code ? "users.country to null" : "users.file (--users)"}.`,
    );
  });
  return { all, source: `${code ? `${countryName(code)}, from ` : ""}GeoNames' towns`, notices: [] };
}

function discAbout(centre: GeoPoint, places: readonly GeoPoint[]): Disc {
  return {
    ...centre,
    radiusKm: places.reduce((far, place) => Math.max(far, groundDistanceKm(place, centre)), 0),
  };
}

function tilesOf(places: readonly Cell[], resolution: number): Tile[] {
  const parents = places.map(({ name }) => h3().cellToParent(name, Math.min(resolution, TILE_RESOLUTION)));
  const tiles: Tile[] = [];
  for (let first = 0, end = 1; first < places.length; end++) {
    if (parents[end] === parents[first]) continue;
    tiles.push({ ...discAbout(centreOf(parents[first]), places.slice(first, end)), first, end });
    first = end;
  }
  return tiles;
}

/** [cells] the cells that share a side with each. The result is shared. */
export function neighboursOf(places: readonly Cell[]): number[][] {
  const known = neighbourLists.get(places);
  if (known) return known;
  const cellOf = new Map(places.map(({ name }, cell) => [name, cell]));
  const lists = places.map(({ name }) =>
    h3()
      .gridDisk(name, 1)
      .flatMap((index) => (index === name ? [] : (cellOf.get(index) ?? []))),
  );
  neighbourLists.set(places, lists);
  return lists;
}

export function loadGround(scenario: ConstellationScenario): Ground {
  const { area, users, cells } = scenario;
  const { all, source, notices } = findCells(settingsOf(scenario));
  const kept = area.centre ? keepInDisc(all, area.centre, area.radiusKm, `${source}: no cell`) : all;
  const heaviest = kept.reduce((most, { weight }) => Math.max(most, weight), 0);
  const weights = Float64Array.from(kept, ({ weight }) => (weight / heaviest) ** users.weightExponent);
  const total = weights.reduce((sum, weight) => sum + weight);
  const places = kept.map(({ name, latDeg, lonDeg }) => ({ name, latDeg, lonDeg }));
  const tiles = tilesOf(places, cells.resolution);
  const cellRadiusKm = h3().getHexagonEdgeLengthAvg(cells.resolution, "km");
  const discKm = new Float64Array(places.length);
  // Cells that lie close together have nearly one area.
  for (const { first, end } of tiles)
    discKm.fill(Math.sqrt(h3().cellArea(places[first].name, "km2") / Math.PI), first, end);
  const middle = chooseCentre(
    tiles.map(({ first }) => kept[first]),
    Infinity,
  );
  const disc = discAbout(middle, places);
  const within = area.centre ? ` within ${describeDisc(area.centre, area.radiusKm)}` : "";
  const rule =
    users.weightExponent === 1 ? "" : ` to the power ${users.weightExponent} (users.weightExponent)`;
  notices.push(
    `${source}: ${counted(places.length, "cell")} of H3 resolution ${cells.resolution}${within}. ` +
      `The load is split by ${users.file ? "weight" : "population"}${rule}.`,
  );
  return {
    places,
    loadShare: weights.map((weight) => weight / total),
    cellKm: Float64Array.from(places.flatMap((place) => toEcefKm(place))),
    up: Float64Array.from(places.flatMap(upVector)),
    cellRadiusKm,
    discKm,
    meanDiscKm: discKm.reduce((sum, km) => sum + km) / places.length,
    totalWeight: total * heaviest ** users.weightExponent,
    tiles,
    area: { ...disc, radiusKm: disc.radiusKm + cellRadiusKm },
    notices,
  };
}
