// Which agents play which task.
import { agentsOf, makeAgent } from "../../agents/registry.js";
import type { Env } from "../../env/core/types.js";
import { allDefinitions } from "../../env/make.js";
import { alternatives, InputError } from "../../runtime/errors.js";
import { defaultAgents } from "../catalogue.js";
import { type Entrant, isKnown, playerOf } from "../entrant.js";
import { makeChosenEnv } from "../play.js";
import type { BenchmarkTask } from "./task.js";
import type { TaskResult } from "./types.js";

export interface Field {
  task: BenchmarkTask;
  entrants: Entrant[];
  leftOut: TaskResult["leftOut"];
}

/** Names that stand for several built-in agents. */
const GROUPS: Record<string, (envId: string) => string[]> = {
  all: defaultAgents,
  slow: (envId) => Object.entries(agentsOf(envId)).flatMap(([name, { slow }]) => (slow ? name : [])),
};

function isGroup(entrant: Entrant): boolean {
  return isKnown(entrant) && Object.hasOwn(GROUPS, entrant.agent);
}

export function builtInNames(): string[] {
  return [...new Set(allDefinitions().flatMap(({ id }) => Object.keys(agentsOf(id))))];
}

/** Why an agent cannot play, if it cannot. Only a first step tells whether a user's agent knows the problem. */
async function refusalOf(entrant: Entrant, env: Env, seed: number): Promise<string | undefined> {
  try {
    if (isKnown(entrant) && builtInNames().includes(entrant.agent)) {
      if (!Object.hasOwn(agentsOf(env.id), entrant.agent)) return `It is not an agent of ${env.id}.`;
      await makeAgent(entrant.agent, env);
    } else {
      const player = await playerOf(entrant, env);
      await player.reset(seed);
      player.env.step(await player.act(player.env.reset({ seed }).observation));
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!isKnown(entrant) || !error.message.startsWith("Unknown agent")) return error.message;
    const names = [...Object.keys(GROUPS), ...builtInNames()];
    throw new InputError(`Unknown agent "${entrant.agent}". ${alternatives(entrant.agent, names)}`);
  }
}

async function fieldOf(task: BenchmarkTask, given: readonly Entrant[], seed: number): Promise<Field> {
  const field: Field = { task, entrants: [], leftOut: [] };
  const expanded = given.flatMap((entrant) =>
    isKnown(entrant) && isGroup(entrant)
      ? GROUPS[entrant.agent](task.env)
          .filter((agent) => !given.some(({ name }) => name === agent))
          .map((agent) => ({ name: agent, agent }))
      : entrant,
  );
  const env = makeChosenEnv(task);
  try {
    for (const entrant of expanded) {
      if (entrant.name === task.reference && !(isKnown(entrant) && entrant.agent === task.reference))
        throw new InputError(
          `"${entrant.name}" is the reference of ${task.name}. Give your agent another name.`,
        );
      const reason = await refusalOf(entrant, env, seed);
      if (reason === undefined) field.entrants.push(entrant);
      else field.leftOut.push({ agent: entrant.name, reason });
    }
  } finally {
    env.close();
  }
  return field;
}

/** An agent that can play no task is refused, before any is played. */
export async function fieldsOf(
  tasks: readonly BenchmarkTask[],
  given: readonly Entrant[],
  seed: number,
): Promise<Field[]> {
  const fields: Field[] = [];
  for (const task of tasks) fields.push(await fieldOf(task, given, seed));
  for (const { name } of given.filter((entrant) => !isGroup(entrant))) {
    const reasons = fields.map(({ leftOut }) => leftOut.find(({ agent }) => agent === name)?.reason);
    if (reasons.includes(undefined)) continue;
    const lines = [...new Set(reasons)].map(
      (reason) => `\n  ${tasks[reasons.indexOf(reason)].name}: ${reason}`,
    );
    throw new InputError(`The agent "${name}" can play none of these tasks.${lines.join("")}`);
  }
  return fields;
}
