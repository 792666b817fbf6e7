import { describe, expect, it } from "vitest";
import { checkEnv } from "../core/check-env.js";
import { Random } from "../core/random.js";
import { groundDistanceKm } from "../physics/geometry.js";
import { fromDb } from "../physics/link.js";
import { beamHopping } from "./definition.js";
import type { BeamHoppingEnv } from "./env.js";
import { appliedAction, makeHopping, oracle } from "./oracle.fixture.js";
import type { HoppingAction, HoppingObservation } from "./types.js";

const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const sum = (values: ArrayLike<number>) => Array.from(values).reduce((total, value) => total + value, 0);
/** Epochs of 10 s, so that satellites set within a few steps. */
const FAST_SKY = { slots: 10, slotMs: 1000 };

/** Nothing lit, and every cell on the first satellite that it sees. */
function idle(env: BeamHoppingEnv, { elevationDeg }: HoppingObservation): HoppingAction {
  const action = env.actionSpace.zeros();
  const { seats } = env.facts;
  action.seat = action.seat.map((_, cell) =>
    range(seats).findIndex((seat) => elevationDeg[cell * seats + seat] > 0),
  );
  return action;
}

describe("the paper's scenario", () => {
  it("has its first cell at 20°N 30°E and a capacity of 6.519 Gbit/s", () => {
    const env = makeHopping("paper");
    const { observation } = env.reset({ seed: 0 });
    expect(groundDistanceKm(env.facts.cells.places[0], { latDeg: 20, lonDeg: 30 })).toBeLessThan(0.5);
    expect(8 * Math.max(...observation.slotMbit)).toBeCloseTo(6.519, 3);
    expect(sum(env.facts.meanArrivalMbit)).toBeCloseTo(1304, 6);
  });

  it("has 200 clusters, 10 km apart, with 40% to 60% of the slots to spare", () => {
    const env = makeHopping("paper-sharing");
    const budgets = env.reset({ seed: 1 }).observation.clusterBudgetSlots;
    const clusters = env.frame().protectedSites;
    expect(clusters).toHaveLength(200);
    const gapsKm = clusters.flatMap((a, i) => clusters.slice(0, i).map((b) => groundDistanceKm(a, b)));
    expect(gapsKm.reduce((a, b) => Math.min(a, b))).toBeGreaterThan(9.9);
    expect([Math.min(...budgets), Math.max(...budgets)]).toEqual([80, 119]);
  });

  it("keeps the contract while satellites rise and set", () => {
    const set = {
      ...FAST_SKY,
      "cells.rows": 2,
      "sharing.clustersPerCell": 2,
      "link.residualInterference": true,
    };
    expect(() => checkEnv(beamHopping, { scenario: "paper-sharing", set, steps: 20 })).not.toThrow();
  });
});

describe("interference", () => {
  it.each([
    ["the paper's antennas", {}],
    [
      "a small terminal and three seats",
      { "terminalAntenna.peakGainDbi": 25, "sky.seats": 3, "cells.spacingKm": 90 },
    ],
    ["ITU-R S.1528", { "satelliteAntenna.pattern": "itu-s1528" }],
  ])("conflicts follow the link budget in watts, with %s", (_, set) => {
    const env = makeHopping("paper", set);
    const { seats } = env.facts;
    let conflicts = 0;
    for (const seed of range(4)) {
      const { observation } = env.reset({ seed });
      const { inr } = oracle(env, observation);
      const sees = (link: number) => observation.elevationDeg[link] > 0;
      const harms = (victim: number, source: number) => {
        const [cell, other] = [Math.floor(victim / seats), Math.floor(source / seats)];
        const beamsHeard = 4 * range(seats).filter((seat) => sees(cell * seats + seat)).length;
        return cell !== other && inr(cell, victim % seats, other, source % seats) > fromDb(-5) / beamsHeard;
      };
      const links = range(20 * seats);
      const expected = links.flatMap((a) =>
        links.map((b) => Number(sees(a) && sees(b) && (harms(a, b) || harms(b, a)))),
      );
      expect(observation.conflict.join("")).toBe(expected.join(""));
      conflicts += sum(expected);
    }
    expect(conflicts).toBeGreaterThan(50);
  });

  it("lowers the rate by the paper's (2) when asked", () => {
    const env = makeHopping("paper", {
      slots: 4,
      "link.residualInterference": true,
      "traffic.loadMbps": 1e6,
    });
    const { observation } = env.reset({ seed: 2 });
    const asked = env.actionSpace.sample(new Random(0, "test"));
    const { info } = env.step(asked);
    const { seat, illumination } = appliedAction(env, observation, asked);
    const { inr } = oracle(env, observation);
    const slotMbits = range(80)
      .filter((at) => illumination[at])
      .map((at) => {
        const cell = at % 20;
        const others = range(20).filter(
          (other) => other !== cell && illumination[at - cell + other] === illumination[at],
        );
        return (
          0.2 *
          Math.log2(
            1 + fromDb(12) / (1 + sum(others.map((other) => inr(cell, seat[cell], other, seat[other])))),
          )
        );
      });
    expect(info.deliveredMbit).toBeCloseTo(sum(slotMbits), 6);
    expect(info.deliveredMbit).toBeLessThan(slotMbits.length * 0.2 * Math.log2(1 + fromDb(12)) - 1e-3);
  });
});

