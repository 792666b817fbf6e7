import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { unattachedCells } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import { STOP } from "../../networks/gnn/task.js";
import { type Chooser, chooseByRule } from "./candidates.js";
import { PatternSearch } from "./pattern-search.js";
import { SPENDABLE_SHARE, SWAP_REACH } from "./seat-choices.js";
import { SeatCost } from "./seat-cost.js";
import { SlotChoices } from "./slot-choices.js";
import { type Tuning, tuningFor } from "./tuning.js";

export interface Effort {
  /** Of the pattern search, at most. */
  passes: number;
  /** Seats are reviewed this often, and whenever a cell has lost its satellite. */
  reviewS: number;
  /** How many of the best moves are candidates. */
  candidates: number;
}

export const EFFORT: Effort = { passes: 3, reviewS: 1, candidates: 4 };

/** `cell` goes to seat `to`, and `other`, unless it is `NONE`, comes back in its place. */
export interface Move {
  cell: number;
  to: number;
  other: number;
  /** Of `SeatCost`, tolls included. */
  saving: number;
}

/** Gives a place in `moves`, which runs from the greatest saving down and is not empty, or `STOP`. */
export type MoveChooser = (moves: Move[]) => number;

const MAX_MOVES = 24;
const LEAST_SAVING = 1e-7;
/** A satellite with this much service left counts as half set. */
const SETTING_S = 20;
/** Of a link that carries nothing: more than any other cost of one cell. */
const OUTAGE_TOLL = 100;

/** 1 for a satellite that sets now, and towards 0 for one that stays. */
export function setting(remainingServiceS: number): number {
  return SETTING_S / (SETTING_S + remainingServiceS);
}

/** Moves and swaps cells while that lowers `SeatCost`, then fills the slots by `PatternSearch`. */
export class PairSearch {
  readonly cost: SeatCost;
  readonly patterns: PatternSearch;
  /** [cells] the handovers that each may still make by choice. It needs 1. */
  readonly budget: Float64Array;
  /** [links] */
  private readonly isOpen: Uint8Array;

  constructor(
    private readonly env: HoppingView,
    private readonly effort: Effort = EFFORT,
    readonly tuning: Tuning = tuningFor(env),
  ) {
    const { cells, seats } = env.facts;
    this.cost = new SeatCost(env, tuning);
    this.patterns = new PatternSearch(env, tuning);
    this.budget = new Float64Array(cells.count);
    this.isOpen = new Uint8Array(cells.count * seats);
  }

  /**
   * A handover's toll is penalty × (1 + scarcity / budget) × (1 − setting of the satellite left), as leaving one that
   * sets only brings a forced handover forward; plus penalty × settingPenalty × setting of the satellite joined.
   */
  open(observation: HoppingObservation): void {
    const { previousSeat, remainingServiceS, handoverBudget, handovers, epoch } = observation;
    const { handoverPenalty, scarcity, settingPenalty } = this.tuning;
    const { seats } = this.env.facts;
    const allowance = SPENDABLE_SHARE * this.env.scenario.handoverLimit * (epoch[0] + 1);
    this.cost.open(observation);
    for (let cell = 0; cell < previousSeat.length; cell++) {
      const kept = previousSeat[cell];
      const budget = handoverBudget?.[cell] ?? allowance - handovers[cell] + 1 - 1e-9;
      this.budget[cell] = budget;
      const leaving =
        kept === NONE
          ? 0
          : (1 + scarcity / Math.max(1, budget)) * (1 - setting(remainingServiceS[cell * seats + kept]));
      for (let seat = 0, link = cell * seats; seat < seats; seat++, link++) {
        const toll =
          seat === kept ? 0 : handoverPenalty * (leaving + settingPenalty * setting(remainingServiceS[link]));
        this.cost.toll[link] = observation.slotMbit[link] > 0 ? toll : OUTAGE_TOLL + toll;
        this.isOpen[link] = Number(
          observation.elevationDeg[link] > 0 && (kept === NONE || seat === kept || budget >= 1),
        );
      }
    }
  }

  /** Call it after `open`. The pattern search leaves out the terrestrial band, so with sharing the slots are `lookahead`'s. */
  decide(
    observation: HoppingObservation,
    choose: MoveChooser,
    chooseSlots: Chooser = chooseByRule,
  ): HoppingAction {
    const seat = this.chooseSeats(observation, choose);
    if (this.env.scenario.sharing.enabled)
      return new SlotChoices(this.env, observation, seat, chooseSlots).decide();
    const illumination = this.patterns.fill(observation, seat, this.effort.passes);
    return { seat, illumination, sharing: new Uint8Array(illumination.length) };
  }

  /** Whether `decide` will look at the seats. Only then does it read their cost. Call it after `open`. */
  reviewsSeats(observation: HoppingObservation): boolean {
    const { seat } = this.cost;
    const isDue =
      observation.epoch[0] % Math.ceil((1000 * this.effort.reviewS) / this.env.facts.epochMs) === 0;
    return isDue || (seat.includes(NONE) && unattachedCells(observation, seat).length > 0);
  }

  private chooseSeats(observation: HoppingObservation, choose: MoveChooser): Int32Array {
    const { cost, isOpen } = this;
    const { seats } = this.env.facts;
    if (!this.reviewsSeats(observation)) return cost.seat.slice();
    const unattached = unattachedCells(observation, cost.seat);
    cost.findPartners(observation);
    const { meanArrivalMbit } = this.env.facts;
    for (const cell of unattached.sort((a, b) => meanArrivalMbit[b] - meanArrivalMbit[a])) {
      const costs = Array.from({ length: seats }, (_, seat) =>
        isOpen[cell * seats + seat] ? cost.after(cell, seat, NONE) : Infinity,
      );
      cost.move(cell, costs.indexOf(Math.min(...costs)));
    }
    for (let made = 0; made < MAX_MOVES; made++) {
      const moves = this.bestMoves();
      const chosen = moves.length > 0 ? choose(moves) : STOP;
      if (chosen === STOP) break;
      const { cell, to, other } = moves[chosen];
      if (other !== NONE) cost.move(other, cost.seat[cell]);
      cost.move(cell, to);
    }
    return cost.seat.slice();
  }

  private bestMoves(): Move[] {
    const { cost, isOpen } = this;
    const { seat } = cost;
    const { seats } = this.env.facts;
    const { candidates } = this.effort;
    const now = cost.after(NONE, NONE, NONE);
    const moves: Move[] = [];
    const consider = (cell: number, to: number, other: number): void => {
      const limit = now - (moves.length < candidates ? LEAST_SAVING : moves[candidates - 1].saving);
      const after = cost.after(cell, to, other, limit);
      if (after >= limit) return;
      moves[Math.min(moves.length, candidates - 1)] = { cell, to, other, saving: now - after };
      moves.sort((a, b) => b.saving - a.saving);
    };
    for (let cell = 0; cell < seat.length; cell++) {
      if (seat[cell] === NONE) continue;
      for (let to = 0; to < seats; to++) {
        if (to === seat[cell] || !isOpen[cell * seats + to]) continue;
        consider(cell, to, NONE);
        for (let other = cell + 1; other <= cell + SWAP_REACH && other < seat.length; other++)
          if (seat[other] === to && isOpen[other * seats + seat[cell]]) consider(cell, to, other);
      }
    }
    return moves;
  }
}
