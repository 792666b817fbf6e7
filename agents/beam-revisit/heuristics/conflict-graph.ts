import { NONE } from "../../../env/core/none.js";
import { WeightRatioGreedy } from "../../solvers/independent-set.js";
import { firstSlot, type Plan, runMask, startsFitting } from "../solver/plan.js";
import { growRuns, shiftBoundaries } from "../solver/service-time.js";

/**
 * Algorithm 1. A vertex is a cell, a beam and a start, at a given duration. Vertices that differ only in the
 * beam have the same weight ratio, so one entry stands for them all, and takes the first beam that is free.
 */
export class ServingBeamAllocation {
  /** [cells] */
  readonly durations: Int32Array;
  /** [cells, slots] by start; 0 where there is no vertex. */
  readonly weights: Float64Array;
  /** [cells, slots] the weight of each vertex's neighbours. */
  readonly neighbourWeights: Float64Array;
  /** [cells + seats, slots + 1] of a cell's or a satellite's vertices on one band: the weight that starts before each slot. */
  private readonly startedBefore: Float64Array;
  /** The same for the weight that has ended before each slot. */
  private readonly endedBefore: Float64Array;
  private readonly greedy: WeightRatioGreedy;

  constructor(private readonly plan: Plan) {
    const { cells, seats, slots } = plan;
    this.durations = new Int32Array(cells);
    this.weights = new Float64Array(cells * slots);
    this.neighbourWeights = new Float64Array(cells * slots);
    this.startedBefore = new Float64Array((cells + seats) * (slots + 1));
    this.endedBefore = new Float64Array((cells + seats) * (slots + 1));
    this.greedy = new WeightRatioGreedy(cells * slots);
  }

  allocate(): void {
    const { plan, greedy } = this;
    const { slots } = plan;
    for (const members of plan.members) this.shareSlots(members);
    this.weigh();
    this.sumNeighbours();
    greedy.start(this.weights, this.neighbourWeights);
    for (let vertex = greedy.take(); vertex >= 0; vertex = greedy.take()) {
      const cell = Math.floor(vertex / slots);
      const run = runMask(vertex % slots, this.durations[cell]);
      let beam = 0;
      while (beam < plan.beams && (plan.free(cell, beam) & run) !== run) beam++;
      if (beam === plan.beams) {
        this.closeBlocked(cell);
        continue;
      }
      plan.place(cell, beam, run);
      greedy.open.fill(0, cell * slots, (cell + 1) * slots);
    }
    this.placeLeftOut();
  }

  /** Line 4 of Algorithm 3: each cell has one slot, and the rest of its satellite's go by queue length. */
  private shareSlots(members: number[]): void {
    const { need, beams, slots } = this.plan;
    const { durations } = this;
    for (const cell of members) durations[cell] = 1;
    for (let left = Math.min(beams, members.length) * slots - members.length; left > 0; left--) {
      let neediest = NONE;
      let most = -1;
      for (const cell of members) {
        if (durations[cell] === slots || need[cell] <= most * durations[cell]) continue;
        neediest = cell;
        most = need[cell] / durations[cell];
      }
      durations[neediest]++;
    }
  }

  /** (37): the slots of waiting that a start saves, counted once more for each epoch that the cell has missed. */
  private weigh(): void {
    const { plan, weights, startedBefore, endedBefore } = this;
    const { cells, slots } = plan;
    weights.fill(0);
    startedBefore.fill(0, cells * (slots + 1));
    endedBefore.fill(0, cells * (slots + 1));
    for (let cell = 0; cell < cells; cell++) {
      if (plan.seat[cell] === NONE) continue;
      const duration = this.durations[cell];
      const idleSlots = plan.observation.idleSlots[cell];
      const urgency = 1 + Math.floor(idleSlots / slots);
      const slackSlots = plan.env.scenario.revisitLimitSlots - idleSlots;
      const lastStart = Math.min(slots - duration, slackSlots < 0 ? slots : slackSlots);
      const row = cell * (slots + 1);
      const seatRow = (cells + plan.seat[cell]) * (slots + 1);
      for (let slot = 1; slot <= slots; slot++) {
        const weight = slot - 1 <= lastStart ? urgency * (slots - slot + 1) : 0;
        weights[cell * slots + slot - 1] = weight;
        startedBefore[row + slot] = startedBefore[row + slot - 1] + weight;
        endedBefore[row + slot] = slot < duration ? 0 : startedBefore[row + slot - duration + 1];
        startedBefore[seatRow + slot] += startedBefore[row + slot];
        endedBefore[seatRow + slot] += endedBefore[row + slot];
      }
    }
  }

  /** A run overlaps all that starts before its end, but for what has ended before its start. */
  private sumNeighbours(): void {
    const { plan, weights, neighbourWeights, startedBefore, endedBefore } = this;
    const { cells, slots } = plan;
    for (let cell = 0; cell < cells; cell++) {
      const seat = plan.seat[cell];
      if (seat === NONE) continue;
      const duration = this.durations[cell];
      const first = cell * slots;
      const addOverlaps = (owner: number, sign: number): void => {
        const row = owner * (slots + 1);
        for (let start = 0; start + duration <= slots; start++) {
          neighbourWeights[first + start] +=
            sign * (startedBefore[row + start + duration] - endedBefore[row + start]);
        }
      };
      const ownWeight = plan.beams * startedBefore[cell * (slots + 1) + slots];
      for (let start = 0; start < slots; start++)
        neighbourWeights[first + start] = ownWeight - weights[first + start];
      addOverlaps(cells + seat, 1);
      addOverlaps(cell, -1);
      for (const rival of plan.rivals[cell]) if (plan.seat[rival] !== seat) addOverlaps(rival, 1);
    }
  }

  private closeBlocked(cell: number): void {
    const { plan } = this;
    let starts = 0;
    for (let beam = 0; beam < plan.beams; beam++)
      starts |= startsFitting(plan.free(cell, beam), this.durations[cell]);
    for (let start = 0; start < plan.slots; start++) {
      if (((starts >> start) & 1) === 0) this.greedy.open[cell * plan.slots + start] = 0;
    }
  }

  /** Lines 14 to 19: one slot for each cell left out, longest queue first, where it has the most room to grow. */
  private placeLeftOut(): void {
    const { plan } = this;
    const leftOut: number[] = [];
    for (let cell = 0; cell < plan.cells; cell++)
      if (plan.seat[cell] !== NONE && plan.run[cell] === 0) leftOut.push(cell);
    for (const cell of leftOut.sort((a, b) => plan.need[b] - plan.need[a])) {
      const { beam, run } = plan.roomiest(cell, plan.slots);
      if (run !== 0) plan.place(cell, beam, runMask(firstSlot(run), 1));
    }
  }
}

/** Algorithms 1 and 2. */
export function conflictGraphRuns(plan: Plan): () => void {
  const beams = new ServingBeamAllocation(plan);
  return () => {
    beams.allocate();
    shiftBoundaries(plan);
    growRuns(plan);
  };
}
