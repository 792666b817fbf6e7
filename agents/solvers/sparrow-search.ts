// Binary sparrow search (Xue and Shen's moves), with the tent-map start, local search and adaptive
// crossover of Sun, Zhu and Peng (Algorithm 3).
import type { Random } from "../../env/core/random.js";

export interface SparrowSettings {
  population: number;
  iterations: number;
  /** Mutations of the best sparrow in each iteration. */
  localSearches: number;
  producers: number;
  spectators: number;
}

export interface BinarySolution {
  /** [dimension] */
  bits: Uint8Array;
  fitness: number;
}

interface Sparrow extends BinarySolution {
  /** [dimension] */
  position: Float64Array;
}

const SAFETY_THRESHOLD = 0.8;
const MUTATED_ELEMENTS = 4;
const TENT_PEAK = 0.7;
/** Positions stay within ± this, where a bit is all but certain. */
const POSITION_LIMIT = 4;
const CHANCES_PER_UNIT = 128;
/** The transfer function 1 / (1 + exp(-2x)), tabulated because it runs for every element of every move. */
const CHANCE_OF_ONE = Float64Array.from(
  { length: 2 * POSITION_LIMIT * CHANCES_PER_UNIT + 1 },
  (_, index) => 1 / (1 + Math.exp(-2 * (index / CHANCES_PER_UNIT - POSITION_LIMIT))),
);

/** Maximises `fitnessOf`, which may repair its argument in place, and must not keep it. Gives the best solution met. */
export function sparrowSearch(
  dimension: number,
  fitnessOf: (bits: Uint8Array) => number,
  settings: SparrowSettings,
  random: Random,
): BinarySolution {
  const best: BinarySolution = { bits: new Uint8Array(dimension), fitness: Number.NEGATIVE_INFINITY };
  if (dimension === 0) return { bits: best.bits, fitness: fitnessOf(best.bits) };
  const evaluate = (bits: Uint8Array): number => {
    const fitness = fitnessOf(bits);
    if (fitness > best.fitness) {
      best.fitness = fitness;
      best.bits.set(bits);
    }
    return fitness;
  };
  const flock = Array.from({ length: settings.population }, () => hatch(dimension, random));
  for (let iteration = 0; ; iteration++) {
    for (const sparrow of flock) {
      drawBits(sparrow, random);
      sparrow.fitness = evaluate(sparrow.bits);
    }
    if (iteration === settings.iterations) return best;
    flock.sort((a, b) => b.fitness - a.fitness);
    for (let trial = 0; trial < settings.localSearches; trial++) tryMutation(flock[0], evaluate, random);
    crossOver(flock, iteration / settings.iterations, random);
    moveFlock(flock, settings, random);
  }
}

/** A skewed tent map, as the symmetric one collapses to 0 in floating point. */
function hatch(dimension: number, random: Random): Sparrow {
  const position = new Float64Array(dimension);
  let value = random.next();
  for (let element = 0; element < dimension; element++) {
    value = value < TENT_PEAK ? value / TENT_PEAK : (1 - value) / (1 - TENT_PEAK);
    position[element] = value;
  }
  return { position, bits: new Uint8Array(dimension), fitness: 0 };
}

function drawBits({ position, bits }: Sparrow, random: Random): void {
  for (let element = 0; element < position.length; element++) {
    const value = Math.max(-POSITION_LIMIT, Math.min(POSITION_LIMIT, position[element]));
    position[element] = value;
    bits[element] = +(CHANCE_OF_ONE[((value + POSITION_LIMIT) * CHANCES_PER_UNIT + 0.5) | 0] > random.next());
  }
}

/** Reflects four elements of the position and draws its bits anew. The sparrow moves there if that is fitter. */
function tryMutation(sparrow: Sparrow, evaluate: (bits: Uint8Array) => number, random: Random): void {
  const mutant = { position: sparrow.position.slice(), bits: sparrow.bits.slice(), fitness: 0 };
  reflect(mutant.position, MUTATED_ELEMENTS, random);
  drawBits(mutant, random);
  mutant.fitness = evaluate(mutant.bits);
  if (mutant.fitness > sparrow.fitness) Object.assign(sparrow, mutant);
}

function reflect(position: Float64Array, elements: number, random: Random): void {
  for (let left = elements; left > 0; left--) {
    const element = random.integer(position.length);
    position[element] = 1 - position[element];
  }
}

function crossOver(flock: Sparrow[], progress: number, random: Random): void {
  const rate = 0.55 - 0.1 / (1 + Math.exp(5 - 10 * progress));
  for (const { position } of flock.slice(Math.ceil(flock.length / 2))) {
    if (random.next() < rate) reflect(position, 1 + random.integer(3), random);
  }
}

/** `flock` is sorted, the fittest first. */
function moveFlock(flock: Sparrow[], settings: SparrowSettings, random: Random): void {
  const [first, last] = [flock[0], flock[flock.length - 1]];
  const [best, worst] = [first.position.slice(), last.position.slice()];
  const isSafe = random.next() < SAFETY_THRESHOLD;
  flock.forEach(({ position }, index) => {
    const rank = index + 1;
    if (index < settings.producers) {
      const shrink = isSafe ? Math.exp(-rank / ((1 - random.next()) * settings.iterations)) : 1;
      const jump = isSafe ? 0 : random.normal();
      for (let at = 0; at < position.length; at++) position[at] = position[at] * shrink + jump;
    } else if (rank > flock.length / 2) {
      const jump = random.normal();
      for (let at = 0; at < position.length; at++) {
        position[at] = jump * Math.exp((worst[at] - position[at]) / (rank * rank));
      }
    } else {
      follow(position, first.position, random);
    }
  });
  for (const { position, fitness } of random.shuffle([...flock]).slice(0, settings.spectators)) {
    if (fitness < first.fitness) {
      const step = random.normal();
      for (let at = 0; at < position.length; at++)
        position[at] = best[at] + step * Math.abs(position[at] - best[at]);
    } else {
      const step = random.uniform(-1, 1) / ((fitness - last.fitness || 0) + 1e-9);
      for (let at = 0; at < position.length; at++) position[at] += step * Math.abs(position[at] - worst[at]);
    }
  }
}

/** A scrounger lands by the leading producer, off by the mean of their distances under random signs. */
function follow(position: Float64Array, leader: Float64Array, random: Random): void {
  let sum = 0;
  for (let at = 0; at < position.length; at++) {
    sum += Math.abs(position[at] - leader[at]) * (2 * random.integer(2) - 1);
  }
  for (let at = 0; at < position.length; at++) position[at] = leader[at] + sum / position.length;
}
