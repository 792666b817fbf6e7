import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";

/** An epoch's slots, with the sharing that a beam can count on. */
export function effectiveSlots({ scenario: { slots, sharing }, facts }: HoppingView): number {
  return slots * (sharing.enabled ? 1 + facts.sharedRateRatio * (1 - sharing.maxLoad) : 1);
}

/** [seats] what one beam of each satellite can carry in an epoch. */
export function beamCapacitiesMbit(env: HoppingView, { slotMbit }: HoppingObservation): Float64Array {
  const { facts } = env;
  const capacities = new Float64Array(facts.seats);
  for (let link = 0; link < slotMbit.length; link++) {
    capacities[link % facts.seats] = Math.max(
      capacities[link % facts.seats],
      effectiveSlots(env) * slotMbit[link],
    );
  }
  return capacities;
}

/**
 * The satellites' loads some epochs ahead, if traffic keeps to its mean. The unit is what the best satellite
 * can carry in one epoch.
 */
export class Projection {
  /** [cells] what each could send by then. One beam serves a cell, so it can fill no more than that. */
  readonly work: Float64Array;
  /** [seats] what each could carry by then beyond its cells' work; negative if it falls behind. */
  readonly slack: Float64Array;

  constructor(
    { scenario: { beams }, facts }: HoppingView,
    { backlogMbit, previousSeat }: HoppingObservation,
    beamMbit: Float64Array,
    readonly epochs: number,
  ) {
    const unitMbit = beams * Math.max(...beamMbit) || 1;
    this.work = backlogMbit.map((mbit, cell) =>
      Math.min(epochs / beams, (mbit + (epochs - 1) * facts.meanArrivalMbit[cell]) / unitMbit),
    );
    this.slack = beamMbit.map((mbit) => (epochs * beams * mbit) / unitMbit);
    for (let cell = 0; cell < previousSeat.length; cell++) this.move(cell, NONE, previousSeat[cell]);
  }

  move(cell: number, from: number, to: number): void {
    if (from !== NONE) this.slack[from] += this.work[cell];
    if (to !== NONE) this.slack[to] -= this.work[cell];
  }

  /** The work that goes from one seat to the other when `cell` leaves and `other`, unless `NONE`, comes back. */
  shifted(cell: number, other: number): number {
    return this.work[cell] - (other === NONE ? 0 : this.work[other]);
  }

  /** How much less would be queued by then, which is the idle beam time saved. */
  saving(from: number, to: number, work: number): number {
    const left = this.slack[from];
    const joined = this.slack[to];
    return Math.max(0, left) + Math.max(0, joined) - Math.max(0, left + work) - Math.max(0, joined - work);
  }
}
