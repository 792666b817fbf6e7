import type { Random } from "../../env/core/random.js";

export interface AnnealingProblem<State> {
  initial: State;
  cost(state: State): number;
  /** A new state near `state`, which it leaves unchanged. */
  neighbour(state: State, random: Random): State;
}

export interface AnnealingSettings {
  iterations: number;
  /** In units of cost, both above 0. The temperature falls geometrically from one to the other. */
  firstTemperature: number;
  lastTemperature: number;
}

/** Simulated annealing with the Metropolis rule. Gives the cheapest state that it met. */
export function anneal<State>(
  problem: AnnealingProblem<State>,
  settings: AnnealingSettings,
  random: Random,
): { state: State; cost: number } {
  const { iterations, firstTemperature, lastTemperature } = settings;
  const cooling = (lastTemperature / firstTemperature) ** (1 / Math.max(1, iterations - 1));
  let current = { state: problem.initial, cost: problem.cost(problem.initial) };
  let best = current;
  let temperature = firstTemperature;
  for (let iteration = 0; iteration < iterations; iteration++, temperature *= cooling) {
    const state = problem.neighbour(current.state, random);
    const cost = problem.cost(state);
    if (cost > current.cost && random.next() >= Math.exp((current.cost - cost) / temperature)) continue;
    current = { state, cost };
    if (cost < best.cost) best = current;
  }
  return best;
}
