import { describe, expect, test } from "vitest";
import { checkEnv } from "./core/check-env.js";
import { pendingActions } from "./core/plan-lead.js";
import { make } from "./make.js";

const LEAD = 2;
const CASES = [
  { id: "BeamFrequency-v0", set: { beams: 4, "users.count": 12 }, sent: "sentBits" },
  {
    id: "BeamHopping-v0",
    set: { slots: 8, slotMs: 25, enforceHandoverLimit: true, handoverLimit: 0.3 },
    sent: "deliveredMbit",
  },
  { id: "BeamRevisit-v0", set: {}, sent: "servedMbit" },
];

describe.each(CASES)("$id with a lead", ({ id, set, sent }) => {
  const leading = { ...set, planLeadSteps: LEAD };

  test("keeps the contract", () => {
    expect(() => checkEnv(id, { set: leading, steps: 6 })).not.toThrow();
  });

  test("is idle at first, and then takes each action as an environment with no lead would, two steps late", () => {
    const [env, plain]: any[] = [make(id, { set: leading }), make(id, { set })];
    env.actionSpace.seed(0);
    let { observation } = env.reset({ seed: 3 });
    plain.reset({ seed: 3 });
    const queued: unknown[] = [];
    let total = 0;
    let violations = 0;
    for (let step = 0; step < 10; step++) {
      const [due] = pendingActions(env.actionSpace, observation, LEAD);
      if (step >= LEAD) {
        expect(due).toEqual(queued[step - LEAD]);
        const snapshot = env.snapshot();
        plain.restore({ ...snapshot, scenarioHash: plain.snapshot().scenarioHash });
      }
      const result = env.step(env.actionSpace.sample());
      ({ observation } = result);
      queued.push(pendingActions(env.actionSpace, observation, LEAD)[LEAD - 1]);
      violations += result.info.violations;
      total += result.info[sent];
      if (step < LEAD) expect(result.info[sent]).toBe(0);
      else {
        const { reward, info } = plain.step(due);
        expect([result.reward, result.info[sent], result.info.staleRepairs]).toEqual([
          reward,
          info[sent],
          info.violations,
        ]);
      }
    }
    expect(total).toBeGreaterThan(0);
    expect(violations).toBeGreaterThan(0);
  });
});

test("BeamHopping shows the seats and the budget that the actions under way will leave", () => {
  const env = make("BeamHopping-v0", { set: { ...CASES[1].set, planLeadSteps: LEAD } });
  const [first] = [env.reset({ seed: 3 }).observation];
  const dark = { illumination: new Uint8Array(8 * 20), sharing: new Uint8Array(8 * 20) };
  expect([...first.elevationDeg.subarray(0, 2)].every((deg) => deg > 0)).toBe(true);
  const seats = (seat: number) => ({ ...dark, seat: new Int32Array(20).fill(seat) });
  expect(env.step(seats(0)).observation.previousSeat[0]).toBe(0);
  const { observation } = env.step(seats(1));
  expect([observation.previousSeat[0], observation.handovers[0]]).toEqual([1, 0]);
  expect(observation.handoverBudget?.[0]).toBeCloseTo(5 * 0.3 - 1);
  expect(env.step(seats(0)).info.violated?.["handover-budget"]).toBeGreaterThan(0);
});
