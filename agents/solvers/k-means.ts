// Weighted K-means, by Lloyd's algorithm.

const MAX_ROUNDS = 50;

/**
 * `points` is [points, 3], and `weights` [points] are above 0. `centres` [clusters, 3] is the start, and is
 * moved in place. Gives each point's cluster.
 */
export function weightedKMeans(
  points: Float64Array,
  weights: ArrayLike<number>,
  centres: Float64Array,
): Int32Array {
  const clusterOf = new Int32Array(weights.length).fill(-1);
  const sums = new Float64Array((4 * centres.length) / 3);
  for (let round = 0, moved = true; moved && round < MAX_ROUNDS; round++) {
    moved = false;
    sums.fill(0);
    for (let point = 0; point < clusterOf.length; point++) {
      const cluster = nearestCentre(points, point, centres);
      moved ||= cluster !== clusterOf[point];
      clusterOf[point] = cluster;
      for (let axis = 0; axis < 3; axis++)
        sums[4 * cluster + axis] += weights[point] * points[3 * point + axis];
      sums[4 * cluster + 3] += weights[point];
    }
    for (let cluster = 0; 3 * cluster < centres.length; cluster++) {
      const weight = sums[4 * cluster + 3];
      for (let axis = 0; weight > 0 && axis < 3; axis++)
        centres[3 * cluster + axis] = sums[4 * cluster + axis] / weight;
    }
  }
  return clusterOf;
}

function nearestCentre(points: Float64Array, point: number, centres: Float64Array): number {
  let nearest = 0;
  let least = Infinity;
  for (let at = 0; at < centres.length; at += 3) {
    const x = points[3 * point] - centres[at];
    const y = points[3 * point + 1] - centres[at + 1];
    const z = points[3 * point + 2] - centres[at + 2];
    const square = x * x + y * y + z * z;
    if (square >= least) continue;
    least = square;
    nearest = at / 3;
  }
  return nearest;
}
