// Each learners' view's ceiling on `loaded`: the score of the reference's own choices, played through the view.
import { make } from "../env/make.js";
import { geometricInterval } from "../eval/benchmark/score.js";
import { Advised } from "../tools/serve/advised.js";
import type { ViewFlags } from "../tools/serve/requests.js";
import { atLeast, type Measurement } from "./measure.js";

const EPISODES = 10;
const VIEWS: Record<string, ViewFlags> = {
  edges: { edgeAction: true },
  "priorities, search decoder": { priorityAction: true, decoder: "search" },
  "priorities, quick decoder": { priorityAction: true },
};

async function latenciesMs(view: ViewFlags): Promise<number[]> {
  const env = Advised.of(make("BeamFrequency-v0", { scenario: "loaded", strict: true }), view);
  const latencies: number[] = [];
  for (let seed = 0; seed < EPISODES; seed++) {
    env.reset({ seed });
    while (!env.ended) env.step(await env.act("tuned-search"));
    latencies.push(env.metrics().latencyMs);
  }
  return latencies;
}

export async function benchViews(): Promise<Measurement[]> {
  const referenceMs = await latenciesMs({});
  const measurements: Measurement[] = [];
  for (const [name, view] of Object.entries(VIEWS)) {
    const scores = (await latenciesMs(view)).map((ms, seed) => referenceMs[seed] / ms);
    const { mean, low, high } = geometricInterval([scores]);
    const what = `The reference through ${name}`;
    measurements.push(
      view.edgeAction ? atLeast(what, mean, "×", 0.97) : { what, measured: mean, unit: "×" },
      { what: "The low end of its 95% interval", measured: low, unit: "×" },
      { what: "The high end", measured: high, unit: "×" },
    );
  }
  return measurements;
}
