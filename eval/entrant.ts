// The agents of an evaluation: those known by a name or a path, and a program's own.
import { isolatedView } from "../agents/isolated-view.js";
import { makeAgent } from "../agents/registry.js";
import type { Policy } from "../agents/types.js";
import { instantiate } from "../agents/user-module.js";
import type { Env, EnvView } from "../env/core/types.js";
import { InputError } from "../runtime/errors.js";
import { unlessStuck } from "../runtime/user-code.js";

/** Maps an observation to an action, or, as a module's default export does, the environment to `{ act }`. */
// biome-ignore lint/suspicious/noExplicitAny: the environment is chosen by a string, so the caller states its types.
export type AgentFunction = (observationOrEnv: any) => unknown;

/** An agent of the calling program. It has either `act` or `create`, and both may be async. */
export interface OwnAgent {
  name: string;
  act?: AgentFunction;
  reset?(seed: number): unknown;
  /** Called for each episode, with the environment's view. */
  create?: AgentFunction;
  /** The wrappers through which it plays, such as `PriorityAction`. */
  wrap?(env: Env): Env;
}

/** A built-in agent, a checkpoint or a module, under `name`. */
export interface KnownAgent {
  name: string;
  agent: string;
}

export type Entrant = OwnAgent | KnownAgent;

/** A list, or a record by the names to show. */
export type AgentChoices =
  | readonly (string | AgentFunction | Entrant)[]
  | Readonly<Record<string, string | AgentFunction | Omit<OwnAgent, "name">>>;

export function isKnown(entrant: Entrant): entrant is KnownAgent {
  return typeof (entrant as KnownAgent).agent === "string";
}

/** Only a call can tell the two kinds of function apart, so the first is given the environment. */
async function policyOfFunction(given: AgentFunction, env: EnvView): Promise<Policy> {
  let refusal = "";
  try {
    const made = await instantiate(given, env);
    if (typeof made?.act === "function") return made as Policy;
  } catch (error) {
    refusal = ` (Given the environment instead, it threw ${error})`;
  }
  let hasActed = false;
  return {
    async act(observation) {
      try {
        const action = await given(observation);
        hasActed = true;
        return action;
      } catch (error) {
        throw hasActed ? error : new InputError(`${error}${refusal}`, { cause: error });
      }
    },
  };
}

function toEntrant(choice: unknown, index: number, key?: string): Entrant {
  if (typeof choice === "string") return { name: key ?? choice, agent: choice };
  const own = choice as OwnAgent & KnownAgent;
  const name = key ?? (own?.name || `agent-${index + 1}`);
  if (typeof choice === "function")
    return { name, create: (env) => policyOfFunction(choice as AgentFunction, env) };
  const { wrap, agent } = own ?? {};
  if (typeof own?.act === "function") return { name, wrap, create: () => own };
  if (typeof own?.create === "function") return { name, wrap, create: (env) => own.create?.(env) };
  if (typeof agent === "string") return { name, agent };
  throw new InputError(
    `The agent "${name}" must be a name, a path, a function, or an object with act(observation) or create(env).`,
  );
}

export function entrantsOf(agents: AgentChoices): Entrant[] {
  const given = typeof agents === "object" && agents !== null ? Object.entries(agents) : [];
  if (given.length === 0) {
    throw new InputError('agents must be a list of one or more names, such as ["random"].');
  }
  const entrants = given.map(([key, choice], at) =>
    toEntrant(choice, at, Array.isArray(agents) ? undefined : key),
  );
  const names = entrants.map(({ name }) => name);
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated !== undefined) throw new InputError(`The agent "${repeated}" is named twice. Name it once.`);
  return entrants;
}

/** What `--agents` takes for those that it can name, and a shell's comment for the others. */
export function commandParts(entrants: readonly Entrant[]): { agents: string; comment: string } {
  const own = entrants.filter((entrant) => !isKnown(entrant)).map(({ name }) => JSON.stringify(name));
  return {
    agents: entrants.flatMap((entrant) => (isKnown(entrant) ? [entrant.agent] : [])).join(","),
    comment: own.length > 0 ? ` # and from a program: ${own.join(", ")}` : "",
  };
}

/** A fault of a program's own agent is bad input, as a module's is. */
async function blamed<Result>(what: string, call: () => Result): Promise<Awaited<Result>> {
  try {
    const result = call();
    return await (result instanceof Promise ? unlessStuck(result) : result);
  } catch (error) {
    throw new InputError(`${what}: ${error instanceof InputError ? error.message : error}`, { cause: error });
  }
}

export interface Player {
  /** What the agent steps. */
  env: Env;
  /** Both may give a promise. */
  act(observation: unknown): unknown;
  reset(seed: number): unknown;
}

/** Makes an entrant's agent anew. */
export async function playerOf(entrant: Entrant, base: Env): Promise<Player> {
  if (isKnown(entrant)) {
    const agent = await makeAgent(entrant.agent, base);
    return { env: base, act: agent.act, reset: (seed) => agent.reset?.(seed) };
  }
  const env = entrant.wrap?.(base) ?? base;
  const policy = (await blamed("the agent could not be made", () =>
    entrant.create?.(isolatedView(env)),
  )) as Policy;
  if (typeof policy?.act !== "function")
    throw new InputError(`create() of "${entrant.name}" must give { act }.`);
  return {
    env,
    act: (observation) => blamed("act failed", () => policy.act(observation)),
    reset: (seed) => blamed("reset failed", () => policy.reset?.(seed)),
  };
}
