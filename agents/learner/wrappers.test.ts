import { describe, expect, test } from "vitest";
import { BUILTIN_ENVIRONMENTS } from "../../env/builtin.js";
import { registerToy } from "../../env/core/toy.fixture.js";
import { FlattenAction, FlattenObservation, make, makeVec, Random, TimeLimit } from "../../env/index.js";
import { makeAgent } from "../registry.js";
import { GraphObservation, PriorityAction, SatelliteAgents } from "./wrappers.js";

const SMALL: Record<string, object> = {
  "BeamFrequency-v0": { set: { servingSatellites: 2, "users.count": 40 } },
  "BeamHopping-v0": { scenario: "paper-sharing", set: { slots: 10, "sharing.clustersPerCell": 2 } },
  "BeamDirection-v0": { set: { "users.count": 10, "satellites.beams": 2 } },
  "BeamPlacement-v0": { scenario: "paper-small" },
  "BeamConstellation-v0": { set: { "users.country": "Luxembourg" } },
  "BeamConstellation-v1": { set: { "users.country": "Samoa", "traffic.loadMbps": null } },
};
const STEPS = 4;

describe.each(BUILTIN_ENVIRONMENTS.map(({ id }) => id))("%s", (id) => {
  const base = make(id, { ...SMALL[id], strict: true });

  test("any priorities are feasible, and the graph stays in its space and among its own rows", () => {
    const env = new GraphObservation(new PriorityAction(base));
    const [nodes, features] = env.observationSpace.fields.nodes.shape;
    expect(env.featureNames.nodes).toHaveLength(features);
    const random = new Random(1, "test");
    const first = env.reset({ seed: 1 }).observation;
    const copy = structuredClone(first);
    const constants = [0, -1, 1e30].map((priority) => new Array(nodes).fill(priority));
    let open = 0;
    for (const action of [...constants, env.actionSpace.sample(random), env.actionSpace.sample(random)]) {
      const { observation } = env.step(action);
      expect(env.observationSpace.contains(observation)).toBe(true);
      const k = observation.neighbours.length / nodes;
      expect(observation.neighbours.some((row, link) => row === Math.floor(link / k))).toBe(false);
      expect(observation.neighbours.some((row) => row >= 0)).toBe(true);
      expect(observation.nodes.every((value) => Math.abs(value) < 10)).toBe(true);
      open += observation.action_mask.filter(Boolean).length;
    }
    expect(open).toBeGreaterThan(0);
    expect(first).toEqual(copy);
  });

  test("priorities change the action, but not those of masked nodes", () => {
    const priorities = new PriorityAction(base);
    const env = new GraphObservation(priorities);
    env.reset({ seed: 2 });
    const mask = env.step(priorities.actionSpace.zeros()).observation.action_mask;
    const drawn = env.actionSpace.sample(new Random(2, "test"));
    expect(priorities.decode(drawn)).not.toEqual(priorities.decode(priorities.actionSpace.zeros()));
    expect(priorities.decode(drawn.map((priority, node) => priority * mask[node]))).toEqual(
      priorities.decode(drawn),
    );
  });

  test("a new environment continues a snapshot identically, with the wrappers in the other order", () => {
    const env = new GraphObservation(new PriorityAction(base));
    const other = new PriorityAction(new GraphObservation(make(id, SMALL[id])));
    const random = new Random(3, "test");
    env.reset({ seed: 3 });
    const { observation } = env.step(env.actionSpace.sample(random));
    expect(other.restore(env.snapshot())).toEqual(observation);
    const action = env.actionSpace.sample(random);
    expect(other.step(action)).toEqual(env.step(action));
  });

  test("through the search decoder, zeros give decoder-only's actions, and other priorities other feasible ones", async () => {
    const env = new PriorityAction(base, { decoder: "search" });
    const agent = await makeAgent("decoder-only", base);
    const zeros = env.actionSpace.zeros();
    const random = new Random(5, "test");
    let { observation } = env.reset({ seed: 5 });
    const start = env.snapshot();
    const steps = id === "BeamPlacement-v0" ? Infinity : 2;
    const actions: unknown[] = [];
    for (let ended = false; !ended && actions.length < steps; ) {
      actions.push(agent.act(observation));
      expect(env.decode(zeros)).toEqual(actions.at(-1));
      ({ observation, terminated: ended } = env.step(zeros));
    }
    env.restore(start);
    const others = [0, 1].map(() => {
      const drawn = env.actionSpace.sample(random);
      const action = env.decode(drawn);
      env.step(drawn);
      return action;
    });
    expect(others).not.toEqual(actions.slice(0, 2));
    const twin = new PriorityAction(make(id, SMALL[id]), { decoder: "search" });
    twin.restore(JSON.parse(JSON.stringify(env.snapshot())));
    expect(env.actionSpace.contains(env.encode(actions[0]))).toBe(true);
    expect(twin.step(zeros)).toEqual(env.step(zeros));
  });

  test("any satellites' bids are feasible, and bids without coverage count for nothing", () => {
    const env = new SatelliteAgents(new GraphObservation(base));
    const random = new Random(4, "test");
    let { observation } = env.reset({ seed: 4 });
    for (let step = 0; step < STEPS; step++) {
      const { linkQuality } = observation;
      const [bids, before] = [env.actionSpace.sample(random), env.snapshot()];
      const result = env.step(bids);
      env.restore(before);
      expect(env.step(bids.map((bid, link) => (linkQuality[link] > 0 ? bid : 1)))).toEqual(result);
      observation = result.observation;
      expect(env.observationSpace.contains(observation)).toBe(true);
      expect(linkQuality.some((quality) => quality > 0)).toBe(true);
    }
  });
});

