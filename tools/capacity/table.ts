// The answer as a table, and its files.
import { toCsv } from "../../eval/csv.js";
import { formatSeeds } from "../../eval/figures.js";
import { LEAST_FOR_INTERVAL } from "../../eval/statistics.js";
import { figuresOf } from "../../report/evaluation-tables.js";
import { describeScenario, settingLabel } from "../../report/labels.js";
import { columnsOf, type TextTable } from "../../report/text-table.js";
import { GROWING_NOTE, markOf } from "../../report/warnings.js";
import { jsonText } from "../../runtime/results-folder.js";
import { requirementText } from "./requirement.js";
import type { AgentCapacity, Capacity, Probe } from "./types.js";

function answerText({ find, range }: Capacity, { status, value, low, high }: AgentCapacity): string {
  if (status === "none") return "none";
  const text = `${value}${status === "range-end" ? ` or ${find === "most" ? "more" : "less"}` : ""}`;
  return low === high ? text : `${text} [${low ?? `under ${range[0]}`}, ${high ?? `over ${range[1]}`}]`;
}

function caption({ results, range, seeds, requirements, metricSpecs, vary }: Capacity): string[] {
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
    ...byWorst.map(({ name }) => `${name} is read at the worst episode.`),
    "The other columns are measured at the answer.",
    named("none") &&
      `No value of ${vary} that was tried, ${span}, meets the requirement with ${named("none")}.`,
    named("range-end") && `The search, ${span}, reached its end with ${named("range-end")}.`,
  ].filter(Boolean);
}

/** The best agent is at the top. For print, columns are headed by labels in place of names. */
export function capacityTable(record: Capacity, isForPrint = false): TextTable {
  const { env, vary, find, requirements, metricSpecs, seeds } = record;
  const merit = ({ value }: AgentCapacity): number =>
    value === null ? -Number.MAX_VALUE : find === "most" ? value : -value;
  const results = record.results.toSorted((first, second) => merit(second) - merit(first));
  const answerOf = ({ probes, value }: AgentCapacity): Probe | undefined =>
    probes.find((probe) => probe.value === value);
  const mark = (result: AgentCapacity): string => markOf(answerOf(result) ?? {});
  const column = columnsOf(results);
  const figures = [...new Set([...requirements.map(({ metric }) => metric), "servedShare"])]
    .flatMap((name) => metricSpecs.filter((spec) => spec.name === name))
    .map((spec) => figuresOf(spec)[0]);
  const { place, preset } = describeScenario(record);
  const wanted = requirements.map(requirementText).join(" and ");
  return {
    title: [env, place, `scenario ${preset}`, formatSeeds(seeds), `requiring ${wanted}`]
      .filter(Boolean)
      .join(", "),
    labels: [column("agent", (result) => result.agent + mark(result))],
    columns: [
      column(isForPrint ? `${settingLabel(vary)}, at ${find}` : `${find} ${vary}`, (result) =>
        answerText(record, result),
      ),
      ...figures.map(({ name, label, text }) =>
        column(isForPrint ? label : name, (result) => {
          const probe = answerOf(result);
          return probe ? text(probe) : "-";
        }),
      ),
    ],
    caption: [...caption(record), ...(results.some(mark) ? [GROWING_NOTE] : [])].join(" "),
  };
}

export function capacityFiles(record: Capacity): Record<string, string> {
  const rows = record.results.map(({ agent, value, low, high, status }) => ({
    agent,
    vary: record.vary,
    value,
    low,
    high,
    status,
  }));
  return { "results.json": jsonText(record), "results.csv": toCsv(rows) };
}
