import type { Antenna } from "./antennas.js";
import { RAD_PER_DEG } from "./geometry.js";

const ENTRIES_PER_HALF_BEAMWIDTH = 256;
const MAX_ENTRIES = 16_384;

/**
 * An antenna's gain by linear interpolation in the chord of the off-axis angle. For a smooth pattern it
 * is within 1e-5 of the peak gain. Beyond 64 half beamwidths it is the antenna's own.
 */
export class PatternTable {
  private readonly entriesPerChord: number;
  private readonly gains: Float64Array;

  constructor(private readonly antenna: Antenna) {
    const halfBeamwidthChord = 2 * Math.sin((antenna.halfBeamwidthDeg * RAD_PER_DEG) / 2);
    this.entriesPerChord = ENTRIES_PER_HALF_BEAMWIDTH / halfBeamwidthChord;
    this.gains = new Float64Array(Math.min(MAX_ENTRIES, Math.floor(2 * this.entriesPerChord)));
    for (let entry = 0; entry < this.gains.length; entry++) {
      this.gains[entry] = antenna.gain(1 - (entry / this.entriesPerChord) ** 2 / 2);
    }
  }

  gain(cosOffAxis: number): number {
    const { gains } = this;
    const position = Math.sqrt(Math.abs(2 - 2 * cosOffAxis)) * this.entriesPerChord;
    if (!(position < gains.length - 1)) return this.antenna.gain(cosOffAxis);
    const entry = position | 0;
    return gains[entry] + (position - entry) * (gains[entry + 1] - gains[entry]);
  }
}
