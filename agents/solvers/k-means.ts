// K-means, by Lloyd's algorithm. Points and centres are flat [rows, 3] arrays.
import { normalize, type Vec3, vectorAt } from "../../env/physics/geometry.js";
import { PointIndex } from "./point-index.js";

/** With more centres than this, an index finds a point's rivals faster than a scan. */
const MOST_SCANNED = 64;

interface KMeansSettings {
  maxRounds: number;
  /** [points] above 0; by default 1. */
  weights?: ArrayLike<number>;
  /** Keeps the centres on the unit sphere, and gives up a group once it is empty. */
  onSphere?: boolean;
}

function squareBetween(points: Float64Array, point: number, centres: Float64Array, centre: number): number {
  const x = points[3 * point] - centres[3 * centre];
  const y = points[3 * point + 1] - centres[3 * centre + 1];
  const z = points[3 * point + 2] - centres[3 * centre + 2];
  return x * x + y * y + z * z;
}

/** Moves each point to the nearest of its group's `rivals`, if that is nearer. Null if none moves. */
function regroup(
  points: Float64Array,
  groups: number[][],
  centres: Float64Array,
  rivals: (own: number) => number[],
): number[][] | null {
  const next = groups.map((): number[] => []);
  let hasMoved = false;
  for (const [own, members] of groups.entries()) {
    const others = members.length > 0 ? rivals(own) : [];
    for (const point of members) {
      let [nearest, least] = [own, squareBetween(points, point, centres, own)];
      for (const rival of others) {
        const square = squareBetween(points, point, centres, rival);
        if (square >= least) continue;
        nearest = rival;
        least = square;
      }
      hasMoved ||= nearest !== own;
      next[nearest].push(point);
    }
  }
  return hasMoved ? next : null;
}

/** Improves the groups of `start`, and moves `centres` to their means. */
export function kMeans(
  points: Float64Array,
  start: number[][],
  centres: Float64Array,
  { maxRounds, weights, onSphere }: KMeansSettings,
): number[][] {
  let groups = start;
  for (let round = 0; round < maxRounds; round++) {
    for (const [own, members] of groups.entries()) {
      const sum: Vec3 = [0, 0, 0];
      let total = 0;
      for (const point of members) {
        for (let axis = 0; axis < 3; axis++) sum[axis] += (weights?.[point] ?? 1) * points[3 * point + axis];
        total += weights?.[point] ?? 1;
      }
      if (total > 0) centres.set(onSphere ? normalize(sum) : sum.map((moment) => moment / total), 3 * own);
    }
    const all = [...groups.keys()];
    const index = groups.length > MOST_SCANNED && new PointIndex(centres.subarray(0, 3 * groups.length));
    // A point can only move to a centre within twice its distance from its own.
    const reachOf = (own: number): number =>
      2 *
      Math.sqrt(groups[own].reduce((most, at) => Math.max(most, squareBetween(points, at, centres, own)), 0));
    const next = regroup(points, groups, centres, (own) =>
      index ? index.within(vectorAt(centres, own), reachOf(own)) : all,
    );
    if (!next) break;
    groups = onSphere ? next.filter((members) => members.length > 0) : next;
  }
  return groups;
}

/** Starts from `centres`, and moves them. Gives each point's cluster. */
export function weightedKMeans(
  points: Float64Array,
  weights: ArrayLike<number>,
  centres: Float64Array,
): Int32Array {
  const everyPoint = Array.from(weights, (_, point) => point);
  const together = Array.from({ length: centres.length / 3 }, (_, cluster) =>
    cluster === 0 ? everyPoint : [],
  );
  const start = regroup(points, together, centres, () => [...together.keys()]) ?? together;
  const clusterOf = new Int32Array(weights.length);
  for (const [cluster, members] of kMeans(points, start, centres, { maxRounds: 49, weights }).entries())
    for (const point of members) clusterOf[point] = cluster;
  return clusterOf;
}
