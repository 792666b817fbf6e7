import { cellFrame } from "../cells/frame.js";
import type { CellNetwork } from "../cells/network.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { type GeoPoint, groundDistanceKm } from "../physics/geometry.js";
import { toDb } from "../physics/link.js";
import type { HoppingState } from "./model/state.js";

export function frameOf(
  network: CellNetwork,
  step: number,
  state: HoppingState,
  clusters: GeoPoint[],
): Frame {
  const { cells, seats } = network;
  const slots = state.illumination.length / cells.count;
  const values = Array.from({ length: cells.count * slots }, (_, at) => {
    const source = (at % slots) * cells.count + Math.floor(at / slots);
    return state.illumination[source] + 2 * state.sharing[source];
  });
  const frame = cellFrame(network, step, {
    ...state,
    servingId: state.servingId.map((id) => (seats.seatOf(id) === NONE ? NONE : id)),
    sinrDbOf: (cell) => (state.sinr[cell] > 0 ? toDb(state.sinr[cell]) : null),
    channelsOf(cell) {
      const row = values.slice(cell * slots, (cell + 1) * slots);
      return [0, 1].filter(
        (polarisation) => row.includes(polarisation + 1) || row.includes(polarisation + 3),
      );
    },
    values,
    valueLabel: clusters.length > 0 ? "polarisation (2 and 3 with the terrestrial band)" : "polarisation",
  });
  for (const at of clusters)
    frame.area.radiusKm = Math.max(frame.area.radiusKm, groundDistanceKm(at, cells.area));
  return {
    ...frame,
    protectedSites: clusters.map((place, cluster) => ({ ...place, name: `cluster ${cluster}` })),
  };
}
