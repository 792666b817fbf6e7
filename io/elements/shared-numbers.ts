// Design tools give every satellite of a planned constellation one catalogue number, such as 99999.
import { positionEcefKm } from "../../env/physics/constellation.js";
import { distanceKm } from "../../env/physics/geometry.js";
import type { CatalogueEntry } from "../../env/scenario/file-data.js";
import { counted } from "../../env/scenario/text.js";
import { MS_PER_DAY } from "../../env/scenario/time.js";
import { standInId } from "./element-set.js";

const SAME_EPOCH_MS = 1000;
/** Two fits of one satellite's orbit agree far better than this at one epoch, and within a day. */
const SAME_EPOCH_KM = 50;
const SAME_DAY_KM = 1000;
const PLACEHOLDERS = [0, 99_999];

function groupBy<Key>(entries: CatalogueEntry[], keyOf: (entry: CatalogueEntry) => Key): CatalogueEntry[][] {
  const groups = new Map<Key, CatalogueEntry[]>();
  for (const entry of entries) {
    const group = groups.get(keyOf(entry)) ?? [];
    group.push(entry);
    groups.set(keyOf(entry), group);
  }
  return [...groups.values()];
}

/** A name alone is no proof, as satellites are renamed after launch. */
function areTwoSatellites(a: CatalogueEntry, b: CatalogueEntry): boolean {
  const apartMs = Math.abs(a.epochMs - b.epochMs);
  const isRenamed = a.satellite.name !== b.satellite.name;
  if (apartMs > SAME_EPOCH_MS && !isRenamed) return false;
  if (apartMs > SAME_EPOCH_MS && PLACEHOLDERS.includes(a.satellite.id)) return true;
  if (apartMs > MS_PER_DAY) return false;
  const [here, there] = [a, b].map(({ satellite }) => positionEcefKm(satellite, b.epochMs));
  if (!here || !there) return false;
  if (apartMs > SAME_EPOCH_MS) return distanceKm(here, there) > SAME_DAY_KM;
  return distanceKm(here, there) > (isRenamed && PLACEHOLDERS.includes(a.satellite.id) ? 0 : SAME_EPOCH_KM);
}

function orbitOf({ satellite: { record } }: CatalogueEntry): string {
  return [record.no, record.ecco, record.inclo, record.nodeo, record.argpo, record.mo].join();
}

/** Gives satellites that share a number their own, by name and then by order within an epoch. Returns the notices. */
export function separateSharedNumbers(entries: CatalogueEntry[], path: string): string[] {
  const shared = groupBy(entries, ({ satellite }) => satellite.id).filter((group) =>
    group
      .toSorted((a, b) => a.epochMs - b.epochMs)
      .some((entry, index, sorted) => index > 0 && areTwoSatellites(sorted[index - 1], entry)),
  );
  if (shared.length === 0) return [];
  const example = shared[0][0].satellite.id;
  for (const group of shared) {
    const [{ id, name: firstName }] = group.map(({ satellite }) => satellite);
    for (const twins of groupBy(
      group,
      ({ satellite, epochMs }) => `${satellite.name} ${Math.round(epochMs / SAME_EPOCH_MS)}`,
    )) {
      for (const [order, copies] of groupBy(twins, orbitOf).entries()) {
        for (const { satellite } of copies) {
          if (order === 0 && satellite.name === firstName) continue;
          if (order > 0) satellite.name += ` (${order + 1})`;
          satellite.id = standInId(`${id} ${satellite.name}`);
        }
      }
    }
  }
  const count = new Set(shared.flat().map(({ satellite }) => satellite.id)).size;
  return [
    `${path}: ${counted(count, "satellite")} in different orbits share ${shared.length > 1 ? "numbers such as" : "the number"} ${example}. ` +
      "All are used, and all but the first get a number above 10¹².",
  ];
}
