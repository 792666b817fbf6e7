// The fixed directions of the paper's first baseline.
import { NONE } from "../../../env/core/none.js";
import { Random } from "../../../env/core/random.js";
import { distanceKm, type Vec3, vectorAt, vectorsOf } from "../../../env/physics/geometry.js";
import { deferredAcceptance } from "../../solvers/matching.js";
import type { Slot } from "../model/slot.js";

const RESTARTS = 5;
const MAX_ROUNDS = 50;

/** The centres that Lloyd's algorithm reaches from a K-means++ start, and their sum of squared distances. */
function kMeans(points: Vec3[], count: number, random: Random): { centres: Vec3[]; cost: number } {
  const centres = [random.pick(points)];
  const squares = points.map(() => Infinity);
  const owner = points.map(() => 0);
  const claim = (centre: Vec3, cluster: number): void => {
    points.forEach((point, at) => {
      const square = distanceKm(point, centre) ** 2;
      if (square < squares[at]) [squares[at], owner[at]] = [square, cluster];
    });
  };
  const total = (): number => squares.reduce((sum, square) => sum + square);
  for (claim(centres[0], 0); centres.length < count && total() > 0; ) {
    let remaining = random.next() * total();
    let at = 0;
    for (; at < points.length - 1 && remaining >= squares[at]; at++) remaining -= squares[at];
    claim(points[at], centres.push(points[at]) - 1);
  }
  for (let round = 0, before = Infinity; round < MAX_ROUNDS && total() < before; round++) {
    before = total();
    centres.forEach((_, cluster) => {
      const members = points.filter((_, at) => owner[at] === cluster);
      const mean = (axis: number): number =>
        members.reduce((sum, point) => sum + point[axis], 0) / members.length;
      if (members.length > 0) centres[cluster] = [mean(0), mean(1), mean(2)];
    });
    squares.fill(Infinity);
    centres.forEach(claim);
  }
  return { centres, cost: total() };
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
  const { channel, satelliteOf, env } = slot;
  const centre = new Int32Array(slot.beams).fill(NONE);
  const beams = [...centre.keys()].filter((beam) => channel.isPresent(satelliteOf[beam]));
  if (beams.length === 0) return centre;
  const usersKm = vectorsOf(channel.userKm);
  const random = new Random(0, "clusters");
  const tries = Array.from({ length: RESTARTS }, () => kMeans(usersKm, beams.length, random));
  const clustersKm = tries.reduce((best, one) => (one.cost < best.cost ? one : best)).centres;
  const candidateOf = pairByDistance(
    clustersKm,
    env.facts.candidates.map((_, at) => vectorAt(channel.candidateKm, at)),
  );
  const beamOf = pairByDistance(
    clustersKm,
    beams.map((beam) => vectorAt(channel.satelliteKm, satelliteOf[beam])),
  );
  beamOf.forEach((at, cluster) => {
    centre[beams[at]] = candidateOf[cluster];
  });
  return centre;
}
