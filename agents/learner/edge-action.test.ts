import { expect, test } from "vitest";
import { make, makeVec, Random, TimeLimit } from "../../env/index.js";
import { makeAgent } from "../registry.js";
import { EdgeAction } from "./edge-action.js";
import { solvePower } from "./power.js";
import { GraphObservation } from "./wrappers.js";

const ID = "BeamFrequency-v0";
const SMALL = {
  servingSatellites: 2,
  beams: 3,
  "users.count": 30,
  "band.channels": 4,
  "band.channelsPerBeam": 2,
  steps: 6,
};
const allowed = (mask: Uint8Array) => [...mask.keys()].filter((action) => mask[action]);

test("any allowed edges are feasible, only they get power, and the observation follows them", () => {
  const env = new EdgeAction(make(ID, { scenario: "paper", set: SMALL, strict: true }));
  const { users, channels } = env.facts;
  const random = new Random(0, "test");
  let { observation } = env.reset({ seed: 0 });
  let [slots, litEdges] = [0, 0];
  for (let ended = false; !ended; ) {
    const { edges, edgeCoupling, action_mask } = observation;
    expect(env.observationSpace.contains(observation)).toBe(true);
    expect(env.actionMasks()).toEqual(action_mask);
    const coupling = env.coupling();
    const cell = random.integer(edges.length);
    let heard = 0;
    for (let aim = 0; aim < users; aim++)
      heard +=
        edges[aim * channels + (cell % channels)] * coupling[Math.floor(cell / channels) * users + aim];
    expect(edgeCoupling[cell]).toBeCloseTo(heard, 5);
    const step = env.step(random.pick(allowed(action_mask)));
    ({ observation, truncated: ended } = step);
    slots += step.info.slotsEnded;
    expect(step.reward !== 0).toBe(step.info.slotsEnded === 1);
    if (!step.info.slotsEnded) continue;
    const { beamUser, powerW } = (env.inner.snapshot().state as any).latest;
    for (const [at, watts] of powerW.entries()) {
      if (watts === 0) continue;
      expect(edges[beamUser[Math.floor(at / channels)] * channels + (at % channels)]).toBe(1);
      litEdges++;
    }
  }
  expect(slots).toBe(SMALL.steps);
  expect(litEdges).toBeGreaterThan(20);
  expect(() => env.step(0)).toThrow("The episode has ended");
});

test("a masked action ends the slot as a violation, or throws under strict and changes nothing", () => {
  const [lenient, strict] = [false, true].map((strict) => new EdgeAction(make(ID, { strict })));
  const [first] = allowed(lenient.reset({ seed: 0 }).observation.action_mask);
  strict.reset({ seed: 0 });
  const { info } = lenient.step(first);
  strict.step([first]);
  const before = strict.snapshot();
  expect(() => strict.step(first)).toThrow("has that channel already");
  expect(() => strict.step(865)).toThrow("an integer from 0 to 864");
  expect(strict.snapshot()).toEqual(before);
  const [repaired, proper] = [lenient.step(first), strict.step(864)];
  expect(repaired.reward).toBe(proper.reward);
  expect(repaired.info).toMatchObject({
    violations: 1,
    violated: { "masked-action": 1 },
    costs: { "masked-action": 1 },
  });
  expect(Object.keys(repaired.info.costs)).toEqual(Object.keys(info.costs));
});

test("a snapshot within a slot continues in another vector, time limit and graph included", () => {
  const wrap = (env) => new TimeLimit(new EdgeAction(new GraphObservation(env)), 5);
  const [one, other] = [0, 1].map(() => makeVec(ID, { count: 2, scenario: "paper", set: SMALL, wrap }));
  one.reset({ seed: 1 });
  const next = () => one.envs.map((env: any) => allowed(env.inner.actionMasks())[0]);
  one.step(next());
  const { observation } = one.step(next());
  const snapshot = JSON.parse(JSON.stringify(one.snapshot()));
  expect(other.restore(snapshot)).toEqual(observation);
  for (const truncated of [0, 0, 1]) {
    const actions = next();
    const step = one.step(actions);
    expect(other.step(actions)).toEqual(step);
    expect(step.truncated[0]).toBe(truncated);
  }
  snapshot.envs[0].state.own.taken = [0, 0];
  expect(() => other.restore(snapshot)).toThrow("damaged");
});

test.each([{}, { planLeadSteps: 2, "csi.errorDb": 1 }])(
  "a search's edges, replayed, send as much as the search does: %o",
  async (set) => {
    const [own, twin] = [0, 1].map(() => make(ID, { scenario: "loaded", set }));
    const env = new EdgeAction(own);
    const agent = await makeAgent("decoder-only", own);
    const idle = { beamUser: new Array(16).fill(-1), powerW: new Array(128).fill(0) };
    /** Of the slot in which the twin's latest action takes effect. */
    const bitsOnceInEffect = (bits: number) =>
      Array.from({ length: own.scenario.planLeadSteps }, () => twin.step(idle).info.sentBits).at(-1) ?? bits;
    let { observation } = env.reset({ seed: 2 ** 32 });
    let [searchedBits, replayedBits] = [0, 0];
    for (let slot = 0; slot < 6; slot++) {
      const target = agent.act(observation);
      twin.restore(own.snapshot());
      searchedBits += bitsOnceInEffect(twin.step(target).info.sentBits);
      let step = env.step(env.encode(target));
      while (!step.info.slotsEnded) step = env.step(env.encode(target));
      twin.restore(own.snapshot());
      replayedBits += bitsOnceInEffect(step.info.sentBits as number);
      observation = step.observation;
    }
    expect(replayedBits / searchedBits).toBeGreaterThan(0.99);
  },
);

test("solvePower keeps to its mask and the limits, and names what is wrong", () => {
  const env = make(ID, { scenario: "paper", set: SMALL, strict: true });
  const { userSatellite, queueBits } = env.reset({ seed: 0 }).observation;
  const usersOf = (satellite) =>
    [...userSatellite.keys()].filter((user) => userSatellite[user] === satellite);
  const waiting = usersOf(0).filter((user) => queueBits[user] > 0);
  const idle = usersOf(0).find((user) => queueBits[user] === 0) ?? -1;
  const beamUser = [waiting[0], waiting[1], idle, -1, -1, -1];
  const mask = [
    [1, 0, 0, 0],
    [0, 0, 0, 0],
    [1, 1, 1, 1],
    [1, 1, 1, 1],
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ];
  const action = solvePower(env, beamUser, mask);
  expect([...action.beamUser]).toEqual(beamUser);
  expect(allowed(Uint8Array.from(action.powerW, (watts) => Number(watts !== 0)))).toEqual([0]);
  expect(() => solvePower(env, beamUser.with(1, waiting[0]))).toThrow("has beam 0 already");
  expect(() => solvePower(env, beamUser.with(3, waiting[2]))).toThrow("not attached to satellite 1");
  expect(() => solvePower(env, beamUser, [1])).toThrow("channelMask must have 24 numbers");
  expect(() => solvePower(make("BeamRevisit-v0"), [])).toThrow("not BeamRevisit-v0");
  expect(env.step(solvePower(env, beamUser)).info.sentBits).toBeGreaterThan(0);
});
