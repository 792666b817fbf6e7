// What a table of means would hide: overload, gaps in coverage and breaches.
import { valueAt } from "../env/scenario/settings.js";
import { deadlineNotice } from "../eval/deadline.js";
import { formatNumber } from "../eval/figures.js";
import { ranked } from "../eval/tally.js";
import type { AgentResult, Evaluation } from "../eval/types.js";

export const GROWING_MARK = "†";
const STILL_GROWING =
  "queues are still growing at the end, so delay and backlog depend on the episode length.";
export const GROWING_NOTE = `${GROWING_MARK} Overloaded: ${STILL_GROWING}`;
/** A settled queue still holds a little at the end. */
const LEAST_SERVED_SHARE = 0.95;

export function markOf({ queuesGrowing }: Pick<AgentResult, "queuesGrowing">): string {
  return queuesGrowing ? ` ${GROWING_MARK}` : "";
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(share > 0.99 ? 4 : 2))}%`;
}

function overloadWarnings(results: readonly AgentResult[]): string[] {
  const short = results.filter(({ metrics }) => metrics.servedShare?.mean < LEAST_SERVED_SHARE);
  const shares = short.map(({ agent, metrics }) => `${agent} ${percent(metrics.servedShare.mean)}`);
  const who =
    short.length === results.length
      ? "No agent carries the offered load"
      : "Some agents carry only part of the offered load";
  return [
    ...(results.some(({ queuesGrowing }) => queuesGrowing) ? [GROWING_NOTE] : []),
    ...(short.length > 0 ? [`${who}: ${shares.join(", ")}.`] : []),
  ];
}

/** Coverage is the sky's, so any agent's will do. */
function coverageWarnings([{ metrics, episodes }]: readonly AgentResult[]): string[] {
  if (!(metrics.coverageShare?.mean < 1)) return [];
  const dark = episodes.filter((episode) => episode.metrics.coverageShare === 0).length;
  const never = dark > 0 ? `, and not at all in ${dark} of ${episodes.length} episodes` : "";
  return [
    `A satellite covers the users for ${percent(metrics.coverageShare.mean)} of the time${never}. The means include the time without coverage.`,
  ];
}

function breachWarnings(results: readonly AgentResult[]): string[] {
  const breaches = results.flatMap(({ agent, worst, episodes }) => {
    const count = episodes.filter(({ metrics }) => metrics.epfdMarginDb < 0).length;
    return count > 0
      ? `${agent} in ${count} of ${episodes.length} episodes (by up to ${formatNumber(-(worst?.epfdMarginDb ?? 0), 100)} dB)`
      : [];
  });
  if (breaches.length === 0) return [];
  return [`The EPFD summed over all satellites exceeds its limit: ${breaches.join(", ")}.`];
}

export function warningsOf(evaluation: Evaluation): string[] {
  const results = ranked(evaluation);
  const { deadlineMs } = evaluation;
  return [
    ...(deadlineMs === undefined ? [] : [deadlineNotice(deadlineMs)]),
    ...overloadWarnings(results),
    ...coverageWarnings(results),
    ...breachWarnings(results),
  ];
}

function canLimitSum({ scenario }: Evaluation): boolean {
  return valueAt(scenario, ["protectedSites", "limitSum"]) === false;
}

function briefBreachWarnings(evaluation: Evaluation): string[] {
  const results = ranked(evaluation);
  const breaching = results.filter(({ worst }) => (worst?.epfdMarginDb ?? 0) < 0);
  if (breaching.length === 0) return [];
  const who =
    breaching.length === results.length ? "every agent" : breaching.map(({ agent }) => agent).join(", ");
  const excessDb = Math.max(...breaching.map(({ worst }) => -(worst?.epfdMarginDb ?? 0)));
  const remedy = canLimitSum(evaluation) ? " Set protectedSites.limitSum=true to enforce it." : "";
  return [
    `With ${who}, the EPFD summed over all satellites exceeds its limit by up to ${formatNumber(excessDb, 100)} dB.${remedy}`,
  ];
}

/** For a table that shows the load carried. What holds for every agent is said once, without their names. */
export function briefWarningsOf(evaluation: Evaluation): string[] {
  const { results } = evaluation;
  const growing = results.filter(({ queuesGrowing }) => queuesGrowing).length;
  const overload = growing === results.length ? `Every agent is overloaded: ${STILL_GROWING}` : GROWING_NOTE;
  return [
    ...(growing > 0 ? [overload] : []),
    ...coverageWarnings(results),
    ...briefBreachWarnings(evaluation),
  ];
}

/** For the one who ran it, and not for a table in print. */
export function adviceOf(evaluation: Evaluation): string[] {
  return canLimitSum(evaluation) && breachWarnings(evaluation.results).length > 0
    ? [
        "The EPFD limit is enforced for each serving satellite separately. To enforce it on their sum, set protectedSites.limitSum=true.",
      ]
    : [];
}
