import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { toGeodetic, vectorAt } from "../physics/geometry.js";
import type { CellNetwork } from "./network.js";

/** The latest epoch, cell by cell. */
interface CellEpoch {
  /** [cells] the catalogue number of each one's satellite, or `NONE`. */
  servingId: Int32Array;
  /** [cells] */
  backlogMbit: Float64Array;
  deliveredMbit: Float64Array;
  sinrDbOf(cell: number): number | null;
  /** The bands or polarisations that lit a cell. */
  channelsOf(cell: number): number[];
  /** [cells, slots] 0 for dark. */
  values: number[];
  valueLabel: string;
}

export function cellFrame({ cells, seats, epochMs }: CellNetwork, step: number, epoch: CellEpoch): Frame {
  const { servingId, values, valueLabel } = epoch;
  const columns = values.length / cells.count;
  return {
    step,
    elapsedMs: step * epochMs,
    area: { ...cells.area },
    satellites: [...seats.satelliteId.keys()].flatMap((seat) => {
      const satellite = seats.satelliteAt(seat);
      if (!satellite) return [];
      const { id, name } = satellite;
      return {
        id,
        name,
        ...toGeodetic(vectorAt(seats.satelliteEcefKm, seat)),
        serving: servingId.includes(id),
      };
    }),
    ground: cells.places.map((place, cell) => ({
      ...place,
      cellRadiusKm: cells.cellRadiusKm,
      satelliteId: servingId[cell] === NONE ? null : servingId[cell],
      backlogMbit: epoch.backlogMbit[cell],
      rateMbps: (1000 * epoch.deliveredMbit[cell]) / epochMs,
      sinrDb: epoch.sinrDbOf(cell),
    })),
    beams: cells.places.flatMap(({ latDeg, lonDeg }, cell) => {
      const channels = epoch.channelsOf(cell);
      if (channels.length === 0 || servingId[cell] === NONE) return [];
      return { latDeg, lonDeg, radiusKm: cells.cellRadiusKm, satelliteId: servingId[cell], channels };
    }),
    protectedSites: [],
    allocation: {
      rowLabel: "cell",
      columnLabel: "slot",
      valueLabel,
      scale: "category",
      rows: cells.count,
      columns,
      values,
    },
  };
}
