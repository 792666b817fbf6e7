import { expect, test } from "vitest";
import { beamDirection } from "../../../env/beam-direction/definition.js";
import { Random } from "../../../env/core/random.js";
import { instantiate } from "../../../env/core/registry.js";
import { type NodeGraph, STOP } from "../../networks/gnn/task.js";
import { makeAgent } from "../../registry.js";
import { GreedyGenerator } from "./gains.js";
import { beamDirectionGraph, builderAt } from "./task.js";

const { edgeFeatures } = beamDirectionGraph.shape;

/** Adds edges at random, and notes the largest feature and node that it is shown. */
class Dice extends GreedyGenerator {
  largest = 0;
  lastNode = 0;
  private count = 0;
  private readonly random = new Random(0, "test");

  override encode(graph?: NodeGraph) {
    this.note(graph!.features, graph!.links);
  }

  override addCandidate(from = 0, to = 0) {
    this.lastNode = Math.min(from, to) < 0 ? Infinity : Math.max(this.lastNode, from, to);
    this.count++;
    return super.addCandidate();
  }

  override choose() {
    this.note(this.features);
    const choice = this.count === 0 || this.random.next() < 0.05 ? STOP : this.random.integer(this.count);
    this.count = 0;
    return choice;
  }

  private note(...arrays: Float32Array[]) {
    for (const array of arrays)
      this.largest = array.reduce((most, x) => Math.max(most, Math.abs(x)), this.largest);
  }
}

test.each([
  { "users.clusters": 1 },
  { "users.count": 1, alpha: 1 },
  { "area.candidates": 2, "satellites.serving": 8, rateModel: "dvb-s2x" },
  { "area.centre": { latDeg: 90, lonDeg: 0 } },
])("any choice of edges is feasible, with features of order 1, under %j", (set) => {
  const env = instantiate(beamDirection, { set: { "satellites.beams": 3, ...set }, strict: true });
  const build = beamDirectionGraph.createBuilder(env);
  const dice = new Dice(edgeFeatures);
  let { observation } = env.reset({ seed: 1 });
  for (let slot = 0; slot < 3; slot++) ({ observation } = env.step(build(observation, dice)));
  expect(dice.largest).toBeLessThan(10);
  expect(dice.lastNode).toBeLessThan(env.facts.users + env.facts.satellites);
});

test("the action depends on the observation alone", () => {
  const env = instantiate(beamDirection, { set: { "satellites.beams": 2 } });
  const [used, fresh] = [0, 1].map(() => beamDirectionGraph.createBuilder(env));
  const greedy = new GreedyGenerator(edgeFeatures);
  used(env.reset({ seed: 0 }).observation, greedy);
  const { observation } = env.reset({ seed: 1 });
  expect(used(observation, greedy)).toEqual(fresh(observation, greedy));
});

test("the shipped gnn has no violations, and is ahead of gnn-untrained and matching-sca on dense users", async () => {
  const env = instantiate(beamDirection, { scenario: "dense", set: { steps: 5 }, strict: true });
  const utilityOf = async (name: string) => {
    const agent = await makeAgent(name, env);
    let { observation } = env.reset({ seed: 0 });
    for (let slot = 0; slot < 5; slot++) ({ observation } = env.step(agent.act(observation)));
    return env.metrics().alphaUtility;
  };
  const learned = await utilityOf("gnn");
  expect(learned).toBeGreaterThan(await utilityOf("gnn-untrained"));
  expect(learned).toBeGreaterThan(await utilityOf("matching-sca"));
});

test("annealing raises the utility of a crowd's slot", async () => {
  const env = instantiate(beamDirection, {
    scenario: "dense-fine",
    set: { steps: 2 },
    strict: true,
  });
  const utilities = [];
  for (const name of ["greedy", "decoder-only"]) {
    const agent = await makeAgent(name, env);
    env.step(agent.act(env.step(agent.act(env.reset({ seed: 0 }).observation)).observation));
    utilities.push(env.metrics().alphaUtility);
  }
  expect(utilities[1]).toBeGreaterThan(utilities[0]);
});

test("the taught edges are those of the teacher's action", async () => {
  class Pupil extends GreedyGenerator {
    private taught: boolean[] = [];
    override addCandidate(_from = 0, _to = 0, isTaught = false) {
      this.taught.push(isTaught);
      return super.addCandidate();
    }
    override choose() {
      return this.taught.splice(0).indexOf(true);
    }
  }
  const env = instantiate(beamDirection, { set: { "satellites.beams": 2, "area.candidates": 8, steps: 1 } });
  const { observation } = env.reset({ seed: 0 });
  const aimed = ({ centre }: any) => [0, 2].map((first) => [...centre.slice(first, first + 2)].sort().join());
  const build = builderAt({ revises: false, moves: 0 })(env);
  const lessons = new Set();
  for (const name of ["greedy", "fixed-clusters"]) {
    const action: any = (await makeAgent(name, env)).act(observation);
    expect(aimed(build(observation, new Pupil(edgeFeatures), action))).toEqual(aimed(action));
    lessons.add(String(aimed(action)));
  }
  expect(lessons.size).toBe(2);
});
