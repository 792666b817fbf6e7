// The area, its candidate beam centres and its users.
import { InputError } from "../../../runtime/errors.js";
import type { Random } from "../../core/random.js";
import { EARTH_RADIUS_KM, type GeoPoint, groundDistanceKm, offsetPoint } from "../../physics/geometry.js";
import { type Disc, drawInDisc } from "../../scenario/layouts.js";
import { type Place, placesInArea } from "../../scenario/places.js";
import { type DirectionScenario, MAX_USERS } from "../scenarios.js";

const PAPER_SITE: GeoPoint = { latDeg: 41.7642, lonDeg: 86.6513 };
const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));
const CLUSTER_TRIES = 50;

export interface Ground {
  area: Disc;
  /** The rows of users.file, if there is one. */
  places: Place[] | null;
  notices: string[];
}

export function loadGround({ area: { centre, radiusKm }, users }: DirectionScenario): Ground {
  if (!users.file) return { area: { ...(centre ?? PAPER_SITE), radiusKm }, places: null, notices: [] };
  const { places, centre: middle, notices } = placesInArea(users.file, centre, radiusKm, users.columns);
  if (places.length > MAX_USERS) {
    throw new InputError(
      `${users.file}: ${places.length} rows lie in the area, and the limit is ${MAX_USERS}. Lower area.radiusKm.`,
    );
  }
  if (places.some(({ weight }) => weight !== places[0].weight)) {
    notices.push(`${users.file}: its weights are not used, as the α-utility counts every user alike.`);
  }
  return { area: { latDeg: middle.latDeg, lonDeg: middle.lonDeg, radiusKm }, places, notices };
}

/** A sunflower spiral, which gives any number of points an equal share of the disc. */
export function spreadCandidates(area: Disc, count: number): GeoPoint[] {
  const edgeHalfChord = Math.sin(area.radiusKm / (2 * EARTH_RADIUS_KM));
  return Array.from({ length: count }, (_, index) => {
    const lengthKm = 2 * EARTH_RADIUS_KM * Math.asin(edgeHalfChord * Math.sqrt((index + 0.5) / count));
    const bearingRad = index * GOLDEN_ANGLE_RAD;
    return offsetPoint(area, lengthKm * Math.sin(bearingRad), lengthKm * Math.cos(bearingRad));
  });
}

/** Uniform in the area, or in discs inside it that do not overlap while there is room. */
export function drawUsers(area: Disc, users: DirectionScenario["users"], random: Random): GeoPoint[] {
  const radiusKm = Math.min(users.clusterRadiusKm, area.radiusKm);
  const inner = { ...area, radiusKm: area.radiusKm - radiusKm };
  const discs: Disc[] = users.clusters === 0 ? [area] : [];
  for (let tries = 1; discs.length < Math.min(users.clusters, users.count); tries++) {
    const middle = drawInDisc(inner, random);
    if (tries < CLUSTER_TRIES && discs.some((disc) => groundDistanceKm(disc, middle) < 2 * radiusKm))
      continue;
    discs.push({ ...middle, radiusKm });
    tries = 0;
  }
  return Array.from({ length: users.count }, (_, user) => drawInDisc(discs[user % discs.length], random));
}
