import { agentsOf } from "../agents/registry.js";
import type { MetricSpec } from "../env/core/types.js";
import { allDefinitions, definitionOf } from "../env/make.js";
import type { AgentKind, EnvChoice } from "./types.js";

export interface EnvListing {
  id: string;
  description: string;
  scenarios: { name: string; description: string }[];
  rewards: { name: string; description: string; metric: string }[];
  agents: { name: string; description: string; slow: boolean }[];
  metrics: MetricSpec[];
}

/** One environment, or all that are registered. */
export function listEnvironments(onlyId?: string): EnvListing[] {
  const definitions = onlyId === undefined ? allDefinitions() : [definitionOf(onlyId)];
  return definitions.map(({ id, description, presets, rewards, metrics }) => ({
    id,
    description,
    scenarios: Object.entries(presets).map(([name, { description }]) => ({ name, description })),
    rewards: Object.entries(rewards).map(([name, { description, metric }]) => ({
      name,
      description,
      metric,
    })),
    agents: Object.entries(agentsOf(id)).map(([name, { description, slow = false }]) => ({
      name,
      description,
      slow,
    })),
    metrics,
  }));
}

/** `gnn-untrained` only scrambles offers that a solver has sorted; the honest control is `decoder-only`. */
export function defaultAgents(envId: string): string[] {
  return Object.entries(agentsOf(envId)).flatMap(([name, { slow }]) =>
    slow || name === "gnn-untrained" ? [] : [name],
  );
}

/** The preset's name or the file's path. */
export function scenarioNameOf({ env, scenario }: EnvChoice): string {
  return typeof scenario === "object" ? "custom" : (scenario ?? Object.keys(definitionOf(env).presets)[0]);
}

export function kindOfAgent(envId: string, name: string): AgentKind {
  if (!Object.hasOwn(agentsOf(envId), name)) return "external";
  return /^(gnn|graph-gen)/.test(name) ? "learned" : "heuristic";
}
