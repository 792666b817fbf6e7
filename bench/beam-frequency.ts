import { Random } from "../env/core/random.js";
import { make } from "../env/make.js";
import { play } from "./costs.js";
import { atLeast, atMost, type Measurement, median, medianMs } from "./measure.js";
import { FREQUENCY_ID, stepUs } from "./replay.js";

const [BEAMS, CHANNELS] = [16, 8];
/** What a public beam-hopping environment made at the small size, on this class of machine. */
const PUBLIC_STEPS_PER_S = 1400;
const SMALL = { "users.count": 19, beams: 4, "band.channels": 1, "traffic.loadMbps": 2000 };

/** Nothing but SINR and Shannon's rate, from gains that are already known. */
function bareArithmeticUs(): number {
  const random = new Random(0, "bench");
  const draw = (length: number): Float64Array => Float64Array.from({ length }, () => random.next());
  const [coupling, powerW, gain] = [draw(BEAMS * BEAMS), draw(BEAMS * CHANNELS), draw(BEAMS * CHANNELS)];
  const rates = new Float64Array(BEAMS);
  const slot = (): void => {
    for (let beam = 0; beam < BEAMS; beam++) {
      let rate = 0;
      for (let channel = 0; channel < CHANNELS; channel++) {
        let coupledW = 0;
        for (let other = 0; other < BEAMS; other++)
          coupledW += coupling[beam * BEAMS + other] * powerW[other * CHANNELS + channel];
        const cell = beam * CHANNELS + channel;
        rate += Math.log2(1 + (gain[cell] * powerW[cell]) / (1 + gain[cell] * coupledW));
      }
      rates[beam] = rate;
    }
  };
  return medianMs(() => {
    for (let repeat = 0; repeat < 1000; repeat++) slot();
  }, 31);
}

async function decisionMs(name: string, scenario: string): Promise<number[]> {
  const env = make(FREQUENCY_ID, { scenario });
  const times: number[] = [];
  await play(env, name); // Warms up the compiler.
  for (let seed = 1; seed < 6; seed++) times.push(...(await play(env, name, seed)).timesMs);
  return times.sort((a, b) => a - b);
}

export async function benchBeamFrequency(): Promise<Measurement[]> {
  const bareUs = bareArithmeticUs();
  const hotspotsUs = await stepUs({});
  const rows = [
    { what: "Bare SINR and rate arithmetic, 16 beams and 8 channels", measured: bareUs, unit: "µs" },
    { what: "A step on hotspots", measured: hotspotsUs, unit: "µs" },
    atMost("That step over the bare arithmetic", hotspotsUs / bareUs, "×", 5),
    atLeast("19 users, 4 beams, 1 channel", 1e6 / (await stepUs(SMALL)), "steps/s", 100 * PUBLIC_STEPS_PER_S),
  ];
  for (const name of ["gnn", "local-search"]) {
    for (const scenario of name === "gnn" ? ["hotspots", "paper", "power-limited"] : ["hotspots"]) {
      const times = await decisionMs(name, scenario);
      const row = atMost(`A ${name} decision on ${scenario}, median`, median(times), "ms", 1);
      rows.push(name === "gnn" ? row : { what: row.what, measured: row.measured, unit: row.unit });
      if (scenario === "hotspots")
        rows.push({
          what: "Its 99th percentile",
          measured: times[Math.floor(0.99 * times.length)],
          unit: "ms",
        });
    }
  }
  return rows;
}
