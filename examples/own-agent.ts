// Steps BeamFrequency-v0 with an agent of its own: npx tsx examples/own-agent.ts
import { type BeamFrequencyAction, type BeamFrequencyObservation, make } from "leo-beam-gym/env";

const env = make("BeamFrequency-v0", { scenario: "hotspots" });
const { beams, channels, powerBudgetW, powerCapW } = env.facts;

/** Gives each of the longest queues a beam and one channel. The environment repairs what breaks a limit. */
function act({ queueBits }: BeamFrequencyObservation): BeamFrequencyAction {
  const longestFirst = [...queueBits.keys()].sort((a, b) => queueBits[b] - queueBits[a]);
  const powerW = new Float64Array(beams * channels);
  for (let beam = 0; beam < beams; beam++) {
    powerW[beam * channels + (beam % channels)] = Math.min(powerCapW, powerBudgetW / beams);
  }
  return { beamUser: Int32Array.from(longestFirst.slice(0, beams)), powerW };
}

let { observation } = env.reset({ seed: 7 });
let violations = 0;
for (let ended = false; !ended; ) {
  const step = env.step(act(observation));
  observation = step.observation;
  violations += step.info.violations;
  ended = step.terminated || step.truncated;
}
console.log({ ...env.metrics(), violations });
