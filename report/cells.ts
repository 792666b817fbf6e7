// The cells of tables that compare agents.
import type { MetricSpec } from "../env/core/types.js";
import { type Content, markup, shorten } from "../env/render/markup.js";
import { categoryColour } from "../env/render/palette.js";
import { formatComparison, formatInterval } from "../eval/figures.js";
import type { Interval } from "../eval/statistics.js";
import type { Comparison } from "../eval/types.js";
import { badge } from "./page.js";

export { headlineOf } from "../eval/tally.js";

export function metricTitle({ label, better }: MetricSpec): Content {
  return markup`${label}<small>${better} is better</small>`;
}

/** `index` is the agent's place in the charts' series. */
export function agentCell(name: string, index: number): Content {
  return markup`<span class="name" title="${name}"><span class="swatch" style="background:${categoryColour(index)}"></span>${shorten(name, 32)}</span>`;
}

/** Puts the interval of "mean [low, high]" on a line of its own. */
function stacked(text: string, after?: Content): Content {
  const [mean, interval] = text.split(/ (?=\[)/);
  return markup`${mean}${after}${interval && markup`<small>${interval}</small>`}`;
}

export function intervalCell(interval: Interval): Content {
  return stacked(formatInterval(interval));
}

/** A verdict is given only where the interval of the paired difference leaves out 0. */
export function comparisonCell(
  comparison: Comparison | undefined,
  metric: MetricSpec,
  episodes: number,
): Content {
  if (!comparison) return "–";
  const { low, high } = comparison.metrics[metric.name].absolute;
  const isBetter = high < 0 === (metric.better === "lower");
  const isClear = episodes >= LEAST_EPISODES_FOR_VERDICT && (low > 0 || high < 0);
  const verdict = isClear && [" ", isBetter ? badge("good", "better") : badge("bad", "worse")];
  return stacked(formatComparison(comparison, metric.name), verdict);
}

/** With fewer, the bootstrap cannot reach 95%: equal agents would often get a verdict. */
const LEAST_EPISODES_FOR_VERDICT = 6;

export function intervalsNote(episodes: number): string {
  if (episodes === 1) return "One episode gives no intervals.";
  const verdicts =
    episodes >= LEAST_EPISODES_FOR_VERDICT
      ? "“Better” or “worse” marks a difference whose interval leaves out zero."
      : `Run ${LEAST_EPISODES_FOR_VERDICT} or more episodes to have the clear differences marked.`;
  return `Means over ${episodes} episodes, with 95% bootstrap intervals in brackets. Differences are paired by seed. ${verdicts}`;
}
