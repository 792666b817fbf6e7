import { existsSync } from "node:fs";
import { lookUp } from "../env/core/errors.js";
import { Random } from "../env/core/random.js";
import type { EnvView } from "../env/core/types.js";
import { HEURISTICS } from "./builtin.js";
import { learnedAgentsOf, policyFromCheckpoint } from "./gnn/policy.js";
import type { Agent, AgentDefinition, AgentTable } from "./types.js";
import { loadAgentModule } from "./user-module.js";

const randomAgent: AgentDefinition = {
  description: "Samples the action space, and leaves the repair to the environment.",
  create(env) {
    let random = new Random(0, "random-agent");
    return {
      act: () => env.actionSpace.sample(random),
      reset(seed) {
        random = new Random(seed, "random-agent");
      },
    };
  },
};

/** Every agent that is known by name in an environment. */
export function agentsOf(envId: string): AgentTable {
  return { ...learnedAgentsOf(envId), ...HEURISTICS[envId], random: randomAgent };
}

/** A known name wins over a folder of the same name, which `./name` reaches. */
async function findAgent(name: string, envId: string): Promise<AgentDefinition> {
  const known = agentsOf(envId);
  if (Object.hasOwn(known, name)) return known[name];
  if (/\.[cm]?js$/.test(name)) return loadAgentModule(name);
  if (!existsSync(name) && !/[/\\]|\.json$/.test(name)) return lookUp("agent", name, known);
  return { description: `The checkpoint ${name}.`, create: (env) => policyFromCheckpoint(name, env) };
}

/** Makes an agent from its name, a checkpoint's path, or the path of a module. */
export async function makeAgent<Observation, Action>(
  name: string,
  env: EnvView<Observation, Action>,
): Promise<Agent<Observation, Action>> {
  const { id, scenario, facts, rewardName, observationSpace, actionSpace } = env;
  // A copy of the view alone, so that no agent can step, restore or peek into the environment.
  const view = { id, scenario, facts, rewardName, observationSpace, actionSpace };
  const policy = await (await findAgent(name, id)).create(view);
  return {
    name,
    act: (observation) => policy.act(observation) as Action,
    reset: (seed) => policy.reset?.(seed),
  };
}
