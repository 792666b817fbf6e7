import type { MetricSpec } from "../../env/core/types.js";
import { shorten } from "../../env/render/markup.js";
import { formatComparison } from "../../eval/figures.js";
import { headlineOf, ranked } from "../../eval/tally.js";
import { companionsOf, figuresOf, meansText } from "../../report/evaluation-tables.js";
import { settingLabel } from "../../report/labels.js";
import { columnsOf, type TextTable } from "../../report/text-table.js";
import { GROWING_NOTE, markOf } from "../../report/warnings.js";
import { pooledNotes } from "./pooled.js";
import { type SweepResult, settingText } from "./result.js";

const MAX_NAME_LENGTH = 32;

/** One row for each point and agent. For print, columns are headed by labels in place of names. */
export function sweepTable(
  { env, points, grid, scenarios }: SweepResult,
  { metrics, isForPrint }: { metrics?: readonly MetricSpec[]; isForPrint?: boolean } = {},
): TextTable {
  const rows = points.flatMap((point) => ranked(point.evaluation).map((result) => ({ ...point, result })));
  const results = rows.map(({ result }) => result);
  const column = columnsOf(rows);
  const short = (text: string): string => shorten(text, MAX_NAME_LENGTH);
  const [{ evaluation }] = points;
  const { headlineMetric, baseline, seeds } = evaluation;
  const shown = metrics ?? [headlineOf(evaluation), ...companionsOf(evaluation, results)];
  const [first, ...others] = shown
    .flatMap(figuresOf)
    .map(({ name, label, text }) => column(isForPrint ? label : name, ({ result }) => text(result)));
  const versus = column(`vs ${short(baseline ?? "best heuristic")}`, ({ result }) =>
    formatComparison(baseline === null ? result.versusBestHeuristic : result.versusBaseline, headlineMetric),
  );
  return {
    title: scenarios.length > 1 ? env : `${env}, scenario ${scenarios[0]}`,
    labels: [
      ...(scenarios.length > 1 ? [column("scenario", ({ scenario }) => short(scenario))] : []),
      ...Object.keys(grid).map((path) =>
        column(isForPrint ? settingLabel(path) : path, ({ settings }) => short(settingText(settings[path]))),
      ),
      column("agent", ({ result }) => short(result.agent) + markOf(result)),
    ],
    columns: [
      first,
      ...(shown[0].name === headlineMetric ? [versus] : []),
      ...others,
      column("violations", ({ result }) => `${result.violations}`),
    ],
    caption: [
      meansText(seeds.count),
      ...pooledNotes(results),
      ...(results.some(markOf) ? [GROWING_NOTE] : []),
    ].join(" "),
  };
}
