// Which satellites of a catalogue serve, by their names and heights.
import { InputError } from "../../../runtime/errors.js";
import { WGS84_EQUATOR_RADIUS_KM } from "../../physics/geometry.js";
import type { Catalogue, CatalogueEntry } from "../file-data.js";
import { counted, excerpt } from "../text.js";

type Names = string | number | (string | number)[] | null;

export interface ElementFilters {
  /** If null, low Earth orbit, unless the file has only higher satellites, as giving such a file asks for them. */
  maxAltitudeKm?: number | null;
  minAltitudeKm?: number | null;
  includeNames?: Names;
  excludeNames?: Names;
}

const LOW_ORBIT_KM = 2000;
/** What catalogues add to the names of objects that carry no broadband payload. */
const TAGS: [tag: RegExp, kind: string][] = [
  [/\bDTC\b/, "direct-to-cell, a service in mobile bands"],
  [/\bDEB\b/, "debris"],
  [/\bR\/B\b/, "rocket bodies"],
];

function countOf(entries: CatalogueEntry[]): string {
  return counted(new Set(entries.map(({ satellite }) => satellite.id)).size, "satellite");
}

function km(heightKm: number): string {
  return `${Math.round(heightKm).toLocaleString("en-US")} km`;
}

/** Whether a name holds a text in any case, where * stands for anything. */
function holds(name: string, text: string): boolean {
  const lower = name.toLowerCase();
  let from = 0;
  return text
    .toLowerCase()
    .split("*")
    .every((piece) => {
      const at = lower.indexOf(piece, from);
      from = at + piece.length;
      return at >= 0;
    });
}

export function servingPart(catalogue: Catalogue, path: string, filters: ElementFilters): Catalogue {
  const { maxAltitudeKm = null, minAltitudeKm = null } = filters;
  const notices = [...catalogue.notices];
  let { entries } = catalogue;
  const leaveOut = (isOut: (entry: CatalogueEntry) => boolean, why: string, setting: string): void => {
    const out = entries.filter(isOut);
    const example = excerpt(out[0]?.satellite.name ?? "");
    if (out.length === entries.length) {
      throw new InputError(
        `${path}: every satellite has ${why}, such as ${example}. Change constellation.${setting}.`,
      );
    }
    if (out.length > 0)
      notices.push(
        `${path}: left out ${countOf(out)} with ${why} (constellation.${setting}), such as ${example}.`,
      );
    entries = entries.filter((entry) => !isOut(entry));
  };

  for (const setting of ["includeNames", "excludeNames"] as const) {
    const texts = [filters[setting] ?? []].flat().map(String);
    if (texts.length === 0) continue;
    const isIncluding = setting === "includeNames";
    const why = `a name that ${isIncluding ? "lacks" : "holds"} ${texts.map((text) => excerpt(text)).join(isIncluding ? " and " : " or ")}`;
    leaveOut(
      ({ satellite }) => texts.some((text) => holds(satellite.name, text)) !== isIncluding,
      why,
      setting,
    );
    for (const text of texts.filter(
      (each) => !catalogue.entries.some(({ satellite }) => holds(satellite.name, each)),
    )) {
      notices.push(`${path}: no satellite's name holds ${excerpt(text)} (constellation.${setting}).`);
    }
  }
  if (minAltitudeKm !== null) {
    const isLow = ({ satellite }: CatalogueEntry): boolean =>
      satellite.record.altp * WGS84_EQUATOR_RADIUS_KM < minAltitudeKm;
    leaveOut(isLow, `a perigee below ${km(minAltitudeKm)}`, "minAltitudeKm");
  }

  const limitKm = maxAltitudeKm ?? LOW_ORBIT_KM;
  const apogeeKm = ({ satellite }: CatalogueEntry): number => satellite.record.alta * WGS84_EQUATOR_RADIUS_KM;
  const high = entries.filter((entry) => apogeeKm(entry) > limitKm);
  if (high.length === entries.length) {
    const allHigh = `${path}: every satellite rises above ${km(limitKm)}`;
    if (maxAltitudeKm !== null) throw new InputError(`${allHigh}. Raise constellation.maxAltitudeKm.`);
    notices.push(`${allHigh}, out of low Earth orbit. All serve, as the file has no others.`);
  } else if (high.length > 0) {
    entries = entries.filter((entry) => apogeeKm(entry) <= limitKm);
    notices.push(
      `${path}: left out ${countOf(high)} with an apogee above ${km(limitKm)}, such as ${high[0].satellite.name} at ` +
        `${km(apogeeKm(high[0]))}. To let higher ones serve, raise constellation.maxAltitudeKm.`,
    );
  }

  const tagged = TAGS.map(([tag, kind]) => ({
    tag,
    kind,
    found: entries.filter(({ satellite }) => tag.test(satellite.name)),
  })).filter(({ found }) => found.length > 0);
  if (tagged.length > 0) {
    const kinds = tagged.map(({ kind, found }) => `${countOf(found)} as ${kind}`).join(", and ");
    const words = tagged.map(({ tag, found }) => tag.exec(found[0].satellite.name)?.[0]);
    const list = [...[filters.excludeNames ?? []].flat(), ...words];
    notices.push(
      `${path} names ${kinds}. They serve like the others. To leave them out, add ` +
        `--set ${list.length > 1 ? `"constellation.excludeNames=[${list.join(", ")}]"` : `constellation.excludeNames=${list[0]}`}.`,
    );
  }
  return { ...catalogue, entries, notices };
}
