import { expect, test } from "vitest";
import { checkEnv } from "../core/check-env.js";
import type { EnvDefinition } from "../core/definition.js";
import { Random } from "../core/random.js";
import { instantiate } from "../core/registry.js";
import { emptyAction } from "./constraints.js";
import { beamRevisit } from "./definition.js";
import type { BeamRevisitEnv } from "./env.js";
import { breaches } from "./oracle.fixture.js";
import type { RevisitAction, RevisitObservation } from "./types.js";

const makeEnv = (set: Record<string, unknown> = {}, reward?: string) =>
  instantiate(beamRevisit, { set, reward });
const ONE_CELL = { "cells.rows": 1, "cells.columns": 1 };
const sum = (values: ArrayLike<number>) => Array.from(values).reduce((total, value) => total + value, 0);
const inView = (observation: RevisitObservation, cell: number) =>
  [0, 1, 2, 3, 4, 5, 6, 7].filter((seat) => observation.elevationDeg[8 * cell + seat] > 0);

function oneRun(seat: number, startSlot: number, slots: number) {
  return { seat: [seat], beam: [0], startSlot: [startSlot], slots: [slots] };
}

/** What the environment applied, read back from its frame. */
function applied(env: BeamRevisitEnv, before: RevisitObservation): RevisitAction {
  const { ground, allocation } = env.frame();
  const action = emptyAction(ground.length);
  for (const [cell, { satelliteId }] of ground.entries()) {
    const row = allocation.values.slice(cell * allocation.columns, (cell + 1) * allocation.columns);
    action.slots[cell] = row.filter(Boolean).length;
    action.startSlot[cell] = Math.max(0, row.findIndex(Boolean));
    action.beam[cell] = Math.max(0, row[action.startSlot[cell]] - 1);
    action.seat[cell] = satelliteId === null ? -1 : before.satelliteId.indexOf(satelliteId);
  }
  return action;
}

test("the contract holds while satellites rise and set", () => {
  const set = { epochMs: 20_000, "cells.rows": 2, "constellation.planes": 20, "sky.seats": 3 };
  checkEnv(beamRevisit as EnvDefinition, { scenario: "paper", set, steps: 10 });
});

test("any action is repaired to one that breaks nothing, and bits are conserved", () => {
  const env = makeEnv({ steps: 12 });
  const random = new Random(0, "actions");
  const kinds = new Set<string>();
  for (let seed = 0; seed < 4; seed++) {
    let { observation } = env.reset({ seed });
    for (let step = 0; step < 12; step++) {
      const action = env.actionSpace.sample(random);
      if (step > 0) action.seat.set(action.seat.map((_, cell) => random.pick(inView(observation, cell))));
      const { observation: next, info } = env.step(action);
      for (const kind in info.violated) kinds.add(kind);
      expect(breaches(env, observation, applied(env, observation))).toEqual([]);
      expect(sum(next.backlogMbit)).toBeCloseTo(
        sum(observation.backlogMbit) - info.servedMbit + info.arrivedMbit,
        6,
      );
      observation = next;
    }
  }
  expect([...kinds].sort()).toEqual(["beam-overlap", "epoch-end", "interference", "visibility"]);
});

test("two runs are refused exactly when the angles say so", () => {
  const env = makeEnv();
  const random = new Random(0, "pairs");
  const { observation } = env.reset({ seed: 3 });
  const snapshot = env.snapshot();
  let interfering = 0;
  for (let trial = 0; trial < 600; trial++) {
    const action = emptyAction(42);
    const first = random.integer(34);
    for (const cell of [first, first + random.pick([1, 2, 7, 8])]) {
      action.seat[cell] = random.pick(inView(observation, cell));
      action.slots[cell] = 3;
    }
    env.restore(snapshot);
    const expected = [...new Set(breaches(env, observation, action))];
    expect(Object.keys(env.step(action).info.violated ?? {})).toEqual(expected);
    if (expected.includes("interference")) interfering++;
  }
  expect(interfering).toBeGreaterThan(5);
});

test("revisit time counts the idle slots between runs, and a whole epoch for each one missed", () => {
  const env = makeEnv({ ...ONE_CELL, slots: 10, epochMs: 20, revisitLimitSlots: 12 });
  const [seat] = inView(env.reset({ seed: 0 }).observation, 0);
  const infos = [oneRun(seat, 2, 2), oneRun(seat, 4, 3), oneRun(seat, 0, 0), oneRun(seat, 1, 9)].map(
    (action) => env.step(action).info,
  );
  expect(infos.map(({ revisitSlots }) => revisitSlots)).toEqual([2, 10, 13, 14]);
  expect(env.metrics().revisitMs).toBeCloseTo((2 * (2 + 10 + 14)) / 3, 9);
  expect(env.metrics().overdueShare).toBe(0.5);
});

test("a slot carries 500 MHz at 20 dB, and less in rain or with real MODCODs", () => {
  const servedMbit = (set: object) => {
    const env = makeEnv({ ...ONE_CELL, ...set });
    return env.step(oneRun(inView(env.reset({ seed: 0 }).observation, 0)[0], 0, 3)).info.servedMbit;
  };
  expect(servedMbit({})).toBeCloseTo(0.004 * 500 * Math.log2(101), 4);
  expect(servedMbit({ rateModel: "dvb-s2x" })).toBeCloseTo(0.004 * 500 * 5.900855, 4);
  expect(servedMbit({ "rain.rateMmPerH": 20 })).toBeLessThan(0.8 * servedMbit({}));
});

test("a change of satellite is a handover, even by way of no seat", () => {
  const env = makeEnv(ONE_CELL);
  const [first, second] = inView(env.reset({ seed: 0 }).observation, 0);
  const handovers = [first, first, second, -1, first].map(
    (seat) => env.step(oneRun(seat, 0, 0)).info.handovers,
  );
  expect(handovers).toEqual([0, 0, 1, 0, 1]);
});

test.each(Object.keys(beamRevisit.rewards))(
  "withholding a run improves neither a metric nor the return of %s",
  (reward) => {
    const env = makeEnv({ ...ONE_CELL, steps: 6, "traffic.loadMbps": 1000 }, reward);
    const play = (skipped: number[]) => {
      const [seat] = inView(env.reset({ seed: 1 }).observation, 0);
      const rewards = [0, 1, 2, 3, 4, 5].map(
        (step) => env.step(oneRun(seat, 2, skipped.includes(step) ? 0 : 4)).reward,
      );
      return { total: sum(rewards), metrics: env.metrics() };
    };
    const full = play([]);
    for (const skipped of [[0], [3], [5], [2, 3, 4, 5], [0, 1, 2, 3, 4, 5]]) {
      const { total, metrics } = play(skipped);
      expect(total).toBeLessThan(full.total);
      // The figures of the links in use have no value without one.
      for (const { name, better } of beamRevisit.metrics.filter(({ noValue }) => noValue === undefined)) {
        expect((better === "lower" ? 1 : -1) * (metrics[name] - full.metrics[name])).toBeGreaterThanOrEqual(
          0,
        );
      }
    }
  },
);
