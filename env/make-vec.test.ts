import { expect, test } from "vitest";
import { registerToy } from "./core/toy.fixture.js";
import { ConstraintError, FlattenAction, make, makeVec, TimeLimit } from "./index.js";

const id = registerToy();
const set = { steps: 3, stopAt: 2 };
const serve = (queue: number, effort = 1) => ({ queue: [queue], effort: [effort, effort] });
const vector = (options = {}): any => makeVec(id, { count: 2, set, ...options });

/** One environment alone: its first step, then the start of its next episode. */
function alone(seed: number, action: object) {
  const env: any = make(id, { set });
  return { start: env.reset({ seed }), step: env.step(action), next: env.reset() };
}

test("equals separate environments on consecutive seeds, for a list or a batch of actions", () => {
  const singles = [alone(7, serve(0)), alone(8, serve(1, 0.5))];
  for (const actions of [[serve(0), serve(1, 0.5)], { queue: [[0], [1]], effort: [1, 1, 0.5, 0.5] }]) {
    const envs = vector();
    const first = envs.reset({ seed: 7 }).observation;
    const { observation, reward, info } = envs.step(actions);
    expect(envs.observationSpace.fields.backlog.shape).toEqual([2, 3]);
    expect(envs.observationSpace.contains(observation)).toBe(true);
    for (const [index, { start, step }] of singles.entries()) {
      expect(envs.observationAt(first, index)).toEqual(start.observation);
      expect(envs.observationAt(observation, index)).toEqual(step.observation);
      expect([reward[index], info[index]]).toEqual([step.reward, step.info]);
    }
  }
});

test("next-step gives the final observation, then resets and ignores that action", () => {
  const { step, next } = alone(8, serve(2));
  const envs = vector();
  envs.reset({ seed: 7 });
  const last = envs.step([serve(0), serve(2)]);
  expect([...last.terminated]).toEqual([0, 1]);
  expect(envs.observationAt(last.observation, 1)).toEqual(step.observation);
  const after = envs.step([serve(0), serve(2)]);
  expect([after.reward[1], after.terminated[1], after.info[1]]).toEqual([0, 0, next.info]);
  expect(envs.observationAt(after.observation, 1)).toEqual(next.observation);
  expect([...envs.step([serve(0), serve(0)]).truncated]).toEqual([1, 0]);
});

test("same-step resets at once and keeps the final observation", () => {
  const { step, next } = alone(8, serve(2));
  const envs = vector({ autoreset: "same-step" });
  envs.reset({ seed: [3, 8] });
  const { observation, reward, info } = envs.step([serve(0), serve(2)]);
  expect(envs.observationAt(observation, 1)).toEqual(next.observation);
  expect(reward[1]).toBe(step.reward);
  expect(info[1]).toEqual({ ...next.info, finalObservation: step.observation, finalInfo: step.info });
});

test("disabled waits for a masked reset, which leaves the others alone", () => {
  const envs = vector({ autoreset: "disabled" });
  envs.reset({ seed: 7 });
  const last = envs.step([serve(0), serve(2)]);
  expect(() => envs.step([serve(0), serve(0)])).toThrow(/Environment 1 has ended/);
  const { observation, info } = envs.reset({ mask: last.terminated, seed: 20 });
  expect(info).toEqual([{}, { seed: 21 }]);
  expect(envs.observationAt(observation, 0)).toEqual(envs.observationAt(last.observation, 0));
});

test("a refused step or snapshot changes no environment", () => {
  const envs = vector({ strict: true });
  envs.reset({ seed: 7 });
  const early = envs.snapshot();
  envs.step([serve(0), serve(0)]);
  const before = envs.snapshot();
  expect(() => envs.step([serve(0), serve(9)])).toThrow(/actions\[1\]\.queue\[0\] is 9/);
  expect(() => envs.step([serve(0)])).toThrow(/2 entries/);
  expect(() => envs.step([serve(0), serve(0, 2)])).toThrow(ConstraintError);
  expect(() => envs.reset({ seed: [1, -1] })).toThrow(/seed is -1/);
  expect(() => envs.restore({ ...early, envs: [early.envs[0], {}] })).toThrow(/snapshot/);
  expect(envs.snapshot()).toEqual(before);
});

test("a snapshot keeps a reset that is due, even one of a wrapper's", () => {
  const wrap = (env: any) => new FlattenAction(new TimeLimit(env, 1));
  const [envs, other] = [vector({ wrap }), vector({ wrap })];
  envs.reset({ seed: 7 });
  const actions = new Float64Array(6);
  const { observation } = envs.step(actions);
  expect(other.restore(JSON.parse(JSON.stringify(envs.snapshot())))).toEqual(observation);
  expect(other.step(actions)).toEqual(envs.step(actions));
});

test("bad options name the fix", () => {
  expect(() => vector({ count: 0 })).toThrow(/count is 0/);
  expect(() => vector({ autoreset: "samestep" })).toThrow(/Did you mean "same-step"/);
  expect(() => vector().step([serve(0), serve(0)])).toThrow(/Call reset/);
});
