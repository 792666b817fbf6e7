// The other land that the satellites see, as a few hundred patches with weights like those of the served cells.
// Its towns are spread as the served ones are, but on a raster, which is far quicker than H3 for a continent.
import {
  EARTH_RADIUS_KM,
  type GeoPoint,
  groundDistanceKm,
  pointOfUpVector,
  RAD_PER_DEG,
  upVector,
  type Vec3,
} from "../../physics/geometry.js";
import { RecentCache } from "../../scenario/cache.js";
import { landOf } from "../../scenario/country/land.js";
import { countryCode } from "../../scenario/country/towns.js";
import { h3 } from "../../scenario/places/h3.js";
import type { ConstellationV1Scenario } from "../scenarios-v1.js";
import { type Ground, RING_WEIGHT, ringsOf, townsOf } from "./ground.js";

export interface Patch extends GeoPoint {
  /** As a multiple of all the served cells' weight. */
  weight: number;
}

/** Finer cells' weights are scaled from this resolution's. */
const FINEST_RESOLUTION = 5;
/** A file's cell weighs at least as much as one with this many people, so that one at sea has a scale. */
const LEAST_PEOPLE = 1000;
const KM_PER_DEG = EARTH_RADIUS_KM * RAD_PER_DEG;

const patchLists = new RecentCache<Patch[]>();

/** Rows of nearly square pixels of one area. A pixel is row · `width` + column. */
class Raster {
  private readonly rows: number;
  private readonly width: number;

  constructor(private readonly sideKm: number) {
    this.rows = Math.ceil((180 * KM_PER_DEG) / sideKm);
    this.width = Math.ceil((360 * KM_PER_DEG) / sideKm) + 1;
  }

  pixelAt({ latDeg, lonDeg }: GeoPoint, east = 0, north = 0): number {
    const row = Math.max(0, Math.min(this.rows - 1, Math.floor(((latDeg + 90) * this.rows) / 180) + north));
    const columns = this.columnsIn(row);
    const column = Math.floor(((lonDeg + 180) * columns) / 360) + east;
    return row * this.width + (((column % columns) + columns) % columns);
  }

  centreOf(pixel: number): GeoPoint {
    const row = Math.floor(pixel / this.width);
    return {
      latDeg: this.latOf(row),
      lonDeg: (((pixel % this.width) + 0.5) * 360) / this.columnsIn(row) - 180,
    };
  }

  private latOf(row: number): number {
    return ((row + 0.5) * 180) / this.rows - 90;
  }

  private columnsIn(row: number): number {
    return Math.max(
      1,
      Math.round((360 * KM_PER_DEG * Math.cos(this.latOf(row) * RAD_PER_DEG)) / this.sideKm),
    );
  }
}

/** The people in each pixel. */
function spread(
  towns: readonly (GeoPoint & { population: number })[],
  raster: Raster,
  rings: number,
): Map<number, number> {
  const homes = new Map<number, number>();
  for (const town of towns)
    homes.set(raster.pixelAt(town), (homes.get(raster.pixelAt(town)) ?? 0) + town.population);
  const isLand = landOf(towns, null);
  const inhabitable = new Map([...homes.keys()].map((pixel) => [pixel, true]));
  const offsets: { east: number; north: number; weight: number }[] = [];
  for (let east = -rings; east <= rings; east++) {
    for (let north = -rings; north <= rings; north++) {
      const ring = Math.round(Math.hypot(east, north));
      if (ring <= rings) offsets.push({ east, north, weight: ring === 0 ? 1 : RING_WEIGHT / ring ** 2 });
    }
  }
  const people = new Map<number, number>();
  const pixels = new Float64Array(offsets.length);
  for (const [home, population] of homes) {
    const centre = raster.centreOf(home);
    let total = 0;
    for (let at = 0; at < offsets.length; at++) {
      const pixel = raster.pixelAt(centre, offsets[at].east, offsets[at].north);
      if (!inhabitable.has(pixel)) inhabitable.set(pixel, isLand(raster.centreOf(pixel)));
      pixels[at] = inhabitable.get(pixel) ? pixel : -1;
      if (pixels[at] >= 0) total += offsets[at].weight;
    }
    for (let at = 0; at < offsets.length; at++)
      if (pixels[at] >= 0)
        people.set(pixels[at], (people.get(pixels[at]) ?? 0) + (population * offsets[at].weight) / total);
  }
  return people;
}

function findPatches(
  scenario: ConstellationV1Scenario,
  ground: Ground,
  reachKm: number,
  patchKm: number,
): Patch[] {
  const { users, area, cells } = scenario;
  const coarse = Math.min(cells.resolution, FINEST_RESOLUTION);
  const cellsPerPixel = 7 ** (cells.resolution - coarse);
  const raster = new Raster(Math.sqrt(cellsPerPixel * Math.PI) * ground.meanDiscKm);
  const weightOf = (people: number): number => (people / cellsPerPixel) ** users.weightExponent;
  const code = users.country === null ? null : countryCode(users.country);
  const others = townsOf(scenario).filter((town) => {
    const isServed =
      !users.file &&
      (code === null || town.country === code) &&
      (!area.centre || groundDistanceKm(town, area.centre) <= area.radiusKm);
    return !isServed && groundDistanceKm(town, ground.area) <= ground.area.radiusKm + reachKm;
  });
  const people = spread(others, raster, ringsOf(coarse));
  // A file's weights have no unit, so its cells count as the towns on them would.
  const servedWeight = users.file
    ? ground.places.reduce(
        (sum, place) => sum + weightOf(Math.max(LEAST_PEOPLE, people.get(raster.pixelAt(place)) ?? 0)),
        0,
      )
    : ground.totalWeight;
  const served = new Set(ground.places.map(({ name }) => name));
  const blocks = new Raster(patchKm);
  const sums = new Map<number, { weight: number; up: Vec3 }>();
  for (const [pixel, count] of people) {
    const centre = raster.centreOf(pixel);
    const mayBeServed = groundDistanceKm(centre, ground.area) <= ground.area.radiusKm;
    if (mayBeServed && served.has(h3().latLngToCell(centre.latDeg, centre.lonDeg, cells.resolution)))
      continue;
    const weight = (cellsPerPixel * weightOf(count)) / servedWeight;
    const sum = sums.get(blocks.pixelAt(centre)) ?? { weight: 0, up: [0, 0, 0] };
    sums.set(blocks.pixelAt(centre), sum);
    sum.weight += weight;
    for (const [axis, part] of upVector(centre).entries()) sum.up[axis] += weight * part;
  }
  return [...sums.values()].map(({ weight, up }) => ({ ...pointOfUpVector(up), weight }));
}

/** Within `reachKm` of the served area, in patches about `patchKm` wide. The result is shared. */
export function neighbourPatches(
  scenario: ConstellationV1Scenario,
  ground: Ground,
  reachKm: number,
  patchKm: number,
): readonly Patch[] {
  const { users, area, cells } = scenario;
  const key = [users, area, cells.resolution, reachKm, patchKm, ground.area, ground.totalWeight];
  return patchLists.get(JSON.stringify(key), () => findPatches(scenario, ground, reachKm, patchKm));
}
