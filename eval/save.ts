import { type Destination, jsonText, saveFiles } from "../runtime/results-folder.js";
import { episodeRows, summaryRows, toCsv } from "./csv.js";
import type { Evaluation } from "./types.js";

export function saveEvaluation(evaluation: Evaluation, destination: Destination): string {
  return saveFiles(destination, "eval", {
    "results.json": jsonText(evaluation),
    "results.csv": toCsv(summaryRows(evaluation)),
    "episodes.csv": toCsv(episodeRows(evaluation)),
  });
}
