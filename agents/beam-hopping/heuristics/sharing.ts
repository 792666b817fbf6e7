// The spectrum-sharing stages: the paper's Algorithm 3 and its two baselines.
import { geneticSearch } from "../../solvers/genetic.js";
import { sparrowSearch } from "../../solvers/sparrow-search.js";
import { SharingProblem } from "./sharing-problem.js";
import type { SharingInput } from "./stages.js";

// The paper gives no settings. Both searches get 160 evaluations.
const SPARROWS = { population: 10, iterations: 10, localSearches: 5, producers: 2, spectators: 1 };
const GENETIC = { population: 16, generations: 10, mutationRate: 0.01 };

export function noSharing({ illumination }: SharingInput): Uint8Array {
  return new Uint8Array(illumination.length);
}

/** Algorithm 3. */
export function sparrowSharing(input: SharingInput): Uint8Array {
  const problem = new SharingProblem(input);
  const { bits } = sparrowSearch(problem.size, (tried) => problem.fitness(tried), SPARROWS, input.random);
  return problem.complete(problem.isFeasible(bits) ? bits : bits.fill(0));
}

/** The cell with the longest queue takes all the slots that it can, then the next. */
export function greedySharing(input: SharingInput): Uint8Array {
  const problem = new SharingProblem(input);
  return problem.complete(new Uint8Array(problem.size));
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
