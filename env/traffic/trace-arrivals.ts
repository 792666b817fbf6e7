import { InputError } from "../../runtime/errors.js";
import { Random } from "../core/random.js";
import type { Trace } from "../scenario/file-data.js";
import type { FileRows } from "../scenario/places.js";
import { counted } from "../scenario/text.js";
import { type Arrivals, type ArrivalsState, MAX_PACKETS_PER_STEP } from "./arrival-types.js";
import { usersOf } from "./trace-users.js";

/** Keeps 0.3 ms in step 3 of 0.1 ms, and a whole packet's bits in one packet. */
const ROUNDING = 1e-6;

/** Replays a trace, from its beginning or from a step that the seed draws. A user's bits fill one packet before they open the next. */
export class TraceArrivals implements Arrivals {
  readonly meanPacketsPerStep: Float64Array;
  readonly notices: readonly string[];
  /** [rows] in order of time. */
  private readonly steps: Float64Array;
  private readonly users: Int32Array;
  private readonly counts: Int32Array;
  private startStep = 0;

  constructor(
    trace: Trace,
    userCount: number,
    packetBits: number,
    stepMs: number,
    fileRows?: FileRows,
    episodeSteps = Infinity,
    private readonly randomStart = false,
  ) {
    const { path, lines, timesMs, sizes } = trace;
    const { users, notices } = usersOf(trace, userCount, fileRows);
    const order = Array.from(timesMs.keys())
      .filter((row) => users[row] >= 0)
      .sort((a, b) => timesMs[a] - timesMs[b]);
    this.steps = Float64Array.from(order, (row) => Math.floor(timesMs[row] / stepMs + ROUNDING));
    this.users = Int32Array.from(order, (row) => users[row]);

    const sizePerPacket = trace.sizeUnit === "bits" ? packetBits : 1;
    const sizeSoFar = new Float64Array(userCount);
    const packetsSoFar = new Float64Array(userCount);
    const lastStep = new Float64Array(userCount);
    const packetsInStep = new Float64Array(userCount);
    this.counts = Int32Array.from(order, (row, place) => {
      const user = users[row];
      sizeSoFar[user] += sizes[row];
      const count = Math.ceil(sizeSoFar[user] / sizePerPacket - ROUNDING) - packetsSoFar[user];
      packetsSoFar[user] += count;
      packetsInStep[user] = count + (lastStep[user] === this.steps[place] ? packetsInStep[user] : 0);
      lastStep[user] = this.steps[place];
      if (packetsInStep[user] <= MAX_PACKETS_PER_STEP) return count;
      throw new InputError(
        `${path}, line ${lines[row]}: user ${trace.userIds[trace.users[row]]} gets over ${MAX_PACKETS_PER_STEP} packets in one step. Check the size's unit.`,
      );
    });

    const last = order.length - 1;
    this.meanPacketsPerStep = packetsSoFar.map((packets) => packets / (this.steps[last] + 1));
    const span = `from ${timesMs[order[0]]} to ${timesMs[order[last]]} ms`;
    const played = this.counts.filter((_, place) => randomStart || this.steps[place] < episodeSteps);
    const lengthMs = Number((episodeSteps * stepMs).toPrecision(12));
    const end = lengthMs < Infinity ? `the episode's ${lengthMs} ms` : "the episode";
    if (played.length === 0) {
      throw new InputError(
        `${path}: no row falls within ${end}, as they run ${span}. Count time from 0 at the episode's start, or raise steps.`,
      );
    }
    if (!played.some(Boolean)) {
      throw new InputError(
        `${path}: every row within ${end} has a size of 0. Give it traffic, or raise steps.`,
      );
    }
    const late = order.length - played.length;
    if (late > 0)
      notices.push(
        `${path}: ${counted(late, "row")} after ${end} will not be played. To play all, set steps to ${this.steps[last] + 1}.`,
      );
    this.notices = [
      ...trace.notices,
      ...notices,
      `${path}: ${counted(order.length, "row")} ${span}; ${randomStart ? "each seed starts at its own place in it, and it repeats" : "no traffic arrives outside that time"}.`,
    ];
  }

  draw(episodeStep: number, packets: Int32Array): void {
    const { steps, users, counts } = this;
    const step = this.randomStart ? (this.startStep + episodeStep) % this.lengthSteps() : episodeStep;
    packets.fill(0);
    let row = 0;
    for (let end = steps.length; row < end; ) {
      const middle = (row + end) >> 1;
      if (steps[middle] < step) row = middle + 1;
      else end = middle;
    }
    for (; row < steps.length && steps[row] === step; row++) packets[users[row]] += counts[row];
  }

  reset(seed: number): void {
    if (this.randomStart) this.startStep = new Random(seed, "trace-start").integer(this.lengthSteps());
  }

  // The seed and the step decide what arrives, so there is no state to keep.
  save(): ArrivalsState {
    return {};
  }

  load(): void {}

  private lengthSteps(): number {
    return this.steps[this.steps.length - 1] + 1;
  }
}
