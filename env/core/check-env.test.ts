import { expect, test } from "vitest";
import { checkEnv } from "./check-env.js";
import { defineEnv } from "./define-env.js";
import { toySpec } from "./toy.fixture.js";

const withSpec = (changes: object) => defineEnv({ ...toySpec, ...changes });

/** The toy, with methods of each instance replaced. `own` holds the originals. */
function withMethods(changes: (own: any, env: any) => object) {
  const definition = defineEnv(toySpec);
  const create = (setup: any) => {
    const env: any = definition.create(setup);
    const own = new Proxy({}, { get: (_, name) => Object.getPrototypeOf(env)[name].bind(env) });
    return Object.assign(env, changes(own, env));
  };
  return { ...definition, create };
}

const afterAdvance = (extra: (state: any, action: any, context: any) => void) =>
  withSpec({
    advance(state: any, action: any, context: any) {
      const outcome = toySpec.advance(state, action, context);
      extra(state, action, context);
      return outcome;
    },
  });

test("a sound environment passes, whether its episodes are truncated or terminated", () => {
  expect(() => checkEnv(defineEnv(toySpec))).not.toThrow();
  expect(() => checkEnv(defineEnv(toySpec), { set: { stopAt: 1 }, steps: 50 })).not.toThrow();
});

const BROKEN: [string, any, RegExp][] = [
  ["unseeded draws", afterAdvance((state) => (state.backlog[0] += Math.random())), /of determinism/],
  [
    "state that outlives a reset",
    withMethods((own, env) => ({
      startEpisode(seed: number) {
        const sent = env.state?.sent ?? 0;
        own.startEpisode(seed);
        env.state.sent = sent;
      },
    })),
    /outlive a reset/,
  ],
  [
    "draws that depend on the action",
    afterAdvance((_, action, { random }) => action.effort[0] > 1 && random("traffic").next()),
    /of random streams.*traffic/,
  ],
  [
    "a snapshot without its streams",
    withMethods((own) => ({ saveState: () => ({ ...own.saveState(), streams: {} }) })),
    /restored in a fresh environment/,
  ],
  [
    "a snapshot that is not JSON",
    withMethods((own) => ({ saveState: () => ({ ...own.saveState(), extra: new Float64Array(1) }) })),
    /survive JSON.*state\.extra/,
  ],
  [
    "a reused observation",
    withMethods((own) => {
      const kept = {};
      return { observe: () => Object.assign(kept, own.observe()) };
    }),
    /never be changed/,
  ],
  [
    "an observation that is the state",
    withMethods((own, env) => ({ observe: () => ({ ...own.observe(), backlog: env.state.backlog }) })),
    /writing into an observation/,
  ],
  ["a changed action", afterAdvance((_, action) => action.queue.fill(0)), /caller's action/],
  ["an observation out of bounds", afterAdvance((state) => (state.backlog[2] = -1)), /backlog\[2\] is -1/],
  [
    "unchecked actions",
    withMethods((_, env) => ({
      actionSpace: Object.assign(env.actionSpace, { parse: (value: any) => value }),
    })),
    /too many in "queue" must throw/,
  ],
  [
    "an error that names no field",
    withMethods((own) => ({
      step(action: any) {
        try {
          return own.step(action);
        } catch (error) {
          throw Object.assign(error as Error, { message: "Bad action." });
        }
      },
    })),
    /must name the field/,
  ],
  [
    "a repair that changes the state",
    withSpec({
      repair(state: any, action: any, report: any, context: any) {
        state.repairs = (state.repairs ?? 0) + 1;
        return toySpec.repair(state, action, report, context);
      },
    }),
    /refused action must leave the state/,
  ],
  [
    "strict ignored",
    { ...withSpec({}), create: (setup: any) => withSpec({}).create({ ...setup, strict: false }) },
    /under strict/,
  ],
  [
    "no time limit",
    withMethods((own) => ({ step: (action: any) => ({ ...own.step(action), truncated: false }) })),
    /did not end/,
  ],
  [
    "a mean of no steps",
    withSpec({
      metrics: { mean: { better: "higher", compute: (state: any, { step }: any) => state.sent / step } },
    }),
    /"mean" is NaN/,
  ],
  [
    "an undeclared metric",
    withMethods((own) => ({ episodeMetrics: () => ({ ...own.episodeMetrics(), extra: 1 }) })),
    /declared metrics/,
  ],
  [
    "a division by zero effort",
    afterAdvance((state, { effort }) => (state.sent *= effort[0] / effort[0])),
    /low bound made the metric "sent" NaN/,
  ],
  ["a second reward that is NaN", withSpec({ rewards: { ...toySpec.rewards, bad: () => NaN } }), /"bad"/],
  [
    "a frame with NaN",
    withMethods((own) => ({ frame: () => ({ ...own.frame(), elapsedMs: NaN }) })),
    /elapsedMs/,
  ],
  ["a close that does nothing", withMethods(() => ({ close() {} })), /after close/],
  [
    "a fault in the second preset alone",
    afterAdvance((state, _, { scenario }) => scenario.traffic.mean > 2 && state.backlog.fill(-1)),
    /Toy-v0 \(busy\)/,
  ],
];

test.each(BROKEN)("catches %s", (_, definition, message) => {
  expect(() => checkEnv(definition, { steps: 12 })).toThrow(message);
});
