import { alphaUtility } from "../../../env/beam-direction/reward.js";
import type { DirectionObservation, DirectionView } from "../../../env/beam-direction/types.js";
import type { Env } from "../../../env/core/types.js";
import { createRateModel } from "../../../env/scenario/physics-fields.js";

/**
 * Every user has its full number of subchannels in every slot, from a beam of full power aimed straight at it. It
 * relaxes interference, which is what limits a crowd, so it is loose.
 */
export function mostAlphaUtility(env: Env, seed: number): number {
  const { scenario, facts } = env as unknown as DirectionView;
  const { efficiency } = createRateModel(scenario.rateModel);
  const held = Math.min(scenario.spectrum.maxPerUser, facts.subchannels);
  const idle = {
    centre: new Int32Array(facts.beams).fill(-1),
    subchannels: new Uint8Array(facts.users * facts.subchannels),
    powerW: new Float64Array(facts.beams),
  };
  const mbit = new Float64Array(facts.users);
  let now = env.reset({ seed }).observation as DirectionObservation;
  for (let slot = 0; slot < scenario.steps; slot++) {
    for (let user = 0; user < facts.users; user++) {
      let snrPerW = 0;
      for (let link = user; link < now.visible.length; link += facts.users)
        snrPerW = Math.max(snrPerW, now.visible[link] * now.peakSnrPerW[link]);
      mbit[user] += held * facts.mbitPerEfficiency * efficiency(snrPerW * scenario.satellites.maxBeamPowerW);
    }
    now = env.step(idle).observation as DirectionObservation;
  }
  return mbit.reduce((sum, own) => sum + alphaUtility(scenario.alpha, own), 0);
}
