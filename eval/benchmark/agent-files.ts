// A score must be of one agent throughout, so its files are compared by content: between tasks, and on resuming.

import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { CHECKPOINT_FILE } from "../../agents/networks/checkpoint.js";
import { InputError } from "../../runtime/errors.js";
import { type Entrant, isKnown, type KnownAgent } from "../entrant.js";
import { makeChosenEnv, playEpisode } from "../play.js";
import { builtInNames } from "./field.js";
import type { Benchmark, TaskResult } from "./types.js";

export type AgentFiles = NonNullable<Benchmark["agentFiles"]>;

const CODE = /\.[cm]?[jt]s$/;
const QUOTED_FILE =
  /["'`]([^"'`\n]+\.(?:[cm]?[jt]s|json|wasm|onnx|bin|safetensors|np[yz]|py)|\.\.?\/[\w./-]+)["'`]/g;

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function ownFileAgents(given: readonly Entrant[]): KnownAgent[] {
  return given.filter(isKnown).filter(({ agent }) => !["all", "slow", ...builtInNames()].includes(agent));
}

/** A checkpoint; or a module, with the code and weights that it names in quotes, and so on. */
function hashesOf(agent: string): Record<string, string> {
  const first = isFile(agent) ? agent : join(agent, CHECKPOINT_FILE);
  const paths = new Set([resolve(first)].filter(isFile));
  const hashes: Record<string, string> = {};
  for (const path of paths) {
    const bytes = readFileSync(path);
    hashes[relative("", path).replaceAll("\\", "/")] = createHash("sha256").update(bytes).digest("hex");
    for (const [, name] of CODE.test(path) ? bytes.toString().matchAll(QUOTED_FILE) : []) {
      const beside = resolve(dirname(path), name);
      // TypeScript imports a.ts as a.js, and CommonJS leaves the extension out.
      const forms = [beside, beside.replace(/js$/, "ts"), `${beside}.js`, `${beside}.ts`, resolve(name)];
      const found = forms.find(isFile);
      if (found) paths.add(found);
    }
  }
  return hashes;
}

export function agentFilesOf(given: readonly Entrant[]): AgentFiles {
  return Object.fromEntries(ownFileAgents(given).map(({ agent }) => [agent, hashesOf(agent)]));
}

/** Data that changes while an agent plays is taken for its own output, and is not compared from then on. */
export function checkAfterTask(before: AgentFiles, given: readonly Entrant[]): AgentFiles {
  const now = agentFilesOf(given);
  const kept = Object.entries(before).map(([agent, hashes]) => {
    const files = Object.entries(hashes).filter(([path, hash], at) => {
      if (now[agent][path] === hash) return true;
      if (at > 0 && !CODE.test(path)) return false;
      throw new InputError(
        `${path} changed while ${agent} was playing. Put it back and add --resume, or benchmark a copy.`,
      );
    });
    return [agent, Object.fromEntries(files)];
  });
  return Object.fromEntries(kept);
}

/** Whether the agent gives one value twice for the task's first seed, which is not the one that it gave. */
async function playsOtherwise(entrant: KnownAgent, task: TaskResult): Promise<boolean> {
  const [{ seed, value }] = task.results.flatMap(({ agent, episodes }) =>
    agent === entrant.name ? episodes : [],
  );
  const env = makeChosenEnv(task);
  const replay = async (): Promise<number> =>
    (await playEpisode(env, { agent: entrant, seed })).metrics[task.metric];
  try {
    const now = await replay();
    return now !== value && now === (await replay());
  } finally {
    env.close();
  }
}

/** Gives the files to go on comparing. */
export async function checkBeforeResuming(
  { agentFiles, tasks }: Benchmark,
  given: readonly Entrant[],
  notify?: (message: string) => void,
): Promise<AgentFiles> {
  const now = agentFilesOf(given);
  const refusal = (path: string): InputError =>
    new InputError(
      `${path} has changed since the run was stopped. Put it back, or start anew with --overwrite.`,
    );
  for (const entrant of ownFileAgents(given)) {
    const { agent, name } = entrant;
    const before = agentFiles?.[agent];
    const changed = Object.keys(before ?? {}).find((path) => before?.[path] !== now[agent][path]);
    if (changed) throw refusal(changed);
    if (before) continue;
    const played = tasks.find(({ results }) => results.some((result) => result.agent === name));
    if (played && (await playsOtherwise(entrant, played))) throw refusal(agent);
    notify?.(`The stopped run has no record of the content of ${agent}, so only one episode was compared.`);
  }
  return { ...now, ...agentFiles };
}
