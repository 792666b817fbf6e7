import type { Seats } from "../cells/seats.js";
import type { ReportViolation } from "../core/base-env.js";
import { NONE } from "../core/none.js";
import type { OffAxisRule } from "./model/interference.js";
import type { RevisitScenario } from "./scenarios.js";
import type { RevisitAction } from "./types.js";

export const CONSTRAINTS = ["visibility", "epoch-end", "beam-overlap", "interference"];

export function emptyAction(cells: number): RevisitAction {
  const values = new Int32Array(4 * cells);
  const field = (at: number): Int32Array => values.subarray(at * cells, (at + 1) * cells);
  return { seat: field(0).fill(NONE), beam: field(1), startSlot: field(2), slots: field(3) };
}

/** Makes any action feasible. Cells are taken in order, so of two that clash the later one gives way. */
export class RevisitConstraints {
  private readonly feasible: RevisitAction;
  /** [beams, slots] how many cells are lit. */
  private readonly litCounts: Int32Array;
  /** [beams, slots, seats] those cells. */
  private readonly litCells: Int32Array;

  constructor(
    private readonly scenario: RevisitScenario,
    private readonly cells: number,
    private readonly seats: Seats,
    private readonly rule: OffAxisRule,
  ) {
    this.feasible = emptyAction(cells);
    this.litCounts = new Int32Array(scenario.beams * scenario.slots);
    this.litCells = new Int32Array(this.litCounts.length * seats.count);
  }

  /** `servingSeat` is [cells], as in the observation. The result is overwritten by the next call. */
  repair(action: RevisitAction, servingSeat: Int32Array, report: ReportViolation): RevisitAction {
    const { feasible, seats } = this;
    this.litCounts.fill(0);
    for (let cell = 0; cell < this.cells; cell++) {
      const seat = action.seat[cell];
      feasible.beam[cell] = action.beam[cell];
      feasible.startSlot[cell] = action.startSlot[cell];
      feasible.slots[cell] = 0;
      if (seat !== NONE && seats.isVisible(cell, seat)) {
        feasible.seat[cell] = seat;
        if (action.slots[cell] > 0) this.admit(cell, action.slots[cell], report);
        continue;
      }
      if (seat !== NONE) report("visibility", () => `cell ${cell} sees no satellite in seat ${seat}`);
      else if (action.slots[cell] > 0) report("visibility", () => `cell ${cell} has a run but no seat`);
      // A cell is always attached when it can be, so that leaving it out saves no handover.
      feasible.seat[cell] = seats.fallbackSeat(cell, servingSeat[cell]);
    }
    return feasible;
  }

  /** Lights the first stretch of the wanted run that is clear. */
  private admit(cell: number, wantedSlots: number, report: ReportViolation): void {
    const { feasible, litCounts, litCells } = this;
    const { slots } = this.scenario;
    const first = feasible.startSlot[cell];
    if (first + wantedSlots > slots) {
      report(
        "epoch-end",
        () => `cell ${cell} has ${wantedSlots} slots from slot ${first}, of ${slots}`,
        (first + wantedSlots) / slots - 1,
      );
    }
    const end = Math.min(slots, first + wantedSlots);
    let rival = NONE;
    for (let slot = first; slot < end; slot++) {
      const at = feasible.beam[cell] * slots + slot;
      const clash = this.clashAt(cell, at, feasible.slots[cell] > 0 ? slot : 0);
      if (clash === NONE) {
        if (feasible.slots[cell]++ === 0) feasible.startSlot[cell] = slot;
        litCells[at * this.seats.count + litCounts[at]++] = cell;
        continue;
      }
      rival = clash;
      if (feasible.slots[cell] > 0) break;
    }
    if (rival !== NONE) this.reportClash(cell, rival, report);
  }

  /** A lit cell that forbids this band and slot. Runs that start before `clearedUpTo` have passed already. */
  private clashAt(cell: number, at: number, clearedUpTo: number): number {
    const { seat, startSlot } = this.feasible;
    for (let place = 0; place < this.litCounts[at]; place++) {
      const other = this.litCells[at * this.seats.count + place];
      if (startSlot[other] < clearedUpTo) continue;
      if (seat[other] === seat[cell] || this.rule.conflicts(cell, seat[cell], other, seat[other]))
        return other;
    }
    return NONE;
  }

  private reportClash(cell: number, rival: number, report: ReportViolation): void {
    const { seat, beam } = this.feasible;
    const both = `cells ${rival} and ${cell}`;
    if (seat[rival] === seat[cell]) {
      report("beam-overlap", () => `${both} use beam ${beam[cell]} of seat ${seat[cell]} at the same time`);
    } else
      report("interference", () => `${both} use band ${beam[cell]} at the same time, too close in angle`);
  }
}
