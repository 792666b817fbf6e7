// Writes a report into a folder of results: the page, and each of its charts as SVG and CSV.
import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { toCsv } from "../eval/csv.js";
import { saveFiles } from "../runtime/results-folder.js";
import type { Chart } from "./chart.js";

export interface Report {
  html: string;
  charts: Chart[];
}

const REPORT_FILE = "report.html";
const CHARTS_FOLDER = "report-charts";

/** An earlier report would belie the results that replace it. Only the files that it names go with it. */
export function removeReport(folder: string): void {
  const page = join(folder, REPORT_FILE);
  if (!existsSync(page)) return;
  const html = readFileSync(page, "utf8");
  if (!html.includes('<p class="kind">leo-beam-gym')) return;
  for (const [, name] of html.matchAll(/<a download="([\w-]+\.(?:svg|csv))"/g))
    rmSync(join(folder, CHARTS_FOLDER, name), { force: true });
  rmSync(page);
  const charts = join(folder, CHARTS_FOLDER);
  if (lstatSync(charts, { throwIfNoEntry: false })?.isDirectory() && readdirSync(charts).length === 0)
    rmdirSync(charts);
}

/** Gives the page's path. */
export function saveReport(folder: string, { html, charts }: Report): string {
  const files = charts.flatMap(({ id, svg, rows }) => [
    [join(CHARTS_FOLDER, `${id}.svg`), svg],
    [join(CHARTS_FOLDER, `${id}.csv`), toCsv(rows)],
  ]);
  saveFiles(
    { out: folder, overwrite: true },
    "report",
    { ...Object.fromEntries(files), [REPORT_FILE]: html },
    [],
  );
  return join(folder, REPORT_FILE);
}
