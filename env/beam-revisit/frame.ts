import type { Cells } from "../cells/cells.js";
import { frameBeams, frameCells, frameSatellites } from "../cells/frame.js";
import type { Seats } from "../cells/seats.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import type { Ledger } from "./ledger.js";
import type { RevisitScenario } from "./scenarios.js";

export interface FrameSources {
  scenario: RevisitScenario;
  cells: Cells;
  seats: Seats;
  ledger: Ledger;
  /** [cells] */
  servingSeat: Int32Array;
  /** [cells, seats] */
  snrDb: Float64Array;
}

export function revisitFrame(step: number, sources: FrameSources): Frame {
  const { scenario, cells, seats, ledger, servingSeat, snrDb } = sources;
  const { slots, epochMs } = scenario;
  const servingId = ledger.satelliteId.map((id, cell) => (servingSeat[cell] === NONE ? NONE : id));
  const values = new Array<number>(cells.count * slots).fill(0);
  for (let cell = 0; cell < cells.count; cell++) {
    const first = cell * slots + ledger.startSlot[cell];
    values.fill(ledger.beam[cell] + 1, first, first + ledger.slots[cell]);
  }
  return {
    step,
    elapsedMs: step * epochMs,
    area: { ...cells.area },
    satellites: frameSatellites(seats, servingId),
    ground: frameCells(cells, servingId, (cell) => ({
      backlogMbit: ledger.backlogMbit[cell],
      rateMbps: (1000 * ledger.sentMbit[cell]) / epochMs,
      sinrDb:
        ledger.slots[cell] > 0 && servingSeat[cell] !== NONE
          ? snrDb[cell * seats.count + servingSeat[cell]]
          : null,
    })),
    beams: frameBeams(cells, servingId, (cell) => (ledger.slots[cell] > 0 ? [ledger.beam[cell]] : [])),
    protectedSites: [],
    allocation: {
      rowLabel: "cell",
      columnLabel: "slot",
      valueLabel: "band",
      scale: "category",
      rows: cells.count,
      columns: slots,
      values,
    },
  };
}
