import fc from "fast-check";
import { expect, test } from "vitest";
import { drawnSettings } from "../../env/beam-frequency/drawn.fixture.js";
import { make } from "../../env/make.js";
import { runEpisode } from "../../eval/episode.js";
import { agentsOf, makeAgent } from "../registry.js";

const ID = "BeamFrequency-v0";
const AGENTS = Object.keys(agentsOf(ID)).filter((name) => name !== "random");

test("no agent breaks a constraint, on drawn scenarios and every reward", async () => {
  const rewards = fc.constantFrom("latency", "alpha-utility", "backlog");
  await fc.assert(
    fc.asyncProperty(drawnSettings, rewards, fc.nat(), async (set, reward, seed) => {
      const env = make(ID, { scenario: "paper", set, reward });
      for (const name of AGENTS) {
        const { violated } = runEpisode(env, await makeAgent(name, env), seed, { backlogPoints: 0 });
        expect({ name, violated }).toEqual({ name, violated: {} });
      }
    }),
    { seed: 1, numRuns: 25 },
  );
}, 60_000);

test.each(AGENTS)("%s decides from the observation alone, whatever it saw before", async (name) => {
  const env = make(ID, { set: { steps: 3, "users.clusterSigmaKm": 15 } });
  const used = await makeAgent(name, env);
  runEpisode(env, used, 1);
  const { observation } = env.reset({ seed: 2 });
  expect(used.act(observation)).toEqual((await makeAgent(name, env)).act(observation));
});

test("the paper's baselines use every channel and one channel", async () => {
  const env = make(ID, { scenario: "paper", set: { "protectedSites.count": 0 } });
  const { observation } = env.reset({ seed: 0 });
  for (const [name, channels] of [
    ["full-reuse", 8],
    ["single-channel", 1],
  ] as const) {
    const { powerW } = (await makeAgent(name, env)).act(observation);
    expect(powerW.filter((watts) => watts > 0)).toHaveLength(16 * channels);
    expect(powerW.reduce((sum, watts) => sum + watts)).toBeCloseTo(env.facts.powerBudgetW, 1);
  }
});

test("the shipped gnn and local search are far ahead of full reuse and the untrained network", async () => {
  const env = make(ID, { set: { steps: 40 } });
  const latencyOf = async (name: string) => runEpisode(env, await makeAgent(name, env), 1).metrics.latencyMs;
  const behind = Math.min(await latencyOf("full-reuse"), await latencyOf("gnn-untrained"));
  expect(await latencyOf("gnn")).toBeLessThan(0.8 * behind);
  expect(await latencyOf("local-search")).toBeLessThan(0.8 * behind);
});

test.each(AGENTS)("%s copes with fades of thousands of decibels", async (name) => {
  const env = make(ID, {
    set: { steps: 2, beams: 4, fading: { logMean: 3, logSigma: 2 }, "users.count": 16 },
  });
  const { violated, metrics } = runEpisode(env, await makeAgent(name, env), 1, { backlogPoints: 0 });
  expect(violated).toEqual({});
  expect(metrics.throughputMbps).toBeGreaterThan(0);
});
