import {
  dot,
  EARTH_RADIUS_KM,
  type GeoPoint,
  norm,
  normalize,
  pointOfUpVector,
  upVector,
  type Vec3,
} from "../../physics/geometry.js";
import type { Place } from "../file-data.js";

const CANDIDATES = 100;
const ENCLOSING_ROUNDS = 200;

/** Near the middle of the smallest disc about the points: step ever less towards the farthest one. */
function middleOf(ups: Vec3[]): Vec3 {
  let middle = ups[0];
  for (let round = 1; round <= ENCLOSING_ROUNDS; round++) {
    const from = middle;
    const far = ups.reduce((a, b) => (dot(b, from) < dot(a, from) ? b : a));
    middle = from.map((value, axis) => value + (far[axis] - value) / (round + 1)) as Vec3;
  }
  return norm(middle) > 1e-9 ? normalize(middle) : ups[0];
}

/** The middle of the places if a disc there holds them all; else the one, of a sample, with most weight near it. */
export function chooseCentre(places: readonly Place[], radiusKm: number): GeoPoint {
  const ups = places.map(upVector);
  const minCosine = Math.cos(Math.min(Math.PI, radiusKm / EARTH_RADIUS_KM));
  const weightNear = (centre: Vec3): number =>
    ups.reduce((sum, up, index) => (dot(up, centre) >= minCosine ? sum + places[index].weight : sum), 0);
  const stride = Math.ceil(places.length / CANDIDATES);
  const heaviest = places.toSorted((a, b) => b.weight - a.weight).slice(0, CANDIDATES);
  const sample = new Set([...heaviest, ...places.filter((_, index) => index % stride === 0)]);
  const candidates = [pointOfUpVector(middleOf(ups)), ...sample];
  const weights = candidates.map((candidate) => weightNear(upVector(candidate)));
  const { latDeg, lonDeg } = candidates[weights.indexOf(Math.max(...weights))];
  return { latDeg, lonDeg };
}
