// Expands a sweep file into its runs, and checks all that can be checked before any of them starts.

import { existsSync, readFileSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { agentsOf, makeAgent } from "../../agents/registry.js";
import { DEFAULT_ENV_ID, definitionOf } from "../../env/make.js";
import { bytesOfContent, isContent } from "../../env/scenario/content.js";
import { envOfScenarioFile } from "../../env/scenario/layers.js";
import { mapFiles, type Settings } from "../../env/scenario/settings.js";
import { defaultAgents, kindOfAgent } from "../../eval/catalogue.js";
import { checkSeeds, type EvaluationContext } from "../../eval/evaluate.js";
import { makeChosenEnv } from "../../eval/play.js";
import type { AgentKind } from "../../eval/types.js";
import { absolutePath } from "../../io/disk.js";
import { InputError } from "../../runtime/errors.js";
import { importedModules } from "../../runtime/imports.js";
import { buildVersion } from "./build.js";
import type { SweepFile, TrainingEntry } from "./file.js";
import type { AgentSource, EvaluationJob, TrainingJob } from "./job.js";
import { settingText } from "./result.js";
import { type FileRef, refOf, sha256 } from "./store.js";

export interface PlannedAgent {
  label: string;
  kind: AgentKind;
  /** A training's checkpoint is known only once it has run. */
  source: AgentSource | { training: TrainingJob };
}

/** The fields that all jobs at one point share. */
type JobBase = Pick<EvaluationJob, "build" | "imports" | "env" | "reward" | "scenario">;

export interface PlannedPoint {
  scenarioName: string;
  settings: Settings;
  env: EvaluationContext["env"];
  base: JobBase;
  agents: PlannedAgent[];
}

export interface SweepPlan {
  file: SweepFile;
  env: string;
  scenarios: string[];
  points: PlannedPoint[];
  /** The seeds of each evaluation job. */
  batches: Pick<EvaluationJob, "seed" | "episodes">[];
  inputs: Map<FileRef, Buffer>;
  /** Of all that decides the results. */
  hash: string;
}

const MAX_JOBS = 200_000;
/** Even at 10 kB a point, more would not fit the longest text that Node can hold, 512 MB. */
const MAX_POINTS = 50_000;

/** Prefixes bad input with the line that led to it. */
async function at<Value>(place: string, work: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}${error.message}`, { cause: error }) : error;
  }
}

function combinations(grid: Record<string, unknown[]>): Settings[] {
  let combined: Settings[] = [{}];
  for (const [path, values] of Object.entries(grid)) {
    combined = combined.flatMap((settings) => values.map((value) => ({ ...settings, [path]: value })));
  }
  return combined;
}

export function describePoint({
  scenarioName,
  settings,
}: Pick<PlannedPoint, "scenarioName" | "settings">): string {
  const values = Object.entries(settings).map(([path, value]) => `${path}=${settingText(value)}`);
  return [scenarioName, ...values].join(", ");
}

export function trainedLabel({ name, seeds }: TrainingEntry, seed: number): string {
  return seeds.length === 1 ? name : `${name}-seed${seed}`;
}

class Planner {
  readonly inputs = new Map<FileRef, Buffer>();
  private readonly refs = new Map<string, FileRef>();
  private readonly imports = importedModules().map((path) => refOf(readFileSync(path), path));

  constructor(
    private readonly file: SweepFile,
    private readonly envId: string,
  ) {}

  private addInput(path: string, name = isContent(path) ? "given" : path): FileRef {
    let ref = this.refs.get(path);
    if (ref !== undefined) return ref;
    let bytes: Buffer;
    try {
      bytes = isContent(path) ? Buffer.from(bytesOfContent(path)) : readFileSync(path);
    } catch (error) {
      throw new InputError(
        `${path} cannot be read (${(error as NodeJS.ErrnoException).code}). Check the path.`,
      );
    }
    ref = refOf(bytes, name);
    this.refs.set(path, ref);
    this.inputs.set(ref, bytes);
    return ref;
  }

  agent(label: string): PlannedAgent {
    const kind = kindOfAgent(this.envId, label);
    const path = absolutePath(label, this.file.folder);
    // What is neither known nor a path is left for `makeAgent` to refuse, with the alternatives.
    if (kind !== "external" || !existsSync(path)) {
      if (/[\\/.]/.test(label)) throw new InputError(`There is no checkpoint or module at ${path}.`);
      return { label, kind, source: { name: label } };
    }
    if (/^\.[cm]?[jt]s$/i.test(extname(path))) {
      return { label, kind, source: { module: path, hash: refOf(readFileSync(path), path) } };
    }
    const checkpoint = this.addInput(checkpointFile(path), "checkpoint.json");
    return { label, kind, source: { checkpoint } };
  }

  /** Makes the environment, and each of `agents` in it, to see that they can be made. */
  async setting(
    scenarioName: string,
    settings: Settings,
    agents: readonly PlannedAgent[],
  ): Promise<Pick<PlannedPoint, "env" | "base">> {
    const { folder, reward } = this.file;
    const path = absolutePath(scenarioName, folder);
    const isPreset = Object.hasOwn(definitionOf(this.envId).presets, scenarioName);
    const scenario = isPreset || !(existsSync(path) || /[\\/.]/.test(scenarioName)) ? scenarioName : path;
    const set = Object.entries(settings).map(([key, value]) => [
      key,
      /(^|\.)file$/.test(key) && typeof value === "string" ? absolutePath(value, folder) : value,
    ]);
    const env = makeChosenEnv({ env: this.envId, scenario, set: Object.fromEntries(set), reward });
    try {
      for (const { label, source } of agents) {
        await makeAgent("name" in source ? label : absolutePath(label, folder), env);
      }
    } finally {
      env.close();
    }
    return {
      env: { id: env.id, scenario: env.scenario, rewardName: env.rewardName, notices: env.notices },
      base: {
        build: buildVersion(),
        imports: this.imports,
        env: env.id,
        reward: env.rewardName,
        scenario: mapFiles(env.scenario, (file) => this.addInput(file)) as Settings,
      },
    };
  }

  /** Adds a training's agents, one a seed, to every point. */
  async addTrained(entry: TrainingEntry, points: PlannedPoint[]): Promise<void> {
    const { checkTrainingJob } = await import("./train-job.js");
    const { name: _, on, seeds, ...options } = entry;
    const reward = this.file.reward ?? null;
    const shared = typeof on === "object" ? await this.setting(on.scenario, on.set, []) : undefined;
    for (const point of points) {
      const base = shared?.base ?? point.base;
      for (const seed of seeds) {
        const scenario = on === "recipe" ? null : base.scenario;
        const training: TrainingJob = { kind: "train", ...base, reward, scenario, seed, ...options };
        checkTrainingJob(training);
        const label = trainedLabel(entry, seed);
        if (
          Object.hasOwn(agentsOf(this.envId), label) ||
          point.agents.some((agent) => agent.label === label)
        ) {
          throw new InputError(`"${label}" is another agent's name. Give the training a name of its own.`);
        }
        point.agents.push({ label, kind: "learned", source: { training } });
      }
    }
  }
}

