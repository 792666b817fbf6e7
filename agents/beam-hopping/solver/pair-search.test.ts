import { expect, it } from "vitest";
import { makeHopping } from "../../../env/beam-hopping/oracle.fixture.js";
import { NONE } from "../../../env/core/none.js";
import { Random } from "../../../env/core/random.js";
import { makeAgent } from "../../registry.js";
import { PatternSearch } from "./pattern-search.js";
import { SeatCost } from "./seat-cost.js";
import { tuningFor } from "./tuning.js";

const range = (count: number) => Array.from({ length: count }, (_, index) => index);

it("a group of two beams takes the pair that sends most, as brute force finds it", () => {
  const env = makeHopping("wide-beams", { slots: 1, beams: 2, polarisations: 1, "sky.seats": 1 });
  const search = new PatternSearch(env, { ...tuningFor(env), queueWeight: 0 });
  const random = new Random(0, "test");
  let pairs = 0;
  for (const seed of range(12)) {
    const { observation } = env.reset({ seed });
    const { backlogMbit, conflict, slotMbit } = observation;
    for (const cell of range(20)) backlogMbit[cell] = random.uniform(0, 1) * slotMbit[cell];
    const best = Math.max(
      ...range(20).flatMap((a) =>
        range(20).map((b) => backlogMbit[a] + (a === b || conflict[20 * a + b] ? 0 : backlogMbit[b])),
      ),
    );
    const lit = search.fill(observation, new Int32Array(20), 1);
    expect(backlogMbit.reduce((sum, mbit, cell) => sum + mbit * lit[cell], 0)).toBeCloseTo(best, 9);
    pairs += Number(lit.filter(Boolean).length === 2);
  }
  expect(pairs).toBeGreaterThan(6);
});

it("the cost of a move or swap equals that of the seats after it, worked out afresh", () => {
  const env = makeHopping("wide-beams", { "sky.seats": 3, "sky.minElevationDeg": 25 });
  const random = new Random(1, "test");
  const cost = new SeatCost(env, tuningFor(env));
  const { observation } = env.reset({ seed: 2 });
  const costNow = () => {
    cost.open(observation);
    cost.findPartners(observation);
    return cost.after(NONE, NONE, NONE);
  };
  const seat = observation.previousSeat;
  for (const cell of range(20)) seat[cell] = cell % 3;
  for (const trial of range(30)) {
    costNow();
    const cell = random.integer(20);
    const partner = random.pick(range(20).filter((each) => seat[each] !== seat[cell]));
    const [from, to, other] = [seat[cell], seat[partner], trial % 2 ? partner : NONE];
    const foreseen = cost.after(cell, to, other);
    expect(cost.after(cell, to, other, foreseen + 1e-6)).toBe(foreseen);
    seat[cell] = to;
    if (other !== NONE) seat[other] = from;
    expect(costNow()).toBeCloseTo(foreseen, 9);
  }
});

it("pair-search leaves less backlog than lookahead with wide beams, and decoder-only plays as it does", async () => {
  const env = makeHopping("wide-beams", { steps: 60, slots: 20, slotMs: 100, handoverLimit: 0.04 }, true);
  const backlogOf = async (name: string) => {
    const agent = await makeAgent(name, env);
    let sum = 0;
    for (const seed of range(4)) {
      let { observation } = env.reset({ seed });
      for (const _ of range(60)) observation = env.step(agent.act(observation)).observation;
      sum += env.metrics().backlogMbit;
    }
    return sum;
  };
  const ours = await backlogOf("pair-search");
  expect(ours).toBeLessThan(await backlogOf("lookahead"));
  expect(await backlogOf("decoder-only")).toBe(ours);
});
