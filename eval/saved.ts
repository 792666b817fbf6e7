// Reads the results that a command saved, in this release or an earlier one.
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { allDefinitions } from "../env/make.js";
import { InputError } from "../runtime/errors.js";
import { geometricInterval, overallScores } from "./benchmark/score.js";
import type { Benchmark } from "./benchmark/types.js";
import { isGrowing } from "./growth.js";
import { GROUND_FILE, GROUND_FORMAT } from "./save.js";
import { meanInterval } from "./statistics.js";
import { meansOf, withComparisons, worstOf } from "./tally.js";
import type { AgentResult, Evaluation } from "./types.js";

const interval = z.object({ mean: z.number(), low: z.number(), high: z.number() });
const seeds = z.object({ first: z.number(), count: z.int().min(1) });
const metricSpecs = z
  .array(z.object({ name: z.string(), label: z.string(), better: z.enum(["lower", "higher"]) }))
  .min(1);
const result = z.object({
  agent: z.string(),
  metrics: z.record(z.string(), interval),
  violations: z.number(),
  decisionMs: z.object({ median: z.number(), p99: z.number() }),
});
const common = z.object({ version: z.literal(1), command: z.string(), packageVersion: z.string() });

/** What tables and merging rest on. */
const SHAPES: Record<string, z.ZodType> = {
  "leo-beam-gym/evaluation": common.extend({
    ...{ env: z.string(), scenarioName: z.string(), scenario: z.object({}), reward: z.string() },
    ...{ seeds, metricSpecs, headlineMetric: z.string(), notices: z.array(z.string()) },
    results: z
      .array(
        result.extend({
          distributions: z.object({}),
          episodes: z.array(z.object({ metrics: z.record(z.string(), z.number()) })).min(1),
        }),
      )
      .min(1),
  }),
  "leo-beam-gym/benchmark": common.extend({
    pending: z.array(z.string()),
    scores: z.array(z.object({ agent: z.string(), tasks: z.number(), score: interval })),
    tasks: z
      .array(
        z.object({
          ...{ task: z.string(), metric: z.string(), reference: z.string(), seeds, metricSpecs },
          ...{ bound: z.number().nullable(), boundScore: z.number().nullable() },
          leftOut: z.array(z.object({ agent: z.string() })),
          results: z
            .array(
              result.extend({ score: interval, episodes: z.array(z.object({ score: z.number() })).min(1) }),
            )
            .min(1),
        }),
      )
      .min(1),
  }),
};

/** The parsed file, with its path. `given` is a folder of results, or the JSON file in it. */
export function readResultsFile(given: string): {
  path: string;
  document: { format?: unknown; version?: unknown };
} {
  if (!existsSync(given)) throw new InputError(`${given} does not exist. Give a folder of results.`);
  const candidates = ["results.json", "claims.json", "plan.json"].map((name) => join(given, name));
  const path = statSync(given).isDirectory() ? candidates.find(existsSync) : given;
  if (path === undefined)
    throw new InputError(
      `${given} holds no results.json. Give the folder that a command printed after "Results:".`,
    );
  try {
    return { path, document: JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, "")) ?? {} };
  } catch (error) {
    throw new InputError(`${path} cannot be read as JSON: ${(error as Error).message}`);
  }
}

/** Today's labels and intervals, and what can be worked out of the figures that an earlier release did not give. */
export function withTodaysFields(saved: Evaluation): Evaluation {
  const todays = allDefinitions().find(({ id }) => id === saved.env)?.metrics ?? [];
  const metricSpecs = saved.metricSpecs.map((spec) => todays.find(({ name }) => name === spec.name) ?? spec);
  const results = saved.results.map((result) => ({
    ...result,
    metrics: meansOf(result.episodes, metricSpecs),
    return: meanInterval(result.episodes.map((episode) => episode.return)),
    worst: worstOf(result.episodes, metricSpecs),
    queuesGrowing: result.backlog && isGrowing(result.backlog, result.metrics.servedShare?.mean),
  }));
  return withComparisons({ ...saved, metricSpecs, results });
}

function withTodaysScores(saved: Benchmark): Benchmark {
  const tasks = saved.tasks.map((task) => ({
    ...task,
    results: task.results.map((result) => ({
      ...result,
      score: geometricInterval([result.episodes.map(({ score }) => score)]),
    })),
  }));
  return {
    ...saved,
    tasks,
    scores: overallScores(
      tasks,
      saved.scores.map(({ agent }) => agent),
    ),
  };
}

function withGround(saved: Evaluation, folder: string): Evaluation {
  const path = join(folder, GROUND_FILE);
  if (!existsSync(path)) return saved;
  const { format, results } = readResultsFile(path).document as Partial<
    Record<"format", unknown> & Pick<Evaluation, "results">
  >;
  if (format !== GROUND_FORMAT) return saved;
  const groundOf = (name: string): AgentResult["ground"] =>
    results?.find(({ agent }) => agent === name)?.ground;
  return {
    ...saved,
    results: saved.results.map((result) => ({ ...result, ground: groundOf(result.agent) })),
  };
}

/** Refuses a later version's file, and a damaged evaluation or benchmark. */
export function checkSaved({ path, document }: ReturnType<typeof readResultsFile>): { format?: unknown } {
  if (Number(document.version) > 1)
    throw new InputError(`${path} is of version ${document.version}. Read it with a later leo-beam-gym.`);
  const shape = Object.hasOwn(SHAPES, `${document.format}`) ? SHAPES[`${document.format}`] : undefined;
  const [issue] = shape?.safeParse(document).error?.issues ?? [];
  if (issue) throw new InputError(`${path} is damaged at ${issue.path.join(".")}: ${issue.message}.`);
  if (document.format === "leo-beam-gym/benchmark") return withTodaysScores(document as Benchmark);
  if (document.format !== "leo-beam-gym/evaluation") return document;
  const evaluation = withTodaysFields(document as Evaluation);
  return basename(path) === "results.json" ? withGround(evaluation, dirname(path)) : evaluation;
}
