// Queues whose blocks may be lost. The sender hears of a block's fate a round trip after it, and then puts the bits of a
// lost one back at the head of the queue. Nothing that these queues show depends on a fate that has not been heard.
import type { Histogram } from "../core/types.js";
import type { QueueLimits } from "./packet-queues.js";

/** A run of the bits that reached one user in one slot, which count from 0. */
type Segment = [arrivalSlot: number, fromBit: number, toBit: number];

export interface Block {
  sentSlot: number;
  /** Its fate is heard at the end of this slot. */
  heardSlot: number;
  isLost: boolean;
  segments: Segment[];
}

interface UserQueue {
  /** Oldest first. */
  waiting: Segment[];
  inFlight: Block[];
  /** Dropped bits, kept while other bits of their packets may be in flight. */
  expired: Segment[];
}

export interface RetransmitQueuesState {
  users: UserQueue[];
  /** [timeToLiveSlots + 1] */
  latencyCounts: number[];
}

/** What the fates heard in one slot brought one user. */
export interface Feedback {
  /** In the order in which they were sent. */
  blocks: readonly Block[];
  deliveredBits: number;
  /** The latency that the lost blocks have added so far, and the backlog, summed over their slots in flight. */
  latePacketSlots: number;
  lateBitSlots: number;
}

function bitsOf(segments: readonly Segment[]): number {
  return segments.reduce((sum, [, fromBit, toBit]) => sum + toBit - fromBit, 0);
}

/** It has the members of `PacketQueues`, with `send` and `hear` in place of `serve`. The buffer holds what waits. */
export class RetransmitQueues {
  /** [users] those of which any bit waits. */
  readonly packets: Int32Array;
  /** [users] */
  readonly bits: Float64Array;
  readonly inFlightBits: Float64Array;
  readonly oldestSlot: Int32Array;
  private users: UserQueue[] = [];
  /** [timeToLiveSlots + 1] packets that have left, by latency in slots. */
  private readonly latencyCounts: Float64Array;

  constructor(
    users: number,
    private readonly limits: QueueLimits,
  ) {
    this.packets = new Int32Array(users);
    this.bits = new Float64Array(users);
    this.inFlightBits = new Float64Array(users);
    this.oldestSlot = new Int32Array(users);
    this.latencyCounts = new Float64Array(limits.timeToLiveSlots + 1);
    this.clear();
  }

  clear(): void {
    this.users = Array.from(this.packets, () => ({ waiting: [], inFlight: [], expired: [] }));
    for (const values of [this.packets, this.bits, this.inFlightBits, this.oldestSlot, this.latencyCounts])
      values.fill(0);
  }

  admit(arrivals: Int32Array, slot: number): number {
    const { packetBits, bufferPackets } = this.limits;
    let refused = 0;
    for (let user = 0; user < arrivals.length; user++) {
      const admitted = Math.min(arrivals[user], Math.max(0, bufferPackets - this.packets[user]));
      refused += arrivals[user] - admitted;
      if (admitted === 0) continue;
      if (this.packets[user] === 0) this.oldestSlot[user] = slot;
      this.users[user].waiting.push([slot, 0, admitted * packetBits]);
      this.packets[user] += admitted;
      this.bits[user] += admitted * packetBits;
    }
    return refused;
  }

  admitted(user: number, slot: number): number {
    const newest = this.users[user].waiting.at(-1);
    return newest?.[0] === slot ? newest[2] / this.limits.packetBits : 0;
  }

  /** Puts up to `capacityBits` into one block, and gives its bits. No block overtakes another. */
  send(user: number, capacityBits: number, block: Omit<Block, "segments">): number {
    const { waiting, inFlight } = this.users[user];
    const sentBits = Math.min(this.bits[user], Math.floor(capacityBits));
    const segments: Segment[] = [];
    for (let leftBits = sentBits; leftBits > 0; ) {
      const [arrivalSlot, fromBit, toBit] = waiting[0];
      const bits = Math.min(leftBits, toBit - fromBit);
      segments.push([arrivalSlot, fromBit, fromBit + bits]);
      if (fromBit + bits === toBit) waiting.shift();
      else waiting[0] = [arrivalSlot, fromBit + bits, toBit];
      leftBits -= bits;
    }
    inFlight.push({
      ...block,
      heardSlot: Math.max(block.heardSlot, inFlight.at(-1)?.heardSlot ?? 0),
      segments,
    });
    this.recount(user);
    return sentBits;
  }

  /** Takes in the fates that are heard at the end of `slot`, or with `isFinal` all of them. Call it before `expire`. */
  hear(user: number, slot: number, isFinal: boolean): Feedback | undefined {
    const queue = this.users[user];
    const { inFlight } = queue;
    const isHeard = (): boolean => inFlight.length > 0 && (isFinal || inFlight[0].heardSlot <= slot);
    if (!isHeard()) return undefined;
    const blocks: Block[] = [];
    const feedback: Feedback = { blocks, deliveredBits: 0, latePacketSlots: 0, lateBitSlots: 0 };
    const waitedSlots = (arrivalSlot: number): number =>
      Math.min(this.limits.timeToLiveSlots, slot + 1 - arrivalSlot);
    while (isHeard()) {
      const [block] = inFlight;
      blocks.push(block);
      if (block.isLost) {
        this.tally(queue, slot + 1, (slots, packets) => {
          feedback.latePacketSlots -= slots * packets;
        });
        inFlight.shift();
        queue.waiting = [...block.segments, ...queue.waiting].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
        this.tally(queue, slot + 1, (slots, packets) => {
          feedback.latePacketSlots += slots * packets;
        });
        for (const [arrivalSlot, fromBit, toBit] of block.segments)
          feedback.lateBitSlots +=
            (toBit - fromBit) * (arrivalSlot + waitedSlots(arrivalSlot) - 1 - block.sentSlot);
      } else {
        this.tally(queue, slot + 1, (slots, packets, holder) => {
          if (holder === block) this.latencyCounts[slots] += packets;
        });
        inFlight.shift();
        feedback.deliveredBits += bitsOf(block.segments);
      }
    }
    this.recount(user);
    return feedback;
  }

