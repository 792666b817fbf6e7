import type { Random } from "../../env/core/random.js";

export interface GeneticProblem {
  /** [genes] each gene takes a value from 0 to one below its count: 2 for a binary gene. */
  valueCounts: ArrayLike<number>;
  /** Higher is better. It may repair `genes` in place, and must not keep them. */
  fitness(genes: Int32Array): number;
  /** Known solutions that join the first generation. */
  seeds?: readonly ArrayLike<number>[];
}

export interface GeneticSettings {
  population: number;
  generations: number;
  /** The chance that a child has two parents; 0.8 by default. */
  crossoverRate?: number;
  /** The chance that each gene changes; one gene a child by default. */
  mutationRate?: number;
}

interface Individual {
  genes: Int32Array;
  fitness: number;
}

/** A genetic search with binary tournaments, two-point crossover, and the best one always kept. */
export function geneticSearch(
  problem: GeneticProblem,
  settings: GeneticSettings,
  random: Random,
): Individual {
  const { valueCounts, seeds = [] } = problem;
  const { length } = valueCounts;
  const { generations, crossoverRate = 0.8, mutationRate = 1 / Math.max(2, length) } = settings;
  const size = Math.max(2, settings.population, seeds.length);
  const blank = (): Individual[] => {
    const pool = new Int32Array(size * length);
    return Array.from({ length: size }, (_, at) => ({
      genes: pool.subarray(at * length, (at + 1) * length),
      fitness: 0,
    }));
  };
  let [parents, children] = [blank(), blank()];
  const tournament = (): Int32Array => {
    const first = random.pick(parents);
    const second = random.pick(parents);
    return first.fitness >= second.fitness ? first.genes : second.genes;
  };

  for (const [at, individual] of parents.entries()) {
    for (let gene = 0; gene < length; gene++) {
      individual.genes[gene] = at < seeds.length ? seeds[at][gene] : random.integer(valueCounts[gene]);
    }
    individual.fitness = problem.fitness(individual.genes);
  }
  for (let generation = 0; generation < generations; generation++) {
    const elite = fittest(parents);
    children[0].genes.set(elite.genes);
    children[0].fitness = elite.fitness;
    for (let at = 1; at < size; at++) {
      const { genes } = children[at];
      genes.set(tournament());
      if (random.next() < crossoverRate) cross(genes, tournament(), random);
      mutate(genes, valueCounts, mutationRate, random);
      children[at].fitness = problem.fitness(genes);
    }
    [parents, children] = [children, parents];
  }
  const { genes, fitness } = fittest(parents);
  return { genes: genes.slice(), fitness };
}

function fittest(population: Individual[]): Individual {
  return population.reduce((best, other) => (other.fitness > best.fitness ? other : best));
}

function cross(genes: Int32Array, other: Int32Array, random: Random): void {
  const cut = random.integer(genes.length + 1);
  const otherCut = random.integer(genes.length + 1);
  const end = Math.max(cut, otherCut);
  for (let gene = Math.min(cut, otherCut); gene < end; gene++) genes[gene] = other[gene];
}

/** Jumps from one mutated gene to the next by geometric draws, which saves a draw for every gene. */
function mutate(genes: Int32Array, valueCounts: ArrayLike<number>, rate: number, random: Random): void {
  if (rate <= 0) return;
  const logKeep = Math.log(1 - rate);
  for (let gene = -1; ; ) {
    gene += 1 + Math.floor(Math.log(1 - random.next()) / logKeep);
    if (gene >= genes.length) return;
    genes[gene] = (genes[gene] + 1 + random.integer(valueCounts[gene] - 1)) % valueCounts[gene];
  }
}
