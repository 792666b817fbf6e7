import { expect, test } from "vitest";
import { runHopping, sameSatellites } from "./beam-hopping-runs.js";

const set = { slots: 10, slotMs: 400, handoverLimit: 0.08 };

test("queues that nothing serves grow by the whole load, and light ones not at all", async () => {
  const growthWith = async (more: object) =>
    (await runHopping("", { scenario: "long", seeds: 2, epochs: 20, set: { ...set, ...more } })).episodes.map(
      ({ growthPercent }) => Math.abs(Math.round(growthPercent)),
    );
  expect(await growthWith({ "area.centre": { latDeg: 90, lonDeg: 0 } })).toEqual([100, 100]);
  expect(await growthWith({ slots: 40, slotMs: 25, "traffic.loadMbps": 2000 })).toEqual([0, 0]);
});

test("the same satellites serve under either hopping rule", async () => {
  const seatsWith = async (hopping: "greedy" | "conflict-graph") => {
    const seats: string[] = [];
    const handover: typeof sameSatellites = (input) => {
      const seat = sameSatellites(input);
      seats.push(Array.from(seat).join());
      return seat;
    };
    const { metrics } = await runHopping(
      "",
      { scenario: "wide-beams", seeds: 1, epochs: 60, set },
      { handover, hopping },
    );
    return { seats, backlogMbit: metrics.backlogMbit };
  };
  const [greedy, paper] = [await seatsWith("greedy"), await seatsWith("conflict-graph")];
  expect(greedy.seats).toEqual(paper.seats);
  expect(new Set(paper.seats).size).toBeGreaterThan(2);
  expect(greedy.backlogMbit).not.toBe(paper.backlogMbit);
});
