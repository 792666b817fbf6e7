import { jsonText } from "../runtime/results-folder.js";
import type { Content } from "../runtime/write-file.js";
import { episodeRows, groundRows, summaryRows, toCsv } from "./csv.js";
import { groundGeoJson } from "./geojson.js";
import { withoutGround } from "./ground.js";
import type { Evaluation } from "./types.js";

/** Holds `ground` by agent, where the places are fixed, so that a report can be redrawn with its maps. */
export const GROUND_FILE = "ground.json";
export const GROUND_FORMAT = "leo-beam-gym/ground";

export function evaluationFiles(evaluation: Evaluation): Record<string, Content> {
  const rows = groundRows(evaluation);
  const results = evaluation.results.map(({ agent, ground }) => ({ agent, ground }));
  const isFixed = rows.length > 0 && rows[0].seed === undefined;
  return {
    "results.json": jsonText(withoutGround(evaluation)),
    "results.csv": toCsv(summaryRows(evaluation)),
    "episodes.csv": toCsv(episodeRows(evaluation)),
    ...(rows.length > 0 && { "ground.csv": toCsv(rows) }),
    ...(isFixed && {
      "ground.geojson": groundGeoJson(evaluation),
      [GROUND_FILE]: `${JSON.stringify({ format: GROUND_FORMAT, version: 1, results })}\n`,
    }),
  };
}
