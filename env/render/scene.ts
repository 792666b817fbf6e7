// From a frame to a scene.
import type { Frame, FrameAllocation, FrameSatellite } from "../core/frame.js";
import {
  EARTH_RADIUS_KM,
  type GeoPoint,
  groundDistanceKm,
  pointOfUpVector,
  upVector,
  type Vec3,
} from "../physics/geometry.js";
import type { Projection } from "./basemap.js";
import type { MapPoint, Run, Scene, SceneAllocation, SceneBeam } from "./types.js";

/** Beyond these, an even sample is drawn. They also bound the size of one scene. */
export const MOST_DRAWN = {
  ground: 5000,
  beams: 2000,
  satellites: 1000,
  sites: 1000,
  rows: 128,
  columns: 256,
};
const TRACK_OFFSETS_KM = [-1200, -800, -400, 0, 400, 800, 1200];
/** Sightings further apart may be of different passes. */
const SAME_PASS_KM = 2000;
const LEAST_MOVE_KM = 1e-3;

export function evenSample<Item>(items: readonly Item[], most: number): readonly Item[] {
  const stride = Math.ceil(items.length / most);
  return stride <= 1 ? items : items.filter((_, index) => index % stride === 0);
}

function rounded(value: number): number {
  return Number.isFinite(value) ? Number(value.toPrecision(4)) : 0;
}

function toRuns({ rows, columns, firstColumn = 0, values }: FrameAllocation): SceneAllocation {
  const rowStride = Math.max(1, Math.ceil(rows / MOST_DRAWN.rows));
  const columnStride = Math.max(1, Math.ceil(columns / MOST_DRAWN.columns));
  const runs: Run[] = [];
  for (let row = 0; row * rowStride < rows; row++) {
    for (let column = 0; column * columnStride < columns; column++) {
      const exact = values[row * rowStride * columns + column * columnStride];
      if (!exact) continue;
      const [value, last] = [rounded(exact), runs.at(-1)];
      if (last?.[0] === row && last[1] + last[2] === column && last[3] === value) last[2]++;
      else runs.push([row, column, 1, value]);
    }
  }
  return { rows, columns, firstColumn, rowStride, columnStride, runs };
}

/** With no handovers and no tracks, which take other frames to see. */
export function toScene(frame: Frame, projection: Projection, firstGroundAt: readonly MapPoint[]): Scene {
  const all = frame.ground.map((item) => ({
    ...item,
    backlogMbit: item.waitingMbit ?? item.backlogMbit,
    rateMbps: item.deliveredMbps ?? item.rateMbps,
  }));
  const ground = evenSample(all, MOST_DRAWN.ground).slice(0, firstGroundAt.length);
  const groundAt = ground.map((item) => projection.project(item));
  const hasMoved = groundAt.some(([x, y], at) => x !== firstGroundAt[at][0] || y !== firstGroundAt[at][1]);
  return {
    step: frame.step,
    elapsedMs: frame.elapsedMs,
    totalBacklogMbit: rounded(all.reduce((sum, { backlogMbit }) => sum + backlogMbit, 0)),
    totalRateMbps: rounded(all.reduce((sum, { rateMbps }) => sum + rateMbps, 0)),
    satellites: drawnSatellites(frame).map((satellite) => ({
      id: satellite.id,
      at: projection.project(satellite),
      altitudeKm: Math.round(satellite.altitudeKm),
      serving: satellite.serving,
    })),
    ...(hasMoved && { groundAt }),
    satelliteId: ground.map(({ satelliteId }) => satelliteId),
    backlogMbit: ground.map(({ backlogMbit }) => rounded(backlogMbit)),
    rateMbps: ground.map(({ rateMbps }) => rounded(rateMbps)),
    sinrDb: ground.map(({ sinrDb }) =>
      sinrDb !== null && Number.isFinite(sinrDb) ? Math.round(10 * sinrDb) / 10 : null,
    ),
    ...(ground[0]?.offeredMbps !== undefined && {
      totalOfferedMbps: rounded(all.reduce((sum, { offeredMbps = 0 }) => sum + offeredMbps, 0)),
      offeredMbps: ground.map(({ offeredMbps = 0 }) => rounded(offeredMbps)),
    }),
    handovers: [],
    beams: evenSample(frame.beams, MOST_DRAWN.beams).map(
      (beam): SceneBeam => [
        ...projection.project(beam),
        rounded(beam.radiusKm / projection.kmPerUnit),
        beam.satelliteId,
        [...beam.channels],
      ],
    ),
    allocation: toRuns(frame.allocation),
  };
}

export function drawnSatellites({ satellites }: Frame): FrameSatellite[] {
  const servingFirst = satellites.toSorted((a, b) => Number(b.serving) - Number(a.serving));
  return servingFirst.slice(0, MOST_DRAWN.satellites).map((satellite) => ({ ...satellite }));
}

/** A change from one satellite to another. Gaining or losing service is none. */
export function handoversBetween(before: Scene, after: Scene): number[] {
  return after.satelliteId.flatMap((id, ground) => {
    const earlier = before.satelliteId[ground] ?? null;
    return id !== null && earlier !== null && id !== earlier ? [ground] : [];
  });
}

/** The point `offsetKm` from `from` on the great circle toward `to`. */
function along(from: GeoPoint, to: GeoPoint, offsetKm: number): GeoPoint {
  const [start, end] = [upVector(from), upVector(to)];
  const [apartRad, offsetRad] = [groundDistanceKm(from, to) / EARTH_RADIUS_KM, offsetKm / EARTH_RADIUS_KM];
  const blend = (axis: number): number =>
    Math.sin(apartRad - offsetRad) * start[axis] + Math.sin(offsetRad) * end[axis];
  return pointOfUpVector([0, 1, 2].map(blend) as Vec3);
}

/**
 * The great circle along which a satellite is moving at sighting `index`, from its nearest sighting elsewhere.
 * `sightings` is [scenes], with gaps where it is out of the picture.
 */
export function trackAt(sightings: readonly (GeoPoint | undefined)[], index: number): GeoPoint[] | undefined {
  const here = sightings[index];
  for (const direction of [1, -1]) {
    for (let other = index + direction; here; other += direction) {
      const there = sightings[other];
      const apartKm = there ? groundDistanceKm(here, there) : Infinity;
      if (!there || apartKm > SAME_PASS_KM) break;
      if (apartKm > LEAST_MOVE_KM) return TRACK_OFFSETS_KM.map((km) => along(here, there, direction * km));
    }
  }
  return undefined;
}
