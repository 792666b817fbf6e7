import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { anneal } from "./annealing.js";

test("annealing finds the ground state of small spin glasses that brute force finds", () => {
  const spins = 9;
  for (let seed = 0; seed < 10; seed++) {
    const random = new Random(seed, "glass");
    const coupling = Array.from({ length: spins * spins }, () => random.normal());
    const sign = (state: number, spin: number) => 2 * ((state >> spin) & 1) - 1;
    const cost = (state: number) =>
      coupling.reduce(
        (sum, j, at) => sum + j * sign(state, at % spins) * sign(state, Math.floor(at / spins)),
        0,
      );
    const optimum = Math.min(...Array.from({ length: 2 ** spins }, (_, state) => cost(state)));
    const found = anneal(
      { initial: 0, cost, neighbour: (state, draw) => state ^ (1 << draw.integer(spins)) },
      { iterations: 1500, firstTemperature: 10, lastTemperature: 0.5 },
      random,
    );
    expect(found.cost).toBeCloseTo(optimum, 9);
    expect(cost(found.state)).toBe(found.cost);
  }
});

test("annealing climbs out of a local minimum only when it is warm", () => {
  const costs = [1, 3, 3, 0];
  const run = (temperature: number) =>
    anneal(
      { initial: 0, cost: (at) => costs[at], neighbour: (at) => Math.min(3, at + 1) },
      { iterations: 50, firstTemperature: temperature, lastTemperature: temperature },
      new Random(0, "test"),
    ).state;
  expect([run(1e-6), run(5)]).toEqual([0, 3]);
});
