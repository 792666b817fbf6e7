// The report of `reproduce`.
import { type Content, markup } from "../env/render/markup.js";
import { CATEGORY_COLOURS } from "../env/render/palette.js";
import { formatWithUnit } from "../eval/figures.js";
import type { ReproducedPaper, ReproductionRecord } from "../eval/reproduce/run.js";
import type { Claim } from "../eval/reproduce/types.js";
import { type Chart, chartGrid } from "./chart.js";
import { badge, type Column, note, provenance, renderPage, section, table, tiles } from "./page.js";
import { drawPlots } from "./plots.js";
import type { Report } from "./save.js";

const CLAIM_COLUMNS: Column<Claim>[] = [
  {
    title: "Verdict",
    isText: true,
    cell: ({ holds }) => (holds ? badge("good", "holds") : badge("bad", "fails")),
  },
  {
    title: "Claim",
    isText: true,
    cell: ({ claim, criterion, note: reason }) =>
      markup`<span class="prose">${claim}<small>Criterion: ${criterion}</small>${reason && markup`<small>Note: ${reason}</small>`}</span>`,
  },
  {
    title: "Published",
    cell: ({ published, unit }) => (published === null ? "–" : figureCell(published, unit)),
  },
  { title: "Measured", cell: ({ measured, unit }) => figureCell(measured, unit) },
];

/** Some units are phrases, which must be free to wrap. */
function figureCell(value: number, unit: string): Content {
  return unit.length <= 3
    ? formatWithUnit(value, unit)
    : markup`${formatWithUnit(value, "")}<small class="unit">${unit}</small>`;
}

function redrawFigures({ env, figures }: ReproducedPaper): Promise<Chart[]> {
  const plots = figures.map((figure) => ({
    ...figure,
    id: `${env}-${figure.id}`,
    caption: figure.published.length > 0 ? "Hollow diamonds mark the published values." : undefined,
  }));
  const series = [...new Set(figures.flatMap(({ points }) => points.map((point) => point.series)))];
  // A series keeps its colour through the paper, if there are colours enough.
  return drawPlots(plots, series.length <= CATEGORY_COLOURS.length ? series : undefined);
}

function holding(claims: readonly Claim[]): string {
  return `${claims.filter(({ holds }) => holds).length} of ${claims.length}`;
}

export async function reproductionReport(record: ReproductionRecord): Promise<Report> {
  const { papers, claims, quick, command } = record;
  const claimsOf = (paper: ReproducedPaper): Claim[] => claims.filter(({ env }) => env === paper.env);
  const charts = await Promise.all(papers.map(redrawFigures));
  const sections = papers.map((paper, index) =>
    section(
      paper.env,
      markup`<p>${paper.paper}</p>`,
      note(paper.method),
      table(`Claims about ${paper.env}`, claimsOf(paper), CLAIM_COLUMNS),
      chartGrid(charts[index]),
    ),
  );
  const counts = papers.map((paper) => ({
    label: paper.env,
    value: holding(claimsOf(paper)),
    detail: "claims hold",
  }));
  const html = renderPage({
    kind: "Reproduction",
    title: papers.length === 1 ? papers[0].env : "Published claims, as measured",
    summary: `${holding(claims)} claims hold${quick ? ", in a quick run with fewer seeds and shorter episodes" : ""}.`,
    body: [
      papers.length > 1 && tiles(counts),
      sections,
      provenance(command, Object.fromEntries(papers.map(({ env, method }) => [env, method]))),
    ],
  });
  return { html, charts: charts.flat() };
}
