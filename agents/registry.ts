import { Random } from "../env/core/random.js";
import { Dict, type Space } from "../env/core/spaces.js";
import type { EnvView } from "../env/core/types.js";
import { InputError, lookUp } from "../runtime/errors.js";
import { ENV_AGENTS } from "./builtin.js";
import { agentFiles } from "./files.js";
import { isCheckpointText, learnedAgentsOf, policyFromCheckpoint } from "./networks/agents.js";
import type { Agent, AgentDefinition, AgentTable } from "./types.js";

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
  return { ...learnedAgentsOf(envId), ...ENV_AGENTS[envId]?.heuristics, random: randomAgent };
}

/** A known name wins over a folder of the same name, which `./name` reaches. */
async function findAgent(name: string, envId: string): Promise<AgentDefinition> {
  const known = agentsOf(envId);
  if (Object.hasOwn(known, name)) return known[name];
  if (isCheckpointText(name))
    return { description: "The given checkpoint.", create: (env) => policyFromCheckpoint(name, env) };
  if (/\.[cm]?[jt]s$/.test(name)) return agentFiles.loadModule(name);
  if (name.endsWith(".py")) {
    throw new InputError(
      `${name}: an agent's module must be JavaScript or TypeScript. ` +
        "Give a Python agent to leo_beam_gym.evaluate() instead.",
    );
  }
  if (!agentFiles.exists(name) && !/[/\\]|\.json$/.test(name)) return lookUp("agent", name, known);
  return { description: `The checkpoint ${name}.`, create: (env) => policyFromCheckpoint(name, env) };
}

/** Comparing lengths is cheap, and catches a whole step result or another scenario's observation. */
function observationCheck(space: Space): (observation: unknown) => void {
  const fields = space instanceof Dict ? Object.entries((space as Dict).fields) : [];
  return (observation) => {
    for (const [field, box] of fields) {
      const values = (observation as Record<string, ArrayLike<number>> | undefined)?.[field];
      // A user's own environment may nest its arrays.
      if (values?.length === box.size || box.contains(values)) continue;
      throw new InputError(
        values === undefined
          ? `observation.${field} is missing. Give act() the \`observation\` of what reset() or step() returned.`
          : `observation.${field} has ${values?.length} numbers, not ${box.size}. Make the agent for this environment.`,
      );
    }
  };
}

/** A copy of the view alone, so that no agent can step, restore or peek into the environment. */
export function viewOf({ id, scenario, facts, rewardName, observationSpace, actionSpace }: EnvView): EnvView {
  return { id, scenario, facts, rewardName, observationSpace, actionSpace };
}

/** Makes an agent from its name, a checkpoint's path or text, or the path of a module. */
export async function makeAgent<Observation, Action>(
  name: string,
  env: EnvView<Observation, Action>,
): Promise<Agent<Observation, Action>> {
  if (typeof name !== "string" || !env?.actionSpace) {
    throw new InputError('makeAgent takes a name or a path, then what make() gave: makeAgent("gnn", env).');
  }
  const policy = await (await findAgent(name, env.id)).create(viewOf(env));
  const check = observationCheck(env.observationSpace);
  const { tuned } = ENV_AGENTS[env.id] ?? {};
  const notices = [
    ...(Array.isArray(policy.notices) ? policy.notices : []),
    ...(tuned?.agents.includes(name) ? [tuned.notice(env)] : []),
  ];
  return {
    name: isCheckpointText(name) ? "checkpoint" : name,
    notices,
    act(observation) {
      check(observation);
      return policy.act(observation) as Action;
    },
    reset: (seed) => policy.reset?.(seed),
  };
}
