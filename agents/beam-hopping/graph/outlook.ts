// Which cells will be partners on a satellite as it moves on. Today's conflicts say little of that: the angle between
// two cells halves as a satellite sinks, and more along its track than across.
import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { NONE } from "../../../env/core/none.js";
import { fromDb } from "../../../env/physics/link.js";
import { createAntenna } from "../../../env/scenario/physics-fields.js";
import { fitTrack } from "../solver/track.js";

/** The times that stand for the near, middle and far future. */
export const WINDOWS_S = [
  [3, 9],
  [16, 24, 32],
  [45, 62],
];
/** Of the distance between two unit vectors, up to 1. */
const CHORD_STEPS = 8192;

export class Outlook {
  /** [windows][links, cells] the share of the window in which a link and another cell could be lit together. */
  readonly partners: Float32Array[];
  /** [CHORD_STEPS + 1] a beam's interference that far off its axis, over what a lone satellite's beam is allowed. */
  private readonly interference: Float32Array;
  /** [cells, 3] */
  private readonly directions: Float64Array;

  /** `distance` is `SeatCost`'s. Its square is the guess for the satellite after this one. */
  constructor(
    private readonly env: HoppingView,
    private readonly distance: Float32Array,
  ) {
    const { cells, seats } = env.facts;
    const { satelliteAntenna, link, beams } = env.scenario;
    const antenna = createAntenna(satelliteAntenna, link.frequencyGhz * 1e9);
    const allowedGain = (antenna.gain(1) * fromDb(link.maxInrDb - link.snrDb)) / beams;
    this.interference = new Float32Array(CHORD_STEPS + 1).map(
      (_, step) => antenna.gain(1 - ((step + 0.5) / CHORD_STEPS) ** 2 / 2) / allowedGain,
    );
    this.partners = WINDOWS_S.map(() => new Float32Array(cells.count * seats * cells.count));
    this.directions = new Float64Array(3 * cells.count);
  }

  /** `serviceS` is how long the seat's satellite stays. */
  foresee(observation: HoppingObservation, seat: number, serviceS: number): void {
    const { cells, seats } = this.env.facts;
    const { count } = cells;
    const { directions, distance, interference } = this;
    const allowed = 1 / observation.satelliteId.filter((id) => id !== NONE).length;
    const isSeated = observation.satelliteId[seat] !== NONE;
    const track = isSeated && serviceS > WINDOWS_S[0][0] ? fitTrack(this.env, observation, seat) : undefined;
    for (const [window, timesS] of WINDOWS_S.entries()) {
      const partners = this.partners[window];
      const share = 1 / timesS.length;
      const served = track ? timesS.filter((timeS) => timeS < serviceS).map(track) : [];
      const unknownShare = 1 - served.length * share;
      for (let cell = 0; cell < count; cell++) {
        for (let other = 0, at = (cell * seats + seat) * count; other < count; other++, at++)
          partners[at] = unknownShare * distance[cell * count + other] ** 2;
      }
      for (const satelliteKm of served) {
        for (let cell = 0; cell < count; cell++) {
          const cellKm = cells.positionsEcefKm[cell];
          let x = cellKm[0] - satelliteKm[0];
          let y = cellKm[1] - satelliteKm[1];
          let z = cellKm[2] - satelliteKm[2];
          const perKm = 1 / Math.sqrt(x * x + y * y + z * z);
          directions[3 * cell] = x *= perKm;
          directions[3 * cell + 1] = y *= perKm;
          directions[3 * cell + 2] = z *= perKm;
          for (let other = 0; other < cell; other++) {
            const cosine =
              x * directions[3 * other] + y * directions[3 * other + 1] + z * directions[3 * other + 2];
            const step =
              cosine > 0.5 ? Math.floor(CHORD_STEPS * Math.sqrt(Math.abs(2 - 2 * cosine))) : CHORD_STEPS;
            const clearShare = share * Number(interference[step] <= allowed);
            partners[(cell * seats + seat) * count + other] += clearShare;
            partners[(other * seats + seat) * count + cell] += clearShare;
          }
        }
      }
    }
  }
}
