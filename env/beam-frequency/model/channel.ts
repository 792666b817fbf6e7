// The channel as it is in each slot, and as the scheduler knows it. With no impairment, both are the links' own.
import { NONE } from "../../core/none.js";
import { loadParts, type Saved, saveParts } from "../../core/snapshot-codec.js";
import { MobileFading } from "../../physics/mobile-fading.js";
import type { BeamFrequencyObservation } from "../types.js";
import type { Links } from "./links.js";
import { Reports } from "./reports.js";
import type { Setting } from "./setting.js";

/** Stands for a link that has not been reported yet. Agents divide by the gain of an attached user. */
const UNHEARD_SINR_PER_W = 1e-30;

type Parts = { fading?: MobileFading; reports?: Reports };

export class Channel {
  /** [users, channels] the truth. */
  readonly sinrPerW: Float64Array;
  /** [users, channels] what the observation shows. */
  readonly knownSinrPerW: Float64Array;
  readonly isImpaired: boolean;
  private readonly fading: MobileFading | undefined;
  private readonly reports: Reports | undefined;

  constructor(
    private readonly setting: Setting,
    private readonly links: Links,
  ) {
    const { fading, csi, band, slotMs } = setting.scenario;
    const { users, channels } = setting.facts;
    if (fading.model === "mobile")
      this.fading = new MobileFading(fading, users, channels, band.centreGhz * 1e9, slotMs);
    if (csi.errorDb > 0 || csi.periodSlots > 1 || csi.delaySlots > 0) this.reports = new Reports(setting);
    this.sinrPerW = this.fading ? new Float64Array(users * channels) : links.sinrPerW;
    this.knownSinrPerW = this.reports ? new Float64Array(users * channels) : this.sinrPerW;
    this.isImpaired = this.fading !== undefined || this.reports !== undefined;
  }

  /** After the links have started. */
  start(seed: number): void {
    const { fading, reports } = this;
    // The first reports were measured before the episode, whose fading must not depend on how long before.
    const firstSlot = reports?.start(seed) ?? 0;
    fading?.start(seed);
    const earlier = fading?.earlier(seed, -firstSlot, this.links.sinrPerW);
    for (let slot = firstSlot; slot < 0; slot++)
      reports?.advance(slot, earlier?.[-slot - 1] ?? this.sinrPerW);
    this.measure(0);
  }

  /** After the links have moved on to `slot`. */
  advanceTo(slot: number): void {
    this.fading?.advance();
    this.measure(slot);
  }

  observe(observation: BeamFrequencyObservation, slot: number): void {
    const { reports } = this;
    const { reportAgeMs, filteredSinrPerW, filteredErrorDb } = observation;
    observation.sinrPerW.set(this.knownSinrPerW);
    if (!reports) return;
    for (let user = 0; reportAgeMs && user < reportAgeMs.length; user++)
      reportAgeMs[user] = reports.ageSlots(user, slot) * this.setting.facts.slotMs;
    if (!reports.filter || !filteredSinrPerW) return;
    this.showAttached(reports.filter.sinrPerW, filteredSinrPerW);
    filteredErrorDb?.set(reports.filter.varianceDb2.map(Math.sqrt));
  }

  save(): Saved<Parts> {
    return saveParts(this.parts());
  }

  /** After the links have loaded. */
  load(state: Saved<Parts>): void {
    loadParts(this.parts(), state);
    this.fading?.apply(this.links.sinrPerW, this.sinrPerW);
    if (this.reports) this.showAttached(this.reports.latest, this.knownSinrPerW);
  }

  private parts(): Parts {
    const { fading, reports } = this;
    return { ...(fading && { fading }), ...(reports && { reports }) };
  }

  private measure(slot: number): void {
    this.fading?.apply(this.links.sinrPerW, this.sinrPerW);
    if (!this.reports) return;
    this.reports.advance(slot, this.sinrPerW);
    this.showAttached(this.reports.latest, this.knownSinrPerW);
  }

  /** The scheduler knows at once who is attached. */
  private showAttached(reported: Float64Array, shown: Float64Array): void {
    const { userSeat } = this.links;
    const { channels } = this.setting.facts;
    for (let user = 0, cell = 0; user < userSeat.length; user++) {
      for (const end = cell + channels; cell < end; cell++)
        shown[cell] = userSeat[user] === NONE ? 0 : reported[cell] || UNHEARD_SINR_PER_W;
    }
  }
}
