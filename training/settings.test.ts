import { expect, test } from "vitest";
import { phaseAt } from "./schedule.js";
import { resolveSettings } from "./settings.js";

function phasesOf(recipe: Record<string, unknown>): string[] {
  const settings = resolveSettings({ recipe });
  return [...new Set(Array.from({ length: settings.iterations }, (_, at) => phaseAt(at, settings)))];
}

test("a teacher or a setting of policy gradient gets the phases that read it", () => {
  expect(phasesOf({})).toContain("evolve");
  expect(phasesOf({ teacher: "matching-sca" })).toEqual(["imitate", "correct", "reinforce"]);
  expect(phasesOf({ imitationIterations: 0, learningRate: 0.01 })).toEqual(["reinforce"]);
  expect(phasesOf({ teacher: "matching-sca", imitationIterations: 4 })).toContain("imitate");
  expect(phasesOf({ discount: 0.5, evolutionIterations: 10 })).toContain("evolve");
});
