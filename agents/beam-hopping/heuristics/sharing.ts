// The spectrum-sharing stages: the paper's Algorithm 3 and its two baselines.
import { Random } from "../../../env/core/random.js";
import { geneticSearch } from "../../solvers/genetic.js";
import { type SparrowSettings, sparrowSearch } from "../../solvers/sparrow-search.js";
import { SharingProblem } from "./sharing-problem.js";
import type { SharingInput } from "./stages.js";

// The paper gives no settings. The sparrows get 38 evaluations, as 160 carry no more; the genetic search gets 166.
const SPARROWS = { population: 6, iterations: 4, localSearches: 2, producers: 2, spectators: 1 };
const GENETIC = { population: 16, generations: 10, mutationRate: 0.01 };

export function noSharing({ illumination }: SharingInput): Uint8Array {
  return new Uint8Array(illumination.length);
}

/**
 * Algorithm 3, with every sparrow repaired, as next to none is feasible as drawn. Its result stands only if it is
 * fitter than the final fill alone, and sends no less.
 */
export function sparrowSharing(input: SharingInput, settings: SparrowSettings = SPARROWS): Uint8Array {
  const problem = new SharingProblem(input);
  const plain = problem.fill(new Uint8Array(problem.size));
  // Nothing is left queued, so no sparrow could be fitter.
  if (plain.fitness === 0) return plain.sharing;
  // A stream of its own, so that the handovers are drawn alike under every sharing rule.
  const random = new Random(input.observation.epoch[0], "sparrows");
  const { bits } = sparrowSearch(problem.size, (tried) => problem.repair(tried), settings, random);
  const found = problem.fill(bits);
  return (found.fitness > plain.fitness && found.sentMbit >= plain.sentMbit ? found : plain).sharing;
}

/** The last step of Algorithm 3 alone: slot by slot, every lit cell that fits. */
export function plainSharing(input: SharingInput): Uint8Array {
  const problem = new SharingProblem(input);
  return problem.fill(new Uint8Array(problem.size)).sharing;
}

/** The cell with the longest queue takes all the slots that it can, then the next. */
export function greedySharing(input: SharingInput): Uint8Array {
  const problem = new SharingProblem(input);
  return problem.fill(new Uint8Array(problem.size), problem.byQueue()).sharing;
}

/** Every individual is repaired, and the first ones range from sparse to dense: few would be feasible otherwise. */
export function geneticSharing(input: SharingInput): Uint8Array {
  const { random } = input;
  const problem = new SharingProblem(input);
  const seeds = Array.from({ length: GENETIC.population }, (_, individual) =>
    new Uint8Array(problem.size).map(() => Number(random.next() < (individual + 0.5) / GENETIC.population)),
  );
  const valueCounts = new Int32Array(problem.size).fill(2);
  const { genes } = geneticSearch(
    { valueCounts, seeds, fitness: (bits) => problem.repair(bits) },
    GENETIC,
    random,
  );
  return problem.toSharing(genes);
}
