// The illumination stages that need no solver: the paper's Algorithm 2 and its greedy baseline.
import { WeightRatioGreedy } from "../../solvers/independent-set.js";
import { Timetable } from "../solver/timetable.js";
import type { HoppingInput } from "./stages.js";

/**
 * Fills slots greedily. The paper's graph has a vertex for each cell and beam, but a cell's vertices all have
 * the same weight ratio, so it is enough to rank the cells and give each its first free beam.
 */
export class SlotFiller {
  /** [cells] */
  readonly weights: Float64Array;
  private readonly neighbourWeights: Float64Array;
  private readonly greedy: WeightRatioGreedy;

  constructor(
    private readonly table: Timetable,
    private readonly beams: number,
  ) {
    this.weights = new Float64Array(table.cells);
    this.neighbourWeights = new Float64Array(table.cells);
    this.greedy = new WeightRatioGreedy(table.cells);
  }

  /** The paper's (34), R² + Q² - (R - Q)². */
  weigh(): void {
    const { leftMbit, slotMbit, cells } = this.table;
    for (let cell = 0; cell < cells; cell++) this.weights[cell] = 2 * slotMbit[cell] * leftMbit[cell];
  }

  fillByWeightRatio(): void {
    const { weights, neighbourWeights, beams } = this;
    const { cellsOfSeat, rivals, seat, polarisations } = this.table;
    const coPolarBeams = beams / polarisations;
    this.weigh();
    for (const members of cellsOfSeat) {
      let seatWeight = 0;
      for (let at = 0; at < members.length; at++) seatWeight += weights[members[at]];
      for (let at = 0; at < members.length; at++) {
        const cell = members[at];
        // The cell on other beams, other cells on this beam, and rivals on the remaining co-polar beams.
        let sum = (beams - 1) * weights[cell] + (seatWeight - weights[cell]);
        const others = rivals[cell];
        for (let rival = 0; rival < others.length; rival++) {
          const other = others[rival];
          sum += weights[other] * (coPolarBeams - Number(seat[other] === seat[cell]));
        }
        neighbourWeights[cell] = sum;
      }
    }
    this.greedy.start(weights, neighbourWeights);
    this.fill();
  }

  fillByQueue(): void {
    // With equal neighbours, the ratio ranks by the weight alone.
    this.greedy.start(this.table.leftMbit, this.neighbourWeights.fill(1000));
    this.fill();
  }

  private fill(): void {
    const { table, greedy } = this;
    for (let cell = greedy.take(); cell >= 0; cell = greedy.take()) {
      let polarisation = 0;
      while (polarisation < table.polarisations && !table.canLight(cell, polarisation)) polarisation++;
      if (polarisation < table.polarisations) table.light(cell, polarisation);
      if (table.freeBeamsOf(table.seat[cell]) > 0) continue;
      const members = table.cellsOfSeat[table.seat[cell]];
      for (let at = 0; at < members.length; at++) greedy.open[members[at]] = 0;
    }
  }
}

function hop(
  { env, observation, seat }: HoppingInput,
  fill: "fillByWeightRatio" | "fillByQueue",
): Uint8Array {
  const table = new Timetable(env, observation, seat);
  const filler = new SlotFiller(table, env.scenario.beams);
  for (let slot = 0; slot < env.scenario.slots; slot++) {
    table.beginSlot(slot);
    filler[fill]();
  }
  return table.illumination;
}

/** Algorithm 2. */
export function conflictGraphHopping(input: HoppingInput): Uint8Array {
  return hop(input, "fillByWeightRatio");
}

/** Each slot goes to the longest queues that fit. */
export function greedyHopping(input: HoppingInput): Uint8Array {
  return hop(input, "fillByQueue");
}
