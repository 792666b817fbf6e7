// The beam-frequency paper's choice of users, and its two baselines.
import { NONE } from "../../../env/core/none.js";
import { weightedKMeans } from "../../solvers/k-means.js";
import type { Allocation } from "./allocation.js";

/** Clusters each satellite's waiting users by weighted K-means, and serves the longest waiter of each cluster. */
export function assignByKMeans(allocation: Allocation): void {
  const { facts, observation } = allocation.slot;
  const { headWaitMs, queueBits, userSatellite, userEcefKm } = observation;
  for (let seat = 0; seat < facts.satellites; seat++) {
    const users = [...queueBits.keys()]
      .filter((user) => queueBits[user] > 0 && userSatellite[user] === seat)
      .sort((a, b) => headWaitMs[b] - headWaitMs[a] || queueBits[b] - queueBits[a]);
    const pointsKm = new Float64Array(3 * users.length).map(
      (_, at) => userEcefKm[3 * users[Math.floor(at / 3)] + (at % 3)],
    );
    // The wait counts the slot under way, or a new packet would have no weight.
    const weights = users.map((user) => headWaitMs[user] + facts.slotMs);
    const clusterOf = weightedKMeans(pointsKm, weights, pointsKm.slice(0, 3 * facts.beamsPerSatellite));
    for (const [place, user] of users.entries()) {
      const beam = seat * facts.beamsPerSatellite + clusterOf[place];
      if (allocation.beamUser[beam] === NONE) allocation.assign(beam, user);
    }
  }
}

/** [beams] each satellite's budget in proportion to the queues. What a beam cannot take goes to the others. */
export function powerByQueueW(allocation: Allocation, mostW: number): Float64Array {
  const { beamUser, slot } = allocation;
  const { powerBudgetW, beamsPerSatellite } = slot.facts;
  const queueOf = (beam: number): number => slot.observation.queueBits[beamUser[beam]];
  const beamW = new Float64Array(allocation.beams);
  for (let first = 0; first < allocation.beams; first += beamsPerSatellite) {
    const beams = Array.from({ length: beamsPerSatellite }, (_, place) => first + place)
      .filter((beam) => beamUser[beam] !== NONE)
      .sort((a, b) => queueOf(b) - queueOf(a));
    let leftW = powerBudgetW;
    let leftBits = beams.reduce((sum, beam) => sum + queueOf(beam), 0);
    for (const beam of beams) {
      beamW[beam] = Math.max(0, Math.min(mostW, (leftW * queueOf(beam)) / leftBits));
      leftW -= beamW[beam];
      leftBits -= queueOf(beam);
    }
  }
  return beamW;
}

/** K-means users. Then beam by beam, the strongest first: `count` channels at even power, those with the best SINR so far. */
export function allocateByKMeans(allocation: Allocation, count: number): void {
  assignByKMeans(allocation);
  const { beams, channels, powerW } = allocation;
  const beamW = powerByQueueW(allocation, count * allocation.slot.facts.powerCapW);
  for (const beam of [...beamW.keys()].filter((lit) => beamW[lit] > 0).sort((a, b) => beamW[b] - beamW[a])) {
    const cellW = beamW[beam] / count;
    const order = Array.from({ length: channels }, (_, channel) => channel);
    if (count < channels) {
      const sinr = order.map((channel) => allocation.sinrWith(beam, channel, cellW));
      order.sort((a, b) => sinr[b] - sinr[a]);
    }
    for (const channel of order.slice(0, count)) powerW[channel * beams + beam] = cellW;
  }
  allocation.protectSites();
}
