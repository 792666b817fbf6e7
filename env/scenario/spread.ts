// A city's row in a file can ask for more than any one beam carries.
import { z } from "zod";
import { InputError } from "../../runtime/errors.js";
import { sumOf } from "../core/summaries.js";
import { offsetPoint } from "../physics/geometry.js";
import type { TrafficSettings } from "../traffic/arrivals.js";
import type { Place } from "./places.js";
import { counted } from "./text.js";

export const maxLoadField = z
  .number()
  .min(0.001)
  .nullable()
  .default(null)
  .describe(
    "A row with more of the load is spread over terminals or cells about it, each with at most this.",
  );

/** Point `index` of a hexagonal lattice, ring by ring from its centre, in spacings east and north. */
function latticePoint(index: number): [east: number, north: number] {
  if (index === 0) return [0, 0];
  // Rings 1 to r hold 3 r (r + 1) points.
  const ring = Math.ceil((Math.sqrt(9 + 12 * index) - 3) / 6);
  const place = index - 1 - 3 * ring * (ring - 1);
  const cornerRad = (Math.floor(place / ring) * Math.PI) / 3;
  const sideRad = cornerRad + (2 * Math.PI) / 3;
  const along = place % ring;
  return [
    ring * Math.cos(cornerRad) + along * Math.cos(sideRad),
    ring * Math.sin(cornerRad) + along * Math.sin(sideRad),
  ];
}

/** [places] */
function loadsMbps(places: readonly Pick<Place, "weight">[], { loadMbps }: TrafficSettings): number[] {
  const total = sumOf(places.map(({ weight }) => weight));
  return places.map(({ weight }) => loadMbps * (weight / total));
}

/** Splits each row with more than `maxLoadMbps` into equal ones, `spacingKm` apart. The total weight stays. */
export function spreadPlaces(
  places: Place[],
  traffic: TrafficSettings,
  { maxLoadMbps, spacingKm, most }: { maxLoadMbps: number | null; spacingKm: number; most: number },
): { places: Place[]; notices: string[] } {
  if (maxLoadMbps === null) return { places, notices: [] };
  if (traffic.model === "trace") {
    throw new InputError("users.maxLoadMbps would renumber the users of traffic.file. Remove one of them.");
  }
  const parts = loadsMbps(places, traffic).map((mbps) => Math.max(1, Math.ceil(mbps / maxLoadMbps)));
  const count = sumOf(parts);
  if (count === places.length) return { places, notices: [] };
  if (count > most) {
    throw new InputError(
      `users.maxLoadMbps of ${maxLoadMbps} would make ${count} terminals or cells, and the most is ${most}. Raise it.`,
    );
  }
  const spread = places.flatMap((place, row) =>
    parts[row] === 1
      ? place
      : Array.from({ length: parts[row] }, (_, part) => {
          const [east, north] = latticePoint(part);
          const point = part === 0 ? {} : offsetPoint(place, east * spacingKm, north * spacingKm);
          return { ...place, ...point, name: `${place.name} ${part + 1}`, weight: place.weight / parts[row] };
        }),
  );
  const split = parts.filter((each) => each > 1);
  const notice = `users.maxLoadMbps spreads ${counted(split.length, "row")} over ${sumOf(split)} places, ${spacingKm} km apart.`;
  return { places: spread, notices: [notice] };
}

/** Names the busiest place, if its mean load is more than `beamMbps`, the most that one beam can carry. */
export function overloadedRowNotices(
  places: readonly Pick<Place, "name">[],
  meanMbps: ArrayLike<number>,
  beamMbps: number,
): string[] {
  const over = [...places.keys()].filter((row) => meanMbps[row] > beamMbps);
  if (over.length === 0 || beamMbps <= 0) return [];
  const busiest = over.reduce((most, row) => (meanMbps[row] > meanMbps[most] ? row : most));
  const text = (mbps: number): number => Number(mbps.toPrecision(3));
  const others = over.length > 1 ? ` It is one of ${over.length} such rows.` : "";
  return [
    `The demand of ${places[busiest].name}, ${text(meanMbps[busiest])} Mbit/s, exceeds the ${text(beamMbps)} Mbit/s ` +
      `that one beam can carry, so no agent can serve it all.${others} Spread such rows over several terminals ` +
      `with --set users.maxLoadMbps=${Number((beamMbps / 2).toPrecision(1))}, or lower traffic.loadMbps.`,
  ];
}