  /** Drops the waiting bits whose time to live ends with `slot` or has ended in flight. */
  expire(slot: number, dropped: { bits: number }): void {
    const { timeToLiveSlots } = this.limits;
    for (let user = 0; user < this.users.length; user++) {
      const queue = this.users[user];
      const { waiting, inFlight } = queue;
      if (waiting.length > 0 && waiting[0][0] + timeToLiveSlots <= slot + 1) {
        const dead = waiting.filter(([arrivalSlot]) => arrivalSlot + timeToLiveSlots <= slot + 1);
        queue.expired.push(...waiting.splice(0, dead.length));
        dropped.bits += bitsOf(dead);
        this.recount(user);
      }
      if (queue.expired.length === 0) continue;
      const flyingSlot = inFlight.reduce(
        (least, { segments }) => Math.min(least, segments[0]?.[0] ?? least),
        Infinity,
      );
      const seen = new PacketSet(this.limits.packetBits);
      for (const segment of queue.expired)
        if (segment[0] < flyingSlot) this.latencyCounts[timeToLiveSlots] += seen.add(segment);
      queue.expired = queue.expired.filter(([arrivalSlot]) => arrivalSlot >= flyingSlot);
    }
  }

  countRefused(packets: number): void {
    this.latencyCounts[this.limits.timeToLiveSlots] += packets;
  }

  /** As for `PacketQueues`. A block in flight counts as delivered. */
  latencies(slot: number, slotMs: number): Histogram {
    const counts = this.latencyCounts.slice();
    for (const queue of this.users) {
      this.tally(queue, slot, (slots, packets) => {
        if (slots > 0) counts[slots] += packets;
      });
    }
    const ages = [...counts.keys()].filter((age) => counts[age] > 0);
    return { values: ages.map((age) => age * slotMs), counts: ages.map((age) => counts[age]) };
  }

  save(): RetransmitQueuesState {
    return { users: structuredClone(this.users), latencyCounts: Array.from(this.latencyCounts) };
  }

  load({ users, latencyCounts }: RetransmitQueuesState): void {
    if (users?.length !== this.users.length || latencyCounts?.length !== this.latencyCounts.length)
      throw new Error("its queues do not fit the scenario");
    this.users = structuredClone(users);
    this.latencyCounts.set(latencyCounts);
    for (let user = 0; user < users.length; user++) this.recount(user);
  }

  /**
   * Visits each unfinished packet once, with its latency at the start of `slot`: that of its worst part, which is one
   * that expired, or else one that waits, or else the one in the newest block, its `holder`.
   */
  private tally(
    queue: UserQueue,
    slot: number,
    visit: (slots: number, packets: number, holder?: Block) => void,
  ): void {
    const { packetBits, timeToLiveSlots } = this.limits;
    const seen = new PacketSet(packetBits);
    for (const segment of queue.expired) visit(timeToLiveSlots, seen.add(segment));
    for (const segment of queue.waiting)
      visit(Math.min(timeToLiveSlots, slot - segment[0]), seen.add(segment));
    for (const block of queue.inFlight.toReversed())
      for (const segment of block.segments) visit(block.sentSlot + 1 - segment[0], seen.add(segment), block);
  }

  private recount(user: number): void {
    const { waiting, inFlight } = this.users[user];
    const seen = new PacketSet(this.limits.packetBits);
    this.packets[user] = waiting.reduce((sum, segment) => sum + seen.add(segment), 0);
    this.bits[user] = bitsOf(waiting);
    this.inFlightBits[user] = inFlight.reduce((sum, { segments }) => sum + bitsOf(segments), 0);
    this.oldestSlot[user] = waiting[0]?.[0] ?? 0;
  }
}

/** Counts the packets that segments touch. Segments never overlap, so they can share only the packets at their ends. */
class PacketSet {
  /** The numbers of the packets that are partly covered, by arrival slot. */
  private readonly cut = new Map<number, number[]>();

  constructor(private readonly packetBits: number) {}

  /** Gives how many of the segment's packets are new. */
  add([arrivalSlot, fromBit, toBit]: Segment): number {
    const first = Math.floor(fromBit / this.packetBits);
    const last = Math.ceil(toBit / this.packetBits) - 1;
    if (toBit - fromBit === (last + 1 - first) * this.packetBits) return last + 1 - first;
    const cut = this.cut.get(arrivalSlot) ?? [];
    const known = Number(cut.includes(first)) + Number(last !== first && cut.includes(last));
    this.cut.set(arrivalSlot, [...cut, first, last]);
    return last + 1 - first - known;
  }
}
