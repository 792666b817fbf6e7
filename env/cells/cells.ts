import { InputError } from "../../runtime/errors.js";
import {
  type GeoPoint,
  groundDistanceKm,
  offsetPoint,
  toEcefKm,
  upVector,
  type Vec3,
} from "../physics/geometry.js";
import type { Disc } from "../scenario/layouts.js";
import { type FileRows, placesInArea } from "../scenario/places.js";
import { spreadPlaces } from "../scenario/spread.js";
import type { TrafficSettings } from "../traffic/arrivals.js";
import { type CellSettings, MAX_CELLS } from "./fields.js";

/** Earth-fixed hexagonal cells. */
export interface Cells {
  count: number;
  /** From a cell's centre to its corner. */
  cellRadiusKm: number;
  /** The disc that holds every cell whole. */
  area: Disc;
  /** [cells] */
  places: (GeoPoint & { name: string })[];
  /** [cells] */
  positionsEcefKm: Vec3[];
  /** [cells] the local verticals. */
  ups: Vec3[];
  /** [cells] each one's share of the load by `users.file`, summing to 1; null for the grid. */
  shares: Float64Array | null;
}

/** Row by row from the south-west, every other row shifted east by half a cell. */
export function hexagonalGrid(centre: GeoPoint, grid: CellSettings["cells"]): Cells["places"] {
  const { rows, columns, spacingKm } = grid;
  const middleColumn = (columns - 1) / 2 + (rows > 1 ? 0.25 : 0);
  return Array.from({ length: rows * columns }, (_, cell) => {
    const row = Math.floor(cell / columns);
    const eastKm = ((cell % columns) + (row % 2) / 2 - middleColumn) * spacingKm;
    const northKm = ((row - (rows - 1) / 2) * spacingKm * Math.sqrt(3)) / 2;
    return { ...offsetPoint(centre, eastKm, northKm), name: `cell ${cell}` };
  });
}

/** The grid about `area.centre` or else `defaultCentre`; or the rows of `users.file` in the area. */
export function loadCells(
  settings: CellSettings & { traffic: TrafficSettings },
  defaultCentre: GeoPoint,
): { cells: Cells; fileRows?: FileRows; notices: string[] } {
  const { area, users, cells: grid } = settings;
  if (!users.file) {
    const centre = area.centre ?? defaultCentre;
    return { cells: cellsAt(hexagonalGrid(centre, grid), centre, grid.spacingKm, null), notices: [] };
  }
  const {
    places: rows,
    centre,
    fileRows,
    notices,
  } = placesInArea(users.file, area.centre, area.radiusKm, users.columns);
  if (rows.length > MAX_CELLS) {
    throw new InputError(
      `${users.file} has ${rows.length} rows in the area, and each row is a cell; the most is ${MAX_CELLS}. ` +
        "Merge nearby rows, or lower area.radiusKm.",
    );
  }
  const spread = spreadPlaces(rows, settings.traffic, { ...users, ...grid, most: MAX_CELLS });
  const { places } = spread;
  notices.push(...spread.notices);
  const total = places.reduce((sum, { weight }) => sum + weight, 0);
  const shares = Float64Array.from(places, ({ weight }) => (total > 0 ? weight / total : 1 / places.length));
  const named = places.map(({ latDeg, lonDeg, name }) => ({ latDeg, lonDeg, name }));
  return { cells: cellsAt(named, centre, grid.spacingKm, shares), fileRows, notices };
}

function cellsAt(
  places: Cells["places"],
  centre: GeoPoint,
  spacingKm: number,
  shares: Cells["shares"],
): Cells {
  const cellRadiusKm = spacingKm / Math.sqrt(3);
  const farthestKm = Math.max(...places.map((place) => groundDistanceKm(place, centre)));
  return {
    count: places.length,
    cellRadiusKm,
    area: { latDeg: centre.latDeg, lonDeg: centre.lonDeg, radiusKm: farthestKm + cellRadiusKm },
    places,
    positionsEcefKm: places.map((place) => toEcefKm(place)),
    ups: places.map(upVector),
    shares,
  };
}
