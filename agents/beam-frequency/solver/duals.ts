import type { BeamFrequencyFacts } from "../../../env/beam-frequency/types.js";

/** The state of the dual decomposition: each beam's goal, and the prices that it meets. */
export class Duals {
  /** [beams] the rate that each aims at, as e^nats, and the value of a nat until then. */
  readonly goal: Float64Array;
  readonly weight: Float64Array;
  /** [beams] the water level at which the goal is met, and the power that takes; Infinity if none is. */
  readonly goalLevel: Float64Array;
  readonly goalW: Float64Array;
  /** [satellites] the price of a watt of the budget. */
  readonly budgetPrice: Float64Array;
  /** [channels, beams] what a watt of interference costs the beam. */
  readonly sensitivity: Float64Array;
  /** [channels, beams] as at the beam's latest turn: the price of its interference, and its own noise and interference. */
  readonly harmPrice: Float64Array;
  readonly floorW: Float64Array;
  /** [channels, beams] on a protected channel, the beam's part of the sites' limits. */
  readonly capW: Float64Array;
  /** All of the above, for saving and restoring. */
  readonly all: Float64Array;
  /** Of the budget. It is above 0, so that beams take the least power that they can. */
  leastPrice = 0;

  constructor({ beams, channels, satellites }: BeamFrequencyFacts) {
    this.all = new Float64Array(4 * beams + 4 * channels * beams + satellites);
    let used = 0;
    const take = (length: number): Float64Array => {
      used += length;
      return this.all.subarray(used - length, used);
    };
    this.goal = take(beams);
    this.weight = take(beams);
    this.goalLevel = take(beams);
    this.goalW = take(beams);
    this.budgetPrice = take(satellites);
    this.sensitivity = take(channels * beams);
    this.harmPrice = take(channels * beams);
    this.floorW = take(channels * beams);
    this.capW = take(channels * beams);
  }

  level(beam: number): number {
    return Math.min(this.goalLevel[beam], this.weight[beam]);
  }

  /** Whether the goal's last nat costs more than its value. */
  isShort(beam: number): boolean {
    return this.goalLevel[beam] > this.weight[beam];
  }
}
