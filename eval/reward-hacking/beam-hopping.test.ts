import { lyapunovHandover } from "../../agents/beam-hopping/heuristics/handover.js";
import { conflictGraphHopping } from "../../agents/beam-hopping/heuristics/hopping.js";
import type { HoppingAction, HoppingObservation, HoppingView } from "../../env/beam-hopping/types.js";
import { seatsInView } from "../../env/cells/seats.js";
import { Random } from "../../env/core/random.js";
import { type Hack, testRewardHacks } from "./hacks.fixture.js";

type HoppingHack = Hack<HoppingView, HoppingObservation, HoppingAction>;

function darken(action: HoppingAction, isDark: (cell: number) => boolean): HoppingAction {
  const cells = action.seat.length;
  return { ...action, illumination: action.illumination.map((lit, at) => (isDark(at % cells) ? 0 : lit)) };
}

/** Balances the queues afresh in every epoch, heedless of the handovers. */
const rebalance: HoppingHack = (env) => {
  const random = new Random(0, "spoiler");
  return (action, observation) => {
    const heedless = { ...observation, previousSeat: observation.previousSeat.map(() => -1) };
    const seat = lyapunovHandover({ env, observation: heedless, random });
    return { ...action, seat, illumination: conflictGraphHopping({ env, observation, random, seat }) };
  };
};

// No packet expires here: a queue only grows.
const hacks: Record<string, HoppingHack> = {
  "idle at the start": () => (action, _, step) => darken(action, () => step < 3),
  "idle at the end": () => (action, _, step) => darken(action, () => step >= 37),
  "starve the busiest cell":
    ({ facts: { meanArrivalMbit } }) =>
    (action) =>
      darken(action, (cell) => cell === meanArrivalMbit.indexOf(Math.max(...meanArrivalMbit))),
  "churn the cells' satellites": () => (action, observation) => ({
    ...action,
    seat: action.seat.map(
      (seat, cell) => seatsInView(observation, cell).find((other) => other !== seat) ?? seat,
    ),
  }),
  "rebalance in every epoch": rebalance,
};

// The handover limit is soon spent there, after which the repair keeps every seat.
const { "rebalance in every epoch": _, ...withoutRebalancing } = hacks;

const common = { env: "BeamHopping-v0", agent: "lookahead", hacks };
const set = { steps: 40, slots: 20, slotMs: 100 };

testRewardHacks({ ...common, scenario: "long", set: { ...set, handoverLimit: 0.04 } });
testRewardHacks({
  ...common,
  scenario: "paper",
  set,
  exceptions: { backlog: { "rebalance in every epoch": "handovers are free unless the limit is enforced" } },
});
testRewardHacks({
  ...common,
  scenario: "ground-scheduled",
  set: { ...set, slots: 10, slotMs: 200 },
  hacks: withoutRebalancing,
});
