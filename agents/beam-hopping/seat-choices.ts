import type { HoppingObservation, HoppingView } from "../../env/beam-hopping/types.js";
import { NONE } from "../../env/cells/seats.js";
import { STOP } from "../gnn/task.js";
import { Assignment } from "./assignment.js";
import { addGapToBest, type Chooser, MOVE, type Offer, PLACE, squash } from "./offers.js";

/** How far ahead the mean traffic is projected. */
const HORIZON_EPOCHS = 100;
/** The rule's price of a handover, in epochs of one satellite's capacity. */
const HANDOVER_PRICE = 0.1;
/** A cell may swap with this many of those after it, which keeps the offers linear in the cells. */
const SWAP_REACH = 20;

/** Chooses the cells' seats: places those without one, then moves or swaps cells until told to stop. */
export class SeatChoices extends Assignment {
  /** [seats] the mean traffic of its cells, and what it can carry, in an epoch. */
  readonly arrivalMbit: Float64Array;
  readonly capacityMbit: Float64Array;
  /** The largest capacity: the unit of the features. */
  readonly unitMbit: number;

  constructor(
    private readonly env: HoppingView,
    observation: HoppingObservation,
  ) {
    super(observation);
    const { seats, meanArrivalMbit, sharedRateRatio } = env.facts;
    const { beams, slots, sharing } = env.scenario;
    const beamSlots = beams * slots * (sharing.enabled ? 1 + sharedRateRatio * (1 - sharing.maxLoad) : 1);
    this.arrivalMbit = new Float64Array(seats);
    this.capacityMbit = new Float64Array(seats);
    observation.slotMbit.forEach((mbit, link) => {
      this.capacityMbit[link % seats] = Math.max(this.capacityMbit[link % seats], beamSlots * mbit);
    });
    this.seat.forEach((seat, cell) => {
      if (seat !== NONE) this.arrivalMbit[seat] += meanArrivalMbit[cell];
    });
    this.unitMbit = Math.max(...this.capacityMbit) || 1;
  }

  decide(choose: Chooser, taught?: Int32Array): Int32Array {
    const orphans = this.orphans().sort(
      (a, b) => this.work(b, HORIZON_EPOCHS) - this.work(a, HORIZON_EPOCHS),
    );
    for (const cell of orphans) {
      const seats = this.seatsInView(cell);
      const offers = seats.map((seat) => this.placement(cell, seat, taught));
      addGapToBest(offers, 0);
      this.seatCell(cell, seats[choose(PLACE, offers, false)]);
    }
    const cells = this.seat.length;
    for (let moves = 0; moves < cells; moves++) {
      const offers = this.moves(taught);
      addGapToBest(offers, 0);
      const chosen = offers.length > 0 ? choose(MOVE, offers, true) : STOP;
      if (chosen === STOP) break;
      const { from: cell, to: node } = offers[chosen];
      const left = this.seat[cell];
      this.seatCell(cell, node < cells ? this.seat[node] : node - cells);
      if (node < cells) this.seatCell(node, left);
    }
    return this.seat;
  }

  /** What a seat could carry within some epochs beyond what its cells will bring; negative if it falls behind. */
  slack(seat: number, epochs: number): number {
    const workMbit = this.loadMbit[seat] + (epochs - 1) * this.arrivalMbit[seat];
    return (epochs * this.capacityMbit[seat] - workMbit) / this.unitMbit;
  }

  /** What a cell has to send within some epochs. */
  private work(cell: number, epochs: number): number {
    const mbit = this.observation.backlogMbit[cell] + (epochs - 1) * this.env.facts.meanArrivalMbit[cell];
    return mbit / this.unitMbit;
  }

  private seatCell(cell: number, seat: number): void {
    const mbit = this.env.facts.meanArrivalMbit[cell];
    if (this.seat[cell] !== NONE) this.arrivalMbit[this.seat[cell]] -= mbit;
    this.arrivalMbit[seat] += mbit;
    this.move(cell, seat);
  }

