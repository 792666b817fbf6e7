import { describe, expect, test } from "vitest";
import { beamPlacement } from "../../env/beam-placement/definition.js";
import { arcKm, squaredChord, unitVectors } from "../../env/beam-placement/model/sphere.js";
import { Random } from "../../env/core/random.js";
import { instantiate } from "../../env/core/registry.js";
import { vectorAt } from "../../env/physics/geometry.js";
import { drawInDisc } from "../../env/scenario/layouts.js";
import { enclosingCircle } from "../solvers/enclosing-circle.js";
import { loadMilpSolver } from "../solvers/milp.js";
import { coverExactly } from "./heuristics/exact-cover.js";
import { hopExactly } from "./heuristics/exact-hopping.js";
import { beamPlacementAgents } from "./index.js";
import { coverByDensity } from "./solver/density.js";
import { everyUser, removeDuplicates } from "./solver/discs.js";
import { hopByCuckooSearch, hopByPriority, leastSlots } from "./solver/hopping.js";
import { Scene } from "./solver/scene.js";

const solve = await loadMilpSolver();

function drawProblem(count: number, radiusKm: number, seed: number) {
  const random = new Random(seed, "users");
  const points = Array.from({ length: count }, () =>
    drawInDisc({ latDeg: 70, lonDeg: 180, radiusKm }, random),
  );
  return { up: unitVectors(points), minRadiusKm: 24, maxRadiusKm: 100 };
}

describe.each(Object.keys(beamPlacementAgents.heuristics))("%s", (name) => {
  test.each([
    { "users.count": 40, "area.centre": { latDeg: 90, lonDeg: 0 } },
    { "users.count": 1, "beams.count": 1 },
    { users: { count: 20, clusters: 3, clusteredShare: 1, clusterSigmaKm: 0 } },
    { "users.count": 30, "area.radiusKm": 2000, "beams.maxRadiusKm": 2500 },
    { "users.count": 20, "beams.minRadiusKm": 100, "beams.reuseRadii": 0 },
    // Only narrow discs close, and at 43 dB only about their centres.
    { "users.count": 30, "area.radiusKm": 150, "link.lossDb": 38, "demand.meanMbit": 0.001 },
    { "users.count": 30, "area.radiusKm": 100, "link.lossDb": 43, "demand.meanMbit": 0.001 },
  ])("finishes %j without a violation", async (set) => {
    const env = instantiate(beamPlacement, { set, strict: true });
    const agent = await beamPlacementAgents.heuristics[name].create(env);
    let result: any = env.reset({ seed: 2 });
    while (!result.terminated) {
      const action = agent.act(result.observation) as any;
      expect(env.actionSpace.contains(action)).toBe(true);
      result = env.step(action);
    }
    expect(env.metrics().unservedUsers).toBe(0);
  });

  test("leaves in outage only the users that no disc reaches", async () => {
    const set = { "users.count": 30, "link.lossDb": 45.2, "demand.meanMbit": 0.001 };
    const env = instantiate(beamPlacement, { set, strict: true });
    const agent = await beamPlacementAgents.heuristics[name].create(env);
    let result: any = env.reset({ seed: 2 });
    const { up, link } = new Scene(env, result.observation);
    const unreachable = everyUser(up).filter(
      (user) => link.of({ centre: vectorAt(up, user), radiusKm: 24, users: [user] }).isOutage,
    ).length;
    expect(unreachable % 30).toBeGreaterThan(0);
    while (!result.terminated) result = env.step(agent.act(result.observation) as any);
    expect(env.metrics().unservedUsers).toBe(unreachable);
  });
});

test("an agent takes over an episode that another has moved on", async () => {
  const env = instantiate(beamPlacement, { set: { "users.count": 40, "demand.meanMbit": 2 } });
  const agent = await beamPlacementAgents.heuristics.density.create(env);
  const random = new Random(0, "test");
  let result: any = env.reset({ seed: 0 });
  for (let step = 0; !result.terminated; step++) {
    const own = agent.act(result.observation) as any;
    result = env.step(step % 3 === 1 ? env.actionSpace.sample(random) : own);
    if (step % 3 !== 1) expect(result.info.violations).toBe(0);
  }
});

test("density makes the groups of the paper's algorithm, written plainly", () => {
  const problem = drawProblem(120, 500, 0);
  const { up } = problem;
  const all = everyUser(up);
  const rho = all.map((a) =>
    all.reduce((sum, b) => sum + Math.sqrt(squaredChord(vectorAt(up, a), up, b)), 0),
  );
  const groups: number[][] = [];
  for (let left = all; left.length > 0; left = left.filter((user) => !groups.at(-1)!.includes(user))) {
    const group = [left.reduce((a, b) => (rho[b] > rho[a] ? b : a))];
    for (let circle = enclosingCircle(up, group); ; ) {
      const km = (user: number) => arcKm(Math.sqrt(squaredChord(circle.centre, up, user)));
      const rest = left.filter((user) => !group.includes(user)).sort((a, b) => km(a) - km(b));
      const next = rest.find((user) => km(user) > Math.max(24, arcKm(circle.chord)));
      group.push(...rest.slice(0, next === undefined ? rest.length : rest.indexOf(next)));
      if (next === undefined) break;
      circle = enclosingCircle(up, [...group, next]);
      if (arcKm(circle.chord) > 100) break;
      group.push(next);
    }
    groups.push(group);
  }
  expect(coverByDensity(problem).map(({ users }) => users.toSorted())).toEqual(
    groups.map((g) => g.toSorted()),
  );
});

