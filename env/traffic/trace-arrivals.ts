import { InputError } from "../../runtime/errors.js";
import { counted } from "../scenario/text.js";
import { type Arrivals, type ArrivalsState, MAX_PACKETS_PER_STEP } from "./arrival-types.js";
import type { Trace } from "./trace-file.js";

/** Keeps 0.3 ms in step 3 of 0.1 ms, and a whole packet's bits in one packet. */
const ROUNDING = 1e-6;

/** Replays a trace, the same for every seed. A user's bits fill one packet before they open the next. */
export class TraceArrivals implements Arrivals {
  readonly meanPacketsPerStep: Float64Array;
  readonly notices: readonly string[];
  /** [rows] in order of time. */
  private readonly steps: Float64Array;
  private readonly users: Int32Array;
  private readonly counts: Int32Array;

  constructor(trace: Trace, userCount: number, packetBits: number, stepMs: number) {
    const { path, lines, timesMs, users, sizes } = trace;
    const stranger = users.findIndex((user) => user >= userCount);
    if (stranger >= 0) {
      throw new InputError(
        `${path}, line ${lines[stranger]}: there is no user ${users[stranger]}. ` +
          `The scenario has ${counted(userCount, "user")}, numbered from 0.`,
      );
    }
    const order = Array.from(timesMs.keys()).sort((a, b) => timesMs[a] - timesMs[b]);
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
        `${path}, line ${lines[row]}: user ${user} gets over ${MAX_PACKETS_PER_STEP} packets in one step. Check the size's unit.`,
      );
    });

    const last = order.length - 1;
    this.meanPacketsPerStep = packetsSoFar.map((packets) => packets / (this.steps[last] + 1));
    const span = `from ${timesMs[order[0]]} to ${timesMs[order[last]]} ms`;
    this.notices = [
      ...trace.notices,
      `${path}: ${counted(order.length, "row")} ${span}; no traffic arrives outside that time.`,
    ];
  }

  draw(step: number, packets: Int32Array): void {
    const { steps, users, counts } = this;
    packets.fill(0);
    let row = 0;
    for (let end = steps.length; row < end; ) {
      const middle = (row + end) >> 1;
      if (steps[middle] < step) row = middle + 1;
      else end = middle;
    }
    for (; row < steps.length && steps[row] === step; row++) packets[users[row]] += counts[row];
  }

  // The step alone decides what arrives, so there is no state to seed or keep.
  reset(): void {}

  save(): ArrivalsState {
    return {};
  }

  load(): void {}
}
