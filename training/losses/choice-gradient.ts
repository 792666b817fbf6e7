// The gradient of the choice of users, which is discrete. A chosen user is swapped with one that was not, the
// allocator sets the powers again, and the change in the slot's value pulls the two scores together or apart.
import type { Random } from "../../env/core/random.js";
import { sumOf } from "../../env/core/summaries.js";

/** A swap is drawn, and counts, by the slope of a logistic gate on the standardised score, with this sharpness. */
const SHARPNESS = 3;
const LEAST_SLOPE = 1e-3;
/** In a beam's usual value. One swap that upsets all the powers would drown the others. */
const MOST_CHANGE = 1.5;

/**
 * `scores` are one satellite's, falling, and the first `beams` are chosen. `changeOf` gives what a swap of two
 * places adds to the slot's value. The result is the value's gradient at each score.
 */
export function choiceGradient(
  scores: readonly number[],
  beams: number,
  swaps: number,
  random: Random,
  changeOf: (leaving: number, entering: number) => number,
): number[] {
  const toStandard = new Array<number>(scores.length).fill(0);
  if (scores.length <= beams) return toStandard;
  const meanOf = (values: readonly number[]): number => sumOf(values) / scores.length;
  const mean = meanOf(scores);
  const spread = Math.sqrt(meanOf(scores.map((score) => (score - mean) ** 2)) + 0.25);
  const standard = scores.map((score) => (score - mean) / spread);
  const cut = (standard[beams - 1] + standard[beams]) / 2;
  const slopes = standard.map((z) => 1 / (2 + 2 * Math.cosh(SHARPNESS * (z - cut))) + LEAST_SLOPE);
  const sides = [slopes.slice(0, beams), slopes.slice(beams)];
  const masses = sides.map(sumOf);
  const draw = (side: number): number => {
    let left = random.next() * masses[side];
    const place = sides[side].findIndex((slope) => {
      left -= slope;
      return left < 0;
    });
    return side * beams + Math.max(0, place);
  };
  const share = (SHARPNESS * Math.sqrt(masses[0] * masses[1])) / (2 * swaps);
  for (let swap = 0; swap < swaps; swap++) {
    const [leaving, entering] = [draw(0), draw(1)];
    const change = Math.max(-MOST_CHANGE, Math.min(MOST_CHANGE, changeOf(leaving, entering)));
    toStandard[entering] += share * change;
    toStandard[leaving] -= share * change;
  }
  // Back through the standardisation, so that spreading all the scores apart gains nothing.
  const along = meanOf(standard.map((z, at) => z * toStandard[at]));
  return standard.map((z, at) => (toStandard[at] - z * along) / spread);
}
