import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { makeAgent } from "../../agents/registry.js";
import { make } from "../../env/make.js";
import { runEpisode } from "../../eval/episode.js";
import { recordEpisode } from "./record.js";

const revisit = (steps: number) => make("BeamRevisit-v0", { set: { steps } });

test("a recording scores as an evaluation does, and marks the handovers that the environment counts", async () => {
  const env = revisit(6);
  const { data, scores } = await recordEpisode(env, ["random"], 3);
  const { metrics } = runEpisode(env, await makeAgent("random", env), 3);
  expect(scores[0].metrics).toEqual(metrics);
  expect(data.steps).toEqual([0, 1, 2, 3, 4, 5, 6]);
  const marked = data.episodes[0].scenes.flatMap(({ handovers }) => handovers).length;
  expect(marked).toBeGreaterThan(0);
  expect(marked).toBeCloseTo(metrics.handoversPerEpoch * 6 * data.layout.groundAt.length);
});

test("a long episode is thinned evenly to its budget, alike for both agents, and keeps its ends", async () => {
  const { data, embedded } = await recordEpisode(revisit(51), ["random", "greedy"], 0, 50_000);
  expect(embedded.text.length).toBeLessThanOrEqual(50_000);
  expect(JSON.parse(`${gunzipSync(Buffer.from(embedded.text, "base64"))}`)).toEqual(data);
  expect(data.stride).toBeGreaterThan(1);
  const expected = [...Array(51).keys()].filter((step) => step % data.stride === 0).concat(51);
  expect(expected.length).toBeGreaterThan(4);
  for (const { scenes } of data.episodes) expect(scenes.map(({ step }) => step)).toEqual(expected);
});

test("the rate at the head of each frame is what was delivered, not what the links could carry", async () => {
  const env = make("BeamFrequency-v0", { set: { steps: 20, "traffic.loadMbps": 2000 } });
  const { data, scores } = await recordEpisode(env, ["full-reuse"], 0);
  const meanMbps = data.episodes[0].scenes.reduce((sum, { totalRateMbps }) => sum + totalRateMbps, 0) / 20;
  expect(meanMbps / scores[0].metrics.throughputMbps).toBeCloseTo(1, 2);
  expect(env.frame().ground.reduce((sum, { rateMbps }) => sum + rateMbps, 0)).toBeGreaterThan(2 * meanMbps);
});
