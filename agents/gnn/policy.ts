// The graph-generating policy as an agent.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { EnvView } from "../../env/core/types.js";
import { InputError, lookUp } from "../../runtime/errors.js";
import { ENV_AGENTS } from "../builtin.js";
import type { AgentTable, Policy } from "../types.js";
import { type Checkpoint, readCheckpoint, unpackFloats } from "./checkpoint.js";
import { Decoder } from "./decoder.js";
import { initialWeights, type Layout, layoutOf } from "./layout.js";
import { Network } from "./network.js";
import { createKernels } from "./simd-kernels.js";
import type { GraphTask } from "./task.js";

const UNTRAINED_SEED = 0;

export function graphTaskOf(envId: string, name: string): GraphTask {
  const tasks = ENV_AGENTS[envId]?.graphs ?? [];
  if (tasks.length === 0) {
    const others = Object.keys(ENV_AGENTS).filter((id) => ENV_AGENTS[id].graphs.length > 0);
    throw new InputError(
      `${envId} has no graph for the GNN. Give it one with registerGraph(). These have: ${others.join(", ")}.`,
    );
  }
  return lookUp("policy", name, Object.fromEntries(tasks.map((task) => [task.name, task])));
}

/** Checks that a checkpoint fits this release's network for `envId`. */
export function openWeights(
  checkpoint: Checkpoint,
  path: string,
  envId: string,
): { task: GraphTask; layout: Layout; weights: Float32Array } {
  if (checkpoint.env !== envId) {
    throw new InputError(
      `${path} was trained for ${checkpoint.env}, not ${envId}. Use --env ${checkpoint.env}.`,
    );
  }
  const task = graphTaskOf(envId, checkpoint.policy);
  const layout = layoutOf(task.shape, checkpoint.messagePassing, checkpoint.priceVersion !== undefined);
  if (checkpoint.priceVersion !== undefined && checkpoint.priceVersion !== task.shape.prices?.version) {
    throw new InputError(
      `${path} has version ${checkpoint.priceVersion} of the price network, which this release lacks. Upgrade leo-beam-gym, or train again.`,
    );
  }
  const weights = unpackFloats(checkpoint.weights);
  if (checkpoint.featureVersion !== task.featureVersion || weights.length !== layout.size) {
    throw new InputError(
      `${path} has ${weights.length} weights for version ${checkpoint.featureVersion} of the features, but this ` +
        `release needs ${layout.size} for version ${task.featureVersion}. Upgrade leo-beam-gym, or train again.`,
    );
  }
  return { task, layout, weights };
}

async function greedyPolicy(
  task: GraphTask,
  layout: Layout,
  weights: Float32Array,
  env: EnvView,
): Promise<Policy> {
  const decoder = new Decoder(new Network(layout, await createKernels(), weights));
  const build = task.createBuilder(env);
  return { act: (observation) => build(observation, decoder) };
}

export function policyFromCheckpoint(path: string, env: EnvView): Promise<Policy> {
  const { task, layout, weights } = openWeights(readCheckpoint(path), path, env.id);
  return greedyPolicy(task, layout, weights, env);
}

/** checkpoints/beam-frequency/gnn-backlog.json if that reward has weights of its own, else gnn.json. */
function shippedPath(task: GraphTask, env: EnvView): string {
  const root = dirname(createRequire(import.meta.url).resolve("leo-beam-gym/package.json"));
  const folder = env.id.replace(/-v\d+$/, "").replace(/(?<=[a-z])(?=[A-Z])/g, "-");
  const stem = join(root, "checkpoints", folder.toLowerCase(), task.name);
  const forReward = `${stem}-${env.rewardName}.json`;
  return existsSync(forReward) ? forReward : `${stem}.json`;
}

/** An environment's shipped policies, and the first of them with its initial weights. */
export function learnedAgentsOf(envId: string): AgentTable {
  const tasks = ENV_AGENTS[envId]?.graphs ?? [];
  const agents: AgentTable = {};
  for (const task of ENV_AGENTS[envId]?.shipsNoWeights ? [] : tasks) {
    agents[task.name] = {
      description: task.description,
      create: (env) => policyFromCheckpoint(shippedPath(task, env), env),
    };
  }
  if (tasks.length > 0) {
    const layout = layoutOf(tasks[0].shape, true);
    agents["gnn-untrained"] = {
      description: "The decoder of gnn with seeded random weights. decoder-only is the fairer control.",
      create: (env) => greedyPolicy(tasks[0], layout, initialWeights(layout, UNTRAINED_SEED), env),
    };
  }
  return agents;
}
