import { expect, test } from "vitest";
import { readCheckpoint } from "../agents/networks/checkpoint.js";
import { registerGraph } from "../agents/networks/gnn/own-graph.js";
import { type NetworkSpec, registerNetwork } from "../agents/networks/own-network.js";
import { Box, defineEnv, register } from "../env/index.js";
import { evaluate } from "../eval/evaluate.js";
import { registerAlgorithm } from "./algorithms/registry.js";
import { trainQuickly } from "./toy-graph.fixture.js";

// Each step has three uniform prizes: a blind choice gets 1/2, and the best 3/4.
const env = "OwnParts-v0";
const draw = (random: any) => [0, 1, 2].map(() => random("prizes").next());
register(
  defineEnv({
    id: env,
    settings: { steps: 30 },
    observationSpace: () => new Box("float64", [3], 0, 1),
    actionSpace: () => new Box("int32", [1], 0, 2),
    start: ({ random }) => ({ prizes: draw(random), total: 0 }),
    advance(state, [taken], { random }) {
      const prize = state.prizes[taken];
      Object.assign(state, { prizes: draw(random), total: state.total + prize });
      return { prize };
    },
    observe: ({ prizes }) => prizes,
    rewards: { prize: ({ prize }) => prize },
    metrics: { prize: { better: "higher", compute: (state, { step }) => state.total / Math.max(1, step) } },
  }),
);
const bestOf = (scores: ArrayLike<number>) => [Array.from(scores).indexOf(Math.max(...Array.from(scores)))];

/** It starts by preferring the first prize to the best. */
const linear: NetworkSpec = {
  name: "linear",
  sizes: { terms: 2 },
  tensors: ({ terms }) => [{ name: "weights", shape: [terms], mean: [0, 0.2] }],
  create: (_, { weights }) => ({
    act: (prizes) => bestOf([0, 1, 2].map((at) => weights[0] * prizes[at] + weights[1] * Number(at === 0))),
  }),
  recipe: { iterations: 25, lanes: 2, evolutionLearningRate: 0.05 },
};
registerGraph(env, {
  nodeFeatures: ["prize"],
  decisions: {},
  costs: ["worth"],
  nodes: (prizes) => [0, 1, 2].map((at) => ({ features: [prizes[at]] })),
  act: (_observation, _choose, _scenario, _teacher, { worth }) => bestOf(worth),
  recipe: { iterations: 15, lanes: 2 },
});
registerNetwork(env, linear);
registerAlgorithm({
  name: "coordinates",
  settings: { probe: 0.3 },
  learningRate: 0.05,
  gradient(rollouts, weights) {
    const episode = rollouts.newEpisode();
    const costAt = (index: number, by: number) =>
      rollouts.costsOf(episode, [weights.with(index, weights[index] + by)])[0];
    const probe = rollouts.settings.probe as number;
    return { gradient: weights.map((_, index) => costAt(index, probe) - costAt(index, -probe)) };
  },
});
registerAlgorithm({ name: "broken", gradient: () => ({ gradient: Float32Array.of(Number.NaN) }) });

test.each([
  ["a graph's own costs", { policy: "gnn" }, ["costs.hidden", "costs.output"]],
  ["a network of one's own", { policy: "linear", network: { terms: 3 } }, ["weights"]],
  [
    "an algorithm of one's own",
    { policy: "linear", recipe: { stages: "coordinates:20", probe: 0.25 } },
    ["weights"],
  ],
])("%s learn to take the best prize", async (_, request, tensors) => {
  const { out, validation } = await trainQuickly({ env, ...request });
  const { results } = await evaluate({ env, agents: [out] });
  expect(validation.initial).toBeLessThan(0.58);
  expect(results[0].metrics.prize.mean).toBeGreaterThan(0.71);
  expect(Object.keys(readCheckpoint(out).tensors)).toEqual(tensors);
});

test("bad parts are refused by name", async () => {
  expect(() => registerNetwork(env, linear)).toThrow('has a network "linear" already');
  expect(() => registerNetwork(env, { name: "bare" } as any)).toThrow("needs a name, and the functions");
  expect(() =>
    registerAlgorithm({ name: "evolution", gradient: () => ({ gradient: Float32Array.of() }) }),
  ).toThrow("already");
  await expect(trainQuickly({ env, policy: "linear", network: { terms: 0.5 } })).rejects.toThrow(
    /linear: for the sizes {"terms":0.5}/,
  );
  await expect(trainQuickly({ env, policy: "linear", recipe: { stages: "broken:1" } })).rejects.toThrow(
    "broken must give { gradient }, with 2 finite",
  );
});