  /** The share of the horizon for which a cell still sees a seat's satellite. */
  private stay(cell: number, seat: number): number {
    const { seats, epochMs } = this.env.facts;
    return Math.min(
      1,
      (1000 * this.observation.remainingServiceS[cell * seats + seat]) / (HORIZON_EPOCHS * epochMs),
    );
  }

  private placement(cell: number, seat: number, taught?: Int32Array): Offer {
    const link = cell * this.loadMbit.length + seat;
    const slack = this.slack(seat, HORIZON_EPOCHS);
    const features = [
      squash((10 * slack) / HORIZON_EPOCHS),
      squash(10 * this.slack(seat, 1)),
      squash(10 * this.work(cell, 1)),
      this.stay(cell, seat),
      this.observation.elevationDeg[link] / 90,
      this.observation.slotMbit[link] > 0 ? 1 : 0,
    ];
    return {
      from: cell,
      to: this.seat.length + seat,
      features,
      ruleScore: slack,
      agrees: taught?.[cell] === seat,
    };
  }

  /** A handover by choice needs a virtual queue below 1. That bounds the queue, and so keeps the long-run limit. */
  private mayMove(cell: number, to: number): boolean {
    const { previousSeat, handoverQueue, slotMbit } = this.observation;
    if (to === NONE || to === this.seat[cell] || slotMbit[cell * this.loadMbit.length + to] === 0)
      return false;
    return previousSeat[cell] !== this.seat[cell] || handoverQueue[cell] < 1;
  }

  private moves(taught?: Int32Array): Offer[] {
    const { seat } = this;
    const offers: Offer[] = [];
    for (let cell = 0; cell < seat.length; cell++) {
      for (let to = 0; to < this.loadMbit.length; to++) {
        if (this.mayMove(cell, to)) offers.push(this.exchange(cell, to, NONE, taught));
      }
      for (let other = cell + 1; other <= cell + SWAP_REACH && other < seat.length; other++) {
        if (!this.mayMove(cell, seat[other]) || !this.mayMove(other, seat[cell])) continue;
        offers.push(this.exchange(cell, seat[other], other, taught));
      }
    }
    return offers;
  }

  /** `cell` goes to seat `to`, and `other`, unless it is `NONE`, comes back in its place. */
  private exchange(cell: number, to: number, other: number, taught?: Int32Array): Offer {
    const { previousSeat, handoverQueue } = this.observation;
    const from = this.seat[cell];
    const isSwap = other !== NONE;
    const shifted = (epochs: number): number =>
      this.work(cell, epochs) - (isSwap ? this.work(other, epochs) : 0);
    const idleSaved = (epochs: number): number => {
      const [left, joined, work] = [this.slack(from, epochs), this.slack(to, epochs), shifted(epochs)];
      return Math.max(0, left) + Math.max(0, joined) - Math.max(0, left + work) - Math.max(0, joined - work);
    };
    const handoverOf = (mover: number, seat: number): number =>
      Number(seat !== previousSeat[mover]) - Number(this.seat[mover] !== previousSeat[mover]);
    const own = handoverOf(cell, to);
    const others = isSwap ? handoverOf(other, from) : 0;
    const queued = own * handoverQueue[cell] + (isSwap ? others * handoverQueue[other] : 0);
    const stay = Math.min(this.stay(cell, to), isSwap ? this.stay(other, from) : 1);
    const gap = this.slack(to, HORIZON_EPOCHS) - this.slack(from, HORIZON_EPOCHS);
    const gapClosed = Math.abs(gap) - Math.abs(gap - 2 * shifted(HORIZON_EPOCHS));
    const saved = stay * idleSaved(HORIZON_EPOCHS);
    const features = [
      squash(10 * saved),
      squash(10 * idleSaved(1)),
      squash(gapClosed),
      own + others,
      squash(4 * queued),
      stay,
      Number(isSwap),
      squash(10 * Math.min(this.slack(from, 1), this.slack(to, 1))),
    ];
    return {
      from: cell,
      to: isSwap ? other : this.seat.length + to,
      features,
      ruleScore: saved - HANDOVER_PRICE * (own + others + queued + 0.1),
      agrees: taught?.[cell] === to && (!isSwap || taught[other] === from),
    };
  }
}
