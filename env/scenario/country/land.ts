// Which ground is a country's, by Natural Earth's outlines at 1:50 million (the world-atlas package).
import { host } from "../../host.js";
import type { GeoPoint } from "../../physics/geometry.js";
import { allTowns } from "./towns.js";

/** [points, 2] longitude and latitude. */
type Ring = number[][];

/** Enough of a landmass's towns to tell whose it is. */
const VOTERS = 60;

/** One polygon, with longitudes that run on past the antimeridian. */
class Landmass {
  private readonly westDeg: number = Infinity;
  private readonly eastDeg: number = -Infinity;
  /** The edges that cross each whole degree of latitude, as two points each. */
  readonly bands = new Map<number, number[]>();

  constructor(rings: Ring[]) {
    for (const ring of rings) {
      let [lastLon, lastLat] = [rings[0][0][0], Number.NaN];
      for (const [rawLon, lat] of ring) {
        const lon = rawLon + 360 * Math.round((lastLon - rawLon) / 360);
        for (let band = Math.floor(Math.min(lat, lastLat)); band <= Math.max(lat, lastLat); band++) {
          const edges = this.bands.get(band) ?? [];
          edges.push(lastLon, lastLat, lon, lat);
          this.bands.set(band, edges);
        }
        [lastLon, lastLat] = [lon, lat];
        this.westDeg = Math.min(this.westDeg, lon);
        this.eastDeg = Math.max(this.eastDeg, lon);
      }
    }
  }

  /** By the parity of the edges to the west. */
  contains({ latDeg, lonDeg }: GeoPoint): boolean {
    const lon = lonDeg + 360 * Math.ceil((this.westDeg - lonDeg) / 360);
    if (lon > this.eastDeg) return false;
    let isInside = false;
    const edges = this.bands.get(Math.floor(latDeg)) ?? [];
    for (let at = 0; at < edges.length; at += 4) {
      const x0 = edges[at];
      const y0 = edges[at + 1];
      const x1 = edges[at + 2];
      const y1 = edges[at + 3];
      if (y0 > latDeg !== y1 > latDeg && x0 + ((latDeg - y0) * (x1 - x0)) / (y1 - y0) < lon)
        isInside = !isInside;
    }
    return isInside;
  }
}

let landmasses: Landmass[] | undefined;

function loadLandmasses(): Landmass[] {
  const topojson = host().load("topojson-client") as typeof import("topojson-client");
  const atlas = host().load("#atlas/countries-50m.json") as Parameters<typeof topojson.feature>[0];
  return (atlas.objects.countries as { geometries: { type: string; arcs: unknown[] }[] }).geometries
    .flatMap(({ type, arcs }) => (type === "Polygon" ? [arcs] : arcs))
    .map((arcs) => topojson.feature(atlas, { type: "Polygon", arcs } as never) as unknown)
    .map((feature) => new Landmass((feature as { geometry: { coordinates: Ring[] } }).geometry.coordinates));
}

/** Whether most of a sample of the landmass's towns are the country's. The atlas has no two-letter codes. */
function belongsTo(landmass: Landmass, country: string): boolean {
  const towns = allTowns();
  let [voters, votes] = [0, 0];
  // The list is in order of country, and a stride that is prime visits all of it in a mixed order.
  for (let step = 0; step < towns.length && voters < VOTERS; step++) {
    const town = towns[(step * 7919) % towns.length];
    if (!landmass.contains(town)) continue;
    voters++;
    if (town.country === country) votes++;
  }
  return 2 * votes > voters;
}

/** A test for being on land that holds one of `towns`; with a country, on that country's land alone. */
export function landOf(towns: readonly GeoPoint[], country: string | null): (point: GeoPoint) => boolean {
  landmasses ??= loadLandmasses();
  const bands: GeoPoint[][] = Array.from({ length: 181 }, () => []);
  for (const town of towns) bands[Math.floor(town.latDeg) + 90].push(town);
  const hasTown = (landmass: Landmass): boolean =>
    [...landmass.bands.keys()].some((band) => bands[band + 90]?.some((town) => landmass.contains(town)));
  const own = landmasses.filter(
    (landmass) => hasTown(landmass) && (country === null || belongsTo(landmass, country)),
  );
  const ownByBand = bands.map((_, band) => own.filter((landmass) => landmass.bands.has(band - 90)));
  return (point) => ownByBand[Math.floor(point.latDeg) + 90].some((landmass) => landmass.contains(point));
}
