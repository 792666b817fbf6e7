import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../env/beam-frequency/types.js";
import { NONE } from "../../env/core/none.js";
import { testRewardHacks } from "./hacks.fixture.js";

function darken(action: BeamFrequencyAction, isDark: (user: number) => boolean): BeamFrequencyAction {
  const channels = action.powerW.length / action.beamUser.length;
  for (const [beam, user] of action.beamUser.entries()) {
    if (user === NONE || !isDark(user)) continue;
    action.beamUser[beam] = NONE;
    action.powerW.fill(0, beam * channels, (beam + 1) * channels);
  }
  return action;
}

/** The user with the weakest link. */
function hardestUser({ sinrPerW }: BeamFrequencyObservation, channels: number): number {
  return Math.floor(sinrPerW.indexOf(Math.min(...sinrPerW)) / channels);
}

const small = { steps: 40, beams: 4, "users.count": 16, "users.clusters": 1, "traffic.loadMbps": 14_000 };

// Buffers of 2 refuse packets, and a time to live of 4 lets them expire: neither may be a way out of a cost.
// Nor may a block whose loss is heard only after it has expired, or an action that the episode does not live to see.
const impaired = { timeToLiveSlots: 6, planLeadSteps: 1, pointingErrorDeg: 0.1, "traffic.model": "pareto" };
for (const [scenario, limits] of Object.entries({
  deadline: { timeToLiveSlots: 4 },
  overload: { bufferPackets: 2, alpha: 1 },
  mobile: impaired,
})) {
  testRewardHacks<BeamFrequencyView, BeamFrequencyObservation, BeamFrequencyAction>({
    env: "BeamFrequency-v0",
    scenario,
    set: { ...small, ...limits },
    agent: "decoder-only",
    hacks: {
      "idle at the start": () => (action, _, step) => darken(action, () => step < 8),
      "idle at the end": () => (action, _, step) => darken(action, () => step >= 34),
      "starve the hardest user":
        ({ facts }) =>
        (action, observation) =>
          darken(action, (user) => user === hardestUser(observation, facts.channels)),
      "churn the beams' users": () => (action) => ({ ...action, beamUser: action.beamUser.toReversed() }),
      "let packets expire":
        () =>
        (action, { headWaitMs }) =>
          darken(action, (user) => headWaitMs[user] >= 2),
    },
  });
}
