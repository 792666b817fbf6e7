// Shapes as RFC 7946 wants them: wound anticlockwise, cut at the antimeridian, and closed along a pole.
import { type GeoPermissibleObjects, geoCircle, geoEquirectangular, geoStream } from "d3-geo";
import { EARTH_RADIUS_KM, type GeoPoint, RAD_PER_DEG } from "../env/physics/geometry.js";
import type { Disc } from "../env/scenario/layouts.js";

type Ring = [lonDeg: number, latDeg: number][];

export type Outline =
  { type: "Polygon"; coordinates: Ring[] } | { type: "MultiPolygon"; coordinates: Ring[][] };

/** Over fewer degrees of longitude, a side is near enough straight, and crosses no antimeridian. */
const PLAIN_SPAN_DEG = 5;
const CORNER_STEP_DEG = 7.5;
/** Terminals lie on a disc's rim, so its polygon is drawn outside: 0.2% at the corners, and some to spare. */
const WIDENING = 1.004;

function rounded(degrees: number): number {
  return Math.round(degrees * 1e7) / 1e7 + 0;
}

function anticlockwise(ring: Ring): Ring {
  const [x0, y0] = ring[0];
  const area = ring.reduce((sum, [x, y], at) => {
    const [nextX, nextY] = ring[(at + 1) % ring.length];
    return sum + (x - x0) * (nextY - y0) - (nextX - x0) * (y - y0);
  }, 0);
  return area < 0 ? ring.toReversed() : ring;
}

export function outlineOf({ latDeg, lonDeg, radiusKm }: Disc): Outline {
  const radiusDeg = (WIDENING * radiusKm) / EARTH_RADIUS_KM / RAD_PER_DEG;
  const circle = geoCircle().center([lonDeg, latDeg]).radius(radiusDeg).precision(CORNER_STEP_DEG)();
  return cutOutline(circle, radiusDeg / 1000);
}

/** `corners` run anticlockwise, and are joined by great circles. */
export function polygonOf(corners: readonly GeoPoint[]): Outline {
  const ring: Ring = [...corners, corners[0]].map(({ latDeg, lonDeg }) => [rounded(lonDeg), rounded(latDeg)]);
  const longitudes = ring.map(([lonDeg]) => lonDeg);
  if (Math.max(...longitudes) - Math.min(...longitudes) < PLAIN_SPAN_DEG)
    return { type: "Polygon", coordinates: [ring] };
  // d3 winds the other way.
  return cutOutline({ type: "Polygon", coordinates: [ring.toReversed()] }, 1e-3);
}

function cutOutline(shape: GeoPermissibleObjects, precisionDeg: number): Outline {
  const inDegrees = geoEquirectangular()
    .scale(1 / RAD_PER_DEG)
    .translate([0, 0])
    .reflectY(true)
    .precision(precisionDeg);
  const rings: Ring[] = [];
  const ignore = (): void => {};
  geoStream(
    shape,
    inDegrees.stream({
      lineStart: () => void rings.push([]),
      point: (x, y) => void rings[rings.length - 1].push([rounded(x), rounded(y)]),
      lineEnd: ignore,
      polygonStart: ignore,
      polygonEnd: ignore,
    }),
  );
  const polygons = rings.filter((ring) => ring.length > 2).map((ring) => [anticlockwise([...ring, ring[0]])]);
  return polygons.length === 1
    ? { type: "Polygon", coordinates: polygons[0] }
    : { type: "MultiPolygon", coordinates: polygons };
}
