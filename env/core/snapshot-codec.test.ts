import { describe, expect, it } from "vitest";
import { Random } from "./random.js";
import { loadParts, saveParts } from "./snapshot-codec.js";

const partsOf = (seed: number) => ({
  queue: Float64Array.of(seed, 0.1),
  totals: { sent: seed, counts: [seed, 2, 3] },
  random: new Random(seed, "traffic"),
});

describe("the snapshot codec", () => {
  it("carries arrays, numbers and random streams through JSON, in place", () => {
    const [source, target] = [partsOf(1), partsOf(2)];
    const { queue } = target;
    loadParts(target, JSON.parse(JSON.stringify(saveParts(source))));
    expect([...queue]).toEqual([1, 0.1]);
    expect(target.totals).toEqual({ sent: 1, counts: [1, 2, 3] });
    expect(target.random.next()).toBe(source.random.next());
  });

  it.each([
    [{ queue: [1] }, "its queue must be 2 numbers"],
    [{ queue: [1, null] }, "its queue must be 2 numbers"],
    [{ totals: { sent: "1", counts: [1, 2, 3] } }, "its sent must be a number"],
    [{ random: undefined }, "its random is missing"],
  ])("names the part that does not fit: %j", (damage, message) => {
    expect(() => loadParts(partsOf(1), { ...saveParts(partsOf(1)), ...damage } as never)).toThrow(message);
  });
});
