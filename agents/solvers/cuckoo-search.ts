// Cuckoo search (Yang and Deb) in the unit cube, improved by a step and a discovery rate that both fall.
import type { Random } from "../../env/core/random.js";

export interface CuckooSettings {
  dimensions: number;
  nests: number;
  generations: number;
  /** The search ends once a cost is this low. */
  goodEnough: number;
}

const [FIRST_STEP, LAST_STEP] = [0.5, 0.01];
const [FIRST_DISCOVERY, LAST_DISCOVERY] = [0.5, 0.05];
/** Mantegna's scale for a Lévy flight of index 1.5. */
const LEVY_SIGMA = 0.6966;

/** The point of least cost that it finds. */
export function cuckooSearch(
  cost: (point: Float64Array) => number,
  { dimensions, nests: count, generations, goodEnough }: CuckooSettings,
  random: Random,
): Float64Array {
  const nests = Array.from({ length: count }, () => new Float64Array(dimensions).map(() => random.next()));
  const costs = nests.map(cost);
  let best = costs.indexOf(Math.min(...costs));
  const tryMove = (nest: number, shift: (axis: number) => number): void => {
    const egg = nests[nest].map((value, axis) => Math.min(1, Math.max(0, value + shift(axis))));
    const eggCost = cost(egg);
    if (eggCost > costs[nest]) return;
    nests[nest] = egg;
    costs[nest] = eggCost;
    if (eggCost < costs[best]) best = nest;
  };
  const levy = (): number => (LEVY_SIGMA * random.normal()) / (Math.abs(random.normal()) ** (2 / 3) + 1e-12);
  for (let generation = 0; generation < generations && costs[best] > goodEnough; generation++) {
    const progress = generation / generations;
    const step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress;
    const discovery = FIRST_DISCOVERY + (LAST_DISCOVERY - FIRST_DISCOVERY) * progress;
    for (let nest = 0; nest < count; nest++) {
      tryMove(nest, () => step * levy());
      const [a, b, share] = [random.pick(nests), random.pick(nests), random.next()];
      tryMove(nest, (axis) => (random.next() < discovery ? share * (a[axis] - b[axis]) : 0));
    }
  }
  return nests[best];
}
