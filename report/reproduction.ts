// The report of `reproduce`.
import { type Content, markup } from "../env/render/markup.js";
import { CATEGORY_COLOURS } from "../env/render/palette.js";
import { formatWithUnit } from "../eval/figures.js";
import { describeCounts, formatEstimate, PARAMETER_LABELS } from "../eval/reproduce/claims.js";
import { countedClaims, type ReproducedPaper, type ReproductionRecord } from "../eval/reproduce/run.js";
import type { Claim } from "../eval/reproduce/types.js";
import { type Chart, chartGrid } from "./chart.js";
import { badge, type Column, note, provenance, renderPage, section, table, tiles } from "./page.js";
import { drawPlots } from "./plots.js";
import type { Report } from "./save.js";
import { columnsOf, type TextTable, toHtml } from "./text-table.js";

const TONES = {
  reproduced: "good",
  "direction-only": "plain",
  inconclusive: "plain",
  contradicted: "bad",
} as const;

const CLAIM_COLUMNS: Column<Claim>[] = [
  {
    title: "Verdict",
    isText: true,
    cell: ({ verdict }) => badge(TONES[verdict], verdict),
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
  {
    title: "Measured",
    cell: ({ measured, low, high, unit }) => [
      figureCell(measured, unit),
      low !== high &&
        markup`<small class="unit">${formatEstimate({ mean: measured, low, high }, "").replace(/^\S+ /, "")}</small>`,
    ],
  },
];

/** Some units are phrases, which must be free to wrap. */
function figureCell(value: number, unit: string): Content {
  return unit.length <= 3
    ? formatWithUnit(value, unit)
    : markup`${formatWithUnit(value, "")}<small class="unit">${unit}</small>`;
}

function summaryTable(env: string, [titles, ...rows]: string[][]): Content {
  const columns = titles.map(
    (title, at): Column<string[]> => ({ title, isText: at === 0, cell: (row) => row[at] }),
  );
  return table(`${env}: summary`, rows, columns);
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

/** Each kind of parameters that has claims, with its label. */
function byParameters(claims: readonly Claim[]): [string, Claim[]][] {
  return Object.entries(PARAMETER_LABELS)
    .map(([at, label]): [string, Claim[]] => [label, claims.filter(({ parameters }) => parameters === at)])
    .filter(([, some]) => some.length > 0);
}

/** The claims of version 0.1.0 have no intervals, parameters or verdicts. */
export function claimsTable({ claims }: ReproductionRecord, { env, paper }: ReproducedPaper): TextTable {
  const column = columnsOf(claims.filter((claim) => claim.env === env));
  return {
    title: `${env}: ${paper}`,
    labels: [
      column("Claim", ({ claim }) => claim),
      column("Parameters", ({ parameters }) => parameters ?? "-"),
    ],
    columns: [
      column("Published", ({ published, unit }) =>
        published === null ? "-" : formatWithUnit(published, unit),
      ),
      column("Measured", ({ measured: mean, low = mean, high = mean, unit }) =>
        formatEstimate({ mean, low, high }, unit),
      ),
      column("Verdict", ({ verdict, holds }) => verdict ?? (holds ? "holds" : "does not hold")),
    ],
  };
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
      paper.summary && summaryTable(paper.env, paper.summary),
      byParameters(claimsOf(paper)).map(([label, some]) => [
        markup`<p><strong>${describeCounts(some)}</strong></p>`,
        table(`${paper.env}: ${label}`, some, CLAIM_COLUMNS),
      ]),
      // Those of version 0.1.0 fall in neither group.
      claimsOf(paper).some(({ verdict }) => !verdict) && toHtml(claimsTable(record, paper)),
      chartGrid(charts[index]),
    ),
  );
  const counts = papers.flatMap((paper) =>
    byParameters(claimsOf(paper)).map(([label, some]) => ({
      label: paper.env,
      value: `${some.filter(({ holds }) => holds).length} of ${some.length}`,
      detail: `reproduced ${label.toLowerCase()}`,
    })),
  );
  const html = renderPage({
    kind: "Reproduction",
    title: papers.length === 1 ? papers[0].env : "Published claims, as measured",
    summary: `${describeCounts(countedClaims(record)).join(" ")}${quick ? " This is a quick run, with few seeds and short episodes." : ""}`,
    body: [
      papers.length > 1 && tiles(counts),
      sections,
      provenance(command, Object.fromEntries(papers.map(({ env, method }) => [env, method]))),
    ],
  });
  return { html, charts: charts.flat() };
}
