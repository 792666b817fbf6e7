import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";

/** An epoch's illumination under construction, slot by slot, with what may still be lit. */
export class Timetable {
  readonly cells: number;
  /** [slots, cells] */
  readonly illumination: Uint8Array;
  /** [cells] what is queued once the slots so far are sent; 0 for a cell that no slot can serve. */
  readonly leftMbit: Float64Array;
  /** [cells] at the cell's seat. */
  readonly slotMbit: Float64Array;
  /** [cells][...] those that each may not share a polarisation with. */
  readonly rivals: number[][];
  /** [seats][...] */
  readonly cellsOfSeat: number[][];
  /** [seats, polarisations] in the slot at hand. */
  readonly freeBeams: Int32Array;
  /** [cells] a bit for each polarisation that a lit rival rules out, or all bits once the cell is lit. */
  readonly barred: Uint8Array;
  readonly polarisations: number;
  private readonly beamsPerPolarisation: number;
  private row = 0;

  constructor(
    { scenario, facts }: HoppingView,
    observation: HoppingObservation,
    readonly seat: Int32Array,
  ) {
    const { seats } = facts;
    const cells = seat.length;
    this.cells = cells;
    this.polarisations = scenario.polarisations;
    this.beamsPerPolarisation = facts.beamsPerPolarisation;
    this.illumination = new Uint8Array(scenario.slots * cells);
    this.slotMbit = new Float64Array(cells);
    this.leftMbit = new Float64Array(cells);
    this.freeBeams = new Int32Array(seats * this.polarisations);
    this.barred = new Uint8Array(cells);
    this.rivals = Array.from({ length: cells }, () => []);
    this.cellsOfSeat = Array.from({ length: seats }, () => []);
    for (let cell = 0; cell < cells; cell++) {
      const link = cell * seats + seat[cell];
      if (seat[cell] === NONE || observation.slotMbit[link] === 0) continue;
      this.slotMbit[cell] = observation.slotMbit[link];
      this.leftMbit[cell] = observation.backlogMbit[cell];
      this.cellsOfSeat[seat[cell]].push(cell);
      for (let other = 0; other < cell; other++) {
        if (this.slotMbit[other] === 0 || !observation.conflict[(link * cells + other) * seats + seat[other]])
          continue;
        this.rivals[cell].push(other);
        this.rivals[other].push(cell);
      }
    }
  }

  beginSlot(slot: number): void {
    const { freeBeams, barred } = this;
    this.row = slot * this.cells;
    for (let group = 0; group < freeBeams.length; group++) freeBeams[group] = this.beamsPerPolarisation;
    for (let cell = 0; cell < barred.length; cell++) barred[cell] = 0;
  }

  /** `polarisation` counts from 0. */
  canLight(cell: number, polarisation: number): boolean {
    return (
      this.leftMbit[cell] > 0 &&
      (this.barred[cell] & (1 << polarisation)) === 0 &&
      this.freeBeams[this.seat[cell] * this.polarisations + polarisation] > 0
    );
  }

  light(cell: number, polarisation: number): void {
    const { barred } = this;
    const rivals = this.rivals[cell];
    this.illumination[this.row + cell] = polarisation + 1;
    this.freeBeams[this.seat[cell] * this.polarisations + polarisation]--;
    this.leftMbit[cell] = Math.max(0, this.leftMbit[cell] - this.slotMbit[cell]);
    barred[cell] = 0xff;
    for (let at = 0; at < rivals.length; at++) barred[rivals[at]] |= 1 << polarisation;
  }

  freeBeamsOf(seat: number): number {
    const { freeBeams, polarisations } = this;
    return freeBeams[seat * polarisations] + (polarisations > 1 ? freeBeams[seat * polarisations + 1] : 0);
  }
}
