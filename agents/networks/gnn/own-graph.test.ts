import { join } from "node:path";
import { expect, test } from "vitest";
import { Box, defineEnv, make, register } from "../../../env/index.js";
import { evaluate } from "../../../eval/evaluate.js";
import { temporaryFolder } from "../../../eval/queues.fixture.js";
import { train } from "../../../training/train.js";
import { GraphObservation, PriorityAction } from "../../learner/wrappers.js";
import { makeAgent } from "../../registry.js";
import { type GraphSpec, registerGraph } from "./own-graph.js";

const SPEC: GraphSpec = {
  nodeFeatures: ["prize"],
  neighbours: 1,
  decisions: { take: [] },
  maxNodes: () => 4,
  nodes: (prizes) => [0, 1, 2].map((at) => ({ features: [prizes[at]], links: [{ to: (at + 1) % 3 }] })),
  act: (_, choose, _scenario, teacher) => [
    choose(
      "take",
      [0, 1, 2].map((node) => ({ node, taught: teacher?.[0] === node })),
    )!.node,
  ],
  agents: { best: () => ({ act: (prizes) => [prizes.indexOf(Math.max(...prizes))] }) },
};
let made = 0;

/** Each step has three uniform prizes: a blind choice gets 1/2, and the best 3/4. */
function registerPrizes(changes: Partial<GraphSpec> = {}): string {
  const id = `Prizes${made++}-v0`;
  const draw = (random: any) => [0, 1, 2].map(() => random("prizes").next());
  register(
    defineEnv({
      id,
      settings: { steps: 40 },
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
      metrics: { prize: { better: "higher", compute: ({ total }) => total / 40 } },
    }),
  );
  registerGraph(id, { ...SPEC, ...changes });
  return id;
}

test.each(["best", undefined])("the GNN learns a registered graph, with the teacher %s", async (teacher) => {
  const env = registerPrizes({ recipe: { teacher, lanes: 1, horizonSteps: 1, branchesPerLane: 8 } });
  const out = join(temporaryFolder(), "run");
  await train({ env, out, iterations: 12, backend: "wasm", curves: false });
  const { results } = await evaluate({ env, agents: [out, "gnn-untrained", "best"], episodes: 3 });
  const [trained, untrained, best] = results.map(({ metrics }) => metrics.prize.mean);
  expect(trained).toBeGreaterThan(0.95 * best);
  expect(untrained).toBeLessThan(0.9 * best);
});

test("it also gives priorities and a padded graph", () => {
  const base = make(registerPrizes());
  const prizes = base.reset({ seed: 0 }).observation as Float64Array;
  const env = new GraphObservation(new PriorityAction(base));
  const { nodes, neighbours, action_mask } = env.reset({ seed: 0 }).observation;
  expect(nodes).toEqual(Float32Array.of(...prizes, 0));
  expect([...neighbours, ...action_mask]).toEqual([1, 2, 0, -1, 1, 1, 1, 0]);
  expect(env.step([0, 0.5, 0.2, 1]).reward).toBe(prizes[1]);
});

test.each<[Partial<GraphSpec>, string]>([
  [{ nodes: () => [{ features: [1, 2] }] }, "node 0 has 2 features, but 1 are named: [prize]"],
  [{ nodes: () => [{ features: [Number.NaN] }] }, '"prize" of node 0 is NaN'],
  [{ nodes: () => [{ features: [1] }] }, 'a candidate of "take" names node 1'],
  [{ neighbours: 0 }, "node 0 has 1 links. Raise neighbours"],
  [{ decisions: { takes: [] } }, 'Did you mean "takes"'],
  [{ decisions: {} }, "needs decisions"],
])("a faulty graph is explained: %#", async (changes, message) => {
  const play = async () => {
    const env = make(registerPrizes(changes));
    (await makeAgent("gnn-untrained", env)).act(env.reset().observation);
  };
  await expect(play()).rejects.toThrow(message);
});