function checkpointFile(path: string): string {
  return statSync(path).isDirectory() ? join(path, "checkpoint.json") : path;
}

function batchesOf({ seed, episodes, episodesPerJob }: SweepFile): SweepPlan["batches"] {
  return Array.from({ length: Math.ceil(episodes / episodesPerJob) }, (_, index) => ({
    seed: seed + index * episodesPerJob,
    episodes: Math.min(episodesPerJob, episodes - index * episodesPerJob),
  }));
}

export async function planSweep(
  file: SweepFile,
  onProgress?: (pointsChecked: number, pointsInAll: number) => void,
): Promise<SweepPlan> {
  const { locate, baseline, grid } = file;
  const firstScenario = absolutePath(file.scenarios?.[0] ?? "", file.folder);
  const env = file.env ?? envOfScenarioFile(firstScenario) ?? DEFAULT_ENV_ID;
  const { presets } = await at(locate(["env"]), () => definitionOf(env));
  const scenarios = file.scenarios ?? Object.keys(presets).slice(0, 1);
  await at(locate(["seed"]), () => checkSeeds({ first: file.seed, count: file.episodes }));
  const batches = batchesOf(file);

  const trained = file.train.flatMap((entry) => entry.seeds.map((seed) => trainedLabel(entry, seed)));
  const named = new Set([...(file.agents ?? defaultAgents(env)), ...(baseline ? [baseline] : [])]);
  // Trained agents are evaluated whether or not they are named.
  const isTrained = (label: string): boolean =>
    trained.includes(label) || file.train.some(({ name }) => name === label && label !== baseline);
  const labels = [...named].filter((label) => !isTrained(label));
  const pointCount = Object.values(grid).reduce((count, values) => count * values.length, scenarios.length);
  const jobCount = pointCount * (labels.length + trained.length) * batches.length;
  if (jobCount > MAX_JOBS) {
    throw new InputError(
      `${file.path} makes ${jobCount} jobs, over the limit of ${MAX_JOBS}. Split it, or raise episodesPerJob.`,
    );
  }
  if (pointCount > MAX_POINTS) {
    throw new InputError(
      `${file.path} makes ${pointCount} points, over the limit of ${MAX_POINTS}. Split it, or sweep fewer values.`,
    );
  }

  const planner = new Planner(file, env);
  const agents = await at(locate(["agents"]), () => labels.map((label) => planner.agent(label)));
  const points: PlannedPoint[] = [];
  for (const scenarioName of scenarios) {
    for (const settings of combinations(grid)) {
      const place = `${file.path}, at ${describePoint({ scenarioName, settings })}: `;
      // The swept settings come last, so that they win over a whole group in `set`.
      const fixed = Object.entries(file.set).filter(([path]) => !Object.hasOwn(settings, path));
      const all = { ...Object.fromEntries(fixed), ...settings };
      const setting = await at(place, () => planner.setting(scenarioName, all, agents));
      points.push({ scenarioName, settings, ...setting, agents: [...agents] });
      onProgress?.(points.length, pointCount);
    }
  }
  for (const [index, entry] of file.train.entries()) {
    await at(locate(["train", index]), () => planner.addTrained(entry, points));
  }
  const runs = points.map(({ scenarioName, base, agents }) => [scenarioName, base, agents]);
  const hash = sha256(JSON.stringify([runs, Object.keys(grid), file.seed, file.episodes, baseline]));
  return { file, env, scenarios, points, batches, inputs: planner.inputs, hash };
}

/** Workers run only the package's own code. */
export function refuseModules({ points }: SweepPlan): void {
  const [module] = [
    ...importedModules(),
    ...points[0].agents.flatMap(({ label, source }) => ("module" in source ? [label] : [])),
  ];
  if (module === undefined) return;
  throw new InputError(
    `${module} is code, and jobs that go through Redis are data only. ` +
      "Run this sweep without --redis, or keep to built-in agents and checkpoints.",
  );
}
