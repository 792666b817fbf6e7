import type { EnvView } from "../env/core/types.js";
import type { LearnerView } from "./learner/view.js";
import type { GraphTask } from "./networks/gnn/task.js";
import type { NetworkDefinition } from "./networks/types.js";
import type { Agent, Policy } from "./policy.js";

export type { Agent, Policy };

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
  /** What the edge heads and the node costs can learn there. The first is `gnn`. */
  graphs: GraphTask[];
  /** The agents whose constants depend on the task that a scenario is most like, and a note that names it. */
  tuned?: { agents: readonly string[]; notice(env: EnvView): string };
  /** Networks of other kinds. */
  networks?: NetworkDefinition[];
  /** So its graphs are agents only once trained, by their runs' folders. */
  shipsNoWeights?: boolean;
  /** Its priorities and padded graph, for other learners. */
  learnerView?(env: EnvView): LearnerView;
}
