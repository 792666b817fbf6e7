import type { Frame, FrameGround } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { positionEcefKm, type Satellite } from "../physics/constellation.js";
import { toGeodetic } from "../physics/geometry.js";
import { toDb } from "../physics/link.js";
import type { Ground } from "./model/ground.js";
import type { Grants } from "./types.js";

/** The latest step. */
export interface Served extends Grants {
  /** [cells] */
  offeredMbps: Float64Array;
  servedMbps: Float64Array;
}

interface Scene {
  step: number;
  stepMs: number;
  /** The latest step's start. */
  timeMs: number;
  ground: Ground;
  satellites: readonly Satellite[];
  latest: Served;
}

/** A cell shows the satellite of its longest dwell, and its grants' SINR as a mean by dwell. */
function groundOf({ ground, satellites, latest }: Scene, channels: number): FrameGround[] {
  const { satellite, share, sinr } = latest;
  return ground.places.map((place, cell) => {
    let [longest, dwell, sinrSum] = [cell * channels, 0, 0];
    for (let grant = longest; grant < (cell + 1) * channels; grant++) {
      if (share[grant] > share[longest]) longest = grant;
      dwell += share[grant];
      sinrSum += share[grant] * sinr[grant];
    }
    return {
      // A spread here would take most of a frame's time.
      name: place.name,
      latDeg: place.latDeg,
      lonDeg: place.lonDeg,
      cellRadiusKm: ground.cellRadiusKm,
      satelliteId: satellite[longest] === NONE ? null : satellites[satellite[longest]].id,
      backlogMbit: 0,
      rateMbps: latest.servedMbps[cell],
      offeredMbps: latest.offeredMbps[cell],
      sinrDb: sinrSum > 0 ? toDb(sinrSum / dwell) : null,
    };
  });
}

export function drawFrame(scene: Scene): Frame {
  const { step, ground, satellites, latest } = scene;
  const channels = latest.share.length / ground.places.length;
  const beamsInUse = new Map<number, number[]>();
  for (const [grant, satellite] of latest.satellite.entries()) {
    if (satellite === NONE) continue;
    const row = beamsInUse.get(satellite) ?? new Array<number>(channels).fill(0);
    row[grant % channels] += latest.share[grant];
    beamsInUse.set(satellite, row);
  }
  const serving = [...beamsInUse].sort(([a], [b]) => a - b);
  const rows = serving.length > 0 ? serving.map(([, row]) => row) : [new Array<number>(channels).fill(0)];
  return {
    step,
    elapsedMs: step * scene.stepMs,
    area: { ...ground.area },
    satellites: serving.flatMap(([index]) => {
      const { id, name } = satellites[index];
      const positionKm = positionEcefKm(satellites[index], scene.timeMs);
      return positionKm ? { id, name, ...toGeodetic(positionKm), serving: true } : [];
    }),
    ground: groundOf(scene, channels),
    beams: [],
    protectedSites: [],
    allocation: {
      rowLabel: "Satellite",
      columnLabel: "Channel",
      valueLabel: "Beams in use",
      scale: "amount",
      rows: rows.length,
      columns: channels,
      values: rows.flat(),
    },
  };
}
