// The report of `capacity`.
import { formatSeeds, spreadText } from "../../eval/figures.js";
import { chartGrid } from "../../report/chart.js";
import { figuresOf } from "../../report/evaluation-tables.js";
import { scenarioTitle, settingLabel } from "../../report/labels.js";
import { noticeList, provenance, renderPage, section } from "../../report/page.js";
import { drawPlots, type Plot, suitedScale } from "../../report/plots.js";
import type { Report } from "../../report/save.js";
import { shortfallSection } from "../../report/shortfall-section.js";
import { toHtml } from "../../report/text-table.js";
import { requirementText } from "./requirement.js";
import { capacityShortfalls, capacityTable, SHORTFALL_TITLE } from "./table.js";
import type { Capacity, Requirement } from "./types.js";

const LIMIT = "Requirement";

function curve(
  { results, metricSpecs, vary, seeds }: Capacity,
  { metric, limit }: Requirement,
  at: number,
): Plot {
  const [{ label, of, noValue }] = metricSpecs.filter(({ name }) => name === metric).flatMap(figuresOf);
  const points = results.flatMap(({ agent, probes }) =>
    probes.flatMap((probe) => {
      const { mean: y, low, high } = of(probe);
      return y === noValue ? [] : { series: agent, x: probe.value, y, low, high };
    }),
  );
  const values = points.map(({ x }) => x);
  const ends = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [];
  return {
    ...{ id: `${metric}-${at + 1}`, title: label, kind: "line", wide: true, references: [LIMIT] },
    caption: `${spreadText(seeds.count)}, at each value that was tried.`,
    ...{ xLabel: settingLabel(vary), xScale: suitedScale(values) },
    ...{
      yLabel: label,
      yScale: suitedScale(
        points.map(({ y }) => y),
        10,
      ),
    },
    points: [...points, ...ends.map((x) => ({ series: LIMIT, x, y: limit }))],
  };
}

export async function capacityReport(record: Capacity): Promise<Report> {
  const { requirements, results, find, vary, notices, scenario, command, seeds, packageVersion } = record;
  const charts = await drawPlots(
    requirements.map((requirement, at) => curve(record, requirement, at)),
    results.map(({ agent }) => agent),
  );
  const shortfall = shortfallSection(capacityShortfalls(record), SHORTFALL_TITLE);
  const html = renderPage({
    kind: "Capacity",
    title: scenarioTitle(record),
    summary: `${settingLabel(vary)}: the ${find} at which each agent meets ${requirements.map(requirementText).join(" and ")}.`,
    body: [
      noticeList(notices, scenario),
      section("Answer", toHtml(capacityTable(record, true)), chartGrid(charts)),
      shortfall.body,
      provenance(
        command,
        { Episodes: formatSeeds(seeds), Version: `leo-beam-gym ${packageVersion}` },
        scenario,
      ),
    ],
  });
  return { html, charts: [...charts, ...shortfall.charts] };
}
