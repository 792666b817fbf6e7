import { smallPartOf } from "../../env/beam-constellation/small.fixture.js";
import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../env/beam-constellation/types.js";
import { testRewardHacks } from "./hacks.fixture.js";

function darken(action: ConstellationAction, isDark: (grant: number) => boolean): ConstellationAction {
  return { ...action, share: action.share.map((share, grant) => (isDark(grant) ? 0 : share)) };
}

testRewardHacks<ConstellationView, ConstellationObservation, ConstellationAction>({
  env: "BeamConstellation-v0",
  scenario: "britain",
  set: {
    ...smallPartOf("britain"),
    steps: 8,
    "cells.resolution": 4,
    "area.radiusKm": 120,
    "traffic.loadMbps": 20_000,
  },
  agent: "decoder-only",
  hacks: {
    "idle at the start": () => (action, _, step) => darken(action, () => step < 2),
    "idle at the end": () => (action, _, step) => darken(action, () => step >= 6),
    "starve the hardest cell":
      ({ facts }) =>
      (action, { demandMbps }) => {
        const hardest = demandMbps.indexOf(Math.max(...demandMbps));
        return darken(action, (grant) => Math.floor(grant / facts.channels) === hardest);
      },
    "churn the satellites": () => (action, _, step) => ({
      ...action,
      link: action.link.map((link) => (link < 0 ? link : link ^ (step % 2))),
    }),
  },
});
