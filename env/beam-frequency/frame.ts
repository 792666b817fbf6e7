import type { Frame, FrameGround } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { distanceKm, RAD_PER_DEG, toGeodetic, vectorAt } from "../physics/geometry.js";
import { toDb } from "../physics/link.js";
import type { BeamRates } from "../physics/multibeam.js";
import type { PacketQueues } from "../traffic/packet-queues.js";
import type { Links } from "./model/links.js";
import type { Setting } from "./model/setting.js";
import type { World } from "./model/world.js";
import type { BeamFrequencyAction } from "./types.js";

export interface FrameSource {
  setting: Setting;
  world: World;
  links: Links;
  /** The latest applied action, and its rates. */
  action: BeamFrequencyAction;
  rates: BeamRates;
  /** [beams] */
  sentBits: Float64Array;
  queues: Pick<PacketQueues, "bits" | "admitted">;
  step: number;
}

export function buildFrame(source: FrameSource): Frame {
  const { setting, world, links, action, rates, sentBits, queues, step } = source;
  const { channels, beams, radio, slotMs, constellation } = setting.facts;
  const { serving, userSeat } = links.attachment;
  const litChannels = (beam: number): number[] =>
    [...radio.channelHz.keys()].filter((channel) => action.powerW[beam * channels + channel] > 0);
  const ground = world.users.map(
    ({ name, latDeg, lonDeg }, user): FrameGround => ({
      name,
      latDeg,
      lonDeg,
      satelliteId: userSeat[user] === NONE ? null : constellation[serving[userSeat[user]]].id,
      backlogMbit: queues.bits[user] / 1e6,
      rateMbps: 0,
      sinrDb: null,
      waitingMbit: (queues.bits[user] - queues.admitted(user, step) * setting.facts.packetBits) / 1e6,
      deliveredMbps: 0,
    }),
  );
  const litBeams = [...action.beamUser.keys()].filter((beam) => litChannels(beam).length > 0);
  for (const beam of litBeams) {
    const lit = litChannels(beam);
    const meanSinr =
      lit.reduce((sum, channel) => sum + rates.sinr[beam * channels + channel], 0) / lit.length;
    ground[action.beamUser[beam]].deliveredMbps = sentBits[beam] / slotMs / 1000;
    ground[action.beamUser[beam]].rateMbps = rates.rateBps[beam] / 1e6;
    ground[action.beamUser[beam]].sinrDb = meanSinr > 0 ? toDb(meanSinr) : null;
  }
  const servingNear = links.near.filter(({ index }) => serving.includes(index));
  return {
    step,
    elapsedMs: step * slotMs,
    area: { ...world.area },
    satellites: [...servingNear, ...links.neighbours].map(({ index, positionEcefKm }) => ({
      id: constellation[index].id,
      name: constellation[index].name,
      ...toGeodetic(positionEcefKm),
      serving: serving.includes(index),
    })),
    ground,
    beams: litBeams
      .filter((beam) => userSeat[action.beamUser[beam]] !== NONE)
      .map((beam) => {
        const user = action.beamUser[beam];
        const { latDeg, lonDeg, positionKm } = world.users[user];
        const rangeKm = distanceKm(positionKm, vectorAt(links.satelliteEcefKm, userSeat[user]));
        const radiusKm = rangeKm * Math.sin(radio.satelliteAntenna.halfBeamwidthDeg * RAD_PER_DEG);
        const { satelliteId } = ground[user];
        return { latDeg, lonDeg, radiusKm, satelliteId, channels: litChannels(beam) };
      }),
    protectedSites: world.sites.map(({ name, point }) => ({ name, ...point })),
    allocation: {
      rowLabel: "Beam",
      columnLabel: "Channel",
      valueLabel: "Power (W)",
      scale: "amount",
      rows: beams,
      columns: channels,
      values: Array.from(action.powerW),
    },
  };
}
