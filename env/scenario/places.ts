// Users' terminals, cells and protected sites, from CSV or GeoJSON.
import { InputError } from "../../runtime/errors.js";
import { type GeoPoint, groundDistanceKm } from "../physics/geometry.js";
import { RecentCache } from "./cache.js";
import { LIMITS } from "./limits.js";
import { chooseCentre } from "./places/centre.js";
import { type Place, type PlaceList, parsePlaces } from "./places/parse.js";
import { counted, fileVersion, readText } from "./text.js";

export type { Place, PlaceList };

const lists = new RecentCache<PlaceList>();
const centres = new RecentCache<GeoPoint>();

function read(path: string, isWeighted: boolean): PlaceList {
  const { places, notices } = lists.get(`${fileVersion(path)} ${isWeighted}`, () =>
    parsePlaces(readText(path, LIMITS.placesFileBytes), path, isWeighted),
  );
  return { places: places.map((place) => ({ ...place })), notices: [...notices] };
}

/** Rows with a weight of zero or less are left out, and the notices say which. */
export function readPlaces(path: string): PlaceList {
  return read(path, true);
}

/** For places whose weights do not matter: every row has weight 1. */
export function readSites(path: string): PlaceList {
  return read(path, false);
}

export function describeDisc({ latDeg, lonDeg }: GeoPoint, radiusKm: number): string {
  return `${Number(radiusKm.toFixed(1))} km of ${Number(latDeg.toFixed(3))},${Number(lonDeg.toFixed(3))}`;
}

/** The places in a disc. Throws if there is none, naming the nearest. */
export function keepInDisc(places: Place[], centre: GeoPoint, radiusKm: number, noneOf: string): Place[] {
  const distancesKm = places.map((place) => groundDistanceKm(place, centre));
  const inside = places.filter((_, index) => distancesKm[index] <= radiusKm);
  if (inside.length > 0) return inside;
  const nearestKm = distancesKm.reduce((a, b) => Math.min(a, b));
  const { name, latDeg, lonDeg } = places[distancesKm.indexOf(nearestKm)];
  throw new InputError(
    `${noneOf} is within ${describeDisc(centre, radiusKm)}. The nearest is ${name} at ${latDeg},${lonDeg}, ` +
      `${Math.round(nearestKm)} km away. Move area.centre (--at LAT,LON) or widen the area.`,
  );
}

/** The rows within `radiusKm` of a centre. With no centre, one is chosen that takes in much of the weight. */
export function placesInArea(
  path: string,
  centre: GeoPoint | null,
  radiusKm: number,
): PlaceList & { centre: GeoPoint } {
  const { places: all, notices } = readPlaces(path);
  const middle = centre ?? {
    ...centres.get(`${fileVersion(path)} ${radiusKm}`, () => chooseCentre(all, radiusKm)),
  };
  const places = keepInDisc(all, middle, radiusKm, `${path}: no row`);
  if (places.length < all.length) {
    const share = `${places.length.toLocaleString("en-US")} of ${counted(all.length, "row")}`;
    const choice = centre ? "" : " Set area.centre (--at LAT,LON) for another area.";
    notices.push(`${path}: using the ${share} within ${describeDisc(middle, radiusKm)}.${choice}`);
  }
  return { places, centre: middle, notices };
}
