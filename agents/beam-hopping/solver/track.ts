// Where a satellite is going. An observation has no velocity, but only one heading makes each cell lose the
// satellite when `remainingServiceS` says.
import type { HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { EARTH_MU_KM3_PER_S2 } from "../../../env/physics/constellation.js";
import {
  norm,
  normalize,
  RAD_PER_DEG,
  sinElevation,
  type Vec3,
  vectorAt,
} from "../../../env/physics/geometry.js";
import { EARTH_RAD_PER_MS } from "../../../env/physics/sky.js";

/** The position at a time from now. */
export type Track = (afterS: number) => Vec3;

const FIRST_HEADINGS = 18;
const HALVINGS = 7;
const FITTED_CELLS = 6;
/** In the sine of the elevation. A worse fit means that something else ends the service. */
const MOST_MISFIT = 0.03;

/** A great circle at the speed of a circular orbit, less the Earth's turning. The heading is from the east. */
function trackAt(nowKm: Vec3, headingRad: number): Track {
  const radiusKm = norm(nowKm);
  const [x, y, z] = normalize(nowKm);
  const cosLat = Math.sqrt(x * x + y * y) || 1;
  const [east, north] = [Math.cos(headingRad) / cosLat, Math.sin(headingRad) / cosLat];
  const [aheadX, aheadY, aheadZ] = [-y * east - z * x * north, x * east - z * y * north, cosLat ** 2 * north];
  const radPerS =
    Math.sqrt(EARTH_MU_KM3_PER_S2 / radiusKm ** 3) - 1000 * EARTH_RAD_PER_MS * east * cosLat ** 2;
  return (afterS) => {
    const [along, ahead] = [radiusKm * Math.cos(radPerS * afterS), radiusKm * Math.sin(radPerS * afterS)];
    return [along * x + ahead * aheadX, along * y + ahead * aheadY, along * z + ahead * aheadZ];
  };
}

/** Where no heading fits, the satellite is taken to stand still. */
export function fitTrack(
  { facts, scenario }: HoppingView,
  observation: HoppingObservation,
  seat: number,
): Track {
  const { cells, seats } = facts;
  const nowKm = vectorAt(observation.satelliteEcefKm, seat);
  const inView: number[] = [];
  for (let cell = 0; cell < cells.count; cell++)
    if (observation.elevationDeg[cell * seats + seat] > 0) inView.push(cell);
  const count = Math.min(FITTED_CELLS, inView.length);
  const sinFloor = Math.sin(scenario.sky.minElevationDeg * RAD_PER_DEG);
  const misfitAt = (headingRad: number): number => {
    const track = trackAt(nowKm, headingRad);
    let sum = 0;
    for (let place = 0; place < count; place++) {
      const cell = inView[Math.round((place * (inView.length - 1)) / Math.max(1, count - 1))];
      const setsAtKm = track(observation.remainingServiceS[cell * seats + seat]);
      sum += (sinElevation(cells.positionsEcefKm[cell], cells.ups[cell], setsAtKm) - sinFloor) ** 2;
    }
    return sum / count;
  };
  const firstStep = (2 * Math.PI) / FIRST_HEADINGS;
  const coarse = Array.from({ length: FIRST_HEADINGS }, (_, at) => misfitAt(at * firstStep));
  let best = { headingRad: Number.NaN, misfit: MOST_MISFIT ** 2 };
  // A pass on the cells' other side fits nearly as well, so both sides of each dip are followed down.
  for (let at = 0; at < FIRST_HEADINGS; at++) {
    if (!(coarse[at] <= Math.min(coarse[(at + 1) % FIRST_HEADINGS], coarse[(at || FIRST_HEADINGS) - 1])))
      continue;
    for (const side of [-0.5, 0.5]) {
      let headingRad = (at + side) * firstStep;
      let misfit = misfitAt(headingRad);
      for (let step = firstStep / 2, left = HALVINGS; left > 0; left--, step /= 2) {
        const [below, above] = [misfitAt(headingRad - step), misfitAt(headingRad + step)];
        if (Math.min(below, above) >= misfit) continue;
        headingRad += below < above ? -step : step;
        misfit = Math.min(below, above);
      }
      if (misfit < best.misfit) best = { headingRad, misfit };
    }
  }
  return Number.isNaN(best.headingRad) ? () => nowKm : trackAt(nowKm, best.headingRad);
}
