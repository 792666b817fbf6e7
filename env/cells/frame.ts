// The pieces of a `Frame` that the environments with cells share.

import type { FrameBeam, FrameGround, FrameSatellite } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { toGeodetic, vectorAt } from "../physics/geometry.js";
import type { Cells } from "./cells.js";
import type { Seats } from "./seats.js";

/** `servingId` is [cells]: the catalogue number of each one's satellite, or `NONE`. */
export function frameSatellites(seats: Seats, servingId: ArrayLike<number>): FrameSatellite[] {
  const serving = new Set(Array.from(servingId));
  return Array.from({ length: seats.count }, (_, seat) => seat).flatMap((seat) => {
    const satellite = seats.satelliteAt(seat);
    if (!satellite) return [];
    const { id, name } = satellite;
    return { id, name, ...toGeodetic(vectorAt(seats.satelliteEcefKm, seat)), serving: serving.has(id) };
  });
}

export function frameCells(
  cells: Cells,
  servingId: ArrayLike<number>,
  figuresOf: (cell: number) => Pick<FrameGround, "backlogMbit" | "rateMbps" | "sinrDb">,
): FrameGround[] {
  return cells.places.map((place, cell) => ({
    ...place,
    cellRadiusKm: cells.cellRadiusKm,
    satelliteId: servingId[cell] === NONE ? null : servingId[cell],
    ...figuresOf(cell),
  }));
}

/** One beam for each cell that `channelsOf` gives any band or polarisation. */
export function frameBeams(
  cells: Cells,
  servingId: ArrayLike<number>,
  channelsOf: (cell: number) => number[],
): FrameBeam[] {
  return cells.places.flatMap(({ latDeg, lonDeg }, cell) => {
    const channels = channelsOf(cell);
    if (channels.length === 0 || servingId[cell] === NONE) return [];
    return { latDeg, lonDeg, radiusKm: cells.cellRadiusKm, satelliteId: servingId[cell], channels };
  });
}
