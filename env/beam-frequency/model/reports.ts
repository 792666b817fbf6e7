// What the scheduler has heard of the channel: each terminal's reports, which are noisy, periodic and late.
import { InputError } from "../../../runtime/errors.js";
import { Random } from "../../core/random.js";
import { loadParts, type Saved, saveParts } from "../../core/snapshot-codec.js";
import { fromDb } from "../../physics/link.js";
import { ReportFilter } from "./report-filter.js";
import type { Setting } from "./setting.js";

const STREAM = "reports";
const MAX_NUMBERS_UNDER_WAY = 50_000_000;

type Parts = { latest: Float64Array; underWay: Float64Array; random: Random; filter?: ReportFilter };

/** User u measures in the slots s where s + u is a multiple of the period, and is heard `delaySlots` later. */
export class Reports {
  /** [users, channels] the latest that has arrived; 0 if the user then had no satellite. */
  readonly latest: Float64Array;
  /** Only where reports have an error. */
  readonly filter: ReportFilter | undefined;
  /** [places, users, channels] a ring of each user's reports. */
  private readonly underWay: Float64Array;
  private readonly places: number;
  private random = new Random(0, STREAM);

  constructor(private readonly setting: Setting) {
    const { users, channels } = setting.facts;
    const { errorDb, periodSlots, delaySlots } = setting.scenario.csi;
    this.places = Math.floor(delaySlots / periodSlots) + 1;
    if ((periodSlots + delaySlots) * users * channels > MAX_NUMBERS_UNDER_WAY) {
      throw new InputError(
        `csi.periodSlots plus csi.delaySlots, times users and channels, is over the limit of ${MAX_NUMBERS_UNDER_WAY}. Lower one of them.`,
      );
    }
    this.latest = new Float64Array(users * channels);
    this.underWay = new Float64Array(this.places * users * channels);
    this.filter = errorDb > 0 ? new ReportFilter(setting) : undefined;
  }

  /** Gives the slot, 0 or earlier, from which `advance` must run for everyone to have been heard by slot 0. */
  start(seed: number): number {
    this.random = new Random(seed, STREAM);
    this.latest.fill(0);
    this.underWay.fill(0);
    this.filter?.clear();
    const { periodSlots, delaySlots } = this.setting.scenario.csi;
    return 1 - periodSlots - delaySlots;
  }

  /** Call it at the start of each slot. `sinrPerW` [users, channels] is the truth. */
  advance(slot: number, sinrPerW: Float64Array): void {
    const { users, channels } = this.setting.facts;
    const { errorDb, periodSlots, delaySlots } = this.setting.scenario.csi;
    const { underWay, random } = this;
    for (let user = 0; user < users; user++) {
      const row = user * channels;
      if ((slot + user) % periodSlots === 0) {
        const at = this.placeOf(user, slot);
        for (let channel = 0; channel < channels; channel++)
          underWay[at + channel] =
            sinrPerW[row + channel] * (errorDb > 0 ? fromDb(errorDb * random.normal()) : 1);
      }
      const measuredSlot = slot - delaySlots;
      if ((measuredSlot + user) % periodSlots !== 0) continue;
      const at = this.placeOf(user, measuredSlot);
      for (let channel = 0; channel < channels; channel++)
        this.latest[row + channel] = underWay[at + channel];
      this.filter?.add(user, measuredSlot, this.latest);
    }
  }

  /** Since a user's latest report was measured. */
  ageSlots(user: number, slot: number): number {
    const { periodSlots, delaySlots } = this.setting.scenario.csi;
    return delaySlots + modulo(slot - delaySlots + user, periodSlots);
  }

  save(): Saved<Parts> {
    return saveParts(this.parts());
  }

  load(state: Saved<Parts>): void {
    loadParts(this.parts(), state);
  }

  private parts(): Parts {
    const { latest, underWay, random, filter } = this;
    return { latest, underWay, random, ...(filter && { filter }) };
  }

  private placeOf(user: number, measuredSlot: number): number {
    const { users, channels } = this.setting.facts;
    const place = modulo((measuredSlot + user) / this.setting.scenario.csi.periodSlots, this.places);
    return (place * users + user) * channels;
  }
}

function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}
