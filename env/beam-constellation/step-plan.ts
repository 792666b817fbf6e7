// A step's timetable as dwells in microseconds.
import type { Dwell, StepPlan } from "../core/step-plan.js";
import type { Satellite } from "../physics/constellation.js";
import { payloadOf } from "./model/payload.js";
import { layOut } from "./model/timetable.js";
import type { ConstellationScenario } from "./scenarios.js";
import { isV1, settingsOf } from "./scenarios-v1.js";
import type { BeamLoads, Grants } from "./types.js";

/** Each dwell starts a guard time into its stay. */
export function stepPlanOf(
  scenario: ConstellationScenario,
  satellites: readonly Satellite[],
  grants: Grants,
  loads: BeamLoads | undefined,
  step: number,
): Omit<StepPlan, "startMs"> {
  const { stepMs } = scenario;
  const { channelWidthMhz, polarisations } = settingsOf(scenario).payload;
  const payload = payloadOf(scenario);
  const { channels, guardUs } = payload;
  const firstUs = Math.round(1000 * step * stepMs);
  const stepUs = Math.round(1000 * (step + 1) * stepMs) - firstUs;
  const slots = payload.slots || (isV1(scenario) ? Math.floor(1000 * stepMs) : stepUs);
  const timeUs = (slot: number): number => (slots === stepUs ? slot : Math.floor((slot * stepUs) / slots));
  const stays = [...layOut(grants, payload, slots, isV1(scenario)).values()].flat();
  stays.sort((a, b) => grants.share[b.grant] - grants.share[a.grant] || a.grant - b.grant);
  const dwells = stays.map(({ grant, beam, first, slots: length }): Dwell => {
    const { id, name } = satellites[grants.satellite[grant]];
    return {
      satellite: id,
      satelliteName: name,
      beam,
      channel: grant % channels,
      cell: Math.floor(grant / channels),
      startUs: firstUs + timeUs(first) + guardUs,
      dwellUs: timeUs(first + length) - timeUs(first) - guardUs,
      ...(loads && { powerW: loads.powerW[grant], rateMbps: loads.rateMbps[grant] }),
    };
  });
  const describe = (_: unknown, channel: number): string =>
    `channel ${Math.floor(channel / polarisations)}, ${channelWidthMhz} MHz wide` +
    (polarisations > 1 ? `, polarisation ${channel % polarisations}` : "");
  return { channels: Array.from({ length: channels }, describe), dwells };
}
