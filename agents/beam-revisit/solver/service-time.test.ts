import { expect, test } from "vitest";
import { beamRevisit } from "../../../env/beam-revisit/definition.js";
import { seatsInView } from "../../../env/cells/seats.js";
import { instantiate } from "../../../env/core/registry.js";
import { Plan, runMask } from "./plan.js";
import { shiftBoundaries } from "./service-time.js";

test.each([
  ["gives the first cell what empties its queue", { needs: [10.5, 2], v: 1, idleSlots: 0 }, 11],
  ["favours the longer queue when both cannot be emptied", { needs: [3, 30], v: 1, idleSlots: 0 }, 1],
  ["prefers an early start when V is large", { needs: [10.5, 2], v: 100, idleSlots: 0 }, 1],
  ["keeps the second cell within the revisit limit", { needs: [10.5, 2], v: 1, idleSlots: 42 }, 8],
])("a boundary between two runs %s", (_, { needs, v, idleSlots }, boundary) => {
  const env = instantiate(beamRevisit, { set: { "cells.rows": 1, "cells.columns": 2, "objective.v": v } });
  const { observation } = env.reset({ seed: 0 });
  observation.backlogMbit.set(needs.map((slots) => slots * env.facts.nominalSlotMbit));
  observation.idleSlots[1] = idleSlots;
  const plan = new Plan(env);
  plan.open(observation);
  const [seat] = seatsInView(plan.observation, 0).filter((shared) =>
    seatsInView(plan.observation, 1).includes(shared),
  );
  plan.assign([seat, seat]);
  plan.place(0, 0, runMask(0, 5));
  plan.place(1, 0, runMask(5, 10));
  shiftBoundaries(plan);
  expect([...plan.run]).toEqual([runMask(0, boundary), runMask(boundary, 15 - boundary)]);
});
