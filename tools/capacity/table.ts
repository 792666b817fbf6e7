// The answer as a table, and its files.
import { SHORTFALL_CAUSES } from "../../env/core/shortfall.js";
import { COUNTRY_ENV_ID } from "../../eval/command.js";
import { toCsv } from "../../eval/csv.js";
import { formatSeeds } from "../../eval/figures.js";
import { LEAST_FOR_INTERVAL } from "../../eval/statistics.js";
import { figuresOf } from "../../report/evaluation-tables.js";
import { scenarioHeading, settingLabel } from "../../report/labels.js";
import { type AgentShortfall, shortfallTable } from "../../report/shortfall.js";
import { columnsOf, type TextTable } from "../../report/text-table.js";
import { GROWING_NOTE, markOf } from "../../report/warnings.js";
import { jsonText } from "../../runtime/results-folder.js";
import { requirementText } from "./requirement.js";
import { type AgentCapacity, bestFirst, type Capacity, type Probe } from "./types.js";

function answerText({ find, range }: Capacity, { status, value, low, high }: AgentCapacity): string {
  if (status === "none") return "none";
  const text = `${value}${status === "range-end" ? ` or ${find === "most" ? "more" : "less"}` : ""}`;
  return low === high ? text : `${text} [${low ?? `under ${range[0]}`}, ${high ?? `over ${range[1]}`}]`;
}

function countText(count: number | null | undefined): string {
  return typeof count === "number" ? count.toLocaleString("en-US", { maximumSignificantDigits: 3 }) : "-";
}

function subscribersText({ subscribers, subscribersLow: low, subscribersHigh: high }: AgentCapacity): string {
  return low === high
    ? countText(subscribers)
    : `${countText(subscribers)} [${countText(low)}; ${countText(high)}]`;
}

function periodText({ period, subscriberMbps, env }: Capacity): string {
  const each = subscriberMbps === undefined ? "" : ` A subscriber asks for ${subscriberMbps} Mbit/s`;
  if (period === "busy-hour")
    return `Episodes are in the busy hour, and the load is that day's mean.${each && `${each} in that hour.`}`;
  const advice = `--busy-hour${env === COUNTRY_ENV_ID ? "" : ` in ${COUNTRY_ENV_ID}`}`;
  const mean = period
    ? `This is a daily mean, and the busy hour may miss the requirement: add ${advice} for that.`
    : "";
  return `${mean}${each && `${each} on average.`}`.trim();
}

function caption(record: Capacity): string[] {
  const { results, range, seeds, requirements, metricSpecs, vary } = record;
  const named = (status: AgentCapacity["status"]): string =>
    results.flatMap((result) => (result.status === status ? result.agent : [])).join(", ");
  const span = `from ${range[0]} to ${range[1]}`;
  const byWorst = metricSpecs.filter(
    ({ name, showWorst }) => showWorst && requirements.some(({ metric }) => metric === name),
  );
  const spread =
    seeds.count < LEAST_FOR_INTERVAL
      ? "its range, as these episodes are too few for a 95% interval,"
      : "its 95% interval";
  return [
    seeds.count === 1
      ? "One episode gives no intervals."
      : `A requirement is on the mean over ${seeds.count} episodes. Brackets hold the values at which the ends of ${spread} meet it.`,
    record.isPooled ? "servedShare is the total carried over the total offered." : "",
    periodText(record),
    ...byWorst.map(({ name }) => `${name} is read at the worst episode.`),
    "The other columns are measured at the answer.",
    named("none") &&
      `No value of ${vary} that was tried, ${span}, meets the requirement with ${named("none")}.`,
    named("range-end") && `The search, ${span}, reached its end with ${named("range-end")}.`,
  ].filter(Boolean);
}

/** The best agent is at the top. For print, columns are headed by labels in place of names. */
export function capacityTable(record: Capacity, isForPrint = false): TextTable {
  const { vary, find, requirements, metricSpecs, seeds } = record;
  const results = bestFirst(record);
  const answerOf = ({ probes, value }: AgentCapacity): Probe | undefined =>
    probes.find((probe) => probe.value === value);
  const mark = (result: AgentCapacity): string => markOf(answerOf(result) ?? {});
  const column = columnsOf(results);
  const figures = [...new Set([...requirements.map(({ metric }) => metric), "servedShare"])]
    .flatMap((name) => metricSpecs.filter((spec) => spec.name === name))
    .map((spec) => figuresOf(spec)[0]);
  const wanted = requirements.map(requirementText).join(" and ");
  return {
    title: [scenarioHeading(record), formatSeeds(seeds), `requiring ${wanted}`].join(", "),
    labels: [column("agent", (result) => result.agent + mark(result))],
    columns: [
      column(isForPrint ? `${settingLabel(vary)}, at ${find}` : `${find} ${vary}`, (result) =>
        answerText(record, result),
      ),
      ...(record.period === "busy-hour"
        ? [
            column(isForPrint ? "Busy-hour demand (Mbit/s)" : "busyHourMbps", ({ busyHourMbps }) =>
              countText(busyHourMbps),
            ),
          ]
        : []),
      ...(record.subscriberMbps === undefined
        ? []
        : [column(isForPrint ? "Subscribers" : "subscribers", subscribersText)]),
      ...figures.map(({ name, label, text }) =>
        column(isForPrint ? label : name, (result) => {
          const probe = answerOf(result);
          return probe ? text(probe) : "-";
        }),
      ),
      ...(results.some(({ shortfall }) => shortfall?.binds)
        ? [
            column(isForPrint ? "What binds" : "what binds", ({ shortfall }) =>
              shortfall?.binds ? SHORTFALL_CAUSES[shortfall.binds].label : "-",
            ),
          ]
        : []),
    ],
    caption: [...caption(record), ...(results.some(mark) ? [GROWING_NOTE] : [])].join(" "),
  };
}

export const SHORTFALL_TITLE = "Unserved demand by cause, just past each agent's answer";

export function capacityShortfalls(record: Capacity): AgentShortfall[] {
  return bestFirst(record).flatMap(({ agent, shortfall }) => (shortfall ? { agent, ...shortfall } : []));
}

/** The answer, and what binds where the environment tells that. */
export function capacityTables(record: Capacity, isForPrint = false): TextTable[] {
  const causes = shortfallTable(capacityShortfalls(record), SHORTFALL_TITLE);
  return [capacityTable(record, isForPrint), ...(causes ? [causes] : [])];
}

/** What `--json` prints: the cells' rows would make it megabytes long. */
export function withoutCells(record: Capacity): Capacity {
  const results = record.results.map((result) =>
    result.shortfall ? { ...result, shortfall: { ...result.shortfall, ground: undefined } } : result,
  );
  return { ...record, results };
}

export function capacityFiles(record: Capacity): Record<string, string> {
  const rows = record.results.map(
    ({ agent, value, low, high, status, shortfall, probes: _, ...subscribers }) => ({
      agent,
      vary: record.vary,
      value,
      low,
      high,
      status,
      ...subscribers,
      ...(shortfall && { binds: shortfall.binds }),
    }),
  );
  return { "results.json": jsonText(record), "results.csv": toCsv(rows) };
}
