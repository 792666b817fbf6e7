// A plan as JSON, CSV and GeoJSON.
import { toCsv } from "../../eval/csv.js";
import { featureCollection } from "../../eval/geojson.js";
import { outlineOf } from "../../eval/outline.js";
import { jsonText } from "../../runtime/results-folder.js";
import type { Plan } from "./types.js";

/** [positions] the slots in which each is lit. */
function litSlots({ positions, pattern }: Plan): number[][] {
  const slots = positions.map((): number[] => []);
  for (const [slot, lit] of pattern.entries()) for (const position of lit) slots[position].push(slot);
  return slots;
}

function planJson({ terminals: _, ...document }: Plan): string {
  return jsonText(document);
}

/** One row for each position. */
function positionsCsv(plan: Plan): string {
  const slots = litSlots(plan);
  return toCsv(
    plan.positions.map(({ users, ...figures }, position) => ({
      position,
      ...figures,
      users: users.join(" "),
      litInSlots: slots[position].join(" "),
    })),
  );
}

function patternCsv({ pattern, positions }: Plan): string {
  return toCsv(
    pattern.flatMap((lit, slot) =>
      lit.map((position, beam) => ({ slot, beam, position, footprint: positions[position].footprint })),
    ),
  );
}

/** A polygon for each position, then a point for each terminal. */
function planGeoJson(plan: Plan): string {
  const slots = litSlots(plan);
  const discs = plan.positions.map((position, index) => ({
    geometry: outlineOf(position),
    properties: { kind: "position", position: index, ...position, litInSlots: slots[index] },
  }));
  const points = plan.terminals.map(({ latDeg, lonDeg, ...properties }) => ({
    geometry: { type: "Point", coordinates: [lonDeg, latDeg] },
    properties: { kind: "terminal", ...properties },
  }));
  return [...featureCollection(plan.version, [...discs, ...points])].join("");
}

/** Every file of a plan, by name. */
export function planFiles(plan: Plan): Record<string, string> {
  return {
    "plan.json": planJson(plan),
    "plan.csv": positionsCsv(plan),
    "plan.geojson": planGeoJson(plan),
    "plan-terminals.csv": toCsv(plan.terminals.map((terminal) => ({ ...terminal }))),
    "plan-pattern.csv": patternCsv(plan),
    "plan-footprints.csv": toCsv(plan.footprints.map((figures, footprint) => ({ footprint, ...figures }))),
  };
}
