import { make } from "../env/make.js";
import { atLeast, atMost, type Measurement } from "./measure.js";
import { runPython } from "./python.js";
import { FREQUENCY_ID, recordActions, stepUs } from "./replay.js";

/** Even fading and no neighbours, so that the twin can work out every gain from positions alone. */
const COMPARABLE = { "fading.logSigma": 0, neighbourSatellites: 0, steps: 100 };

export async function benchNumpy(): Promise<Measurement[]> {
  const actions = await recordActions(COMPARABLE);
  const env = make(FREQUENCY_ID, { set: COMPARABLE });
  const { observation } = env.reset({ seed: 0 });
  const ourRatesBps = actions.flatMap((action) => {
    env.step(action);
    return (env.snapshot().state as { latest: { rateBps: number[] } }).latest.rateBps;
  });
  const input = JSON.stringify({ scenario: env.scenario, observation, actions }, (_, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
  const twin = runPython<{ stepUs: number; ratesBps: number[] }>("numpy_step.py", input);
  const errors = ourRatesBps.map((ours, index) => Math.abs(ours - twin.ratesBps[index]) / (ours || 1));
  return [
    { what: "The step in vectorised NumPy", measured: twin.stepUs, unit: "µs" },
    atLeast("NumPy's time over ours", twin.stepUs / (await stepUs({})), "×", 5),
    atMost("Largest difference in a beam's rate", Math.max(...errors), "relative", 1e-6),
  ];
}
