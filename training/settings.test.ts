import { expect, test } from "vitest";
import { learningRateAt, phaseAt } from "./schedule.js";
import { resolveSettings } from "./settings.js";

function phasesOf(recipe: Record<string, unknown>): string[] {
  const settings = resolveSettings({ recipe });
  return [...new Set(Array.from({ length: settings.iterations }, (_, at) => phaseAt(at, settings)))];
}

test("a teacher or a setting of policy gradient gets the phases that read it", () => {
  expect(phasesOf({})).toEqual(["value"]);
  expect(phasesOf({ iterations: 600 })).toEqual(["value", "evolve"]);
  expect(phasesOf({ teacher: "matching-sca" })).toEqual(["imitate", "correct", "reinforce"]);
  expect(phasesOf({ imitationIterations: 0, learningRate: 0.01 })).toEqual(["reinforce"]);
  expect(phasesOf({ teacher: "matching-sca", imitationIterations: 4 })).toContain("imitate");
  expect(phasesOf({ discount: 0.5, evolutionIterations: 10, iterations: 510 })).toContain("evolve");
});

test("the learning rate falls to a tenth through the values, also in a run that ends before them", () => {
  const ratesOf = (recipe: Record<string, number>, iterations: number[]) => {
    const settings = resolveSettings({
      recipe: { valueLearningRate: 1, evolutionLearningRate: 0.5, ...recipe },
    });
    return iterations.map((iteration) => Number(learningRateAt(iteration, settings).toFixed(3)));
  };
  expect(ratesOf({ valueIterations: 10, iterations: 30 }, [0, 5, 10, 20, 99])).toEqual([
    1, 0.55, 0.5, 0.275, 0.05,
  ]);
  expect(ratesOf({ valueIterations: 100, iterations: 10 }, [0, 5, 10])).toEqual([1, 0.55, 0.1]);
});