test("duplicate removal shrinks discs, and leaves each user with the nearest centre that covers it", () => {
  const problem = drawProblem(200, 500, 1);
  const before = coverByDensity(problem);
  const after = removeDuplicates(problem, before);
  expect(after.every(({ radiusKm }, at) => radiusKm <= before[at].radiusKm + 1e-9)).toBe(true);
  expect(after.some(({ radiusKm }, at) => radiusKm < before[at].radiusKm - 1)).toBe(true);
  for (const own of after) {
    for (const user of own.users) {
      const km = ({ centre }: typeof own) => arcKm(Math.sqrt(squaredChord(centre, problem.up, user)));
      expect(after.some((other) => km(other) < Math.min(other.radiusKm - 1e-5, km(own)))).toBe(false);
    }
  }
});

test("the exact cover meets a search over all partitions", () => {
  for (let seed = 0; seed < 12; seed++) {
    const problem = drawProblem(10, 260, seed);
    const fits = Array.from({ length: 1024 }, (_, mask) => {
      const users = everyUser(problem.up).filter((user) => (mask >> user) & 1);
      return mask > 0 && arcKm(enclosingCircle(problem.up, users).chord) <= 100;
    });
    const fewest = [0];
    for (let mask = 1; mask < 1024; mask++) {
      fewest[mask] = Infinity;
      for (let part = mask; part > 0; part = (part - 1) & mask) {
        if (fits[part]) fewest[mask] = Math.min(fewest[mask], 1 + fewest[mask ^ part]);
      }
    }
    const { positions, lowerBound } = coverExactly(problem, solve, 60);
    expect([positions.length, lowerBound]).toEqual([fewest[1023], fewest[1023]]);
  }
});

test("with no time, the exact cover is that of density, with a bound below it", () => {
  const problem = drawProblem(150, 500, 0);
  const { positions, lowerBound } = coverExactly(problem, solve, 0);
  expect(positions.length).toBe(coverByDensity(problem).length);
  expect(lowerBound).toBeGreaterThan(5);
  expect(lowerBound).toBeLessThan(positions.length);
});

test("exact hopping meets a search over all patterns, and the heuristics and the bound lie either side", () => {
  const random = new Random(0, "hopping");
  const all = [0, 1, 2, 3, 4, 5];
  let beaten = 0;
  for (let trial = 0; trial < 30; trial++) {
    const edges = all.flatMap((a) => all.slice(0, a).map((b) => [a, b])).filter(() => random.next() < 0.45);
    const conflicts = all.map((a) => edges.filter((edge) => edge.includes(a)).map(([b, c]) => b + c - a));
    const problem = { slots: all.map(() => 1 + random.integer(2)), conflicts, beams: 2 + (trial % 2) };
    const isLawful = (lit: number[]) =>
      lit.length <= problem.beams && !edges.some(([a, b]) => lit.includes(a) && lit.includes(b));
    const sets = Array.from({ length: 64 }, (_, mask) => all.filter((at) => (mask >> at) & 1)).filter(
      isLawful,
    );
    let fewest = 0;
    for (let states = new Set([problem.slots.join("")]); !states.has("000000"); fewest++) {
      const lighting = (state: string, lit: number[]) =>
        all.map((at) => Math.max(0, Number(state[at]) - Number(lit.includes(at)))).join("");
      states = new Set([...states].flatMap((state) => sets.map((lit) => lighting(state, lit))));
    }
    const exact = hopExactly(problem, solve, 60);
    expect([exact.pattern.length, exact.lowerBound]).toEqual([fewest, fewest]);
    expect(leastSlots(problem)).toBeLessThanOrEqual(fewest);
    for (const pattern of [exact.pattern, hopByPriority(problem), hopByCuckooSearch(problem)]) {
      expect(pattern.every(isLawful)).toBe(true);
      expect(all.map((at) => pattern.filter((lit) => lit.includes(at)).length)).toEqual(problem.slots);
    }
    beaten += Number(hopByPriority(problem).length > leastSlots(problem));
  }
  expect(beaten, "cases that reach the integer program").toBeGreaterThan(0);
});

test("annealing shortens the period of greedy, and never lengthens it", async () => {
  const slots = { greedy: [] as number[], "decoder-only": [] as number[] };
  for (const [name, all] of Object.entries(slots)) {
    for (const meanMbit of [0.01, 0.5, 4]) {
      const env = instantiate(beamPlacement, {
        set: { "users.count": 50, "area.radiusKm": 300, "demand.meanMbit": meanMbit },
        strict: true,
      });
      const agent = await beamPlacementAgents.heuristics[name].create(env);
      let result: any = env.reset({ seed: 0 });
      while (!result.terminated) result = env.step(agent.act(result.observation) as any);
      all.push(env.metrics().slots);
    }
  }
  const saved = slots.greedy.map((count, at) => count - slots["decoder-only"][at]);
  expect(Math.min(...saved)).toBeGreaterThanOrEqual(0);
  expect(Math.max(...saved)).toBeGreaterThan(0);
});
