// Sets the agents of several saved runs side by side, where they played the same episodes.
import { isDeepStrictEqual } from "node:util";
import { allDefinitions } from "../env/make.js";
import { scenarioChanges } from "../env/scenario/identity.js";
import { mapFiles } from "../env/scenario/settings.js";
import { InputError, lookUp } from "../runtime/errors.js";
import { overallScores } from "./benchmark/score.js";
import type { Benchmark, TaskResult } from "./benchmark/types.js";
import { formatSeeds } from "./figures.js";
import { withComparisons } from "./tally.js";
import type { AgentResult, Evaluation } from "./types.js";

export interface Source<Record> {
  /** The folder, as the user wrote it. */
  name: string;
  record: Record;
}

export interface Selection {
  agents?: readonly string[];
  baseline?: string;
  /** The metric that ranks the agents. */
  headline?: string;
}

function refuse(first: Source<unknown>, other: Source<unknown>, differences: string): never {
  throw new InputError(
    `${other.name} cannot be merged with ${first.name}: it has ${differences}. ` +
      "Results can be compared only if they have the same scenario and seeds. Report each separately.",
  );
}

/** A file is known by its name, as results may come from several machines. */
function differencesOf(first: Evaluation, other: Evaluation): string[] {
  if (other.env !== first.env) return [`${other.env}, not ${first.env}`];
  if (!isDeepStrictEqual(other.seeds, first.seeds))
    return [`${formatSeeds(other.seeds)}, not ${formatSeeds(first.seeds)}`];
  if (other.deadlineMs !== first.deadlineMs)
    return [`--deadline-ms ${other.deadlineMs ?? "unset"}, not ${first.deadlineMs ?? "unset"}`];
  const [wanted, stored] = [first, other].map(
    ({ scenario }) => mapFiles(scenario, (path) => path.replace(/^.*[\\/]/s, "")) as object,
  );
  const schema = allDefinitions().find(({ id }) => id === first.env)?.schema;
  if (schema) return scenarioChanges(schema, stored, wanted);
  return isDeepStrictEqual(stored, wanted) ? [] : ["other settings"];
}

/** An agent that two runs share is kept once. If its results differ, the later takes its folder's name too. */
function joinAgents<Result extends { agent: string }>(
  sources: readonly Source<readonly Result[]>[],
  isSame: (first: Result, second: Result) => boolean,
): Result[] {
  const joined: Result[] = [];
  for (const { name, record } of sources) {
    for (const result of record) {
      const agent = [result.agent, `${result.agent} (${name})`].find((candidate) =>
        joined.every((earlier) => earlier.agent !== candidate || isSame(earlier, result)),
      );
      if (agent && !joined.some((earlier) => earlier.agent === agent)) joined.push({ ...result, agent });
    }
  }
  return joined;
}

function chosen<Result extends { agent: string }>(results: Result[], names?: readonly string[]): Result[] {
  const byName = Object.fromEntries(results.map((result) => [result.agent, result]));
  return names ? [...new Set(names)].map((name) => lookUp("agent", name, byName)) : results;
}

function joinedText(
  sources: readonly Source<Evaluation | Benchmark>[],
  field: "command" | "packageVersion",
): string {
  return [...new Set(sources.map(({ record }) => record[field]))].join(field === "command" ? "\n" : ", ");
}

