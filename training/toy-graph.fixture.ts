import { join } from "node:path";
import { ENV_AGENTS } from "../agents/builtin.js";
import { readCheckpoint } from "../agents/networks/checkpoint.js";
import { type GraphTask, STOP } from "../agents/networks/gnn/task.js";
import { defineEnv } from "../env/core/define-env.js";
import { allDefinitions, register } from "../env/core/registry.js";
import { toySpec } from "../env/core/toy.fixture.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { type TrainingRequest, train } from "./train.js";

export const TOY_GRAPH_ENV = "ToyGraph-v0";
const EFFORTS = [0.25, 1, 0.5];

/** Queues on a ring. The first decision picks a queue or none, and the second the effort. */
export const toyGraph: GraphTask<any, any, any> = {
  name: "gnn",
  description: "",
  featureVersion: 1,
  shape: { nodeFeatures: 1, neighbours: 2, linkFeatures: 1, edgeFeatures: [1, 1] },
  recipe: {
    teacher: "longest",
    imitationIterations: 4,
    iterations: 12,
    lanes: 2,
    branchesPerLane: 1,
    samplesPerBranch: 3,
    horizonSteps: 3,
    discount: 0.5,
    decisionShare: 0.8,
    imitationLearningRate: 0.01,
    learningRate: 0.01,
    entropyBonus: 0.01,
    drawScenario: (random) => ({ scenario: "default", set: { queues: random.pick([3, 4, 5]) } }),
    validation: [{ scenario: "default" }],
    validationEpisodes: 2,
  },
  createBuilder:
    () =>
    ({ backlog }, generator, taught) => {
      const nodeCount = backlog.length;
      const queues = [...backlog.keys()];
      generator.encode({
        nodeCount,
        features: Float32Array.from(backlog, (queued: number) => Math.log1p(queued)),
        neighbours: Int32Array.from(
          queues.flatMap((at) => [1, nodeCount - 1].map((by) => (at + by) % nodeCount)),
        ),
        links: Float32Array.from(queues.flatMap(() => [1, -1])),
      });
      // The backlog is no feature of the edge, so the choice must come through the encoder.
      generator.begin(0, nodeCount);
      for (const at of queues)
        generator.features[generator.addCandidate(at, at, taught?.queue[0] === at)] = 1;
      const queue = generator.choose(true);
      if (queue === STOP) return { queue: [-1], effort: [0, 0] };
      generator.begin(1, EFFORTS.length);
      for (const effort of EFFORTS)
        generator.features[generator.addCandidate(queue, queue, taught?.effort[0] === effort)] = effort;
      const effort = EFFORTS[generator.choose(false)];
      return { queue: [queue], effort: [effort, effort] };
    },
};

/** Serves the queue with the highest cost, which starts as the first. */
export const costToyGraph: GraphTask<any, any, any> = {
  ...toyGraph,
  name: "gnn-costs",
  shape: {
    ...toyGraph.shape,
    costs: { version: 1, nodeFeatures: 1, neighbours: 0, linkFeatures: 1, units: 6, outputs: 1 },
  },
  evolutionRecipe: { teacher: undefined, imitationIterations: 0, evolutionIterations: 20, iterations: 20 },
  createBuilder: (env) => (observation, generator, taught) => {
    const action = toyGraph.createBuilder(env)(observation, generator, taught);
    const features = Float32Array.from<number>(observation.backlog, Math.log1p);
    const graph = { nodeCount: features.length, features, neighbours: Int32Array.of(), links: features };
    const costs = generator.costNetwork?.forward(graph).slice(0, features.length);
    return costs ? { queue: [costs.indexOf(Math.max(...costs))], effort: [1, 1] } : action;
  },
  createSearch: () => longest,
};

function longest({ backlog }: any) {
  return { queue: [backlog.indexOf(Math.max(...backlog))], effort: [1, 1] };
}

if (!allDefinitions().some(({ id }) => id === TOY_GRAPH_ENV)) {
  const settings = { ...toySpec.settings, steps: 10, queues: 4, traffic: { mean: 0.5 } };
  register(defineEnv({ ...toySpec, id: TOY_GRAPH_ENV, settings }));
  ENV_AGENTS[TOY_GRAPH_ENV] = {
    heuristics: { longest: { description: "", create: () => ({ act: longest }) } },
    graphs: [toyGraph, costToyGraph],
  };
}

/** In this thread, into a new folder unless `request` names one. */
export function trainQuickly(request: Partial<TrainingRequest> = {}) {
  const out = request.out ?? join(temporaryFolder(), "run");
  return train({ env: TOY_GRAPH_ENV, workers: 1, backend: "wasm", curves: false, ...request, out });
}

/** All that a run's checkpoint holds, but the clock's readings and where it was asked to stop. */
export function savedRun(folder: string): any {
  const text = JSON.stringify(readCheckpoint(folder), (key, value) =>
    key === "seconds" || key === "goal" ? undefined : value,
  );
  return JSON.parse(text);
}
