import type { Histogram } from "../core/types.js";

export interface QueueLimits {
  packetBits: number;
  /** For each user. */
  bufferPackets: number;
  timeToLiveSlots: number;
}

export interface PacketQueuesState {
  /** Triples of user, arrival slot and packet count, oldest first for each user. */
  batches: number[];
  /** [users] */
  bits: number[];
  /** [timeToLiveSlots + 1] */
  latencyCounts: number[];
}

/** A finite FIFO buffer of equal packets for each user. Bits are whole numbers, so none is lost to rounding. */
export class PacketQueues {
  /** [users] a packet that is partly sent counts as one. */
  readonly packets: Int32Array;
  /** [users] */
  readonly bits: Float64Array;
  /** [users] the arrival slot of the packet at the head, if there is one. */
  readonly oldestSlot: Int32Array;
  /** [users, timeToLiveSlots] a ring of queued packets by arrival slot. */
  private readonly ring: Int32Array;
  /** [timeToLiveSlots + 1] packets that have left, by latency in slots. */
  private readonly latencyCounts: Float64Array;

  constructor(
    users: number,
    private readonly limits: QueueLimits,
  ) {
    this.packets = new Int32Array(users);
    this.bits = new Float64Array(users);
    this.oldestSlot = new Int32Array(users);
    this.ring = new Int32Array(users * limits.timeToLiveSlots);
    this.latencyCounts = new Float64Array(limits.timeToLiveSlots + 1);
  }

  clear(): void {
    for (const values of [this.packets, this.bits, this.oldestSlot, this.ring, this.latencyCounts])
      values.fill(0);
  }

  /** Queues what fits of `arrivals` [users] at the start of `slot`, and gives how many packets did not fit. */
  admit(arrivals: Int32Array, slot: number): number {
    const { packetBits, bufferPackets, timeToLiveSlots } = this.limits;
    const { packets, bits, oldestSlot, ring } = this;
    const column = slot % timeToLiveSlots;
    let refused = 0;
    for (let user = 0; user < arrivals.length; user++) {
      if (arrivals[user] === 0) continue;
      const admitted = Math.min(arrivals[user], bufferPackets - packets[user]);
      refused += arrivals[user] - admitted;
      if (packets[user] === 0) oldestSlot[user] = slot;
      ring[user * timeToLiveSlots + column] = admitted;
      packets[user] += admitted;
      bits[user] += admitted * packetBits;
    }
    return refused;
  }

  /** How many of a user's arrivals at the start of `slot` were queued. Ask before that slot is served. */
  admitted(user: number, slot: number): number {
    const { timeToLiveSlots } = this.limits;
    return this.ring[user * timeToLiveSlots + (slot % timeToLiveSlots)];
  }

  /** Sends up to `capacityBits` during `slot`, and gives the bits sent. */
  serve(user: number, capacityBits: number, slot: number): number {
    const sentBits = Math.min(this.bits[user], Math.floor(capacityBits));
    this.bits[user] -= sentBits;
    let completed = this.packets[user] - Math.ceil(this.bits[user] / this.limits.packetBits);
    while (completed > 0) completed -= this.popOldest(user, completed, slot);
    return sentBits;
  }

  /** Drops the packets whose time to live ends with `slot`, and adds them to `dropped`. */
  expire(slot: number, dropped: { packets: number; bits: number }): void {
    const dyingSlot = slot + 1 - this.limits.timeToLiveSlots;
    const { packets, bits, oldestSlot } = this;
    for (let user = 0; user < packets.length; user++) {
      if (oldestSlot[user] !== dyingSlot || packets[user] === 0) continue;
      dropped.packets += this.popOldest(user, packets[user], slot);
      const leftBits = packets[user] * this.limits.packetBits;
      dropped.bits += bits[user] - leftBits;
      bits[user] = leftBits;
    }
  }

  /** Counts packets that found the buffer full at their time to live, like all dropped ones. */
  countRefused(packets: number): void {
    this.latencyCounts[this.limits.timeToLiveSlots] += packets;
  }

  /** The latency of every packet that arrived before `slot`. One still queued counts at its age. */
  latencies(slot: number, slotMs: number): Histogram {
    const counts = this.latencyCounts.slice();
    this.forEachBatch((_, arrivalSlot, packets) => {
      if (arrivalSlot < slot) counts[slot - arrivalSlot] += packets;
    });
    const ages = [...counts.keys()].filter((age) => counts[age] > 0);
    return { values: ages.map((age) => age * slotMs), counts: ages.map((age) => counts[age]) };
  }

  save(): PacketQueuesState {
    const batches: number[] = [];
    this.forEachBatch((user, arrivalSlot, packets) => batches.push(user, arrivalSlot, packets));
    return { batches, bits: Array.from(this.bits), latencyCounts: Array.from(this.latencyCounts) };
  }

  load({ batches, bits, latencyCounts }: PacketQueuesState): void {
    const { timeToLiveSlots, packetBits } = this.limits;
    this.clear();
    for (let index = 0; index < batches.length; index += 3) {
      const user = batches[index];
      if (this.packets[user] === 0) this.oldestSlot[user] = batches[index + 1];
      this.ring[user * timeToLiveSlots + (batches[index + 1] % timeToLiveSlots)] = batches[index + 2];
      this.packets[user] += batches[index + 2];
    }
    this.bits.set(bits);
    this.latencyCounts.set(latencyCounts);
    if (this.packets.some((packets, user) => packets !== Math.ceil(bits[user] / packetBits))) {
      throw new Error("its queues' packets and bits disagree");
    }
  }

  private forEachBatch(visit: (user: number, arrivalSlot: number, packets: number) => void): void {
    const { timeToLiveSlots } = this.limits;
    for (let user = 0; user < this.packets.length; user++) {
      for (let slot = this.oldestSlot[user], left = this.packets[user]; left > 0; slot++) {
        const packets = this.ring[user * timeToLiveSlots + (slot % timeToLiveSlots)];
        if (packets > 0) visit(user, slot, packets);
        left -= packets;
      }
    }
  }

  /** Removes at most `most` packets of the oldest batch at the end of `slot`, and gives how many. */
  private popOldest(user: number, most: number, slot: number): number {
    const { timeToLiveSlots } = this.limits;
    const row = user * timeToLiveSlots;
    let oldest = this.oldestSlot[user];
    const cell = row + (oldest % timeToLiveSlots);
    const popped = Math.min(most, this.ring[cell]);
    this.ring[cell] -= popped;
    this.packets[user] -= popped;
    this.latencyCounts[slot + 1 - oldest] += popped;
    if (this.packets[user] > 0) while (this.ring[row + (oldest % timeToLiveSlots)] === 0) oldest++;
    this.oldestSlot[user] = oldest;
    return popped;
  }
}
