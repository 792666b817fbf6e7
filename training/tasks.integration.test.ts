import { expect, test } from "vitest";
import { ENV_AGENTS } from "../agents/builtin.js";
import { savedRun, TOY_GRAPH_ENV, trainQuickly } from "./toy-graph.fixture.js";

const tasks = Object.entries(ENV_AGENTS).flatMap(([env, { graphs: list }]) =>
  env === TOY_GRAPH_ENV ? [] : list.map((task) => [env, task.name, task] as const),
);

// A resumed run has new environments and builders, as another thread would, so hidden state shows here.
test.each(tasks)(
  "%s, %s: a run resumed at every iteration equals an unbroken one",
  async (env, policy, task) => {
    const [{ scenario, set }] = task.recipe.validation;
    const recipe = {
      imitationIterations: 2,
      ...(task.evolutionRecipe && {
        valueIterations: task.createValueProbe ? 2 : 0,
        evolutionIterations: 1,
        distillationIterations: task.createSearch ? 1 : 0,
      }),
      lanes: 2,
      leadInSteps: 1,
      branchesPerLane: 1,
      samplesPerBranch: 2,
      horizonSteps: 1,
      validationEpisodes: 1,
    };
    const request = { env, policy, scenario, set: { ...set, steps: 3 }, recipe };
    const last = task.createValueProbe ? 6 : 4;
    const unbroken = await trainQuickly({ ...request, iterations: last });
    const { out } = await trainQuickly({ ...request, iterations: 1 });
    const early = savedRun(out).state.weights;
    for (let iterations = 2; iterations <= last; iterations++)
      await trainQuickly({ env, out, resume: true, iterations });
    expect(savedRun(out).state.weights).not.toBe(early);
    expect(savedRun(out)).toEqual(savedRun(unbroken.out));
  },
);

test("a run that ends with its values says that a setting of evolution has no effect", async () => {
  const notices: string[] = [];
  const recipe = { noise: 0.3, lanes: 1, validationEpisodes: 1 };
  const request = { env: "BeamFrequency-v0", set: { steps: 2 }, iterations: 1, recipe };
  await trainQuickly({ ...request, onNotice: (notice) => notices.push(notice) });
  expect(notices.join()).toMatch(/noise has no effect before iteration 500/);
});
