import { expect, test } from "vitest";
import { readCheckpoint } from "../agents/networks/checkpoint.js";
import { unpackFloats } from "../agents/networks/model.js";
import { evaluate } from "../eval/evaluate.js";
import { resolveSettings } from "./settings.js";
import { turnAt } from "./stages.js";
import { costToyGraph, TOY_GRAPH_ENV as env, savedRun, trainQuickly } from "./toy-graph.fixture.js";

const policy = costToyGraph.name;

test("evolution alone, with no teacher, learns costs that hold on unseen seeds and more queues", async () => {
  const { out } = await trainQuickly({ policy });
  const set = { queues: 6, steps: 20, "traffic.mean": 0.3 };
  const { results } = await evaluate({ env, agents: ["gnn-untrained", out, "longest"], set });
  const [untrained, trained, longest] = results.map(({ metrics }) => metrics.sent.mean);
  expect(trained).toBeGreaterThan(1.5 * untrained);
  expect(trained).toBeGreaterThan(0.95 * longest);
});

test("rounds of distillation and evolution resume to the weights of an unbroken run", async () => {
  const request = { policy, recipe: { distillationIterations: 1, evolutionIterations: 2, iterations: 6 } };
  const settings = resolveSettings({ env, ...request });
  const round = ["distil", "evolve", "evolve"];
  expect([0, 1, 2, 3, 4, 5].map((at) => turnAt(at, settings).algorithm.phase)).toEqual([...round, ...round]);
  const unbroken = await trainQuickly(request);
  const { out } = await trainQuickly({ ...request, iterations: 1 });
  const seen = new Set();
  for (const iterations of [2, 3, 4, 5, 6]) {
    await trainQuickly({ out, resume: true, iterations });
    seen.add(savedRun(out).state.weights);
  }
  expect(seen.size).toBe(5);
  expect(savedRun(out)).toEqual(savedRun(unbroken.out));
});

test("linear costs leave the hidden units out", async () => {
  const { out } = await trainQuickly({ policy, iterations: 3, recipe: { linearPrices: 1 } });
  const { tensors, state } = savedRun(out);
  const [hidden, output] = ["hidden", "output"].map((name) => ({ rows: tensors[`costs.${name}`].shape[0] }));
  const weights = unpackFloats(state.weights).slice(-output.rows);
  expect(weights.slice(0, hidden.rows).some((weight) => weight !== 0)).toBe(true);
  expect(new Set(weights.slice(hidden.rows))).toEqual(new Set([0]));
});

test("without evolution, a run has no cost network", async () => {
  const { out } = await trainQuickly({ policy, iterations: 1, recipe: { evolutionIterations: 0 } });
  const { architecture, tensors } = readCheckpoint(out);
  expect(architecture.costVersion).toBeUndefined();
  expect(Object.keys(tensors)).toContain("encoder.input");
  expect(Object.keys(tensors)).not.toContain("costs.output");
});

test.each([
  [{ recipe: { evolutionIterations: 5 } }, /cannot have evolution, as gnn has no costs/],
  [{ recipe: { distillationIterations: 5 } }, /has no search to distil/],
  [{ policy, recipe: { valueIterations: 5 } }, /has no values to learn/],
  [{ policy, recipe: { imitationIterations: 5 } }, /names no teacher/],
])("%j is refused", (request, message) => {
  expect(() => resolveSettings({ env, ...request })).toThrow(message);
});
