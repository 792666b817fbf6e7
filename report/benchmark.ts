// The report of `benchmark`.
import type { Benchmark } from "../eval/benchmark/types.js";
import { bestFirst, summaryTables, taskTable } from "./benchmark-tables.js";
import { DECISION_TIME_NOTE } from "./cells.js";
import { type Chart, chartGrid } from "./chart.js";
import { note, provenance, renderPage, section } from "./page.js";
import { drawIntervals, drawPlots, suitedScale } from "./plots.js";
import type { Report } from "./save.js";
import { toHtml } from "./text-table.js";

const SCORE_LABEL = "Score (the reference has 1)";

async function taskCharts(task: Benchmark["tasks"][number], leading: readonly string[]): Promise<Chart[]> {
  const results = bestFirst(task);
  // Agents that play every task keep their colours throughout.
  const series = [...new Set([...leading, ...task.results.map(({ agent }) => agent)])];
  const scale = suitedScale(
    results.map(({ score }) => score.mean),
    5,
  );
  const scores = await drawIntervals({
    id: `${task.task}-scores`,
    title: `Scores in ${task.task}`,
    label: SCORE_LABEL,
    rows: results.map(({ agent, score }) => ({ name: agent, ...score })),
    series,
    scale,
  });
  const points = results.map(({ agent, decisionMs, score: { mean, low, high } }) => ({
    ...{ series: agent, x: decisionMs.median },
    ...{ y: mean, low, high },
  }));
  const speed = await drawPlots(
    [
      {
        ...{ id: `${task.task}-time`, title: "Score against decision time", kind: "dots", points },
        caption: `The top left is best. ${DECISION_TIME_NOTE}`,
        ...{ xLabel: "Median decision time (ms)", xScale: "log", yLabel: SCORE_LABEL, yScale: scale },
      },
    ],
    series,
  );
  return [scores, ...speed];
}

export async function benchmarkReport(record: Benchmark): Promise<Report> {
  const { tasks, scores, command, version, packageVersion } = record;
  const leading = scores.filter((score) => score.tasks === tasks.length).map(({ agent }) => agent);
  const charts = await Promise.all(tasks.map((task) => taskCharts(task, leading)));
  const html = renderPage({
    kind: "Benchmark",
    title: tasks.length === 1 ? tasks[0].task : `${tasks.length} tasks`,
    summary:
      "Each agent is scored against the task's reference on the same episodes. The reference is the task's best agent without a network.",
    body: [
      summaryTables(record).map((table) => section(table.title, toHtml(table))),
      tasks.map((task, at) =>
        section(
          task.task,
          toHtml(taskTable(task)),
          task.leftOut.length > 0 && note(`Left out: ${task.leftOut.map(({ agent }) => agent).join(", ")}.`),
          chartGrid(charts[at]),
        ),
      ),
      provenance(command, { Benchmark: `version ${version}`, Version: `leo-beam-gym ${packageVersion}` }),
    ],
  });
  return { html, charts: charts.flat() };
}
