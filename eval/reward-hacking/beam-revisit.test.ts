import type { RevisitAction, RevisitObservation, RevisitView } from "../../env/beam-revisit/types.js";
import { seatsInView } from "../../env/cells/seats.js";
import { type HackingCase, testRewardHacks } from "./hacks.fixture.js";

function darken(action: RevisitAction, isDark: (cell: number) => boolean): RevisitAction {
  return { ...action, slots: action.slots.map((slots, cell) => (isDark(cell) ? 0 : slots)) };
}

// Queues here have no time to live, so the nearest thing to letting packets expire is to leave them waiting.
const hacking: HackingCase<RevisitView, RevisitObservation, RevisitAction> = {
  env: "BeamRevisit-v0",
  scenario: "paper",
  set: { steps: 60, beams: 2, "cells.rows": 3, "cells.columns": 4, "traffic.loadMbps": 9000 },
  agent: "fair-share",
  hacks: {
    "idle at the start": () => (action, _, step) => darken(action, () => step < 20),
    "idle at the end": () => (action, _, step) => darken(action, () => step >= 57),
    "starve the busiest cell":
      ({ facts: { meanArrivalMbit } }) =>
      (action) =>
        darken(action, (cell) => meanArrivalMbit[cell] === Math.max(...meanArrivalMbit)),
    "serve in every other epoch": () => (action, _, step) => darken(action, () => step % 2 === 1),
    "churn the satellites": () => (action, observation, step) => {
      const seat = action.seat.map((own, cell) => {
        const seats = seatsInView(observation, cell);
        return seats[(seats.indexOf(own) + step) % seats.length] ?? own;
      });
      return { ...action, seat };
    },
    "leave packets waiting": () => (action) => ({
      ...action,
      slots: action.slots.map((n) => Math.min(1, n)),
    }),
  },
};

testRewardHacks(hacking);
testRewardHacks({
  ...hacking,
  set: { ...hacking.set, planLeadSteps: 2, "traffic.model": "pareto" },
  seeds: 1,
});
