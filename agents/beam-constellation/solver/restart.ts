// Where a few large cells decide the result, whole beams by a simple rule can beat the turns. It is a second start.
import type { ConstellationAction } from "../../../env/beam-constellation/types.js";
import { NONE } from "../../../env/core/none.js";
import { sumOf } from "../../../env/core/summaries.js";
import type { Allocation } from "./allocation.js";

/** The plan's served rate, with each satellite held to its part of the feeder link. */
function servedMbps(allocation: Allocation, weightOf: (cell: number) => number): number {
  const { members, channels, share, beamMbps, linkOf, isHeld, observation, seatShare, payload } = allocation;
  // The turns credit a new link with some of its later steps, which this step does not get.
  const newFactor = allocation.keptOfNewLink / allocation.newLinkFactor;
  const mbpsOf = (grant: number): number =>
    share[grant] * beamMbps[grant] * (isHeld[linkOf[grant]] ? 1 : newFactor);
  const cellMbps = new Float64Array(allocation.cells);
  for (const grants of members) for (const grant of grants) cellMbps[(grant / channels) | 0] += mbpsOf(grant);
  let total = 0;
  for (let seat = 0; seat < allocation.seats; seat++) {
    let [carriedMbps, weighted] = [0, 0];
    for (const grant of members.slice(seat * channels, (seat + 1) * channels).flat()) {
      const cell = (grant / channels) | 0;
      const mbps = mbpsOf(grant) * Math.min(1, observation.demandMbps[cell] / cellMbps[cell]) || 0;
      carriedMbps += mbps;
      weighted += weightOf(cell) * mbps;
    }
    if (carriedMbps > 0)
      total += weighted * Math.min(1, (seatShare[seat] * payload.feederMbps) / carriedMbps);
  }
  return total;
}

/** Replaces the plan by a feasible action unless that serves less by over the share `slack`. Gives whether it did. */
export function restartFrom(
  allocation: Allocation,
  action: ConstellationAction,
  weightOf: (cell: number) => number,
  slack: number,
): boolean {
  const { channels, links, linkOf, observation } = allocation;
  const leastMbps = (1 - slack) * servedMbps(allocation, weightOf);
  const grants: number[] = [];
  for (let grant = 0; grant < linkOf.length; grant++) if (action.link[grant] !== NONE) grants.push(grant);
  const linkIn = (grant: number): number => ((grant / channels) | 0) * links + action.link[grant];
  // Mostly the action falls short even without interference, which is quick to see.
  const cleanMbps = new Float64Array(allocation.cells);
  for (const grant of grants)
    cleanMbps[(grant / channels) | 0] += action.share[grant] * allocation.rateOf(linkIn(grant), 1);
  const mostMbps = sumOf(
    cleanMbps.map((mbps, cell) => weightOf(cell) * Math.min(mbps, observation.demandMbps[cell])),
  );
  if (!(mostMbps > leastMbps)) return false;
  allocation.commit();
  for (let grant = 0; grant < linkOf.length; grant++)
    if (linkOf[grant] !== NONE) allocation.change(grant, linkOf[grant], 0);
  for (const grant of grants) allocation.change(grant, linkIn(grant), action.share[grant]);
  const isTaken = servedMbps(allocation, weightOf) > leastMbps;
  if (!isTaken) allocation.undo();
  return isTaken;
}
