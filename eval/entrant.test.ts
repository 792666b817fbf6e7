import { expect, test } from "vitest";
import { makeAgent } from "../agents/registry.js";
import { FlattenAction, make } from "../env/index.js";
import { evaluate } from "./evaluate.js";
import { registerQueues } from "./queues.fixture.js";

const env = registerQueues();
/** What the built-in `steady` does. */
const steady = ({ backlog }: any) => ({ queue: [backlog.indexOf(Math.max(...backlog))], effort: [0.5, 0.5] });

test("a program's own agents, in every form, score as the built-in one that they copy", async () => {
  const flat = new FlattenAction(make(env));
  const agents = {
    original: "steady",
    function: steady,
    async: async (observation: any) => steady(observation),
    factory: ({ scenario }: any) => scenario.queues && { act: steady },
    object: await makeAgent("steady", make(env)),
    created: { create: async () => ({ act: steady }) },
    wrapped: {
      act: (seen: any) => flat.encode(steady(seen)),
      wrap: (inner: any) => new FlattenAction(inner),
    },
  };
  const { results, bestHeuristic, command } = await evaluate({
    env,
    agents,
    episodes: 3,
    baseline: "function",
  });
  expect(results.map(({ agent }) => agent)).toEqual(Object.keys(agents));
  for (const { episodes } of results) expect(episodes).toEqual(results[0].episodes);
  expect(results.map(({ kind }) => kind).slice(0, 2)).toEqual(["heuristic", "external"]);
  expect(bestHeuristic).toBe("original");
  expect(command).toMatch(/--agents steady --episodes 3 --seed 0 # and from a program: "function"/);
});

test("a function in a list has its own name, and an object is reset with each seed", async () => {
  const seeds: number[] = [];
  const counting = { name: "counting", act: steady, reset: (seed: number) => seeds.push(seed) };
  const { results } = await evaluate({ env, agents: [steady, counting, "lazy"], episodes: 2, seed: 5 });
  expect(results.map(({ agent }) => agent)).toEqual(["steady", "counting", "lazy"]);
  expect(seeds).toEqual([5, 6]);
});

test("a reward as a function sets the return, and no metric", async () => {
  const request = { env, agents: ["steady"], episodes: 2 };
  const [own, named] = [await evaluate({ ...request, reward: () => 2 }), await evaluate(request)];
  expect(own.reward).toBe("custom");
  expect(own.results[0].return.mean).toBe(2 * own.results[0].episodes[0].steps);
  expect(own.results[0].metrics).toEqual(named.results[0].metrics);
});

test.each([
  [{ bad: () => ({ queue: [99], effort: [0, 0] }) }, /Agent "bad", seed 0: action\.queue\[0\] is 99/],
  [{ bad: ({ scenario }: any) => scenario.no.field }, /Agent "bad".*Given the environment instead.*'field'/],
  [{ bad: { create: () => ({}) } }, /must give \{ act \}/],
  [{ bad: 7 }, /"bad" must be a name, a path, a function/],
  [[steady, "steady"], /named twice/],
])("explains a faulty agent: %#", async (agents: any, message) => {
  await expect(evaluate({ env, agents, episodes: 1 })).rejects.toThrow(message);
});

test("an agent that edits its view, or the environment that it wraps, changes no other's episodes", async () => {
  const shorten = (given: any) => Object.assign(given.scenario, { steps: 1 }) && given;
  const agents = {
    viewing: (view: any) => shorten(view) && { act: steady },
    wrapping: { wrap: shorten, act: steady },
    plain: { act: steady },
  };
  const { results, scenario } = await evaluate({ env, agents, episodes: 2, set: { steps: 5 } });
  expect(results.map(({ episodes }) => episodes[1].steps)).toEqual([5, 1, 5]);
  expect(scenario).toMatchObject({ steps: 5 });
});
