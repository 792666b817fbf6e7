// The beam-direction paper's method: matching for directions and for channels, then SCA for power.
import { NONE } from "../../../env/core/none.js";
import { deferredAcceptance, swapMatching, UNMATCHED } from "../../solvers/matching.js";
import { allocatePower, type PowerBudget } from "../../solvers/sca.js";
import type { Allocation } from "../solver/allocation.js";
import type { Slot } from "../solver/slot.js";

/** Beams are matched among this many users for each, the most valuable. */
const USERS_PER_BEAM = 2;
// The rest were tuned on validation seeds.
const SWAP_ROUNDS = 2;
const SCA_ROUNDS = 60;
/** A user's value levels off at this multiple of the queue, over a range of this share of it. */
const HEADROOM = 1.1;
const SOFTNESS = 0.1;

/** w · (n − s · ln(1 + e^((n − 1.1 Q) / s))), s = 0.1 Q: the value w · min(n, Q), rounded off to have a slope everywhere. */
function softValue(slot: Slot, user: number, nats: number): { value: number; slope: number } {
  const queueNats = slot.queueNats[user];
  const softness = SOFTNESS * queueNats;
  const excess = (nats - HEADROOM * queueNats) / softness;
  const weight = slot.value(user, queueNats) / queueNats;
  const surplus = Math.max(0, excess) + Math.log1p(Math.exp(-Math.abs(excess)));
  return {
    value: weight * (nats - softness * surplus),
    slope: weight / (1 + Math.exp(Math.min(40, excess))),
  };
}

/** Deferred acceptance by each user's value alone, then swaps by the value under interference at even power. */
function matchUsers(allocation: Allocation): void {
  const { slot, beams } = allocation;
  const { beamsPerSatellite, powerBudgetW, powerCapW, channels, channelsPerBeam } = slot.facts;
  const room = new Int32Array(slot.facts.satellites).fill(USERS_PER_BEAM * beamsPerSatellite);
  const users = slot.candidates.filter((user) => room[slot.observation.userSatellite[user]]-- > 0);
  const canServe = (beam: number, place: number): boolean =>
    slot.observation.userSatellite[users[place]] === Math.floor(beam / beamsPerSatellite);
  const score = Float64Array.from({ length: beams * users.length }, (_, pair) =>
    canServe(Math.floor(pair / users.length), pair % users.length)
      ? slot.loneValue[users[pair % users.length]]
      : -Infinity,
  );
  const placeOf = deferredAcceptance({
    proposers: beams,
    receivers: users.length,
    quota: 1,
    proposerScore: score,
    receiverScore: score,
  });
  const beamW = powerBudgetW / beamsPerSatellite;
  const spreadW = Math.min(powerCapW * channelsPerBeam, beamW) / channels;
  const sinrPerW = users.map((user) => slot.sinrPerW(user));
  swapMatching({
    places: users.length,
    placeOf,
    maxRounds: SWAP_ROUNDS,
    options: (beam) => [...users.keys()].filter((place) => canServe(beam, place) && !placeOf.includes(place)),
    utility(matched) {
      let value = 0;
      for (const place of matched) {
        if (place === UNMATCHED) continue;
        let coupled = 0;
        for (const other of matched)
          if (other !== place && other !== UNMATCHED)
            coupled += slot.coupling.between(users[place], users[other]);
        value += slot.value(users[place], slot.reach(sinrPerW[place], 2 * beamW, coupled * spreadW));
      }
      return value;
    },
  });
  for (const [beam, place] of placeOf.entries())
    allocation.assign(beam, place === UNMATCHED ? NONE : users[place]);
}

/** Under a channel cap, beams take turns to pick the channel with the least noise and interference so far. */
function matchChannels(allocation: Allocation, beams: number[], cellW: number): void {
  const { edges, powerW, slot } = allocation;
  for (let turn = 0; turn < slot.facts.channelsPerBeam; turn++) {
    for (const beam of beams) {
      let [best, bestSinr] = [0, -1];
      for (let channel = 0, cell = beam; channel < allocation.channels; channel++, cell += allocation.beams) {
        if (edges[cell]) continue;
        const sinr = allocation.sinrWith(beam, channel, cellW);
        if (sinr > bestSinr) [best, bestSinr] = [cell, sinr];
      }
      edges[best] = 1;
      powerW[best] = cellW;
    }
  }
}

/** Each satellite's budget, and its part of each site's limit. */
function budgetsOf({ slot, beams, beamUser }: Allocation, cells: number[]): PowerBudget[] {
  const { satellites, beamsPerSatellite, powerBudgetW, users } = slot.facts;
  const { siteChannel, epfdSharePerW } = slot.observation;
  return Array.from({ length: satellites }).flatMap((_, seat) => {
    const own = cells.map((cell) => Number(Math.floor((cell % beams) / beamsPerSatellite) === seat));
    const sites = [...siteChannel].map((channel, site) => ({
      weights: cells.map((cell, link) =>
        Math.floor(cell / beams) === channel
          ? own[link] * epfdSharePerW[site * users + beamUser[cell % beams]]
          : 0,
      ),
      limit: 1,
    }));
    return [{ weights: own, limit: powerBudgetW }, ...sites];
  });
}

export function allocateByMatchingSca(allocation: Allocation): void {
  const { slot, beams, beamUser, heard, noiseW, powerW } = allocation;
  const { powerCapW, radio } = slot.facts;
  if (slot.candidates.length === 0) return;
  matchUsers(allocation);
  const active = allocation.activeBeams();
  matchChannels(allocation, active, slot.evenCellW);
  const cells = [...allocation.edges.keys()].filter((cell) => allocation.edges[cell]);
  const gain = new Float64Array(cells.length * cells.length);
  for (const [link, cell] of cells.entries()) {
    const [beam, first] = [cell % beams, cell - (cell % beams)];
    for (let other = 0; other < cells.length; other++) {
      if (cells[other] >= first && cells[other] < first + beams)
        gain[link * cells.length + other] = heard[beam * beams + cells[other] - first];
    }
    gain[link * cells.length + link] = 1;
  }
  const { power } = allocatePower(
    {
      gain,
      noise: cells.map((cell) => noiseW[cell]),
      groupOf: cells.map((cell) => active.indexOf(cell % beams)),
      maxPower: cells.map(() => powerCapW),
      budgets: budgetsOf(allocation, cells),
      utility: {
        value: (group, bits) => softValue(slot, beamUser[active[group]], bits * Math.LN2).value,
        slope: (group, bits) => softValue(slot, beamUser[active[group]], bits * Math.LN2).slope * Math.LN2,
      },
      efficiency: (sinr) => radio.rateModel.efficiency(sinr),
    },
    { maxRounds: SCA_ROUNDS, tolerance: 1e-4 },
  );
  for (const [link, cell] of cells.entries()) powerW[cell] = power[link];
}
