// The fixed directions of the paper's first baseline.
import { NONE } from "../../../env/core/none.js";
import { Random } from "../../../env/core/random.js";
import { distanceKm, type Vec3, vectorAt, vectorsOf } from "../../../env/physics/geometry.js";
import { weightedKMeans } from "../../solvers/k-means.js";
import { deferredAcceptance } from "../../solvers/matching.js";
import type { Slot } from "../solver/slot.js";

const RESTARTS = 5;

/** [points] the squared distance to the nearest centre. */
function squaresKm2(points: Vec3[], centres: Vec3[]): number[] {
  return points.map((point) => Math.min(...centres.map((centre) => distanceKm(point, centre) ** 2)));
}

/** The centres that K-means reaches from a K-means++ start, and their sum of squared distances. */
function clustersOf(
  pointsKm: Float64Array,
  count: number,
  random: Random,
): { centres: Vec3[]; cost: number } {
  const points = vectorsOf(pointsKm);
  const start = [random.pick(points)];
  while (start.length < count) {
    const squares = squaresKm2(points, start);
    if (!squares.some((square) => square > 0)) break;
    let remaining = random.next() * squares.reduce((sum, square) => sum + square);
    let at = 0;
    for (; at < points.length - 1 && remaining >= squares[at]; at++) remaining -= squares[at];
    start.push(points[at]);
  }
  const centresKm = Float64Array.from(start.flat());
  weightedKMeans(pointsKm, new Float64Array(points.length).fill(1), centresKm);
  const centres = vectorsOf(centresKm);
  return { centres, cost: squaresKm2(points, centres).reduce((sum, square) => sum + square) };
}

/** Pairs each of `from` with one of `to`, the closest pairs first. */
function pairByDistance(from: Vec3[], to: Vec3[]): Int32Array {
  const score = from.flatMap((one) => to.map((other) => -distanceKm(one, other)));
  return deferredAcceptance({
    proposers: from.length,
    receivers: to.length,
    quota: 1,
    proposerScore: score,
    receiverScore: score,
  });
}

/** [beams] the candidates nearest to the centres of as many user clusters as there are beams in the sky. */
export function clusterCentres(slot: Slot): Int32Array {
  const { channel, satelliteOf } = slot;
  const centre = new Int32Array(slot.beams).fill(NONE);
  const beams = [...centre.keys()].filter((beam) => channel.isPresent(satelliteOf[beam]));
  if (beams.length === 0) return centre;
  const random = new Random(0, "clusters");
  const tries = Array.from({ length: RESTARTS }, () => clustersOf(channel.userKm, beams.length, random));
  const clustersKm = tries.reduce((best, one) => (one.cost < best.cost ? one : best)).centres;
  const candidateOf = pairByDistance(clustersKm, vectorsOf(channel.candidateKm));
  const beamOf = pairByDistance(
    clustersKm,
    beams.map((beam) => vectorAt(channel.satelliteKm, satelliteOf[beam])),
  );
  beamOf.forEach((at, cluster) => {
    centre[beams[at]] = candidateOf[cluster];
  });
  return centre;
}
