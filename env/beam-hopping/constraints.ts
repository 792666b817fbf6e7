import type { Seats } from "../cells/seats.js";
import type { ReportViolation } from "../core/base-env.js";
import { NONE } from "../core/none.js";
import type { Links } from "./model/links.js";
import type { Terrestrial } from "./model/terrestrial.js";
import type { HoppingScenario } from "./scenarios.js";
import type { HoppingAction } from "./types.js";

export const CONSTRAINTS = [
  "visibility",
  "serving-satellite",
  "handover-budget",
  "beams",
  "interference",
  "sharing-disabled",
  "sharing-unlit",
  "terrestrial-budget",
];

/** Checks an action against the paper's (11) to (17) and (19c), and drops what breaks them. */
export class Constraints {
  /** The repaired action, overwritten by each `repair`. */
  private readonly feasible: HoppingAction;
  /** [seats, polarisations] beams lit in the slot at hand. */
  private readonly beamsLit: Int32Array;
  /** [cells] the cells lit in the slot at hand, first. */
  private readonly litCells: Int32Array;
  /** [clusters] the interference in the slot at hand, and the slots lost before it. */
  private readonly levels: Float64Array;
  private readonly slotsLost: Int32Array;

  constructor(
    private readonly scenario: HoppingScenario,
    private readonly cells: number,
    private readonly seats: Seats,
    private readonly links: Links,
    private readonly terrestrial: Terrestrial,
  ) {
    this.feasible = {
      seat: new Int32Array(cells),
      illumination: new Uint8Array(scenario.slots * cells),
      sharing: new Uint8Array(scenario.slots * cells),
    };
    this.beamsLit = new Int32Array(seats.count * scenario.polarisations);
    this.litCells = new Int32Array(cells);
    this.levels = new Float64Array(terrestrial.count);
    this.slotsLost = new Int32Array(terrestrial.count);
  }

  /** `servingId` is [cells]: each one's latest satellite. `handoverBudget` is [cells], if the limit is enforced. */
  repair(
    action: HoppingAction,
    servingId: Int32Array,
    handoverBudget: Float64Array | null,
    report: ReportViolation,
  ): HoppingAction {
    const { feasible } = this;
    for (let cell = 0; cell < this.cells; cell++) {
      feasible.seat[cell] = this.repairSeat(cell, action.seat[cell], servingId[cell], report);
      if (!handoverBudget || handoverBudget[cell] >= 1) continue;
      const kept = this.seats.keptSeat(cell, servingId[cell]);
      if (kept === NONE || kept === feasible.seat[cell]) continue;
      report("handover-budget", () => `cell ${cell} leaves seat ${kept}, but its handoverBudget is below 1`);
      feasible.seat[cell] = kept;
    }
    feasible.illumination.set(action.illumination);
    for (let slot = 0; slot < this.scenario.slots; slot++) this.repairIllumination(slot, report);
    feasible.sharing.set(action.sharing);
    if (!feasible.sharing.includes(1)) return feasible;
    this.slotsLost.fill(0);
    for (let slot = 0; slot < this.scenario.slots; slot++) this.repairSharing(slot, report);
    return feasible;
  }

  private repairSeat(cell: number, wanted: number, servingId: number, report: ReportViolation): number {
    const { seats } = this;
    if (wanted !== NONE && seats.isVisible(cell, wanted)) return wanted;
    if (wanted !== NONE) report("visibility", () => `cell ${cell} sees no satellite in seat ${wanted}`);
    const seat = seats.fallbackSeat(cell, seats.keptSeat(cell, servingId));
    if (wanted === NONE && seat !== NONE)
      report("serving-satellite", () => `cell ${cell} sees a satellite but has none`);
    return seat;
  }

  private repairIllumination(slot: number, report: ReportViolation): void {
    const { cells, beamsLit, litCells } = this;
    const { seat, illumination } = this.feasible;
    const { polarisations, beams } = this.scenario;
    const { conflict, count: links } = this.links;
    const seats = this.seats.count;
    const row = slot * cells;
    for (let group = 0; group < beamsLit.length; group++) beamsLit[group] = 0;
    let litCount = 0;
    // The first claim wins, and each slot starts at another cell so that none is always last.
    for (let turn = 0, cell = slot % cells; turn < cells; turn++, cell = cell + 1 === cells ? 0 : cell + 1) {
      const polarisation = illumination[row + cell];
      if (polarisation === 0) continue;
      const group = seat[cell] * polarisations + polarisation - 1;
      if (seat[cell] === NONE) {
        this.darken(slot, cell, "visibility", "it sees no satellite", report);
        continue;
      }
      if (beamsLit[group] * polarisations >= beams) {
        this.darken(slot, cell, "beams", "its satellite has no beam of that polarisation left", report);
        continue;
      }
      const conflictRow = (cell * seats + seat[cell]) * links;
      let rival = NONE;
      for (let lit = 0; lit < litCount && rival === NONE; lit++) {
        const other = litCells[lit];
        if (
          conflict[conflictRow + other * seats + seat[other]] &&
          illumination[row + other] === polarisation
        ) {
          rival = other;
        }
      }
      if (rival !== NONE) {
        this.darken(slot, cell, "interference", `it conflicts with cell ${rival}`, report);
        continue;
      }
      beamsLit[group]++;
      litCells[litCount++] = cell;
    }
  }

  private darken(slot: number, cell: number, constraint: string, why: string, report: ReportViolation): void {
    report(constraint, () => `cell ${cell} is lit in slot ${slot}, but ${why}`);
    this.feasible.illumination[slot * this.cells + cell] = 0;
  }

  private repairSharing(slot: number, report: ReportViolation): void {
    const { cells, levels, slotsLost } = this;
    const { seat, illumination, sharing } = this.feasible;
    const { count: clusters, interference } = this.terrestrial;
    const refuse = (cell: number, constraint: string, why: string): void => {
      report(constraint, () => `cell ${cell} shares in slot ${slot}, but ${why}`);
      sharing[slot * cells + cell] = 0;
    };
    levels.fill(0);
    for (let turn = 0; turn < cells; turn++) {
      const cell = (slot + turn) % cells;
      if (sharing[slot * cells + cell] === 0) continue;
      if (!this.scenario.sharing.enabled) refuse(cell, "sharing-disabled", "sharing.enabled is false");
      else if (illumination[slot * cells + cell] === 0) refuse(cell, "sharing-unlit", "it is not lit");
      else {
        const row = (cell * this.seats.count + seat[cell]) * clusters;
        const spent = this.firstOverBudget(row);
        if (spent !== NONE) refuse(cell, "terrestrial-budget", `cluster ${spent} has no slot left to lose`);
        else
          for (let cluster = 0; cluster < clusters; cluster++) levels[cluster] += interference[row + cluster];
      }
    }
    for (let cluster = 0; cluster < clusters; cluster++) if (levels[cluster] > 1) slotsLost[cluster]++;
  }

  private firstOverBudget(row: number): number {
    const { levels, slotsLost } = this;
    const { count, interference, budgetSlots } = this.terrestrial;
    for (let cluster = 0; cluster < count; cluster++) {
      if (slotsLost[cluster] >= budgetSlots[cluster] && levels[cluster] + interference[row + cluster] > 1) {
        return cluster;
      }
    }
    return NONE;
  }
}
