import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { choiceGradient } from "./choice-gradient.js";

test("following the gradient ends with the set that brute force finds, where users' values add up", () => {
  const random = new Random(0, "test");
  const worths = Array.from({ length: 10 }, () => random.next());
  let scores = worths.map(() => random.normal());
  const ranked = (values: number[]) => [...values.keys()].sort((a, b) => values[b] - values[a]);
  const bestOf = (values: number[]) => new Set(ranked(values).slice(0, 3));
  expect(bestOf(scores)).not.toEqual(bestOf(worths));
  for (let step = 0; step < 2000; step++) {
    const order = ranked(scores);
    const changeOf = (leaving: number, entering: number) => worths[order[entering]] - worths[order[leaving]];
    const gradient = choiceGradient(
      order.map((user) => scores[user]),
      3,
      4,
      random,
      changeOf,
    );
    scores = scores.map((score, user) => score + gradient[order.indexOf(user)]);
  }
  expect(bestOf(scores)).toEqual(bestOf(worths));
});

test("with a beam for everybody there is nothing to try", () => {
  expect(choiceGradient([2, 1], 2, 8, new Random(0, "test"), () => Number.NaN)).toEqual([0, 0]);
});
