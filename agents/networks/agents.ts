// Trained networks as agents.
import type { EnvView } from "../../env/core/types.js";
import { isContent } from "../../env/scenario/content.js";
import { InputError } from "../../runtime/errors.js";
import { ENV_AGENTS } from "../builtin.js";
import { agentFiles } from "../files.js";
import type { AgentTable, Policy } from "../types.js";
import { parseCheckpoint } from "./checkpoint-format.js";
import { type Checkpoint, unpackModel } from "./model.js";
import { builtinNetworksOf, networkOf } from "./registry.js";
import type { NetworkDefinition, Sizes } from "./types.js";

const UNTRAINED_SEED = 0;

const withoutVersion = (envId: string): string => envId.replace(/-v\d+$/, "");

/** Checks that a checkpoint fits this release's network for `envId`, which may be another version of its own. */
export function openWeights(
  checkpoint: Checkpoint,
  path: string,
  envId: string,
): { network: NetworkDefinition; sizes: Sizes; weights: Float32Array } {
  const { env, policy, architecture } = checkpoint;
  if (withoutVersion(env) !== withoutVersion(envId))
    throw new InputError(`${path} was trained for ${env}, not ${envId}. Use --env ${env}.`);
  const network = networkOf(envId, policy, path);
  return { network, sizes: architecture.sizes, weights: unpackModel(network, checkpoint, path) };
}

function policyOf(network: NetworkDefinition, sizes: Sizes, weights: Float32Array, env: EnvView): Policy {
  const runner = network.load(sizes, weights);
  runner.setWeights(weights);
  return runner.policyFor(env);
}

/** `source` is a checkpoint's path, its run's folder, or its text. */
export async function policyFromCheckpoint(source: string, env: EnvView): Promise<Policy> {
  const path = isCheckpointText(source) ? "The given checkpoint" : source;
  const checkpoint = path === source ? await agentFiles.readCheckpoint(path) : parseCheckpoint(source, path);
  const { network, sizes, weights } = openWeights(checkpoint, path, env.id);
  const policy = policyOf(network, sizes, weights, env);
  const { reward, settings } = checkpoint;
  const drewRewards = network.rewards?.[0] === reward && !Object(settings).scenario;
  if (reward === env.rewardName || (drewRewards && network.rewards?.includes(env.rewardName))) return policy;
  const notice = `These weights of ${network.name} were trained for the reward ${reward}, not ${env.rewardName}, and keep its costs. Train with this reward to learn its own.`;
  return Object.assign(policy, { notices: [notice] });
}

/** A text that was cut short is still no path. */
export function isCheckpointText(source: string): boolean {
  return isContent(source) || /^\s*\{\s*"/.test(source);
}

/** checkpoints/beam-frequency/gnn-backlog.json if that reward has weights of its own, else gnn.json. */
export function shippedPath(name: string, envId: string, reward: string): string {
  const folder = withoutVersion(envId).replace(/(?<=[a-z])(?=[A-Z])/g, "-");
  const stem = `${folder.toLowerCase()}/${name}`;
  const forReward = agentFiles.shippedPath(`${stem}-${reward}`);
  return agentFiles.exists(forReward) ? forReward : agentFiles.shippedPath(stem);
}

/** An environment's shipped networks, and the controls that were never trained. */
export function learnedAgentsOf(envId: string): AgentTable {
  const networks = builtinNetworksOf(envId);
  const agents: AgentTable = {};
  for (const { name, description } of ENV_AGENTS[envId]?.shipsNoWeights ? [] : networks)
    agents[name] = {
      description,
      create: (env) => policyFromCheckpoint(shippedPath(name, env.id, env.rewardName), env),
    };
  for (const network of networks) {
    const { untrained } = network;
    if (!untrained) continue;
    agents[`${network.name}-untrained`] = {
      description: untrained.description,
      create: (env) => policyOf(network, untrained.sizes, untrained.weights(UNTRAINED_SEED), env),
    };
  }
  return agents;
}
