// What a resumed run must share with its beginning: the settings, the files' contents and the backend.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { CHECKPOINT_FILE } from "../../agents/networks/checkpoint.js";
import { agentsOf } from "../../agents/registry.js";
import { walk } from "../../env/core/plain-data.js";
import { definitionOf } from "../../env/make.js";
import { isContent } from "../../env/scenario/content.js";
import { scenarioChanges } from "../../env/scenario/identity.js";
import { mapFiles } from "../../env/scenario/settings.js";
import { InputError } from "../../runtime/errors.js";
import { importedModules } from "../../runtime/imports.js";
import type { BackendChoice, TrainingSettings } from "../types.js";
import type { RunSources, RunState } from "./state.js";

/** Paths by the setting that names them. */
function filesOf({ env, scenario, teacher }: TrainingSettings): Record<string, string> {
  const files: Record<string, string> = {};
  walk(scenario, "", (value, path) => {
    if (path.endsWith(".file") && typeof value === "string" && !isContent(value))
      files[path.slice(1)] = value;
  });
  if (teacher !== undefined && !Object.hasOwn(agentsOf(env), teacher) && existsSync(teacher))
    files.teacher = statSync(teacher).isDirectory() ? join(teacher, CHECKPOINT_FILE) : teacher;
  for (const path of importedModules()) files[`--import ${basename(path)}`] = path;
  return files;
}

function hashOf(name: string, path: string): string {
  try {
    return createHash("sha256").update(readFileSync(path)).digest("hex");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `${name}: ${path} cannot be read (${code}). Put it back, or repeat the run's scenario flags with its new path.`,
    );
  }
}

export function sourcesOf(settings: TrainingSettings, backend: BackendChoice): RunSources {
  const hashes = Object.entries(filesOf(settings)).map(([name, path]) => [name, hashOf(name, path)]);
  return { backend, files: Object.fromEntries(hashes) };
}

/** Refuses to resume with settings other than the run's own. Files may have moved if `byContent`. */
export function requireSameSettings(
  wanted: TrainingSettings,
  earlier: TrainingSettings,
  folder: string,
  byContent = false,
): void {
  const comparable = ({ scenario }: TrainingSettings): object | null =>
    byContent
      ? (mapFiles(scenario, (file) => (isContent(file) ? file : "a file")) as object | null)
      : scenario;
  const changesOf = (name: string): string[] => {
    if (JSON.stringify(wanted[name]) === JSON.stringify(earlier[name])) return [];
    if (name === "network") {
      const sizes = Object.keys(wanted.network).filter(
        (size) => wanted.network[size] !== earlier.network[size],
      );
      return sizes.map(
        (size) => `the network's ${size} ${earlier.network[size]}, not ${wanted.network[size]}`,
      );
    }
    if (name !== "scenario") return [`${name} ${earlier[name]}, not ${wanted[name]}`];
    if (!earlier.scenario || !wanted.scenario)
      return [`another scenario: ${earlier.scenario ? "a fixed one" : "one drawn for each episode"}`];
    const changes = scenarioChanges(definitionOf(wanted.env).schema, comparable(earlier), comparable(wanted));
    return changes.length > 0 ? [`another scenario: ${changes.join("; ")}`] : [];
  };
  const changes = Object.keys(wanted).flatMap(changesOf);
  if (changes.length === 0) return;
  throw new InputError(
    `The run in ${folder} has ${changes.join("; ")}. Resume without changing it, or train into a new folder.`,
  );
}

interface ResumeRequest {
  out: string;
  backend?: BackendChoice;
  acceptChanges?: boolean;
  onNotice?(message: string): void;
}

function requireSameSources(request: ResumeRequest, wanted: TrainingSettings, before: RunSources): void {
  const { out, backend = "auto" } = request;
  const changes = Object.entries(filesOf(wanted))
    .filter(([name, path]) => name in before.files && before.files[name] !== hashOf(name, path))
    .map(([name, path]) => `the content of ${path} (${name}) has changed`);
  if (backend !== "auto" && backend !== before.backend)
    changes.push(`the backend has changed from ${before.backend} to ${backend}`);
  if (changes.length === 0) return;
  const what = `Since the run in ${out} was saved, ${changes.join(", and ")}.`;
  if (!request.acceptChanges)
    throw new InputError(
      `${what} Undo that, or train into a new folder; or add --accept-changes to go on regardless.`,
    );
  request.onNotice?.(`${what} Its earlier validation scores may no longer compare.`);
}

/** Checks that `state` may go on under `wanted`, and points it to where its files now are. */
export function prepareResume(
  request: ResumeRequest,
  wanted: TrainingSettings,
  earlier: TrainingSettings,
  state: RunState,
): void {
  requireSameSettings(wanted, earlier, request.out, state.sources !== undefined);
  if (!state.sources) return;
  requireSameSources(request, wanted, state.sources);
  const now = filesOf(wanted);
  const moves = new Map(Object.entries(filesOf(earlier)).map(([name, path]) => [path, now[name]]));
  state.lanes = mapFiles(state.lanes, (path) => moves.get(path) ?? path) as RunState["lanes"];
}

/** Unless told otherwise, a run stays on the backend that it began with. */
export function backendFor({ backend = "auto" }: ResumeRequest, { sources }: RunState): BackendChoice {
  return backend === "auto" ? (sources?.backend ?? backend) : backend;
}
