import { type Destination, jsonText, saveFiles } from "../runtime/results-folder.js";
import type { Content } from "../runtime/write-file.js";
import { episodeRows, groundRows, summaryRows, toCsv } from "./csv.js";
import { groundGeoJson } from "./geojson.js";
import { withoutGround } from "./ground.js";
import type { Evaluation } from "./types.js";

/** Holds `ground` by agent, where the places are fixed, so that a report can be redrawn with its maps. */
export const GROUND_FILE = "ground.json";
export const GROUND_FORMAT = "leo-beam-gym/ground";

/** Undefined for a file that this evaluation has nothing for. */
function groundFiles(evaluation: Evaluation): Record<string, Content | undefined> {
  const rows = groundRows(evaluation);
  const results = evaluation.results.map(({ agent, ground }) => ({ agent, ground }));
  const isFixed = rows.length > 0 && rows[0].seed === undefined;
  return {
    "ground.csv": rows.length > 0 ? toCsv(rows) : undefined,
    "ground.geojson": isFixed ? groundGeoJson(evaluation) : undefined,
    [GROUND_FILE]: isFixed
      ? `${JSON.stringify({ format: GROUND_FORMAT, version: 1, results })}\n`
      : undefined,
  };
}

export function saveEvaluation(evaluation: Evaluation, destination: Destination, label = "eval"): string {
  const optional = Object.entries(groundFiles(evaluation));
  return saveFiles(destination, label, {
    "results.json": jsonText(withoutGround(evaluation)),
    "results.csv": toCsv(summaryRows(evaluation)),
    "episodes.csv": toCsv(episodeRows(evaluation)),
    ...Object.fromEntries(optional.filter(([, text]) => text !== undefined)),
  });
}
