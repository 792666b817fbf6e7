// Two other papers' ways to keep close beams off the same resource, with channels in place of their time slots.
import { hopByPriority } from "../../beam-placement/solver/hopping.js";
import { conflictGraph, greedyIndependentSet } from "../../solvers/independent-set.js";
import type { Allocation } from "../solver/allocation.js";
import { powerByQueueW } from "../solver/paper.js";

/** Tuned on validation seeds. */
const CONFLICT_COUPLING = 0.03;

interface Demand {
  beams: number[];
  /** [beams listed] how many channels each queue needs, unrounded. */
  channelsNeeded: number[];
  conflicts(a: number, b: number): boolean;
}

/** Serves the most valuable users. Beams conflict when one couples into the other strongly, and above the noise. */
function demandOf(allocation: Allocation): Demand {
  const { slot, beamUser, heard } = allocation;
  allocation.assignInOrder(slot.candidates);
  const beams = allocation.activeBeams();
  const snr = beams.map((beam) => slot.evenCellW * slot.sinrPerW(beamUser[beam]));
  const disturbs = (a: number, b: number): boolean =>
    heard[beams[a] * allocation.beams + beams[b]] > CONFLICT_COUPLING + 1 / snr[a];
  return {
    beams,
    channelsNeeded: beams.map((beam, at) => slot.queueNats[beamUser[beam]] / Math.log1p(snr[at])),
    conflicts: (a, b) => disturbs(a, b) || disturbs(b, a),
  };
}

/** Each beam's share of the budget follows its queue, and is spread evenly over its channels. */
function light(allocation: Allocation, beams: number[], pattern: number[][]): void {
  const { powerCapW, channelsPerBeam } = allocation.slot.facts;
  const channelsOf = beams.map((): number[] => []);
  for (const [channel, lit] of pattern.entries()) {
    for (const at of lit) if (channelsOf[at].length < channelsPerBeam) channelsOf[at].push(channel);
  }
  const beamW = powerByQueueW(allocation, channelsPerBeam * powerCapW);
  for (const [at, beam] of beams.entries()) {
    const cellW = Math.min(powerCapW, beamW[beam] / channelsOf[at].length);
    for (const channel of channelsOf[at]) allocation.powerW[channel * allocation.beams + beam] = cellW;
  }
  allocation.protectSites();
}

/** The protected channels last, as they carry least. */
function inOrderOfUse(allocation: Allocation, pattern: number[][]): number[][] {
  const { siteChannel } = allocation.slot.observation;
  const order = [...pattern.keys()].sort(
    (a, b) => Number(siteChannel.includes(a)) - Number(siteChannel.includes(b)),
  );
  return pattern.map((_, channel) => pattern[order.indexOf(channel)]);
}

/** Each channel goes to a max-weight independent set, weighted by what is left of the queues. */
export function allocateByConflictGraph(allocation: Allocation): void {
  const { beams, channelsNeeded, conflicts } = demandOf(allocation);
  const { slot, beamUser, channels } = allocation;
  const graph = conflictGraph(beams.length, conflicts);
  const held = beams.map(() => 0);
  const pattern = Array.from({ length: channels }, () => {
    const weights = beams.map((beam, at) => {
      if (held[at] === slot.facts.channelsPerBeam) return 0;
      const left = Math.max(0, 1 - held[at] / channelsNeeded[at]);
      // A satisfied beam still takes a channel that nobody needs.
      return slot.loneValue[beamUser[beam]] * (left + 0.01 / (1 + held[at]));
    });
    const lit = greedyIndependentSet(graph, weights);
    for (const at of lit) held[at]++;
    return lit;
  });
  light(allocation, beams, inOrderOfUse(allocation, pattern));
}

/** The placement paper's priority scheme. A pattern that leaves channels over is repeated. */
export function allocateCciFree(allocation: Allocation): void {
  const { beams, channelsNeeded, conflicts } = demandOf(allocation);
  if (beams.length === 0) return;
  const places = [...beams.keys()];
  const rivals = places.map((a) => places.filter((b) => a !== b && conflicts(a, b)));
  const pattern = hopByPriority({
    slots: channelsNeeded.map((needed) => Math.min(allocation.slot.facts.channelsPerBeam, Math.ceil(needed))),
    conflicts: rivals,
    beams: beams.length,
  });
  const filled = Array.from({ length: allocation.channels }, (_, channel) => {
    const lit = [...pattern[channel % pattern.length]];
    for (const at of places)
      if (!lit.some((other) => other === at || rivals[at].includes(other))) lit.push(at);
    return lit;
  });
  light(allocation, beams, inOrderOfUse(allocation, filled));
}
