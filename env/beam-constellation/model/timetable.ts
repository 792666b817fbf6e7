// From dwell shares to beams and times, by McNaughton's wrap-around rule.
import { NONE } from "../../core/none.js";
import type { Grants } from "../types.js";
import { type Payload, wholeSlots } from "./payload.js";

/** One beam's unbroken stay on a grant's cell, in slots from the step's start. */
export interface Stay {
  grant: number;
  /** Among all the satellite's beams. */
  beam: number;
  first: number;
  slots: number;
}

/**
 * A satellite's grants on a channel fill its first beam, then the next. One that passes the step's end goes on at
 * the start of the next beam; as no share is above 1, its two parts never overlap. The longest go first, which
 * leaves whole shares unbroken. If `staggers`, each channel starts where the one before ended, so that the
 * satellite has nearly the same number of beams lit throughout.
 */
export function layOut(
  { satellite, share }: Pick<Grants, "satellite" | "share">,
  { channels, poolBeams, slots: quantum }: Payload,
  slots: number,
  staggers: boolean,
): Map<number, Stay[]> {
  const pools = new Map<number, number[][]>();
  for (let grant = 0; grant < satellite.length; grant++) {
    if (satellite[grant] === NONE) continue;
    const own = pools.get(satellite[grant]) ?? Array.from({ length: channels }, (): number[] => []);
    pools.set(satellite[grant], own);
    own[grant % channels].push(grant);
  }
  const slotsOf = (grant: number): number =>
    quantum > 0 ? wholeSlots(share[grant], slots) : Math.floor(share[grant] * slots);
  const timetable = new Map<number, Stay[]>();
  for (const [index, own] of pools) {
    const stays: Stay[] = [];
    let [firstBeam, phase] = [0, 0];
    for (const [channel, grants] of own.entries()) {
      let beams = poolBeams[channel];
      let at = phase;
      for (const grant of grants.sort((a, b) => share[b] - share[a])) {
        if (slotsOf(grant) === slots && beams > 0) {
          stays.push({ grant, beam: firstBeam++, first: 0, slots });
          beams--;
          continue;
        }
        for (const end = Math.min(phase + beams * slots, at + slotsOf(grant)); at < end; ) {
          const length = Math.min(end - at, slots - (at % slots));
          stays.push({
            grant,
            beam: firstBeam + (Math.floor(at / slots) % beams),
            first: at % slots,
            slots: length,
          });
          at += length;
        }
      }
      firstBeam += beams;
      if (staggers) phase = at % slots;
    }
    timetable.set(index, stays);
  }
  return timetable;
}

/** The most that a satellite's lit beams add up to at one instant. */
export function peakOf(stays: readonly Stay[], figureOf: (grant: number) => number): number {
  const changes = new Map<number, number>();
  for (const { grant, first, slots } of stays) {
    changes.set(first, (changes.get(first) ?? 0) + figureOf(grant));
    changes.set(first + slots, (changes.get(first + slots) ?? 0) - figureOf(grant));
  }
  let [sum, peak] = [0, 0];
  for (const slot of Float64Array.from(changes.keys()).sort()) {
    sum += changes.get(slot) ?? 0;
    peak = Math.max(peak, sum);
  }
  return peak;
}
