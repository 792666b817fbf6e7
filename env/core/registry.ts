import { alternatives, InputError, lookUp } from "../../runtime/errors.js";
import { withoutContents } from "../scenario/content.js";
import { resolveScenario } from "../scenario/resolve.js";
import type { EnvDefinition } from "./definition.js";
import type { Env, MakeOptions } from "./types.js";

const MAKE_OPTIONS = ["scenario", "set", "reward", "strict"];
const definitions: Record<string, EnvDefinition> = {};

/** Adds an environment, so that `make`, evaluation and the server know it by its id. */
export function register<Scenario, Outcome, Made extends Env>(
  definition: EnvDefinition<Scenario, Outcome, Made>,
): void {
  if (!/^[A-Za-z][\w.-]*-v\d+$/.test(definition?.id)) {
    throw new InputError(`The id "${definition?.id}" must be a name and a version, such as "MyEnv-v0".`);
  }
  if (Object.hasOwn(definitions, definition.id))
    throw new InputError(`${definition.id} is registered already.`);
  for (const field of ["presets", "rewards", "metrics"] as const) {
    if (Object.keys(definition[field] ?? {}).length === 0) {
      throw new InputError(`${definition.id} needs at least one entry in "${field}".`);
    }
  }
  definitions[definition.id] = definition as unknown as EnvDefinition;
}

export function definitionOf(id: string): EnvDefinition {
  return lookUp("environment", id, definitions);
}

export function registeredSchema(id: string): EnvDefinition["schema"] | undefined {
  return definitions[id]?.schema;
}

export function allDefinitions(): EnvDefinition[] {
  return Object.values(definitions);
}

/** Makes an environment from its definition, registered or not. */
export function instantiate<Scenario, Outcome, Made extends Env>(
  definition: EnvDefinition<Scenario, Outcome, Made>,
  options: MakeOptions<Outcome> = {},
): Made {
  if (typeof options !== "object" || options === null) {
    throw new InputError('make takes an object after the id, such as { scenario: "paper" }.');
  }
  for (const name of Object.keys(options)) {
    if (MAKE_OPTIONS.includes(name)) continue;
    throw new InputError(`make has no option "${name}". ${alternatives(name, MAKE_OPTIONS)}`);
  }
  const { reward = Object.keys(definition.rewards)[0] } = options;
  const scenario = resolveScenario(definition, options.scenario, options.set);
  const setup = {
    id: definition.id,
    scenario,
    rewardName: typeof reward === "function" ? "custom" : reward,
    reward: typeof reward === "function" ? reward : lookUp("reward", reward, definition.rewards).compute,
    strict: options.strict ?? false,
    constraints: definition.constraints,
  };
  try {
    const env = definition.create(setup);
    const notices = env.notices as string[];
    for (const [index, notice] of notices.entries()) notices[index] = withoutContents(notice, scenario);
    return env;
  } catch (error) {
    const short = error instanceof InputError && withoutContents(error.message, scenario);
    throw short && short !== error.message ? new InputError(short) : error;
  }
}
