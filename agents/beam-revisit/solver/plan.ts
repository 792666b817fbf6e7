import { emptyAction } from "../../../env/beam-revisit/constraints.js";
import { OffAxisRule } from "../../../env/beam-revisit/model/interference.js";
import type { RevisitAction, RevisitObservation, RevisitView } from "../../../env/beam-revisit/types.js";
import { NONE } from "../../../env/core/none.js";

/** A set of slots is a bit mask, with slot 0 as its lowest bit. */
export function runMask(start: number, length: number): number {
  return ((1 << length) - 1) << start;
}

/** The lowest slot of a mask that has any. */
export function firstSlot(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

/** The slots at which a run of `length` lies wholly in `free`. */
export function startsFitting(free: number, length: number): number {
  let starts = free;
  for (let more = 1; more < length && starts !== 0; more++) starts &= starts >> 1;
  return starts;
}

/** The longest run in `free`, the earliest among equals, and of at most `most` slots; 0 if there is none. */
export function longestRun(free: number, most: number): number {
  if (free === 0) return 0;
  let starts = free;
  let length = 1;
  for (; length < most && (starts & (starts >> 1)) !== 0; length++) starts &= starts >> 1;
  return runMask(firstSlot(starts), length);
}

export function slotCount(run: number): number {
  return run === 0 ? 0 : 32 - Math.clz32(run) - firstSlot(run);
}

/** One epoch's plan in the making: every cell's satellite, who conflicts with whom, and the runs so far. */
export class Plan {
  readonly cells: number;
  readonly seats: number;
  readonly beams: number;
  readonly slots: number;
  readonly rule: OffAxisRule;
  observation!: RevisitObservation;
  /** Rises whenever the satellites have moved. */
  geometryVersion = 0;
  /** [cells] */
  readonly seat: Int32Array;
  readonly beam: Int32Array;
  /** [cells] each one's slots; 0 for no run. */
  readonly run: Int32Array;
  /** [cells] the slots that would empty the queue, not rounded. */
  readonly need: Float64Array;
  /** [cells] queue times rate, in nominal slots: what one more slot takes off the objective. */
  readonly queueWeight: Float64Array;
  /** [cells] the cells that may not share a band and a slot with each: those of its satellite, and more. */
  readonly rivals: number[][];
  /** [seats] the cells of each satellite, rising. */
  readonly members: number[][];

  /** [cells, beams] the slots that rivals hold. */
  private readonly blocked: Int32Array;
  private readonly allSlots: number;

  constructor(readonly env: RevisitView) {
    const { scenario, facts } = env;
    this.cells = facts.cells.count;
    this.seats = scenario.sky.seats;
    this.beams = scenario.beams;
    this.slots = scenario.slots;
    this.allSlots = runMask(0, this.slots);
    this.rule = new OffAxisRule(scenario, facts.cells);
    this.seat = new Int32Array(this.cells).fill(NONE);
    this.beam = new Int32Array(this.cells);
    this.run = new Int32Array(this.cells);
    this.need = new Float64Array(this.cells);
    this.queueWeight = new Float64Array(this.cells);
    this.rivals = Array.from({ length: this.cells }, () => []);
    this.members = Array.from({ length: this.seats }, () => []);
    this.blocked = new Int32Array(this.cells * this.beams);
  }

  /** Turns to a new epoch. Call `assign` next. */
  open(observation: RevisitObservation): void {
    this.observation = observation;
    if (!this.rule.update(observation.satelliteEcefKm)) return;
    this.geometryVersion++;
    this.seat.fill(NONE);
    for (const list of [...this.rivals, ...this.members]) list.length = 0;
  }

  /** Sets every cell's satellite and clears the runs. Conflicts are worked out only for cells that moved. */
  assign(seatOfCell: ArrayLike<number>): void {
    const { backlogMbit, slotMbit } = this.observation;
    const { nominalSlotMbit } = this.env.facts;
    for (let cell = 0; cell < this.cells; cell++) {
      const seat = seatOfCell[cell];
      if (seat !== this.seat[cell]) this.move(cell, seat);
      const mbit = seat === NONE ? 0 : slotMbit[cell * this.seats + seat];
      this.need[cell] = mbit > 0 ? backlogMbit[cell] / mbit : 0;
      this.queueWeight[cell] = (backlogMbit[cell] * mbit) / (nominalSlotMbit * nominalSlotMbit);
    }
    this.run.fill(0);
    this.beam.fill(0);
    this.blocked.fill(0);
  }

  /** The slots in which a cell may use a beam, its own run among them. */
  free(cell: number, beam: number): number {
    return this.allSlots & ~this.blocked[cell * this.beams + beam];
  }

  /** The longest free run of at most `most` slots on any beam, the earliest among equals; 0 if there is none. */
  roomiest(cell: number, most: number): { beam: number; run: number } {
    const best = { beam: 0, run: 0 };
    for (let beam = 0; beam < this.beams; beam++) {
      const run = longestRun(this.free(cell, beam), most);
      if ((slotCount(run) - slotCount(best.run) || best.run - run) <= 0) continue;
      best.beam = beam;
      best.run = run;
    }
    return best;
  }

  /** Gives a cell a run in place of the one it had. */
  place(cell: number, beam: number, run: number): void {
    const { blocked, beams } = this;
    const oldBeam = this.beam[cell];
    const given = beam === oldBeam ? this.run[cell] & ~run : this.run[cell];
    const rivals = this.rivals[cell];
    this.beam[cell] = beam;
    this.run[cell] = run;
    for (let at = 0; at < rivals.length; at++) blocked[rivals[at] * beams + beam] |= run;
    if (given === 0) return;
    for (const rival of rivals) blocked[rival * beams + oldBeam] = this.heldByRivals(rival, oldBeam, NONE);
  }

  /** The slots of a band that a cell's rivals hold, but for `exempt`. */
  heldByRivals(cell: number, beam: number, exempt: number): number {
    let held = 0;
    for (const rival of this.rivals[cell])
      if (rival !== exempt && this.beam[rival] === beam) held |= this.run[rival];
    return held;
  }

  /** A cell's part of the paper's objective (26) with a run, less what no plan changes. */
  costOf(cell: number, run: number): number {
    const waitSlots = run === 0 ? this.slots : firstSlot(run);
    return this.env.scenario.objective.v * waitSlots - this.queueWeight[cell] * slotCount(run);
  }

  /** The paper's objective (26), less what no plan changes. */
  cost(): number {
    const { servingSeat, objectiveSlots } = this.observation;
    const handoverCost = this.env.scenario.objective.v * objectiveSlots[0];
    let cost = 0;
    for (let cell = 0; cell < this.cells; cell++) {
      cost += this.costOf(cell, this.run[cell]);
      if (servingSeat[cell] !== NONE && servingSeat[cell] !== this.seat[cell]) cost += handoverCost;
    }
    return cost;
  }

  /** Whether a cell passes the revisit limit (16a) unless it has a run in this epoch. */
  isDue(cell: number): boolean {
    return this.observation.idleSlots[cell] + this.slots > this.env.scenario.revisitLimitSlots;
  }

  toAction(): RevisitAction {
    const action = emptyAction(this.cells);
    action.seat.set(this.seat);
    action.beam.set(this.beam);
    for (let cell = 0; cell < this.cells; cell++) {
      if (this.run[cell] === 0) continue;
      action.startSlot[cell] = firstSlot(this.run[cell]);
      action.slots[cell] = slotCount(this.run[cell]);
    }
    return action;
  }

  /** Lists stay sorted, so that no result depends on the order of earlier moves. */
  private move(cell: number, seat: number): void {
    const { rivals, members } = this;
    if (this.seat[cell] !== NONE) remove(members[this.seat[cell]], cell);
    for (const rival of rivals[cell]) remove(rivals[rival], cell);
    rivals[cell].length = 0;
    this.seat[cell] = seat;
    if (seat === NONE) return;
    insert(members[seat], cell);
    for (let other = 0; other < this.cells; other++) {
      const otherSeat = this.seat[other];
      if (other === cell || otherSeat === NONE) continue;
      if (otherSeat !== seat && !this.rule.conflicts(cell, seat, other, otherSeat)) continue;
      rivals[cell].push(other);
      insert(rivals[other], cell);
    }
  }
}

function insert(sorted: number[], value: number): void {
  let at = sorted.push(value) - 1;
  for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
  sorted[at] = value;
}

function remove(sorted: number[], value: number): void {
  for (let at = sorted.indexOf(value) + 1; at < sorted.length; at++) sorted[at - 1] = sorted[at];
  sorted.pop();
}
