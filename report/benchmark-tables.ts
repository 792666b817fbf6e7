// The benchmark's tables, alike in the terminal, in Markdown, in LaTeX and on its page.
import { fitsStep } from "../eval/benchmark/files.js";
import type { Benchmark, TaskAgentResult, TaskResult } from "../eval/benchmark/types.js";
import { bracketsText, formatNumber, formatSeeds } from "../eval/figures.js";
import type { Interval } from "../eval/statistics.js";
import { columnsOf, type TextTable } from "./text-table.js";
import { GROWING_NOTE, markOf } from "./warnings.js";

/** The table of tasks has a column for this many agents: those that play the most. */
const MAX_AGENT_COLUMNS = 4;
const FITS_MARK = "*";

export function formatScore({ mean, low, high }: Interval): string {
  const text = (score: number): string => (score < 0.01 ? score.toPrecision(2) : score.toFixed(3));
  return low === high ? text(mean) : `${text(mean)} [${text(low)}, ${text(high)}]`;
}

export function bestFirst({ results }: TaskResult): TaskAgentResult[] {
  return results.toSorted((first, second) => second.score.mean - first.score.mean);
}

export function taskTable(task: TaskResult): TextTable {
  const { metricSpecs, metric, reference, bound, boundScore, seeds, stepMs } = task;
  const column = columnsOf(bestFirst(task));
  const shown = [...new Set([metric, "latencyP99Ms", "servedShare", "blockErrorRate"])].flatMap((name) =>
    metricSpecs.filter((spec) => spec.name === name),
  );
  const boundText =
    bound === null
      ? ""
      : ` The bound that no agent can beat is ${formatNumber(bound)}${boundScore === null ? "" : `, a score of ${boundScore.toFixed(3)}`}.`;
  const fitsText =
    stepMs === undefined
      ? ""
      : ` ${FITS_MARK} marks a 99th-percentile decision time within the step of ${stepMs} ms.`;
  return {
    title: task.task,
    labels: [
      column(
        "agent",
        (result) => `${result.agent}${result.agent === reference ? " (reference)" : ""}${markOf(result)}`,
      ),
    ],
    columns: [
      column("score", ({ score }) => formatScore(score)),
      ...shown.map(({ name }) => column(name, ({ metrics }) => formatNumber(metrics[name].mean))),
      column("violations", ({ violations }) => `${violations}`),
      column(
        "decision ms\nmedian / p99",
        (result) =>
          `${result.decisionMs.median} / ${result.decisionMs.p99}${fitsStep(task, result) ? ` ${FITS_MARK}` : ""}`,
      ),
    ],
    caption: `${task.env}, scenario ${task.scenario}, reward ${task.reward}, ${formatSeeds(seeds)}.${boundText}${fitsText}${task.results.some(({ queuesGrowing }) => queuesGrowing) ? ` ${GROWING_NOTE}` : ""}`,
  };
}

export function summaryTables({ tasks, scores, pending }: Benchmark): TextTable[] {
  const [ofAgents, ofTasks] = [columnsOf(scores), columnsOf(tasks)];
  const leastEpisodes = Math.min(...tasks.map(({ seeds }) => seeds.count));
  const overall: TextTable = {
    title: "Overall",
    labels: [ofAgents("agent", ({ agent }) => agent)],
    columns: [
      ofAgents("tasks", (score) => `${score.tasks} of ${tasks.length}`),
      ofAgents("score", ({ score }) => formatScore(score)),
    ],
    caption: [
      "A score is the reference's cost divided by the agent's, so 1.10 is 10% better. Scores are geometric means over seeds and tasks.",
      leastEpisodes === 1
        ? "One episode gives no intervals."
        : `Brackets hold ${bracketsText(leastEpisodes)}.`,
      ...(scores.some((score) => score.tasks < tasks.length)
        ? ["Compare only agents that played the same tasks."]
        : []),
      ...(pending.length > 0 ? [`The run was stopped before ${pending.join(", ")}.`] : []),
    ].join(" "),
  };
  const leading = scores.filter(
    (score) => scores.length <= MAX_AGENT_COLUMNS || score.tasks === scores[0].tasks,
  );
  const agentColumns = leading.slice(0, MAX_AGENT_COLUMNS).map(({ agent }) =>
    ofTasks(agent, ({ results, stepMs }) => {
      const result = results.find((each) => each.agent === agent);
      return result
        ? `${formatScore(result.score)}${fitsStep({ stepMs }, result) ? ` ${FITS_MARK}` : ""}`
        : "-";
    }),
  );
  const byTask: TextTable = {
    title: "Scores by task",
    labels: [ofTasks("task", ({ task }) => task), ofTasks("reference", ({ reference }) => reference)],
    columns: [...agentColumns, ofTasks("bound", ({ boundScore }) => boundScore?.toFixed(3) ?? "-")],
    ...(tasks.some(({ stepMs }) => stepMs !== undefined) && {
      caption: `${FITS_MARK} marks an agent whose 99th-percentile decision fits the task's step.`,
    }),
  };
  return tasks.length > 1 ? [overall, byTask] : [overall];
}

export function benchmarkTables(record: Benchmark): TextTable[] {
  return [...summaryTables(record), ...record.tasks.map(taskTable)];
}
