// A time plan as CSV and JSON. Both are written in parts, as a plan can have millions of rows.
import type { Dwell } from "../../env/core/step-plan.js";
import { toCsv } from "../../eval/csv.js";
import { type Destination, jsonText, saveFiles } from "../../runtime/results-folder.js";
import type { TimePlan } from "./time-plan.js";

export const TIME_PLAN_FILES = ["time-plan.csv", "time-plan.json"];
const ROWS_PER_PART = 10_000;

type Row = Omit<Dwell, "satelliteName"> & { timeUtc: string };

/** Gives a function from a dwell to its row, with its start in ISO 8601 to the microsecond. */
function rowMaker({ startUtc }: TimePlan): (dwell: Dwell) => Row {
  const startMs = Date.parse(startUtc);
  return ({ satellite, beam, channel, cell, startUs, dwellUs, powerW, rateMbps }) => {
    const toMs = new Date(startMs + Math.floor(startUs / 1000)).toISOString().slice(0, -1);
    const timeUtc = `${toMs}${`${startUs % 1000}`.padStart(3, "0")}Z`;
    return {
      timeUtc,
      satellite,
      beam,
      channel,
      cell,
      startUs,
      dwellUs,
      powerW: roundedDown(powerW),
      rateMbps: roundedDown(rateMbps),
    };
  };
}

/** To six figures, and never up, so that figures that add up to a limit still meet it. */
function roundedDown(value: number | undefined): number | undefined {
  return value && Number((value * (1 - 5e-6)).toPrecision(6));
}

/** Each name is escaped once, however many rows hold it. */
function csvTextCache(): (text: string) => string {
  const known = new Map<string, string>();
  return (text) => {
    const cell = known.get(text) ?? toCsv([{ text }]).slice("text\n".length, -1);
    known.set(text, cell);
    return cell;
  };
}

function* csvParts(plan: TimePlan): Generator<string> {
  const hasLoads = plan.dwells[0]?.powerW !== undefined;
  yield `timeUtc,satellite,beam,channel,cell,startUs,dwellUs,satelliteName,cellName,latDeg,lonDeg,version${hasLoads ? ",powerW,rateMbps" : ""}\n`;
  const [rowOf, escaped] = [rowMaker(plan), csvTextCache()];
  const cells = plan.cells.map(
    ({ name, latDeg, lonDeg }) => `${escaped(name)},${latDeg.toFixed(5)},${lonDeg.toFixed(5)}`,
  );
  const line = (dwell: Dwell): string => {
    const { powerW, rateMbps, ...row } = rowOf(dwell);
    const loads = hasLoads ? `,${powerW},${rateMbps}` : "";
    return `${Object.values(row)},${escaped(dwell.satelliteName)},${cells[dwell.cell]},${plan.version}${loads}\n`;
  };
  for (let first = 0; first < plan.dwells.length; first += ROWS_PER_PART)
    yield plan.dwells
      .slice(first, first + ROWS_PER_PART)
      .map(line)
      .join("");
}

/** Satellites' names are listed once, and each dwell takes one line. */
export function* jsonParts(plan: TimePlan): Generator<string> {
  const { dwells, ...head } = plan;
  const satellites: Record<number, string> = {};
  for (const { satellite, satelliteName } of dwells) satellites[satellite] = satelliteName;
  yield jsonText({ ...head, satellites }).replace(/\n}\n$/, ',\n  "dwells": [');
  const rowOf = rowMaker(plan);
  for (let first = 0; first < dwells.length; first += ROWS_PER_PART) {
    const lines = dwells
      .slice(first, first + ROWS_PER_PART)
      .map((dwell) => `\n    ${JSON.stringify(rowOf(dwell))}`);
    yield `${first > 0 ? "," : ""}${lines}`;
  }
  yield "\n  ]\n}\n";
}

/** Writes time-plan.csv and time-plan.json, and gives their folder. */
export function saveTimePlan(plan: TimePlan, destination: Destination = {}): string {
  const [csv, json] = TIME_PLAN_FILES;
  return saveFiles(
    destination,
    "time-plan",
    { [csv]: csvParts(plan), [json]: jsonParts(plan) },
    TIME_PLAN_FILES,
  );
}