describe("repair", () => {
  it("leaves no breach in any random action, and does not touch a feasible one", () => {
    const env = makeHopping("paper-sharing", { slots: 12, "sharing.clustersPerCell": 3 });
    const random = new Random(0, "test");
    let shared = 0;
    for (const seed of range(6)) {
      const { observation } = env.reset({ seed });
      const asked = env.actionSpace.sample(random);
      const { info } = env.step(asked);
      const applied = appliedAction(env, observation, asked);
      const { seat, illumination, sharing } = applied;
      const { inr, clusterInr } = oracle(env, observation);
      const slots = range(12).map((slot) => range(20).filter((cell) => illumination[20 * slot + cell]));
      slots.forEach((lit, slot) => {
        for (const cell of lit) {
          const coPolar = lit.filter(
            (other) => other !== cell && illumination[20 * slot + other] === illumination[20 * slot + cell],
          );
          expect(observation.elevationDeg[2 * cell + seat[cell]]).toBeGreaterThanOrEqual(35);
          expect(coPolar.filter((other) => seat[other] === seat[cell]).length).toBeLessThan(2);
          expect(sum(coPolar.map((other) => inr(cell, seat[cell], other, seat[other])))).toBeLessThan(
            fromDb(-5),
          );
        }
      });
      expect(sharing.every((flag, at) => !flag || illumination[at])).toBe(true);
      env.frame().protectedSites.forEach((cluster, index) => {
        const levels = slots.map((lit, slot) =>
          sum(lit.map((cell) => sharing[20 * slot + cell] && clusterInr(cell, seat[cell], cluster))),
        );
        expect(levels.filter((level) => level > 0.1).length).toBeLessThanOrEqual(
          observation.clusterBudgetSlots[index],
        );
      });
      expect(info.violated).toHaveProperty("beams");
      shared += sum(sharing);
      env.reset({ seed });
      expect(env.step(applied).info).toMatchObject({ violations: 0, deliveredMbit: info.deliveredMbit });
    }
    expect(shared).toBeGreaterThan(100);
  });

  it("names the breach under strict", () => {
    const env = makeHopping("paper", {}, true);
    const action = idle(env, env.reset({ seed: 0 }).observation);
    action.illumination[0] = 1;
    action.sharing[0] = 1;
    expect(() => env.step(action)).toThrow(/cell 0 shares in slot 0, but sharing.enabled is false/);
    action.seat[3] = -1;
    expect(() => env.step(action)).toThrow(/cell 3 sees a satellite but has none/);
  });
});

