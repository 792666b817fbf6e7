// From dwell shares to times, by McNaughton's wrap-around rule.
import { NONE } from "../core/none.js";
import type { Dwell, StepPlan } from "../core/step-plan.js";
import type { Satellite } from "../physics/constellation.js";
import type { ConstellationScenario } from "./scenarios.js";
import type { Grants } from "./types.js";

/**
 * A satellite's grants on a channel fill its first beam from the step's start, then the next. One that passes
 * the step's end goes on at the start of the next beam; as no share is above 1, its two parts never overlap.
 * The longest go first, which leaves whole shares unbroken.
 */
export function stepPlanOf(
  { stepMs, payload }: ConstellationScenario,
  satellites: readonly Satellite[],
  { satellite, share }: Grants,
  step: number,
): Omit<StepPlan, "startMs"> {
  const { channels, beamsPerChannel, channelWidthMhz } = payload;
  const firstUs = Math.round(1000 * step * stepMs);
  const stepUs = Math.round(1000 * (step + 1) * stepMs) - firstUs;
  const grants = [...satellite.keys()].filter((grant) => satellite[grant] !== NONE);
  const bookedUs = new Map<number, number>();
  const dwells: Dwell[] = [];
  for (const grant of grants.sort((a, b) => share[b] - share[a])) {
    const { id, name } = satellites[satellite[grant]];
    const channel = grant % channels;
    const pool = satellite[grant] * channels + channel;
    let atUs = bookedUs.get(pool) ?? 0;
    const endUs = Math.min(beamsPerChannel * stepUs, atUs + Math.floor(share[grant] * stepUs));
    bookedUs.set(pool, endUs);
    while (atUs < endUs) {
      const dwellUs = Math.min(endUs - atUs, stepUs - (atUs % stepUs));
      dwells.push({
        satellite: id,
        satelliteName: name,
        beam: channel * beamsPerChannel + Math.floor(atUs / stepUs),
        channel,
        cell: Math.floor(grant / channels),
        startUs: firstUs + (atUs % stepUs),
        dwellUs,
      });
      atUs += dwellUs;
    }
  }
  return {
    channels: Array.from(
      { length: channels },
      (_, channel) => `channel ${channel}, ${channelWidthMhz} MHz wide`,
    ),
    dwells,
  };
}
