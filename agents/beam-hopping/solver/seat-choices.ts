import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { seatsInView, unattachedCells } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import { STOP } from "../../networks/gnn/task.js";
import { Assignment } from "./assignment.js";
import {
  addGapToBest,
  type Candidate,
  type Chooser,
  compress,
  MOVE,
  MOVE_EDGE,
  PLACE,
  PLACE_EDGE,
} from "./candidates.js";
import { beamCapacitiesMbit, Projection } from "./projection.js";

/** How far ahead the mean traffic is projected, and each horizon's weight in the mean queue that follows. */
const HORIZONS = [
  { epochs: 1, weight: 0.1 },
  { epochs: 20, weight: 0.4 },
  { epochs: 100, weight: 0.5 },
];
/** The rule's penalty of a handover, in epochs of one satellite's capacity. */
const HANDOVER_PENALTY = 0.03;
/** The share of the handover limit that a cell may spend by choice. The rest is kept for satellites that set. */
export const SPENDABLE_SHARE = 0.75;
/** A cell may swap with this many of those after it, which keeps the candidates linear in the cells. */
export const SWAP_REACH = 20;

/**
 * Chooses the cells' seats: places those without one, then moves or swaps cells until told to stop. The rule
 * scores a move by stay × Σ weight × saving − penalty × (handovers + Σ M × handovers + 0.1), over the horizons.
 */
export class SeatChoices extends Assignment {
  /** One for each horizon, the nearest first. */
  readonly projections: Projection[];
  private readonly farthest: Projection;

  constructor(
    private readonly env: HoppingView,
    observation: HoppingObservation,
  ) {
    super(observation);
    const beamMbit = beamCapacitiesMbit(env, observation);
    this.projections = HORIZONS.map(({ epochs }) => new Projection(env, observation, beamMbit, epochs));
    this.farthest = this.projections[HORIZONS.length - 1];
  }

  decide(choose: Chooser, taught?: Int32Array): Int32Array {
    const { work } = this.farthest;
    for (const cell of unattachedCells(this.observation, this.seat).sort((a, b) => work[b] - work[a])) {
      const seats = seatsInView(this.observation, cell);
      const candidates = seats.map((seat) => this.placement(cell, seat));
      addGapToBest(candidates);
      this.seatCell(cell, seats[choose(PLACE, candidates, false)]);
    }
    const cells = this.seat.length;
    for (let moves = 0; moves < cells; moves++) {
      const candidates = this.moves(taught);
      addGapToBest(candidates);
      const chosen = candidates.length > 0 ? choose(MOVE, candidates, true) : STOP;
      if (chosen === STOP) break;
      const { from: cell, to: node } = candidates[chosen];
      const left = this.seat[cell];
      this.seatCell(cell, node < cells ? this.seat[node] : node - cells);
      if (node < cells) this.seatCell(node, left);
    }
    return this.seat;
  }

  private seatCell(cell: number, seat: number): void {
    for (const projection of this.projections) projection.move(cell, this.seat[cell], seat);
    this.move(cell, seat);
  }

  /** The share of the farthest horizon for which a cell still sees a seat's satellite. */
  private stay(cell: number, seat: number): number {
    const { seats, epochMs } = this.env.facts;
    const epochs = (1000 * this.observation.remainingServiceS[cell * seats + seat]) / epochMs;
    return Math.min(1, epochs / this.farthest.epochs);
  }

