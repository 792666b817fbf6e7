import { cellFrame } from "../cells/frame.js";
import type { CellNetwork } from "../cells/network.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import type { RevisitState } from "./model/state.js";
import type { RevisitScenario } from "./scenarios.js";

export function frameOf(
  network: CellNetwork,
  step: number,
  state: RevisitState,
  { slots }: RevisitScenario,
): Frame {
  const { cells, seats } = network;
  const seatOf = state.satelliteId.map((id, cell) => seats.keptSeat(cell, id));
  const values = new Array<number>(cells.count * slots).fill(0);
  for (let cell = 0; cell < cells.count; cell++) {
    const first = cell * slots + state.startSlot[cell];
    values.fill(state.beam[cell] + 1, first, first + state.slots[cell]);
  }
  return cellFrame(network, step, {
    servingId: state.satelliteId.map((id, cell) => (seatOf[cell] === NONE ? NONE : id)),
    backlogMbit: state.backlogMbit,
    deliveredMbit: state.sentMbit,
    sinrDbOf: (cell) =>
      state.slots[cell] > 0 && seatOf[cell] !== NONE
        ? network.snrDb(cell * seats.count + seatOf[cell])
        : null,
    channelsOf: (cell) => (state.slots[cell] > 0 ? [state.beam[cell]] : []),
    values,
    valueLabel: "band",
  });
}
