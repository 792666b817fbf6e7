import { frameBeams, frameCells, frameSatellites } from "../cells/frame.js";
import type { Seats } from "../cells/seats.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { type GeoPoint, groundDistanceKm } from "../physics/geometry.js";
import { toDb } from "../physics/link.js";
import type { Ledger } from "./model/state.js";
import type { HoppingFacts } from "./types.js";

export function hoppingFrame(
  step: number,
  { cells, epochMs }: HoppingFacts,
  seats: Seats,
  ledger: Ledger,
  clusters: readonly GeoPoint[],
): Frame {
  const slots = ledger.illumination.length / cells.count;
  const servingId = ledger.servingId.map((id) => (seats.seatOf(id) === NONE ? NONE : id));
  const values = Array.from({ length: cells.count * slots }, (_, at) => {
    const source = (at % slots) * cells.count + Math.floor(at / slots);
    return ledger.illumination[source] + 2 * ledger.sharing[source];
  });
  const polarisationsOf = (cell: number): number[] => {
    const row = values.slice(cell * slots, (cell + 1) * slots);
    return [0, 1].filter((polarisation) => row.includes(polarisation + 1) || row.includes(polarisation + 3));
  };
  const radiusKm = clusters.reduce(
    (far, at) => Math.max(far, groundDistanceKm(at, cells.area)),
    cells.area.radiusKm,
  );
  return {
    step,
    elapsedMs: step * epochMs,
    area: { ...cells.area, radiusKm },
    satellites: frameSatellites(seats, servingId),
    ground: frameCells(cells, servingId, (cell) => ({
      backlogMbit: ledger.backlogMbit[cell],
      rateMbps: (1000 * ledger.deliveredMbit[cell]) / epochMs,
      sinrDb: ledger.sinr[cell] > 0 ? toDb(ledger.sinr[cell]) : null,
    })),
    beams: frameBeams(cells, servingId, polarisationsOf),
    protectedSites: clusters.map((place, cluster) => ({ ...place, name: `cluster ${cluster}` })),
    allocation: {
      rowLabel: "cell",
      columnLabel: "slot",
      valueLabel: clusters.length > 0 ? "polarisation (2 and 3 with the terrestrial band)" : "polarisation",
      scale: "category",
      rows: cells.count,
      columns: slots,
      values,
    },
  };
}
