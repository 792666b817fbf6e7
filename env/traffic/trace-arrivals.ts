import { InputError } from "../../runtime/errors.js";
import type { Trace } from "../scenario/file-data.js";
import type { FileRows } from "../scenario/places.js";
import { counted } from "../scenario/text.js";
import { type Arrivals, type ArrivalsState, MAX_PACKETS_PER_STEP } from "./arrival-types.js";

/** Keeps 0.3 ms in step 3 of 0.1 ms, and a whole packet's bits in one packet. */
const ROUNDING = 1e-6;

/** [rows] the scenario's user, or -1 where the trace names a row of the users' file that was left out. */
function usersOf(
  { path, lines, users }: Trace,
  userCount: number,
  file?: FileRows,
): { users: Int32Array; notices: string[] } {
  const count = file?.rowCount ?? userCount;
  const stranger = users.findIndex((user) => user >= count);
  if (stranger >= 0) {
    const known = file
      ? `${file.path} has ${counted(count, "row")}`
      : `The scenario has ${counted(count, "user")}`;
    throw new InputError(
      `${path}, line ${lines[stranger]}: there is no user ${users[stranger]}. ${known}, numbered from 0.`,
    );
  }
  if (!file) return { users: Int32Array.from(users), notices: [] };
  const userOfRow = new Int32Array(count).fill(-1);
  for (const [user, row] of file.rows.entries()) userOfRow[row] = user;
  const mapped = Int32Array.from(users, (row) => userOfRow[row]);
  const lost = lines.filter((_, row) => mapped[row] < 0);
  if (lost.length === 0) return { users: mapped, notices: [] };
  const whose = `for rows of ${file.path} that are left out or outside the area, as user ${users[mapped.indexOf(-1)]} is (line ${lost[0]})`;
  if (lost.length === lines.length)
    throw new InputError(`${path}: all its traffic is ${whose}. Users are the file's rows, from 0.`);
  return {
    users: mapped,
    notices: [`${path}: left out ${counted(lost.length, "row")} of traffic ${whose}.`],
  };
}

/** Replays a trace, the same for every seed. A user's bits fill one packet before they open the next. */
export class TraceArrivals implements Arrivals {
  readonly meanPacketsPerStep: Float64Array;
  readonly notices: readonly string[];
  /** [rows] in order of time. */
  private readonly steps: Float64Array;
  private readonly users: Int32Array;
  private readonly counts: Int32Array;

  constructor(trace: Trace, userCount: number, packetBits: number, stepMs: number, fileRows?: FileRows) {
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
        `${path}, line ${lines[row]}: user ${trace.users[row]} gets over ${MAX_PACKETS_PER_STEP} packets in one step. Check the size's unit.`,
      );
    });

    const last = order.length - 1;
    this.meanPacketsPerStep = packetsSoFar.map((packets) => packets / (this.steps[last] + 1));
    const span = `from ${timesMs[order[0]]} to ${timesMs[order[last]]} ms`;
    this.notices = [
      ...trace.notices,
      ...notices,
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
