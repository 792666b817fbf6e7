import { expect, test } from "vitest";
import { beamRevisit } from "../../env/beam-revisit/definition.js";
import { breaches } from "../../env/beam-revisit/oracle.fixture.js";
import type { RevisitAction, RevisitObservation, RevisitView } from "../../env/beam-revisit/types.js";
import { seatsInView } from "../../env/cells/seats.js";
import { Random } from "../../env/core/random.js";
import { instantiate } from "../../env/core/registry.js";
import type { EdgeGenerator } from "../networks/gnn/task.js";
import { conflictGraph, greedyIndependentSet } from "../solvers/independent-set.js";
import type { Policy } from "../types.js";
import { beamRevisitGraph } from "./graph/task.js";
import { ServingBeamAllocation } from "./heuristics/conflict-graph.js";
import { beamRevisitAgents } from "./index.js";
import { Plan, runMask } from "./solver/plan.js";

const makeEnv = (set: Record<string, unknown>) => instantiate(beamRevisit, { set, strict: true });

/** Chooses at random among the taught candidates, or among all when it does not imitate. */
function blindGenerator(imitates: boolean): EdgeGenerator {
  const random = new Random(0, "generator");
  let [width, candidates, taught] = [0, 0, [] as number[]];
  const generator = {
    features: new Float32Array(0),
    encode: ({ features, links }) => expect([...features, ...links].every(Number.isFinite)).toBe(true),
    begin(kind, most) {
      [width, candidates, taught] = [beamRevisitGraph.shape.edgeFeatures[kind], 0, []];
      generator.features = new Float32Array(most * width).fill(Number.NaN);
    },
    addCandidate(_from, _to, isTaught) {
      if (isTaught) taught.push(candidates);
      return width * candidates++;
    },
    choose(mayStop) {
      if (!generator.features.subarray(0, width * candidates).every((value) => Math.abs(value) < 20)) {
        throw new Error("A feature is missing or far from order 1.");
      }
      if (imitates) return taught.length > 0 ? random.pick(taught) : -1;
      return candidates === 0 || (mayStop && random.next() < 0.5) ? -1 : random.integer(candidates);
    },
  } satisfies EdgeGenerator;
  return generator;
}

function policyOf(name: string, env: RevisitView): Policy<RevisitObservation, RevisitAction> {
  if (name !== "graph")
    return beamRevisitAgents.heuristics[name].create(env) as Policy<RevisitObservation, RevisitAction>;
  const [build, generator] = [beamRevisitGraph.createBuilder(env), blindGenerator(false)];
  return { act: (observation) => build(observation, generator) };
}

function play(name: string, env: ReturnType<typeof makeEnv>, seed: number, isChecked = false) {
  const policy = policyOf(name, env);
  let { observation } = env.reset({ seed });
  for (let step = 0; step < env.scenario.steps; step++) {
    const action = policy.act(observation);
    if (isChecked) expect(breaches(env, observation, action)).toEqual([]);
    ({ observation } = env.step(action));
  }
  expect(env.metrics().revisitGapMs).toBeGreaterThanOrEqual(-1e-6);
  return env.metrics();
}

test.each<[string, Record<string, unknown>]>([
  ["setting satellites", { epochMs: 15_000, "cells.rows": 3 }],
  ["coverage gaps", { epochMs: 60_000, "constellation.planes": 8, "cells.rows": 2 }],
  ["no satellite at all", { "area.centre": { latDeg: 90, lonDeg: 0 } }],
  ["one cell", { "cells.rows": 1, "cells.columns": 1, slots: 30 }],
  ["more cells than slots", { slots: 2, beams: 1, "cells.spacingKm": 10, revisitLimitSlots: 3 }],
  ["no traffic", { "traffic.loadMbps": 0, "cells.rows": 2 }],
  ["links that carry nothing", { rateModel: "dvb-s2x", "link.targetSnrDb": -10, "cells.rows": 2 }],
])("no agent breaks a constraint or beats the floor, with %s", (_, set) => {
  const env = makeEnv({ ...set, steps: 5 });
  for (const name of [...Object.keys(beamRevisitAgents.heuristics), "graph"]) {
    expect(Object.values(play(name, env, 2, true)).every(Number.isFinite)).toBe(true);
  }
});

test("the implicit conflict graph gives the independent set of the explicit one", () => {
  const env = makeEnv({ "cells.rows": 3, "cells.spacingKm": 20, slots: 8, beams: 2 });
  for (let seed = 0; seed < 3; seed++) {
    const random = new Random(seed, "seats");
    const plan = new Plan(env);
    plan.open(env.reset({ seed }).observation);
    plan.assign(plan.seat.map((_, cell) => random.pick(seatsInView(plan.observation, cell))));
    const allocation = new ServingBeamAllocation(plan);
    allocation.allocate();
    const vertices = [...allocation.weights.entries()].flatMap(([at, weight]) => {
      const cell = Math.floor(at / 8);
      const run = runMask(at % 8, allocation.durations[cell]);
      return weight > 0 ? [0, 1].map((beam) => ({ cell, beam, run, weight })) : [];
    });
    const graph = conflictGraph(vertices.length, (i, j) => {
      const [a, b] = [vertices[i], vertices[j]];
      const [seatA, seatB] = [plan.seat[a.cell], plan.seat[b.cell]];
      if (a.cell === b.cell) return true;
      if (a.beam !== b.beam || (a.run & b.run) === 0) return false;
      return seatA === seatB || plan.rule.conflicts(a.cell, seatA, b.cell, seatB);
    });
    const kept = greedyIndependentSet(
      graph,
      vertices.map(({ weight }) => weight),
    ).map((at) => vertices[at]);
    expect(kept.length).toBeGreaterThan(10);
    for (const { cell, beam, run } of kept) expect([plan.beam[cell], plan.run[cell]]).toEqual([beam, run]);
  }
});

test("conflict-graph revisits sooner than greedy, and keeps up with the traffic", () => {
  const env = makeEnv({ steps: 30 });
  for (let seed = 0; seed < 3; seed++) {
    const metrics = play("conflict-graph", env, seed);
    expect(metrics.revisitMs).toBeLessThan(play("greedy", env, seed).revisitMs);
    expect(metrics.throughputMbps).toBeGreaterThan(0.98 * env.scenario.traffic.loadMbps);
  }
});

test.each(Object.keys(beamRevisitAgents.heuristics))("%s acts on the observation alone", (name) => {
  const env = makeEnv({ epochMs: 400, "cells.rows": 2 });
  const policy = policyOf(name, env);
  let { observation } = env.reset({ seed: 0 });
  for (let step = 0; step < 4; step++) ({ observation } = env.step(policy.act(observation)));
  expect(policyOf(name, env).act(observation)).toEqual(policy.act(observation));
});

test("following the taught edges rebuilds the teacher's satellites and nearly all of its service", () => {
  const env = makeEnv({ epochMs: 5000 });
  const [teacher, build] = [
    policyOf(beamRevisitGraph.recipe.teacher, env),
    beamRevisitGraph.createBuilder(env),
  ];
  const lit = ({ slots }: RevisitAction) => slots.reduce((sum, count) => sum + count, 0);
  let { observation } = env.reset({ seed: 0 });
  for (let step = 0; step < 8; step++) {
    const taught = teacher.act(observation);
    const action = build(observation, blindGenerator(true), taught);
    expect(action.seat).toEqual(taught.seat);
    expect(lit(action)).toBeGreaterThan(0.97 * lit(taught));
    ({ observation } = env.step(action));
  }
});