export function mergeEvaluations(
  sources: readonly Source<Evaluation>[],
  selection: Selection = {},
): Evaluation {
  const [first] = sources;
  for (const other of sources) {
    const differences = differencesOf(first.record, other.record);
    if (differences.length > 0) refuse(first, other, differences.join("; "));
  }
  const records = sources.map(({ record }) => record);
  const isShared = (metric: string): boolean =>
    records.every(({ metricSpecs }) => metricSpecs.some(({ name }) => name === metric));
  const metricSpecs = first.record.metricSpecs.filter(({ name }) => isShared(name));
  const lost = [...new Set(records.flatMap((record) => record.metricSpecs.map(({ name }) => name)))].filter(
    (name) => !isShared(name),
  );
  const table = ({ episodes }: AgentResult): number[][] =>
    episodes.map(({ metrics }) => metricSpecs.map(({ name }) => metrics[name]));
  const all = joinAgents(
    sources.map(({ name, record }) => ({ name, record: record.results })),
    (one, other) => isDeepStrictEqual(table(one), table(other)),
  );
  const { agents, baseline, headline = first.record.headlineMetric } = selection;
  const named = baseline === undefined ? agents : agents && [...agents, baseline];
  if (baseline !== undefined) chosen(all, [baseline]);
  const rewards = [...new Set(records.map(({ reward }) => reward))];
  const notices = records.flatMap((record) => record.notices);
  if (lost.length > 0)
    notices.push(`Only some of the merged runs have ${lost.join(", ")}, so these are left out.`);
  if (rewards.length > 1) notices.push(`The merged runs had different rewards: ${rewards.join(", ")}.`);
  return withComparisons({
    ...first.record,
    command: joinedText(sources, "command"),
    packageVersion: joinedText(sources, "packageVersion"),
    metricSpecs,
    headlineMetric: lookUp(
      "metric",
      headline,
      Object.fromEntries(metricSpecs.map(({ name }) => [name, name])),
    ),
    baseline: baseline ?? records.find((record) => record.baseline !== null)?.baseline ?? null,
    notices: [...new Set(notices)],
    results: chosen(all, named).map((result) => ({
      ...result,
      metrics: Object.fromEntries(metricSpecs.map(({ name }) => [name, result.metrics[name]])),
    })),
  });
}

function mergeTask(sources: readonly Source<TaskResult>[]): TaskResult {
  const [first] = sources;
  for (const other of sources) {
    const { task, seeds, results } = other.record;
    if (!isDeepStrictEqual(seeds, first.record.seeds))
      refuse(first, other, `${formatSeeds(seeds)} in ${task}, not ${formatSeeds(first.record.seeds)}`);
    if (!isDeepStrictEqual(results[0].episodes, first.record.results[0].episodes))
      refuse(first, other, `different results for the reference of ${task}`);
  }
  const results = joinAgents(
    sources.map(({ name, record }) => ({ name, record: record.results })),
    (one, other) => isDeepStrictEqual(one.episodes, other.episodes),
  );
  const { bound, boundScore } = (sources.find(({ record }) => record.bound !== null) ?? first).record;
  const leftOut = new Map(
    sources.flatMap(({ record }) => record.leftOut).map((entry) => [entry.agent, entry]),
  );
  for (const { agent } of results) leftOut.delete(agent);
  return { ...first.record, bound, boundScore, results, leftOut: [...leftOut.values()] };
}

export function mergeBenchmarks(
  sources: readonly Source<Benchmark>[],
  { agents }: Selection = {},
): Benchmark {
  const parts = sources.flatMap(({ name, record }) => record.tasks.map((task) => ({ name, record: task })));
  const names = [...new Set(parts.map(({ record }) => record.task))];
  const merged = names.map((name) => mergeTask(parts.filter(({ record }) => record.task === name)));
  chosen(
    merged.flatMap(({ results }) => results),
    agents,
  );
  const tasks = merged.map((task) => ({
    ...task,
    results: task.results.filter(({ agent }, at) => at === 0 || (agents?.includes(agent) ?? true)),
  }));
  const scored = agents ?? [
    ...sources.flatMap(({ record }) => record.scores.map(({ agent }) => agent)),
    ...tasks.flatMap(({ results }) => results.slice(1).map(({ agent }) => agent)),
  ];
  return {
    ...sources[0].record,
    command: joinedText(sources, "command"),
    packageVersion: joinedText(sources, "packageVersion"),
    tasks,
    pending: [...new Set(sources.flatMap(({ record }) => record.pending))].filter(
      (name) => !names.includes(name),
    ),
    scores: overallScores(tasks, scored),
  };
}
