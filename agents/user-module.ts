// A user's own agent, from a JavaScript or TypeScript module.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { EnvView } from "../env/core/types.js";
import { InputError } from "../runtime/errors.js";
import { importFile } from "../runtime/imports.js";
import { callModule, startModule } from "../runtime/user-code.js";
import { isolatedView } from "./isolated-view.js";
import type { AgentDefinition, Policy } from "./types.js";

type Exported = Partial<Policy & AgentDefinition> & { default?: unknown };

const FORMS =
  "Export by default a function that takes the environment and returns { act(observation) }, " +
  "a class with an act method, or an object with one.";

/** Puts the module's path on an error of its code, with the line if the stack has it. */
function blame(path: string, what: string, error: unknown): InputError {
  const absolute = resolve(path);
  const stack = String((error as Error)?.stack).replaceAll(pathToFileURL(absolute).href, absolute);
  const line = /^\d+/.exec(stack.split(`${absolute}:`)[1] ?? "");
  const reason = error instanceof InputError ? error.message : error;
  return new InputError(`${path}${line ? `:${line[0]}` : ""}: ${what}: ${reason}`, { cause: error });
}

function isUsable(value: unknown): boolean {
  const { act, create } = (value ?? {}) as Exported;
  return [value, act, create].some((candidate) => typeof candidate === "function");
}

export async function instantiate(given: object, env: EnvView): Promise<Partial<Policy> | undefined> {
  const exported = given as Exported;
  if (typeof exported !== "function") return exported.act ? exported : exported.create?.(env);
  const callable = exported as ((env: EnvView) => Policy) & (new (env: EnvView) => Policy);
  const isClass = callable.prototype?.act || /^class\b/.test(Function.prototype.toString.call(callable));
  return isClass ? new callable(env) : callable(env);
}

function guard(path: string, policy: Policy, env: EnvView): Policy {
  return {
    act(observation: unknown): unknown {
      try {
        const action = callModule(() => policy.act(observation));
        if (action instanceof Promise) {
          action.catch(() => undefined);
          throw new InputError("act must return the action itself, so it cannot be async.");
        }
        return env.actionSpace.parse(action, "action");
      } catch (error) {
        throw blame(path, "act failed", error);
      }
    },
    reset(seed: number): void {
      try {
        callModule(() => policy.reset?.(seed));
      } catch (error) {
        throw blame(path, "reset failed", error);
      }
    },
  };
}

/** Loads a module whose default export is a factory, a class or an object with `act`, or that exports `act`. */
export async function loadAgentModule(path: string): Promise<AgentDefinition> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new InputError(`${path}: there is no such agent module (looked for ${resolve(path)}).`);
  }
  const module = await startModule(path, () => importFile(resolve(path))).catch((error: unknown) => {
    throw blame(path, "the module could not be loaded", error);
  });
  // A module compiled to CommonJS holds its default export one level down.
  const inner = (module.default as Exported | undefined)?.default;
  const exported = [module.default, inner, module].find(isUsable) as Exported | undefined;
  if (!exported) throw new InputError(`${path} exports no agent. ${FORMS}`);
  return {
    description: exported.description ?? `The agent of ${path}.`,
    async create(env: EnvView): Promise<Policy> {
      const view = isolatedView(env);
      const policy = await startModule(path, () => instantiate(exported, view)).catch((error: unknown) => {
        throw blame(path, "the agent could not be made", error);
      });
      if (typeof policy?.act !== "function") throw new InputError(`${path} gave no act function. ${FORMS}`);
      return guard(path, policy as Policy, env);
    },
  };
}
