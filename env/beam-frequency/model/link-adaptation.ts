// Outer-loop link adaptation. A beam sends one block a slot, at the rate of the SINR that the reports predict, less the
// user's margin. The block is lost if the true SINRs do not carry that rate.
import { NONE } from "../../core/none.js";
import type { ServiceLog } from "../../core/service-log.js";
import { loadParts, type Saved, saveParts } from "../../core/snapshot-codec.js";
import type { Metrics } from "../../core/types.js";
import { fromDb, SPEED_OF_LIGHT_M_PER_S } from "../../physics/link.js";
import { BeamRates } from "../../physics/multibeam.js";
import { type Block, type Feedback, RetransmitQueues } from "../../traffic/retransmit-queues.js";
import type { MetricTotals } from "../metrics.js";
import type { BeamFrequencyAction, BeamFrequencyObservation } from "../types.js";
import type { Channel } from "./channel.js";
import type { Links } from "./links.js";
import type { Setting } from "./setting.js";

/** The margin stops here, as at the top or bottom of a table of rates no step would change the outcome. */
export const MARGIN_RANGE_DB = { least: -10, most: 30 };
/** So that a rate that equals the capacity is not lost to rounding. */
const TOLERANCE = 1 + 1e-9;

/** Of all users. */
type Heard = Omit<Feedback, "blocks"> & { inFlightBits: number };

type Parts = Pick<LinkAdaptation, "marginDb" | "blocks">;

export class LinkAdaptation {
  readonly queues: RetransmitQueues;
  /** [users] */
  readonly marginDb: Float64Array;
  /** Those whose fate has been heard. */
  readonly blocks = { heard: 0, lost: 0 };
  private readonly predicted: BeamRates;

  constructor(
    private readonly setting: Setting,
    private readonly links: Links,
    private readonly channel: Channel,
  ) {
    const { users, packetBits, radio, beams } = setting.facts;
    const { bufferPackets, timeToLiveSlots } = setting.scenario;
    this.queues = new RetransmitQueues(users, { packetBits, bufferPackets, timeToLiveSlots });
    this.marginDb = new Float64Array(users);
    this.predicted = new BeamRates(radio, beams);
  }

  start(): void {
    this.marginDb.fill(this.setting.scenario.linkAdaptation.initialMarginDb);
    Object.assign(this.blocks, { heard: 0, lost: 0 });
  }

  /** `capacityBps` [beams] is the truth. Fills `deliveredBits` [beams], which only the frame may show. */
  send(
    action: BeamFrequencyAction,
    capacityBps: Float64Array,
    slot: number,
    deliveredBits: Float64Array,
  ): void {
    const { links, predicted, queues } = this;
    const { radio, channels, slotMs } = this.setting.facts;
    const { roundTripMs } = this.setting.scenario.linkAdaptation;
    predicted.compute(action.beamUser, action.powerW, this.channel.knownSinrPerW, links.knownCoupling);
    deliveredBits.fill(0);
    for (const [beam, user] of action.beamUser.entries()) {
      if (user === NONE || queues.bits[user] === 0 || predicted.rateBps[beam] === 0) continue;
      const scale = fromDb(-this.marginDb[user]);
      let rateBps = 0;
      for (let cell = beam * channels; cell < (beam + 1) * channels; cell++)
        rateBps += radio.channelWidthHz * radio.rateModel.efficiency(scale * predicted.sinr[cell]);
      const tripMs = roundTripMs ?? (2e6 * links.rangeKm[user]) / SPEED_OF_LIGHT_M_PER_S;
      const isLost = rateBps > TOLERANCE * capacityBps[beam];
      const heardSlot = slot + Math.ceil(tripMs / slotMs - 1e-9);
      const bits = queues.send(user, (rateBps * slotMs) / 1000, { sentSlot: slot, heardSlot, isLost });
      if (!isLost) deliveredBits[beam] = bits;
    }
  }

  /** Takes in and credits the fates that are heard at the end of `slot`. The last slot hears all, so that no loss is free. */
  hear(slot: number, totals: MetricTotals, log: ServiceLog): Heard {
    const { packetBits, slotMs, users } = this.setting.facts;
    const heard: Heard = { deliveredBits: 0, latePacketSlots: 0, lateBitSlots: 0, inFlightBits: 0 };
    for (let user = 0; user < users; user++) {
      const feedback = this.queues.hear(user, slot, slot + 1 >= this.setting.scenario.steps);
      heard.inFlightBits += this.queues.inFlightBits[user];
      if (!feedback) continue;
      for (const block of feedback.blocks) this.learn(user, block);
      totals.addSent(user, feedback.deliveredBits);
      log.send(user, feedback.deliveredBits * 1e-6, this.links.rangeKm[user]);
      log.sums.backlogMbit[user] += feedback.lateBitSlots * 1e-6;
      log.sums.delayMbitMs[user] += feedback.latePacketSlots * packetBits * 1e-6 * slotMs;
      heard.deliveredBits += feedback.deliveredBits;
      heard.latePacketSlots += feedback.latePacketSlots;
      heard.lateBitSlots += feedback.lateBitSlots;
    }
    return heard;
  }

  observe({ linkMarginDb, inFlightBits }: BeamFrequencyObservation): void {
    linkMarginDb?.set(this.marginDb);
    inFlightBits?.set(this.queues.inFlightBits);
  }

  metrics(): Metrics {
    return { blockErrorRate: this.blocks.lost / Math.max(1, this.blocks.heard) };
  }

  save(): Saved<Parts> {
    return saveParts({ marginDb: this.marginDb, blocks: this.blocks });
  }

  load(state: Saved<Parts>): void {
    loadParts({ marginDb: this.marginDb, blocks: this.blocks }, state);
  }

  private learn(user: number, { isLost, segments }: Block): void {
    const { stepDb, targetBlockErrorRate: target } = this.setting.scenario.linkAdaptation;
    const marginDb = this.marginDb[user] + (isLost ? stepDb : (-stepDb * target) / (1 - target));
    this.marginDb[user] = Math.max(MARGIN_RANGE_DB.least, Math.min(MARGIN_RANGE_DB.most, marginDb));
    // A margin that leaves no rate sends an empty block, which lets the margin fall again.
    if (segments.length === 0) return;
    this.blocks.heard++;
    if (isLost) this.blocks.lost++;
  }
}
