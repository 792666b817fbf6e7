import { stringify } from "csv-stringify/sync";
import type { Interval } from "./statistics.js";
import type { AgentResult, Comparison, Evaluation } from "./types.js";

export type CsvRow = Record<string, string | number | boolean | null | undefined>;

// Where the comma is the decimal mark, spreadsheets start a cell at a semicolon too.
const FORMULA_START = /^(?=\s*[=+\-@＝＋－＠]|[\t\r])|;(?=[\s"]*[=+\-@＝＋－＠])/g;

/** The columns are all the rows' keys. Text that a spreadsheet would run as a formula gets a leading `'`. */
export function toCsv(rows: readonly CsvRow[]): string {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const records = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  // The library's own escaping would also turn negative numbers into text.
  return stringify(records, {
    cast: { string: (text) => text.replace(FORMULA_START, "$&'"), boolean: String },
  });
}

function intervalCells(prefix: string, interval: Interval | null | undefined): CsvRow {
  return { [prefix]: interval?.mean, [`${prefix}Low`]: interval?.low, [`${prefix}High`]: interval?.high };
}

function comparisonCells(role: string, agent: string | null, metric: string, versus?: Comparison): CsvRow {
  if (agent === null) return {};
  return {
    [role]: agent,
    ...intervalCells(`${role}Difference`, versus?.metrics[metric]?.absolute),
    ...intervalCells(`${role}Relative`, versus?.metrics[metric]?.relative),
  };
}

function agentRows(evaluation: Evaluation, result: AgentResult): CsvRow[] {
  return Object.entries({ ...result.metrics, return: result.return }).map(([metric, interval]) => ({
    agent: result.agent,
    metric,
    ...interval,
    episodes: result.episodes.length,
    violations: result.violations,
    decisionMedianMs: result.decisionMs.median,
    decisionP99Ms: result.decisionMs.p99,
    ...comparisonCells("bestHeuristic", evaluation.bestHeuristic, metric, result.versusBestHeuristic),
    ...comparisonCells("baseline", evaluation.baseline, metric, result.versusBaseline),
    worst: result.worst?.[metric],
    queuesGrowing: result.queuesGrowing,
  }));
}

/** One row for each agent and metric. */
export function summaryRows(evaluation: Evaluation): CsvRow[] {
  return evaluation.results.flatMap((result) => agentRows(evaluation, result));
}

/** One row for each agent and seed. */
export function episodeRows(evaluation: Evaluation): CsvRow[] {
  return evaluation.results.flatMap(({ agent, episodes }) =>
    episodes.map(({ metrics, ...score }) => ({ agent, ...score, ...metrics })),
  );
}

/** One row for each agent and user or cell, and for each seed if it draws its own. */
export function groundRows(evaluation: Evaluation): CsvRow[] {
  return evaluation.results.flatMap(({ agent, ground = [] }) =>
    ground.map(({ seed, name, latDeg, lonDeg, figures }) => ({
      ...{ agent, ...(seed !== undefined && { seed }) },
      ...{ name, latDeg, lonDeg, ...figures },
    })),
  );
}
