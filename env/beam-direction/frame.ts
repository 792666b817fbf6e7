import type { Frame, FrameBeam, FrameGround } from "../core/frame.js";
import { NONE } from "../core/none.js";
import type { Satellite } from "../physics/constellation.js";
import {
  distanceKm,
  type GeoPoint,
  RAD_PER_DEG,
  toEcefKm,
  toGeodetic,
  type Vec3,
} from "../physics/geometry.js";
import { toDb } from "../physics/link.js";
import type { DirectionScenario } from "./scenarios.js";
import type { Allocation, DirectionFacts } from "./types.js";

export interface Scene {
  step: number;
  users: readonly (GeoPoint & { name: string })[];
  /** By seat; a seat may be empty. */
  serving: ({ satellite: Satellite; positionKm: Vec3 } | undefined)[];
  allocation: Allocation;
  /** [users] */
  rateMbps: Float64Array;
}

export function drawFrame(scenario: DirectionScenario, facts: DirectionFacts, scene: Scene): Frame {
  const { beams: beamCount, subchannels } = facts;
  const { centre, holder, powerW, sinr } = scene.allocation;
  const ground = scene.users.map(
    ({ name, latDeg, lonDeg }, user): FrameGround => ({
      name,
      latDeg,
      lonDeg,
      satelliteId: null,
      backlogMbit: 0,
      rateMbps: scene.rateMbps[user],
      sinrDb: null,
    }),
  );
  const beams: FrameBeam[] = [];
  for (let beam = 0; beam < beamCount; beam++) {
    const seat = scene.serving[Math.floor(beam / scenario.satellites.beams)];
    if (!seat || centre[beam] === NONE) continue;
    const aim = facts.candidates[centre[beam]];
    const channels: number[] = [];
    for (let subchannel = 0, link = beam * subchannels; subchannel < subchannels; subchannel++, link++) {
      if (holder[link] === NONE) continue;
      channels.push(subchannel);
      const user = ground[holder[link]];
      user.satelliteId = seat.satellite.id;
      user.sinrDb = Math.min(user.sinrDb ?? Infinity, toDb(sinr[link]));
    }
    const rangeKm = distanceKm(seat.positionKm, toEcefKm(aim));
    const radiusKm = rangeKm * Math.sin(facts.antenna.halfBeamwidthDeg * RAD_PER_DEG);
    beams.push({ ...aim, satelliteId: seat.satellite.id, radiusKm, channels });
  }
  return {
    step: scene.step,
    elapsedMs: scene.step * scenario.slotMs,
    area: { ...facts.area },
    satellites: scene.serving.flatMap((seat) =>
      seat
        ? { id: seat.satellite.id, name: seat.satellite.name, ...toGeodetic(seat.positionKm), serving: true }
        : [],
    ),
    ground,
    beams,
    protectedSites: [],
    allocation: {
      rowLabel: "Beam",
      columnLabel: "Subchannel",
      valueLabel: "Power (W)",
      scale: "amount",
      rows: beamCount,
      columns: subchannels,
      values: Array.from(holder, (user, link) =>
        user === NONE ? 0 : powerW[Math.floor(link / subchannels)] / subchannels,
      ),
    },
  };
}