  /**
   * Every placement agrees, so the rule's is taught, and the moves that follow lead to the taught seats. Teaching
   * the final seat here would ask the network to guess those moves, and would never show it one.
   */
  private placement(cell: number, seat: number): Candidate {
    const { farthest, observation } = this;
    const [nearest] = this.projections;
    const link = cell * this.loadMbit.length + seat;
    const slack = farthest.slack[seat] / farthest.epochs;
    const features: number[] = [];
    features[PLACE_EDGE.farSlack] = compress(10 * slack);
    features[PLACE_EDGE.nearSlack] = compress(10 * nearest.slack[seat]);
    features[PLACE_EDGE.work] = compress(10 * nearest.work[cell]);
    features[PLACE_EDGE.stay] = this.stay(cell, seat);
    features[PLACE_EDGE.elevation] = observation.elevationDeg[link] / 90;
    features[PLACE_EDGE.carries] = observation.slotMbit[link] > 0 ? 1 : 0;
    return { from: cell, to: this.seat.length + seat, features, ruleScore: slack, agrees: true };
  }

  /** A handover by choice needs allowance left, so no choice of edges can break the long-run limit. */
  private mayMove(cell: number, to: number): boolean {
    const { previousSeat, handovers, epoch, slotMbit } = this.observation;
    if (to === NONE || to === this.seat[cell] || slotMbit[cell * this.loadMbit.length + to] === 0)
      return false;
    if (!this.mayTake(cell, to)) return false;
    const allowance = SPENDABLE_SHARE * this.env.scenario.handoverLimit * (epoch[0] + 1);
    return previousSeat[cell] !== this.seat[cell] || handovers[cell] < allowance;
  }

  private moves(taught?: Int32Array): Candidate[] {
    const { seat } = this;
    const candidates: Candidate[] = [];
    for (let cell = 0; cell < seat.length; cell++) {
      for (let to = 0; to < this.loadMbit.length; to++) {
        if (this.mayMove(cell, to)) candidates.push(this.exchange(cell, to, NONE, taught));
      }
      for (let other = cell + 1; other <= cell + SWAP_REACH && other < seat.length; other++) {
        if (!this.mayMove(cell, seat[other]) || !this.mayMove(other, seat[cell])) continue;
        candidates.push(this.exchange(cell, seat[other], other, taught));
      }
    }
    return candidates;
  }

  /** `cell` goes to seat `to`, and `other`, unless it is `NONE`, comes back in its place. */
  private exchange(cell: number, to: number, other: number, taught?: Int32Array): Candidate {
    const { previousSeat, handoverQueue } = this.observation;
    const from = this.seat[cell];
    const isSwap = other !== NONE;
    const handoverOf = (mover: number, seat: number): number =>
      Number(seat !== previousSeat[mover]) - Number(this.seat[mover] !== previousSeat[mover]);
    const own = handoverOf(cell, to);
    const others = isSwap ? handoverOf(other, from) : 0;
    const queued = own * handoverQueue[cell] + (isSwap ? others * handoverQueue[other] : 0);
    const stay = Math.min(this.stay(cell, to), isSwap ? this.stay(other, from) : 1);
    const savings = this.projections.map((ahead) => ahead.saving(from, to, ahead.shifted(cell, other)));
    const saved = stay * HORIZONS.reduce((sum, { weight }, at) => sum + weight * savings[at], 0);
    const gap = this.farthest.slack[to] - this.farthest.slack[from];
    const gapClosed = Math.abs(gap) - Math.abs(gap - 2 * this.farthest.shifted(cell, other));
    const features: number[] = [];
    features[MOVE_EDGE.saving] = compress(100 * saved);
    features[MOVE_EDGE.nearSaving] = compress(10 * savings[0]);
    features[MOVE_EDGE.middleSaving] = compress(10 * savings[1]);
    features[MOVE_EDGE.gapClosed] = compress(gapClosed);
    features[MOVE_EDGE.handovers] = own + others;
    features[MOVE_EDGE.handoverQueue] = compress(4 * queued);
    features[MOVE_EDGE.stay] = stay;
    features[MOVE_EDGE.isSwap] = Number(isSwap);
    return {
      from: cell,
      to: isSwap ? other : this.seat.length + to,
      features,
      ruleScore: saved - HANDOVER_PENALTY * (own + others + queued + 0.1),
      agrees: taught?.[cell] === to && (!isSwap || taught[other] === from),
    };
  }
}
