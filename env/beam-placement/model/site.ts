// What a scenario fixes for all seeds, and the users that a seed draws.
import { InputError } from "../../../runtime/errors.js";
import { Random } from "../../core/random.js";
import { type GeoPoint, groundDistanceKm } from "../../physics/geometry.js";
import { drawLayout } from "../../scenario/layouts.js";
import { type Place, placesInArea } from "../../scenario/places.js";
import { formatTime } from "../../scenario/time.js";
import { MAX_USERS, type PlacementScenario } from "../scenarios.js";
import type { PlacementFacts } from "../types.js";
import { choosePass, LONGEST_WAIT_HOURS, type Pass, viewOf } from "./satellite.js";

const DEFAULT_CENTRE: GeoPoint = { latDeg: 0, lonDeg: 32 };

export interface Site extends Omit<Pass, "satellite"> {
  facts: PlacementFacts;
  /** The file's rows in the area; null when users are drawn. */
  places: Place[] | null;
  notices: string[];
}

export interface Users {
  points: GeoPoint[];
  /** [users] */
  demandMbit: Float64Array;
}

export function loadSite(scenario: PlacementScenario): Site {
  const { area, users } = scenario;
  const { places, centre, notices } = users.file
    ? placesInArea(users.file, area.centre, area.radiusKm, users.columns)
    : { places: null, centre: area.centre ?? DEFAULT_CENTRE, notices: [] };
  if (places && places.length > MAX_USERS) {
    throw new InputError(
      `${users.file}: ${places.length} terminals are in the area, and the limit is ${MAX_USERS}. Narrow the area.`,
    );
  }
  const reachKm =
    places?.reduce((most, place) => Math.max(most, groundDistanceKm(place, centre)), 0) ?? area.radiusKm;
  const { satellite, ...pass } = choosePass(scenario, centre, reachKm, notices);
  return { facts: { users: places?.length ?? users.count, centre, satellite }, places, notices, ...pass };
}

/** A plan is for one pass, which the intervals over seeds would not show. */
export function instantNotices({ timeMs }: Site): string[] {
  if (timeMs === null) return [];
  const time = formatTime(Math.round(timeMs / 1000) * 1000);
  return [`Every seed is planned for one instant, ${time}, so the results hold for that sky alone.`];
}

/** Says who is left without a satellite. */
export function coverageNotices(
  scenario: PlacementScenario,
  { facts: { satellite }, seesAll }: Site,
): string[] {
  if (seesAll) return [];
  if (!satellite) {
    return [
      `No satellite rises ${scenario.link.minElevationDeg}° over the area's centre within ${LONGEST_WAIT_HOURS} hours, ` +
        "so every user is unserved.",
    ];
  }
  const radiusKm = Math.round(viewOf(scenario, satellite).radiusKm);
  return [
    `No satellite sees the whole area. The one that serves (${satellite.name}) reaches ${radiusKm} km, and users ` +
      "beyond that are unserved. Narrow the area, or let `beamgym plan` split it into footprints.",
  ];
}

export function drawUsers(scenario: PlacementScenario, { facts, places }: Site, seed: number): Users {
  const disc = { ...facts.centre, radiusKm: scenario.area.radiusKm };
  const points = places ?? drawLayout(disc, scenario.users, new Random(seed, "geometry"));
  // Relative to the greatest, so that the sum cannot overflow and equal weights stay exactly 1.
  const most = places?.reduce((greatest, { weight }) => Math.max(greatest, weight), 0) ?? 1;
  const meanWeight = places
    ? most * (places.reduce((sum, { weight }) => sum + weight / most, 0) / places.length)
    : 1;
  const { meanMbit, spread } = scenario.demand;
  const traffic = new Random(seed, "traffic");
  const demandMbit = Float64Array.from(
    points,
    (_, user) =>
      meanMbit * ((places?.[user].weight ?? 1) / meanWeight) * traffic.uniform(1 - spread, 1 + spread),
  );
  return { points, demandMbit };
}
