import { expect, test } from "vitest";
import { beamPlacement } from "../../../env/beam-placement/definition.js";
import type { PlacementAction } from "../../../env/beam-placement/types.js";
import { Random } from "../../../env/core/random.js";
import { instantiate } from "../../../env/core/registry.js";
import type { EdgeGenerator, NodeGraph } from "../../networks/gnn/task.js";
import { makeAgent } from "../../registry.js";
import { beamPlacementGraph } from "./task.js";

const [EDGE_FEATURES] = beamPlacementGraph.shape.edgeFeatures;

/** Takes the taught edge, or else a random one, and notes the largest feature that it is shown. */
class Dice implements EdgeGenerator {
  features = new Float32Array(0);
  largest = 0;
  private candidates: boolean[] = [];
  private readonly random = new Random(0, "test");

  encode({ features, links }: NodeGraph) {
    this.largest = Math.max(this.largest, ...features.map(Math.abs), ...links.map(Math.abs));
  }

  begin(_: number, maxCandidates: number) {
    this.features = new Float32Array(maxCandidates * EDGE_FEATURES).fill(Number.NaN);
    this.candidates = [];
  }

  addCandidate(_from: number, _to: number, taught = false) {
    return (this.candidates.push(taught) - 1) * EDGE_FEATURES;
  }

  choose() {
    this.largest = Math.max(this.largest, ...this.features.map(Math.abs));
    return this.candidates.includes(true)
      ? this.candidates.indexOf(true)
      : this.random.integer(this.candidates.length);
  }
}

test.each([
  { "area.centre": { latDeg: 90, lonDeg: 0 }, "demand.meanMbit": 1e-6 },
  { users: { count: 20, clusters: 1, clusteredShare: 1, clusterSigmaKm: 0 }, "beams.count": 1 },
  { "area.radiusKm": 20_016, "beams.maxRadiusKm": 2500, "beams.count": 64, "demand.meanMbit": 0.01 },
  { "area.radiusKm": 100, "demand.meanMbit": 5, "beams.reuseRadii": 0, rateModel: "dvb-s2x" },
])("any choice of discs is feasible, with features of order 1, under %j", (set) => {
  const env = instantiate(beamPlacement, { set: { "users.count": 30, ...set }, strict: true });
  const build = beamPlacementGraph.createBuilder(env);
  const dice = new Dice();
  let { observation } = env.reset({ seed: 1 });
  while (observation.uncovered[0] > 0) ({ observation } = env.step(build(observation, dice)));
  expect(dice.largest).toBeGreaterThan(0);
  expect(dice.largest).toBeLessThan(10);
});

test("a new builder at every step, taught by greedy, takes greedy's actions", async () => {
  const env = instantiate(beamPlacement, { set: { "users.count": 30, "area.radiusKm": 300 } });
  const teacher = await makeAgent("greedy", env);
  for (let result: any = env.reset({ seed: 0 }); !result.terminated; ) {
    const taught = teacher.act(result.observation) as PlacementAction;
    expect(beamPlacementGraph.createBuilder(env)(result.observation, new Dice(), taught)).toEqual(taught);
    result = env.step(taught);
  }
});

test("the shipped gnn needs fewer slots than density and gnn-untrained, without a violation", async () => {
  const env = instantiate(beamPlacement, { strict: true });
  const slotsOf = async (name: string) => {
    const agent = await makeAgent(name, env);
    let result: any = env.reset({ seed: 0 });
    while (!result.terminated) result = env.step(agent.act(result.observation) as PlacementAction);
    return env.metrics().slots;
  };
  const learned = await slotsOf("gnn");
  expect(learned).toBeLessThan(0.9 * (await slotsOf("density")));
  expect(learned).toBeLessThan(await slotsOf("gnn-untrained"));
});
