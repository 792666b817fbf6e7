import type { Random } from "../core/random.js";
import { EARTH_RADIUS_KM, type GeoPoint, groundDistanceKm, offsetPoint } from "../physics/geometry.js";

export interface Disc extends GeoPoint {
  radiusKm: number;
}

/** Uniform by area on the sphere. */
export function drawInDisc(disc: Disc, random: Random): GeoPoint {
  const halfChord = Math.sqrt(random.next()) * Math.sin(disc.radiusKm / (2 * EARTH_RADIUS_KM));
  const lengthKm = 2 * EARTH_RADIUS_KM * Math.asin(halfChord);
  const bearingRad = random.uniform(0, 2 * Math.PI);
  return offsetPoint(disc, lengthKm * Math.sin(bearingRad), lengthKm * Math.cos(bearingRad));
}

/** From an area's centre. */
export type OffsetKm = [eastKm: number, northKm: number];

/** The point at an offset, or on the disc's rim if that lies outside it. */
function pointInDisc(disc: Disc, [eastKm, northKm]: OffsetKm): GeoPoint {
  const share = Math.min(1, disc.radiusKm / Math.hypot(eastKm, northKm));
  return offsetPoint(disc, share * eastKm, share * northKm);
}

export interface Layout {
  count: number;
  clusters: number;
  /** The share of users in clusters; the rest are uniform. */
  clusteredShare: number;
  clusterSigmaKm: number;
  /** In place of the first clusters' drawn centres, but where null. */
  clusterOffsetsKm?: (OffsetKm | null)[];
}

/** Users in a disc: Gaussian clusters of equal size about uniform centres, over a uniform background. */
export function drawLayout(disc: Disc, layout: Layout, random: Random): GeoPoint[] {
  const centres = Array.from({ length: layout.clusters }, (_, cluster) => {
    // Drawn in any case, so that fixing one centre moves no other.
    const [drawn, offset] = [drawInDisc(disc, random), layout.clusterOffsetsKm?.[cluster]];
    return offset ? pointInDisc(disc, offset) : drawn;
  });
  const clustered = layout.clusters > 0 ? Math.round(layout.count * layout.clusteredShare) : 0;
  const sigmaKm = Math.min(layout.clusterSigmaKm, disc.radiusKm);
  return Array.from({ length: layout.count }, (_, user) => {
    if (user >= clustered) return drawInDisc(disc, random);
    for (;;) {
      const point = offsetPoint(
        centres[user % centres.length],
        sigmaKm * random.normal(),
        sigmaKm * random.normal(),
      );
      if (groundDistanceKm(point, disc) <= disc.radiusKm) return point;
    }
  });
}
