// Rewrites docs/results.md from saved runs of `beamgym benchmark`: `npm run results -- FOLDER...`.
// Run it on the machine that played them, as the page names this one.
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { resolve } from "node:path";

/** @typedef {import("../eval/merge.js").Source<import("../eval/benchmark/types.js").Benchmark>} Run */

/** @type {(path: string) => Promise<any>} */
const built = (path) => import(new URL(`../dist/${path}.js`, import.meta.url).href);
await built("io/node");
/** @type {typeof import("../eval/benchmark/builtin.js")} */
const { SUITES } = await built("eval/benchmark/builtin");
/** @type {typeof import("../eval/merge.js")} */
const { mergeBenchmarks } = await built("eval/merge");
/** @type {typeof import("../eval/saved.js")} */
const { checkSaved, readResultsFile } = await built("eval/saved");
/** @type {typeof import("../report/benchmark-tables.js")} */
const { benchmarkTables } = await built("report/benchmark-tables");
/** @type {typeof import("../report/text-table.js")} */
const { toMarkdown } = await built("report/text-table");
/** @type {typeof import("../runtime/errors.js")} */
const { InputError } = await built("runtime/errors");

const INTRODUCTION = `# Benchmark results

These are the scores of the built-in agents on both suites. [The benchmark's page](benchmark.md) describes the tasks, and explains the scores and the columns.

Do not edit this page: [\`npm run results\`](benchmark.md#the-results-page) writes it. Decision times are wall-clock times on ${cpus()[0].model.trim()} with ${cpus().length} cores and Node ${process.versions.node}.`;

/** @type {(folder: string) => Run} */
function readRun(folder) {
  // npm moves to the package's root; the user's relative paths start where they typed the command.
  const record = checkSaved(readResultsFile(resolve(process.env.INIT_CWD ?? "", folder)));
  if (record.format !== "leo-beam-gym/benchmark")
    throw new InputError(`${folder} is not from beamgym benchmark. Give the folder of such a run.`);
  return /** @type {Run} */ ({ name: folder, record });
}

/**
 * Padding would make one changed figure rewrite a whole table.
 * @type {(markdown: string) => string}
 */
const withoutPadding = (markdown) =>
  markdown.replace(/^\|.*/gm, (row) => row.replace(/ *(?<!\\)\| */g, "|").replace(/-{3,}/g, "---"));

/** @type {(suite: string, runs: Run[]) => string} */
function suiteSection(suite, runs) {
  const names = SUITES[suite].map(({ name }) => name);
  const own = runs.flatMap(({ name, record }) => {
    const tasks = record.tasks.filter(({ task }) => names.includes(task));
    return tasks.length > 0 ? [{ name, record: { ...record, tasks, pending: [] } }] : [];
  });
  if (own.length === 0)
    throw new InputError(`No folder has results of the ${suite} suite. Give those of both suites.`);
  const merged = mergeBenchmarks(own);
  const tasks = names.flatMap((name) => merged.tasks.filter(({ task }) => task === name));
  const missing = names.filter((name) => !tasks.some(({ task }) => task === name));
  const gaps = missing.length > 0 ? [`These tasks were not played: ${missing.join(", ")}.`] : [];
  for (const gap of gaps) console.error(gap);
  // A run that mixes the suites has agents that played nothing of this one.
  const scores = merged.scores.filter((score) => score.tasks > 0);
  return [
    `## The ${suite} suite`,
    ["```sh", ...new Set(own.map(({ record }) => record.command)), "```"].join("\n"),
    ...gaps,
    withoutPadding(toMarkdown(benchmarkTables({ ...merged, tasks, scores }))).trimEnd(),
  ].join("\n\n");
}

try {
  const runs = process.argv.slice(2).map(readRun);
  const sections = Object.keys(SUITES).map((suite) => suiteSection(suite, runs));
  writeFileSync(
    new URL("../docs/results.md", import.meta.url),
    `${[INTRODUCTION, ...sections].join("\n\n")}\n`,
  );
  console.log("docs/results.md");
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
