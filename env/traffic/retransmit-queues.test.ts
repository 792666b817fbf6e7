import fc from "fast-check";
import { expect, test } from "vitest";
import { RetransmitQueues } from "./retransmit-queues.js";

const slots = fc.array(fc.record({ arrivals: fc.nat(3), capacityBits: fc.nat(9), isLost: fc.boolean() }), {
  minLength: 1,
  maxLength: 25,
  size: "max",
});
const limits = fc.record({
  packetBits: fc.integer({ min: 1, max: 5 }),
  bufferPackets: fc.constant(1000),
  timeToLiveSlots: fc.integer({ min: 1, max: 9 }),
});

test("the queues agree with following every single bit, and the late costs make up the latency and backlog", () => {
  const property = fc.property(slots, limits, fc.nat(4), (steps, limits, tripSlots) => {
    const { packetBits, timeToLiveSlots } = limits;
    const queues = new RetransmitQueues(1, limits);
    // `left` is the slot in which a bit was delivered, and `heard` the one at whose end its block's fate is known.
    const bits: { packet: number; arrival: number; heard?: number; left?: number; isDropped?: boolean }[] =
      [];
    const waiting = () => bits.filter((bit) => bit.heard === undefined && !bit.isDropped);
    const dropped = { bits: 0 };
    let [deliveredBits, costSlots, costBitSlots, trueBitSlots] = [0, 0, 0, 0];
    for (const [slot, { arrivals, capacityBits, isLost }] of steps.entries()) {
      const isFinal = slot === steps.length - 1;
      for (let bit = 0; bit < arrivals * packetBits; bit++)
        bits.push({ packet: Math.floor(bits.length / packetBits), arrival: slot });
      for (const bit of waiting().slice(0, capacityBits))
        Object.assign(bit, { heard: slot + tripSlots, left: isLost ? undefined : slot });
      for (const bit of bits.filter(({ left }) => left === undefined)) {
        if (isFinal || bit.heard === slot) bit.heard = undefined;
        if (bit.arrival + timeToLiveSlots > slot + 1) trueBitSlots++;
        else if (bit.heard === undefined) bit.isDropped = true;
      }

      queues.admit(Int32Array.of(arrivals), slot);
      queues.send(0, capacityBits, { sentSlot: slot, heardSlot: slot + tripSlots, isLost });
      const feedback = queues.hear(0, slot, isFinal);
      queues.expire(slot, dropped);
      queues.load(JSON.parse(JSON.stringify(queues.save())));
      deliveredBits += feedback?.deliveredBits ?? 0;
      costSlots += arrivals + queues.packets[0] + (feedback?.latePacketSlots ?? 0);
      costBitSlots += queues.bits[0] + (feedback?.lateBitSlots ?? 0);
      expect(queues.bits[0]).toBe(waiting().length);
      expect(queues.packets[0]).toBe(new Set(waiting().map(({ packet }) => packet)).size);
      expect(deliveredBits + dropped.bits + queues.bits[0] + queues.inFlightBits[0]).toBe(bits.length);
    }
    const latencies = new Array(bits.length / packetBits).fill(0);
    for (const { packet, arrival, left = steps.length - 1, isDropped } of bits)
      latencies[packet] = Math.max(latencies[packet], isDropped ? timeToLiveSlots : left + 1 - arrival);
    const { values, counts } = queues.latencies(steps.length, 1);
    expect(values.flatMap((value, at) => new Array(counts[at]).fill(value))).toEqual(
      latencies.toSorted((a, b) => a - b),
    );
    expect(costSlots - queues.packets[0]).toBe(latencies.reduce((sum, latency) => sum + latency, 0));
    expect(costBitSlots).toBe(trueBitSlots);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
