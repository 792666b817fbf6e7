import { expect, test } from "vitest";
import { emptyAction } from "../../../env/beam-revisit/constraints.js";
import { beamRevisit } from "../../../env/beam-revisit/definition.js";
import { mostLitBeams } from "../../../env/beam-revisit/model/floor.js";
import { breaches } from "../../../env/beam-revisit/oracle.fixture.js";
import { seatsInView } from "../../../env/cells/seats.js";
import { Random } from "../../../env/core/random.js";
import { instantiate } from "../../../env/core/registry.js";
import { Exposure } from "./exposure.js";
import { Plan } from "./plan.js";
import { SeatLoads } from "./seat-loads.js";

test("exposure follows moves and new skies, and counts the conflicts that the angles give", () => {
  const env = instantiate(beamRevisit, { set: { "cells.rows": 2, "cells.spacingKm": 25 } });
  const random = new Random(0, "moves");
  const plan = new Plan(env);
  const exposure = new Exposure(plan);
  const { cells, seats } = plan;
  for (const seed of [0, 0, 1]) {
    const { observation } = env.reset({ seed });
    plan.open(observation);
    const chosen = plan.seat.map((_, cell) => random.pick([-1, ...seatsInView(plan.observation, cell)]));
    for (const [cell, seat] of chosen.entries()) exposure.set(cell, seat);
    const expected = new Int32Array(cells * seats * seats);
    for (let cell = 0; cell < cells; cell++) {
      for (const seat of seatsInView(plan.observation, cell)) {
        for (const [other, otherSeat] of chosen.entries()) {
          if (other === cell || otherSeat < 0) continue;
          const pair = emptyAction(cells);
          [pair.seat[cell], pair.seat[other], pair.slots[cell], pair.slots[other]] = [seat, otherSeat, 1, 1];
          if (breaches(env, observation, pair).includes("interference"))
            expected[(cell * seats + seat) * seats + otherSeat]++;
        }
      }
    }
    expect(expected.some(Boolean)).toBe(true);
    expect(exposure.counts).toEqual(expected);
  }
});

test("a handover promises a beam exactly when the matching of cells to beams can grow", () => {
  const env = instantiate(beamRevisit, { set: { "cells.rows": 4, "cells.spacingKm": 100 } });
  const random = new Random(0, "seats");
  const plan = new Plan(env);
  const loads = new SeatLoads(plan);
  const kinds = new Set<string>();
  for (let seed = 0; seed < 20; seed++) {
    const { observation } = env.reset({ seed });
    plan.open(observation);
    const most = mostLitBeams(observation.elevationDeg, plan.seats, plan.beams);
    observation.servingSeat.set(
      plan.seat.map((_, cell) => random.pick(seatsInView(plan.observation, cell)) ?? -1),
    );
    for (let moves = 0, isDone = false; !isDone; moves++) {
      expect(moves).toBeLessThan(50);
      loads.open();
      let best = { cell: -1, seat: -1, gain: 0 };
      loads.forEachHandover((cell, seat) => {
        const gain = loads.beamsGained(cell, seat);
        if (gain > best.gain) best = { cell, seat, gain };
      });
      const lit = loads.cellCounts.reduce((sum, count) => sum + Math.min(plan.beams, count), 0);
      isDone = best.gain === 0;
      expect(isDone).toBe(lit === most);
      kinds.add(isDone ? "none" : best.gain === 1 ? "direct" : "chain");
      if (!isDone) observation.servingSeat[best.cell] = best.seat;
    }
  }
  expect([...kinds].sort()).toEqual(["chain", "direct", "none"]);
});
