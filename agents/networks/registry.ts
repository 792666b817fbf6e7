// Each environment's networks by name: the built-in ones, and those that a user has registered.
import { InputError, lookUp } from "../../runtime/errors.js";
import { ENV_AGENTS } from "../builtin.js";
import { edgeNetwork } from "./gnn/definition.js";
import type { NetworkDefinition } from "./types.js";

/** By the environment's id. */
export const OWN_NETWORKS: Record<string, NetworkDefinition[]> = {};

export function builtinNetworksOf(envId: string): NetworkDefinition[] {
  const { graphs = [], networks = [] } = ENV_AGENTS[envId] ?? {};
  return [...graphs.map(edgeNetwork), ...networks];
}

/** `checkpoint` is the path of the file that names them, if one does. */
export function networkOf(envId: string, name?: string, checkpoint?: string): NetworkDefinition {
  const networks = [...builtinNetworksOf(envId), ...(OWN_NETWORKS[envId] ?? [])];
  const found = name === undefined ? networks[0] : networks.find((network) => network.name === name);
  if (found) return found;
  if (checkpoint) {
    throw new InputError(
      `${checkpoint} was trained for ${envId} with the network "${name}", which is not known here. ` +
        "Add --import with the module that registers it, or upgrade leo-beam-gym.",
    );
  }
  if (networks.length > 0)
    lookUp("policy", `${name}`, Object.fromEntries(networks.map((one) => [one.name, one])));
  const others = Object.keys(ENV_AGENTS).filter((id) => builtinNetworksOf(id).length > 0);
  throw new InputError(
    `${envId} has no graph for the GNN. Give it one with registerGraph(), or a network with registerNetwork(). ` +
      `These have: ${others.join(", ")}.`,
  );
}