describe("queues", () => {
  it.each([
    ["the paper's cells", {}],
    ["one cell", { "cells.rows": 1, "cells.columns": 1 }],
    ["the pole, which no satellite covers", { "area.centre": { latDeg: 90, lonDeg: 0 } }],
    ["a rain fade that no MODCOD closes", { "rain.rateMmPerH": 100, rateModel: "dvb-s2x" }],
  ])("conserve bits with %s", (_, set) => {
    const env = makeHopping("paper-sharing", { ...FAST_SKY, "sharing.clustersPerCell": 1, ...set });
    const random = new Random(1, "test");
    let queuedMbit = sum(env.reset({ seed: 3 }).observation.backlogMbit);
    for (const _step of range(15)) {
      const { observation, info, reward } = env.step(env.actionSpace.sample(random));
      queuedMbit += info.arrivedMbit - info.deliveredMbit;
      expect(sum(observation.backlogMbit)).toBeCloseTo(queuedMbit, 4);
      expect(reward).toBeCloseTo(-queuedMbit / env.facts.cells.count, 4);
    }
  });

  it("count handovers by satellite, and follow the paper's (20) and (23)", () => {
    const env = makeHopping("paper", { ...FAST_SKY, handoverLimit: 0.05, penaltyWeight: 0 });
    let { observation } = env.reset({ seed: 4 });
    let [ids, queues, total] = [[] as number[], range(20).fill(0), 0];
    for (const step of range(40)) {
      const action = idle(env, observation);
      const nextIds = Array.from(action.seat, (seat) => observation.satelliteId[seat]);
      const changes = nextIds.map((id, cell) => Number(step > 0 && id !== ids[cell]));
      const result = env.step(action);
      expect(result.info.driftPlusPenalty).toBeCloseTo(
        sum(queues.map((m, cell) => m * (changes[cell] - 0.05))),
        9,
      );
      queues = queues.map((m, cell) => Math.max(0, m + (changes[cell] - 0.05)));
      expect(Array.from(result.observation.handoverQueue)).toEqual(queues);
      [observation, ids, total] = [result.observation, nextIds, total + sum(changes)];
    }
    expect(total).toBeGreaterThanOrEqual(40);
    expect(env.metrics().handoversPerEpoch).toBe(total / 800);
  });
});

describe("the enforced handover limit", () => {
  const set = { slots: 5, slotMs: 1000, handoverLimit: 0.1 };
  const churn = (env: BeamHoppingEnv, observation: HoppingObservation) => ({
    ...idle(env, observation),
    seat: idle(env, observation).seat.map((seat, cell) =>
      observation.previousSeat[cell] === 0 && observation.elevationDeg[2 * cell + 1] > 0 ? 1 : seat,
    ),
  });

  it("allows a handover by choice exactly when the count stays within the limit, and every forced one", () => {
    const env = makeHopping("long", set);
    let { observation } = env.reset({ seed: 4 });
    const seen = { refused: 0, chosen: 0, forcedPastLimit: 0 };
    for (const epoch of range(120)) {
      const action = churn(env, observation);
      const { observation: next, info } = env.step(action);
      const refusedBefore = seen.refused;
      for (const cell of range(20)) {
        const [kept, count] = [observation.previousSeat[cell], observation.handovers[cell]];
        expect(observation.handoverBudget?.[cell]).toBeCloseTo((epoch + 1) / 10 - count, 9);
        const fits = 10 * (count + 1) <= epoch + 1;
        const made = next.handovers[cell] - count;
        if (kept < 0) seen.forcedPastLimit += fits ? 0 : made;
        else expect(made).toBe(Number(fits && action.seat[cell] !== kept));
        if (kept >= 0 && action.seat[cell] !== kept) seen[fits ? "chosen" : "refused"]++;
      }
      expect(info.violated?.["handover-budget"] ?? 0).toBe(seen.refused - refusedBefore);
      observation = next;
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
  });

  it("keeps the contract, and is observable only where it is on", () => {
    expect(() => checkEnv(beamHopping, { scenario: "long", set, steps: 20 })).not.toThrow();
    expect(makeHopping("paper").reset({ seed: 0 }).observation).not.toHaveProperty("handoverBudget");
  });
});

it("refuses settings that cannot work, and says what to change", () => {
  expect(() => makeHopping("paper", { beams: 3 })).toThrow(/even number of beams/);
  expect(() => makeHopping("paper", { "sharing.minLoad": 0.9 })).toThrow(/above sharing.maxLoad/);
  expect(() => makeHopping("paper", { demand: [0] })).toThrow(/weight is 0/);
  expect(() => makeHopping("paper", { "cells.rows": 50, "cells.columns": 50 })).toThrow(/Use fewer cells/);
});
