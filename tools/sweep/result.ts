// What a sweep gives. It lies here, not with the sweep, so that reports can read it.
import { type CsvRow, episodeRows, summaryRows, toCsv } from "../../eval/csv.js";
import type { Evaluation } from "../../eval/types.js";
import { jsonText } from "../../runtime/results-folder.js";
import { isPooled } from "./pooled.js";

/** One scenario with one value of each swept setting. */
export interface SweepPoint {
  scenario: string;
  /** The swept settings' values, by dotted path. */
  settings: Record<string, unknown>;
  evaluation: Evaluation;
}

export interface SweepTraining {
  /** Its name in the evaluations. */
  agent: string;
  seed: number;
  /** The places in `points` at which it was evaluated. */
  points: number[];
  /** Relative to the results' folder. */
  checkpoint: string;
  /** The reward's metric on the validation seeds, at each scheduled validation. */
  curve: { iteration: number; steps: number; validation: number }[];
}

export interface SweepResult {
  format: "leo-beam-gym/sweep";
  version: 1;
  packageVersion: string;
  /** Of the sweep's content, its input files and the code, which together decide the results. */
  hash: string;
  command: string;
  env: string;
  scenarios: string[];
  /** The values of each swept setting, by dotted path. */
  grid: Record<string, unknown[]>;
  /** By scenario and then by the settings in `grid`'s order, the last changing fastest. */
  points: SweepPoint[];
  trainings: SweepTraining[];
}

/** A setting's value as a label. */
export function settingText(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function rowsOf({ points }: SweepResult, rows: (evaluation: Evaluation) => CsvRow[]): CsvRow[] {
  return points.flatMap(({ scenario, settings, evaluation }) => {
    // The prefix keeps a setting such as `steps` apart from the column of that name.
    const cells = Object.entries(settings).map(([path, value]) => [
      `set.${path}`,
      typeof value === "number" ? value : settingText(value),
    ]);
    return rows(evaluation).map((row) => ({ scenario, ...Object.fromEntries(cells), ...row }));
  });
}

/** A pooled row's episodes are means, which nobody played. */
function playedRows(evaluation: Evaluation): CsvRow[] {
  return episodeRows({ ...evaluation, results: evaluation.results.filter((result) => !isPooled(result)) });
}

export function sweepFiles(result: SweepResult): Record<string, string> {
  return {
    "results.json": jsonText(result),
    "results.csv": toCsv(rowsOf(result, summaryRows)),
    "episodes.csv": toCsv(rowsOf(result, playedRows)),
  };
}
