// The files that commands write into a folder of results, and how to tell them from a user's of the same name.
import { closeSync, lstatSync, openSync, readSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";

const DOCUMENT = /^\{\s*"format": ?"leo-beam-gym\//;
const MAP = /^\{"type":"FeatureCollection","version":1,"features":\[/;
const OPENING_BYTES = 65_536;

/** How each begins, in every release. */
const OPENINGS: Record<string, RegExp> = {
  "results.json": DOCUMENT,
  "results.csv": /^(.*,)?agent,(metric,mean,low,high,episodes|score,scoreLow,scoreHigh|vary,value,low,high),/,
  "episodes.csv": /^(.*,)?agent,seed,(steps,return,violations|metric,value,score)/,
  "ground.csv": /^agent,(seed,)?name,latDeg,lonDeg,/,
  "ground.json": DOCUMENT,
  "ground.geojson": MAP,
  "results.md": /^#+ Overall\s+\| agent +\| +tasks \| +score \|/,
  "scores.csv": /^agent,tasks,score,low,high/,
  "claims.json": DOCUMENT,
  "claims.csv": /^env,claim,published,measured,/,
  "plan.json": DOCUMENT,
  "plan.csv": /^position,latDeg,lonDeg,radiusKm,slots,demandMbit,/,
  "plan.geojson": MAP,
  "plan-footprints.csv": /^footprint,satellite,satelliteName,/,
  "plan-pattern.csv": /^slot,beam,position\b/,
  "plan-terminals.csv": /^row,name,latDeg,lonDeg,demandMbit,position\b/,
};

/** What any command writes, so that one command's results are not mixed into another's. */
export const RESULT_FILES: readonly string[] = [
  ...Object.keys(OPENINGS).filter((name) => !name.startsWith("plan-")),
  ...["report.html", "report-charts"],
];

function openingOf(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isFile()) return "";
  const [file, bytes] = [openSync(path, "r"), Buffer.alloc(OPENING_BYTES)];
  try {
    return bytes.toString("utf8", 0, readSync(file, bytes)).replace(/^\uFEFF/, "");
  } finally {
    closeSync(file);
  }
}

/** Earlier results would pass for part of `saved`. One that was their input stays. Gives those that would not go. */
export function removeOtherResults(folder: string, saved: Record<string, unknown>): string[] {
  const texts = Object.values(saved).filter((content) => typeof content === "string");
  const isInput = (path: string): boolean =>
    texts.some((text) => text.includes(JSON.stringify(resolve(path))));
  return Object.entries(OPENINGS).flatMap(([name, opening]) => {
    const path = join(folder, name);
    try {
      if (!(name in saved) && opening.test(openingOf(path)) && !isInput(path)) rmSync(path);
      return [];
    } catch {
      return path;
    }
  });
}
