// An agent for the table: beamgym eval --agents ./examples/agent-module.js,full-reuse
/** @import { BeamFrequencyAction, BeamFrequencyObservation, BeamFrequencyView, Policy } from "leo-beam-gym" */

/**
 * Serves the users who have waited longest, each on one channel, and keeps off protected sites' channels.
 * @param {BeamFrequencyView} env
 * @returns {Policy<BeamFrequencyObservation, BeamFrequencyAction>}
 */
export default function oldestFirst({ facts }) {
  const { satellites, beams, beamsPerSatellite, channels, powerBudgetW, powerCapW } = facts;
  const beamPowerW = Math.min(powerCapW, powerBudgetW / beamsPerSatellite);
  return {
    act({ headWaitMs, queueBits, userSatellite, siteChannel }) {
      const free = [...Array(channels).keys()].filter((channel) => !siteChannel.includes(channel));
      const waiting = [...queueBits.keys()]
        .filter((user) => queueBits[user] > 0)
        .sort((a, b) => headWaitMs[b] - headWaitMs[a]);
      const action = { beamUser: new Int32Array(beams).fill(-1), powerW: new Float64Array(beams * channels) };
      for (let satellite = 0; satellite < satellites && free.length > 0; satellite++) {
        const attached = waiting.filter((user) => userSatellite[user] === satellite);
        for (const [rank, user] of attached.slice(0, beamsPerSatellite).entries()) {
          const beam = satellite * beamsPerSatellite + rank;
          action.beamUser[beam] = user;
          action.powerW[beam * channels + free[rank % free.length]] = beamPowerW;
        }
      }
      return action;
    },
  };
}
