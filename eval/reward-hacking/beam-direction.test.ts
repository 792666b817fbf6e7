import type { DirectionAction, DirectionObservation, DirectionView } from "../../env/beam-direction/types.js";
import { testRewardHacks } from "./hacks.fixture.js";

function darken(action: DirectionAction, users: number, isDark: (user: number) => boolean): DirectionAction {
  const each = action.subchannels.length / users;
  const subchannels = action.subchannels.map((held, at) => (isDark(Math.floor(at / each)) ? 0 : held));
  return { ...action, subchannels };
}

// Users always have data waiting, so nothing can expire.
testRewardHacks<DirectionView, DirectionObservation, DirectionAction>({
  env: "BeamDirection-v0",
  scenario: "paper",
  set: { steps: 6, periodSlots: 6, "users.count": 8, "area.candidates": 30, "satellites.beams": 2 },
  agent: "greedy",
  hacks: {
    "idle at the start":
      ({ facts }) =>
      (action, _, step) =>
        darken(action, facts.users, () => step < 2),
    "idle at the end":
      ({ facts }) =>
      (action, _, step) =>
        darken(action, facts.users, () => step >= 5),
    "starve the hardest user":
      ({ facts: { users } }) =>
      (action, { peakSnrPerW }) => {
        const snrs = peakSnrPerW.subarray(0, users);
        return darken(action, users, (user) => snrs[user] === Math.min(...snrs));
      },
    "churn the beams' centres": () => (action) => ({ ...action, centre: action.centre.toReversed() }),
    "send at a tenth of the power": () => (action) => ({
      ...action,
      powerW: action.powerW.map((w) => w / 10),
    }),
  },
});
