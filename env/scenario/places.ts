// Users' terminals, cells and protected sites, from a file.
import { InputError } from "../../runtime/errors.js";
import { host } from "../host.js";
import { type GeoPoint, groundDistanceKm } from "../physics/geometry.js";
import { RecentCache } from "./cache.js";
import type { ColumnNames, Place, PlaceFile, PlaceList } from "./file-data.js";
import { chooseCentre } from "./places/centre.js";
import { counted } from "./text.js";

export type { Place, PlaceList };

/** Which rows of a file are a scenario's users, for a trace that counts by the file. */
export interface FileRows extends Pick<PlaceFile, "rowCount" | "idColumns"> {
  path: string;
  /** [users] each one's row, from 0. */
  rows: number[];
}

const centres = new RecentCache<GeoPoint>();

function read(path: string, isWeighted: boolean, columns?: ColumnNames): PlaceFile {
  const { places, notices, ...rest } = host().readPlaces(path, isWeighted, columns);
  return { places: places.map((place) => ({ ...place })), ...rest, notices: [...notices] };
}

/** Rows with a weight of zero or less are left out, and the notices say which. */
export function readPlaces(path: string, columns?: ColumnNames): PlaceFile {
  return read(path, true, columns);
}

/** For places whose weights do not matter: every row has weight 1. */
export function readSites(path: string, columns?: ColumnNames): PlaceFile {
  return read(path, false, columns);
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
  columns?: ColumnNames,
): PlaceList & { centre: GeoPoint; fileRows: FileRows } {
  const { places: all, rowCount, idColumns, notices } = readPlaces(path, columns);
  const middle = centre ?? {
    ...centres.get(JSON.stringify([host().version(path), radiusKm, columns]), () =>
      chooseCentre(all, radiusKm),
    ),
  };
  const places = keepInDisc(all, middle, radiusKm, `${path}: no row`);
  if (places.length < all.length) {
    const share = `${places.length.toLocaleString("en-US")} of ${counted(all.length, "row")}`;
    const choice = centre ? "" : " Set area.centre (--at LAT,LON) for another area.";
    notices.push(`${path}: using the ${share} within ${describeDisc(middle, radiusKm)}.${choice}`);
  }
  return {
    places,
    centre: middle,
    fileRows: { path, rows: places.map(({ row }) => row), rowCount, idColumns },
    notices,
  };
}
