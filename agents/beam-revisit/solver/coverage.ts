// What the sky holds for each cell. A queue is best left where beams will soon be spare.
import type { RevisitObservation, RevisitView } from "../../../env/beam-revisit/types.js";
import { RAD_PER_DEG, sinElevation, vectorAt } from "../../../env/physics/geometry.js";

/** Now, and two times to come. */
const HORIZONS_S = [0, 10, 35];
/** A satellite this far under the floor counts for 1/e of one about to rise. */
const RISING_SCALE_DEG = 4;

export class Coverage {
  /** [horizons][cells] Σ over the satellites still in view then, of min(1, beams / cells that see it). */
  readonly beamShare: Float64Array[];
  /** [cells] the same sum over the satellites that are rising and sinking under its floor, by how near they are. */
  readonly rising: Float64Array;
  readonly sunk: Float64Array;
  /** [cells] the distance from the area's centre, in radii. The rim alone sees satellites that pass to one side. */
  readonly remoteness: Float64Array;

  constructor(private readonly env: RevisitView) {
    const { count, positionsEcefKm } = env.facts.cells;
    this.beamShare = HORIZONS_S.map(() => new Float64Array(count));
    this.rising = new Float64Array(count);
    this.sunk = new Float64Array(count);
    const centre = [0, 1, 2].map((axis) => positionsEcefKm.reduce((sum, km) => sum + km[axis], 0) / count);
    const distances = positionsEcefKm.map((km) => Math.hypot(...km.map((own, axis) => own - centre[axis])));
    const farthest = Math.max(1e-9, ...distances);
    this.remoteness = Float64Array.from(distances, (km) => km / farthest);
  }

  update({ elevationDeg, remainingServiceS, satelliteEcefKm }: RevisitObservation): void {
    const { beams, sky } = this.env.scenario;
    const { count, positionsEcefKm, ups } = this.env.facts.cells;
    for (const sums of [...this.beamShare, this.rising, this.sunk]) sums.fill(0);
    for (let seat = 0; seat < sky.seats; seat++) {
      const viewers: number[] = [];
      for (let cell = 0; cell < count; cell++)
        if (elevationDeg[cell * sky.seats + seat] > 0) viewers.push(cell);
      if (viewers.length === 0) continue;
      const serviceS = (cell: number): number => remainingServiceS[cell * sky.seats + seat];
      for (const [horizon, aheadS] of HORIZONS_S.entries()) {
        const staying = viewers.filter((cell) => serviceS(cell) >= aheadS);
        for (const cell of staying) this.beamShare[horizon][cell] += Math.min(1, beams / staying.length);
      }
      // A cell that has just begun to see a satellite has the whole pass ahead of it, and one about to lose it none.
      const lowest = viewers.reduce((a, b) =>
        elevationDeg[b * sky.seats + seat] < elevationDeg[a * sky.seats + seat] ? b : a,
      );
      const sums = serviceS(lowest) > HORIZONS_S[1] ? this.rising : this.sunk;
      const positionKm = vectorAt(satelliteEcefKm, seat);
      for (let cell = 0; cell < count; cell++) {
        if (elevationDeg[cell * sky.seats + seat] > 0) continue;
        const deg = Math.asin(sinElevation(positionsEcefKm[cell], ups[cell], positionKm)) / RAD_PER_DEG;
        sums[cell] +=
          Math.exp(Math.min(0, deg - sky.minElevationDeg) / RISING_SCALE_DEG) *
          Math.min(1, beams / viewers.length);
      }
    }
  }
}
