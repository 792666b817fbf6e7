// The shapes of cells, and fewer, larger cells for a picture that cannot hold them all.
import type { Frame, FrameGround } from "../core/frame.js";
import { type GeoPoint, offsetPoint } from "../physics/geometry.js";
import { h3 } from "../scenario/places/h3.js";

type Cell = Pick<FrameGround, "name" | "latDeg" | "lonDeg" | "cellRadiusKm">;

/** A cell of the H3 grid has its index for a name. The pattern spares other cells the library's loading. */
export function isH3Cell({ name, cellRadiusKm }: Cell): boolean {
  return cellRadiusKm !== undefined && /^8[0-9a-f]{14}$/.test(name) && h3().isValidCell(name);
}

/** Anticlockwise. Any cell but H3's is a regular hexagon with a corner to the north; a user has none. */
export function cornersOf(cell: Cell): GeoPoint[] {
  const { name, cellRadiusKm } = cell;
  if (cellRadiusKm === undefined) return [];
  if (isH3Cell(cell))
    return h3()
      .cellToBoundary(name)
      .map(([latDeg, lonDeg]) => ({ latDeg, lonDeg }));
  return [0, 1, 2, 3, 4, 5].map((corner) => {
    const angleRad = (corner * Math.PI) / 3;
    return offsetPoint(cell, -cellRadiusKm * Math.sin(angleRad), cellRadiusKm * Math.cos(angleRad));
  });
}

/** Amounts add up. The satellite and the SINR are those of the part with the highest rate. */
function merge(parent: Cell, parts: FrameGround[]): FrameGround {
  const sum = (field: "backlogMbit" | "rateMbps" | "offeredMbps"): number =>
    parts.reduce((total, part) => total + (part[field] ?? 0), 0);
  const { satelliteId, sinrDb, offeredMbps } = parts.reduce((a, b) => (b.rateMbps > a.rateMbps ? b : a));
  return {
    ...parent,
    satelliteId,
    sinrDb,
    backlogMbit: sum("backlogMbit"),
    rateMbps: sum("rateMbps"),
    ...(offeredMbps !== undefined && { offeredMbps: sum("offeredMbps") }),
  };
}

/** For more than `most` H3 cells, gives a function that merges a frame's into their parents. */
export function cellMerger(cells: readonly Cell[], most: number): ((frame: Frame) => Frame) | null {
  if (cells.length <= most || !cells.every(isH3Cell)) return null;
  for (let resolution = h3().getResolution(cells[0].name) - 1; resolution >= 0; resolution--) {
    const groups = new Map<string, number[]>();
    for (const [cell, { name }] of cells.entries()) {
      const parent = h3().cellToParent(name, resolution);
      if (!groups.get(parent)?.push(cell)) groups.set(parent, [cell]);
    }
    if (groups.size > most) continue;
    const cellRadiusKm = h3().getHexagonEdgeLengthAvg(resolution, "km");
    const parents = [...groups].map(([name, parts]) => {
      const [latDeg, lonDeg] = h3().cellToLatLng(name);
      return { parent: { name, latDeg, lonDeg, cellRadiusKm }, parts };
    });
    return (frame) => ({
      ...frame,
      ground: parents.map(({ parent, parts }) =>
        merge(
          parent,
          parts.map((cell) => frame.ground[cell]),
        ),
      ),
    });
  }
  return null;
}
