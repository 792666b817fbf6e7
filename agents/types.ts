import type { EnvView } from "../env/core/types.js";
import type { GraphTask } from "./gnn/task.js";
import type { LearnerView } from "./learner/view.js";

export interface Agent<Observation = unknown, Action = unknown> {
  readonly name: string;
  act(observation: Observation): Action;
  /** Starts an episode. Evaluation calls it with the episode's seed, so that no episode depends on another. */
  reset?(seed: number): void;
}

/** What an agent does, without its name. */
export type Policy<Observation = unknown, Action = unknown> = Omit<Agent<Observation, Action>, "name">;

export interface AgentDefinition<View extends EnvView = EnvView> {
  description: string;
  /** Takes far longer than the others, so it runs only when asked for by name. */
  slow?: boolean;
  create(env: View): Policy | Promise<Policy>;
}

/** An environment's own agents by name, its paper's algorithm first. */
export type AgentTable<View extends EnvView = EnvView> = Record<string, AgentDefinition<View>>;

/** All that one environment brings to this layer. */
export interface EnvAgents {
  heuristics: AgentTable;
  /** What the shared policy can learn there. The first is `gnn`. */
  graphs: GraphTask[];
  /** So its graphs are agents only once trained, by their runs' folders. */
  shipsNoWeights?: boolean;
  /** Its priorities and padded graph, for other learners. */
  learnerView?(env: EnvView): LearnerView;
}