test.each([
  ["BeamFrequency-v0", { scenario: "loaded", set: { planLeadSteps: 2, "csi.errorDb": 1 } }],
  ["BeamHopping-v0", { set: { slots: 10, planLeadSteps: 1 } }],
  ["BeamRevisit-v0", { scenario: "loaded", reward: "backlog", set: { "traffic.loadMbps": 300_000 } }],
])(
  "with other settings, the search decoder of %s follows decoder-only and the priorities",
  async (id, options) => {
    const env = new PriorityAction(make(id, { ...options, strict: true }), { decoder: "search" });
    const { observation } = env.reset({ seed: 0 });
    const neutral = env.decode(env.actionSpace.zeros());
    expect(neutral).toEqual((await makeAgent("decoder-only", env.inner)).act(observation));
    const drawn = env.actionSpace.sample(new Random(0, "test"));
    const gained = env.encode(env.decode(drawn));
    expect(gained.reduce((sum, gain, node) => sum + gain * drawn[node], 0)).toBeGreaterThan(0);
  },
);

test("the beams go to the waiting users of highest priority", () => {
  const env = new PriorityAction(make("BeamFrequency-v0", { set: { "traffic.loadMbps": 200_000 } }));
  const { queueBits } = env.reset({ seed: 0 }).observation;
  const priorities = env.actionSpace.sample(new Random(0, "test"));
  const waiting = [...queueBits.keys()].filter((user) => queueBits[user] > 0);
  const highest = waiting.sort((a, b) => priorities[b] - priorities[a]).slice(0, env.facts.beams);
  expect([...env.decode(priorities).beamUser]).toEqual(highest);
});

test("works among other wrappers and in a vector, and says what is wrong", () => {
  const id = "BeamFrequency-v0";
  const zeros = new Float32Array(96);
  const plain = new PriorityAction(make(id));
  expect(() => plain.step(zeros)).toThrow("Call reset() before step()");
  plain.reset({ seed: 5 });
  expect(() => plain.step([0])).toThrow("action must have 96 numbers");
  expect(() => plain.step(zeros.with(3, Number.NaN))).toThrow("action[3] is NaN");
  const envs = makeVec(id, {
    count: 2,
    wrap: (env) => new GraphObservation(new PriorityAction(new FlattenObservation(new TimeLimit(env, 9)))),
  });
  envs.reset({ seed: 4 });
  expect(envs.step([zeros, zeros]).info[1]).toEqual(plain.step(zeros).info);
  expect(() => new PriorityAction(new FlattenAction(make(id)))).toThrow("Put it inside");
  expect(() => new PriorityAction(make(id), { decoder: "serch" as never })).toThrow('Did you mean "search"');
  expect(() => new GraphObservation(make(registerToy()))).toThrow("has no priorities and no graph");
});
