// Outer-loop link adaptation. A beam sends one block a slot, at the rate of the SINR that the reports predict, less the
// user's margin. The block is lost if the true SINRs do not carry that rate.
import { NONE } from "../../core/none.js";
import { loadParts, type Saved, saveParts } from "../../core/snapshot-codec.js";
import { fromDb, SPEED_OF_LIGHT_M_PER_S } from "../../physics/link.js";
import { BeamRates } from "../../physics/multibeam.js";
import { type Feedback, RetransmitQueues } from "../../traffic/retransmit-queues.js";
import type { BeamFrequencyAction } from "../types.js";
import type { Channel } from "./channel.js";
import type { Links } from "./links.js";
import type { Setting } from "./setting.js";

/** The margin stops here, as at the top or bottom of a table of rates no step would change the outcome. */
export const MARGIN_RANGE_DB = { least: -10, most: 30 };
/** So that a rate that equals the capacity is not lost to rounding. */
const TOLERANCE = 1 + 1e-9;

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
  send(action: BeamFrequencyAction, capacityBps: Float64Array, slot: number, deliveredBits: Float64Array): void {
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

  /** Moves a user's margin by the fates that are heard at the end of `slot`. */
  hear(user: number, slot: number, isFinal: boolean): Feedback | undefined {
    const feedback = this.queues.hear(user, slot, isFinal);
    const { stepDb, targetBlockErrorRate: target } = this.setting.scenario.linkAdaptation;
    for (const { isLost, segments } of feedback?.blocks ?? []) {
      const marginDb = this.marginDb[user] + (isLost ? stepDb : (-stepDb * target) / (1 - target));
      this.marginDb[user] = Math.max(MARGIN_RANGE_DB.least, Math.min(MARGIN_RANGE_DB.most, marginDb));
      // A margin that leaves no rate sends an empty block, which lets the margin fall again.
      if (segments.length === 0) continue;
      this.blocks.heard++;
      if (isLost) this.blocks.lost++;
    }
    return feedback;
  }

  save(): Saved<Parts> {
    return saveParts({ marginDb: this.marginDb, blocks: this.blocks });
  }

  load(state: Saved<Parts>): void {
    loadParts({ marginDb: this.marginDb, blocks: this.blocks }, state);
  }
}
