// What each grant of a pool is worth at the margin. Moves read a pool's grants many times over, so they lie together.
import { AIM_SIZE, type Allocation } from "./allocation.js";

/**
 * A row is a grant's aim, its share, the value that it loses for each unit of disturbance, what a unit of its share
 * earns less what that costs the others, and its beam's power.
 */
export const SHARE = AIM_SIZE;
export const FRAGILITY = AIM_SIZE + 1;
export const WORTH = AIM_SIZE + 2;
export const WATTS = AIM_SIZE + 3;
export const ROW_SIZE = AIM_SIZE + 4;
const SPARE_ROWS = 4;

/** How fast Shannon's rate falls as the others' relative power rises. It stands for the MODCODs' steps too. */
export function steepness(channelMhz: number, snr: number, disturbance: number): number {
  return (channelMhz * Math.LOG2E * snr * snr) / (disturbance * (disturbance + snr));
}

export class Appraisals {
  /** [pools] kept from step to step, only to save making them anew. */
  private readonly rows: Float64Array[] = [];

  constructor(private readonly allocation: Allocation) {}

  /** [members, ROW_SIZE] as of the pool's last change. The array may be longer. */
  of(pool: number): Float64Array {
    if (this.allocation.isChanged[pool] === 1) this.appraise(pool);
    return this.rows[pool];
  }

  private appraise(pool: number): void {
    const { allocation } = this;
    const { aims, linkOf, channels } = allocation;
    const members = allocation.members[pool];
    allocation.isChanged[pool] = 0;
    while (this.rows.length <= pool) this.rows.push(new Float64Array(0));
    if (this.rows[pool].length < members.length * ROW_SIZE)
      this.rows[pool] = new Float64Array((members.length + SPARE_ROWS) * ROW_SIZE);
    const rows = this.rows[pool];
    for (let place = 0; place < members.length; place++) {
      const grant = members[place];
      const at = place * ROW_SIZE;
      const slope = allocation.slope[(grant / channels) | 0];
      const snr = allocation.observation.linkSnr[linkOf[grant]];
      for (let entry = 0; entry < AIM_SIZE; entry++) rows[at + entry] = aims[grant * AIM_SIZE + entry];
      rows[at + SHARE] = allocation.share[grant];
      rows[at + FRAGILITY] =
        slope * rows[at + SHARE] * steepness(allocation.radio.channelMhz, snr, allocation.disturbance[grant]);
      rows[at + WORTH] = slope * allocation.beamMbps[grant];
      rows[at + WATTS] = allocation.wattsOf(linkOf[grant]);
      for (let other = 0; other < at; other += ROW_SIZE) {
        const gain = allocation.beamGain(rows, at, rows, other);
        rows[at + WORTH] -= rows[other + FRAGILITY] * gain;
        rows[other + WORTH] -= rows[at + FRAGILITY] * gain;
      }
    }
  }
}
