// The built-in power step, for a graph of users and channels that somebody else has chosen.
import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../env/beam-frequency/types.js";
import { NONE } from "../../env/core/none.js";
import { Allocation } from "./solver/allocation.js";
import { Incumbent } from "./solver/incumbent.js";
import { PowerControl } from "./solver/power.js";
import { Slot } from "./solver/slot.js";
import { tunedWeighting, type Weighting } from "./solver/weighting.js";

// Tuned on validation seeds.
const FIRST_SWEEPS = 16;
const SWEEPS_PER_GOAL = 3;

/** Dual decomposition at the weights of `decoder-only`. It lights no edge that it was not given. */
export class PowerSolver {
  private readonly allocation: Allocation;
  private readonly power: PowerControl;
  private readonly best: Incumbent;
  private readonly weighting: Weighting;

  constructor(env: BeamFrequencyView) {
    this.allocation = new Allocation(new Slot(env));
    this.power = new PowerControl(this.allocation);
    this.best = new Incumbent(this.power);
    this.weighting = tunedWeighting(env);
  }

  /** `beamUser` [beams] has each user once at most, on a beam of its own satellite. `channelMask` is [beams, channels]. */
  solve(
    observation: BeamFrequencyObservation,
    beamUser: Int32Array,
    channelMask: ArrayLike<number>,
  ): BeamFrequencyAction {
    const { allocation, power, best } = this;
    const { slot, beams, channels, edges } = allocation;
    slot.open(observation, this.weighting);
    slot.favourCrowds();
    allocation.clear();
    for (const [beam, user] of beamUser.entries()) {
      if (user === NONE || slot.queueNats[user] === 0) continue;
      allocation.assign(beam, user);
      for (let channel = 0; channel < channels; channel++)
        edges[channel * beams + beam] = channelMask[beam * channels + channel];
      if (!edges.some((edge, cell) => edge && cell % beams === beam)) allocation.assign(beam, NONE);
    }
    if (edges.includes(1)) {
      power.start();
      best.take(power.settle(FIRST_SWEEPS));
      this.raiseGoals();
    }
    return { ...allocation.toAction(), beamUser: beamUser.slice() };
  }

  /** For each backlogged beam, tries raising its target by one packet. Unlike `LocalSearch`, it opens no channel. */
  private raiseGoals(): void {
    const { allocation, power, best } = this;
    for (const beam of allocation.activeBeams()) {
      if (!power.leavesBacklog(beam)) continue;
      power.aimHigher(beam);
      best.consider(power.settle(SWEEPS_PER_GOAL));
    }
  }
}
