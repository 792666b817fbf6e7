// The cells of tables that compare agents.
import type { MetricSpec } from "../env/core/types.js";
import { type Content, markup, shorten } from "../env/render/markup.js";
import { formatComparison, ROUNDING_ERROR } from "../eval/figures.js";
import type { AgentResult, Comparison } from "../eval/types.js";
import { seriesColour } from "./colours.js";
import { meansText } from "./evaluation-tables.js";
import { badge } from "./page.js";
import { stacked } from "./text-table.js";
import { markOf } from "./warnings.js";

export const DECISION_TIME_NOTE =
  "Decision times depend on the machine. If an agent plans once, in the first step, the median does not show that time.";

export function metricTitle({ label, better }: MetricSpec): Content {
  return markup`${label}<small>${better} is better</small>`;
}

/** `index` is the agent's place in the charts' series. */
export function agentCell(result: AgentResult, index: number): Content {
  const name = result.agent;
  return markup`<span class="name" title="${name}"><span class="swatch" style="background:${seriesColour(index)}"></span>${shorten(name, 32)}${markOf(result)}</span>`;
}

/** A verdict is given only where the interval of the paired difference leaves out 0. */
export function comparisonCell(
  comparison: Comparison | undefined,
  metric: MetricSpec,
  episodes: number,
): Content {
  if (!comparison) return "–";
  const { absolute, relative } = comparison.metrics[metric.name];
  const { low, high } = relative ?? absolute;
  const isBetter = high < 0 === (metric.better === "lower");
  const isClear = episodes >= LEAST_EPISODES_FOR_VERDICT && (low > ROUNDING_ERROR || high < -ROUNDING_ERROR);
  const verdict = isClear && [" ", isBetter ? badge("good", "better") : badge("bad", "worse")];
  return stacked(formatComparison(comparison, metric.name), verdict);
}

/** With fewer, the episodes may well miss a rare kind, and equal agents would get a verdict too often. */
const LEAST_EPISODES_FOR_VERDICT = 6;

export function intervalsNote(episodes: number): string {
  if (episodes === 1) return meansText(episodes);
  const verdicts =
    episodes >= LEAST_EPISODES_FOR_VERDICT
      ? "“Better” or “worse” marks a difference whose interval excludes zero."
      : `Run ${LEAST_EPISODES_FOR_VERDICT} or more episodes to have the clear differences marked.`;
  return `${meansText(episodes)} Differences are paired by seed. ${verdicts}`;
}
