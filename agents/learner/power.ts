import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../env/beam-frequency/types.js";
import { NONE } from "../../env/core/none.js";
import { Box } from "../../env/core/spaces.js";
import type { ActionInput, Env } from "../../env/core/types.js";
import { InputError } from "../../runtime/errors.js";
import { PowerSolver } from "../beam-frequency/solve-power.js";
import { innermost, ownObservation } from "./innermost.js";

const solvers = new WeakMap<Env, PowerSolver>();

/** The BeamFrequency environment beneath `env`'s wrappers. `what` needs it. */
export function frequencyOf(env: Env, what: string): Env & BeamFrequencyView {
  if (!env?.id?.startsWith("BeamFrequency-"))
    throw new InputError(`${what} needs the users and channels of BeamFrequency-v0, not ${env?.id}.`);
  return innermost(env) as Env & BeamFrequencyView;
}

export function powerSolverOf(base: Env & BeamFrequencyView): PowerSolver {
  const solver = solvers.get(base) ?? new PowerSolver(base);
  solvers.set(base, solver);
  return solver;
}

/**
 * BeamFrequency's built-in power step: a feasible action for the present slot. `beamUser` [beams] has each beam's
 * user, or -1. `channelMask` [beams, channels] is 1 where a beam may have power; by default, everywhere.
 */
export function solvePower(
  env: Env,
  beamUser: ArrayLike<number>,
  channelMask?: ActionInput<Uint8Array>,
): BeamFrequencyAction {
  const base = frequencyOf(env, "solvePower");
  const { users, beams, beamsPerSatellite, channels } = base.facts;
  const aims = new Box("int32", [beams], NONE, users - 1).parse(beamUser, "beamUser");
  const masks = new Box("uint8", [beams, channels], 0, 1);
  const mask = channelMask === undefined ? masks.zeros().fill(1) : masks.parse(channelMask, "channelMask");
  const observation = ownObservation(base) as BeamFrequencyObservation;
  for (const [beam, user] of aims.entries()) {
    if (user === NONE) continue;
    const satellite = Math.floor(beam / beamsPerSatellite);
    if (observation.userSatellite[user] !== satellite)
      throw new InputError(`beamUser[${beam}] is ${user}, who is not attached to satellite ${satellite}.`);
    if (aims.indexOf(user) < beam)
      throw new InputError(`beamUser[${beam}] is ${user}, who has beam ${aims.indexOf(user)} already.`);
  }
  return powerSolverOf(base).solve(observation, aims, mask);
}
