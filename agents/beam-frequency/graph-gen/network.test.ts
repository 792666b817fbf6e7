import { expect, test } from "vitest";
import { make } from "../../../env/make.js";
import { runEpisode } from "../../../eval/episode.js";
import { allocate } from "../../networks/allocator/allocate.js";
import { LEAST_EDGE_SHARE } from "../../networks/allocator/physics.js";
import { nodeFields } from "../../networks/allocator/problem.js";
import { threadMachine } from "../../networks/fusion/simd-machine.js";
import { makeAgent } from "../../registry.js";
import { SMALL_SIZES, slotOf } from "./slot.fixture.js";

const ID = "BeamFrequency-v0";
const UNDER_TWO = {
  servingSatellites: 2,
  "constellation.planes": 40,
  "users.clusters": 0,
  "users.count": 40,
};

test.each([
  ["Shannon's rate", {}, 1e-4],
  ["two satellites and Bessel beams", { ...UNDER_TWO, "satelliteAntenna.pattern": "bessel" }, 1e-4],
  ["an SINR far below 1", { "power.totalW": 1e-6 }, 1e-4],
  ["MODCODs", { rateModel: "dvb-s2x" }, 1e-6],
])("the network's rates are the environment's, with %s", (_, set, tolerance) => {
  const { env, observation, weights, problems, problem } = slotOf(set);
  const beams = allocate(threadMachine(), SMALL_SIZES, weights, problem).beams();
  const action = problems.action(observation, problem.users, beams);
  env.step(action);
  const { rateBps } = (env as any).rates;
  const bpsPerData =
    env.facts.radio.channelWidthHz / Math.LN2 / problem.nodes[nodeFields(problem).at.dataPerNat];
  expect(beams).toHaveLength(env.facts.satellites);
  for (const { node, rate } of beams.flat())
    expect(
      Math.abs((rate * bpsPerData) / rateBps[action.beamUser.indexOf(problem.users[node])] - 1),
    ).toBeLessThan(tolerance);
});

test.each([
  ["thousands waiting", { "users.count": 5000, "traffic.loadMbps": 4e6 }],
  [
    "three satellites and many sites",
    { ...UNDER_TWO, servingSatellites: 3, "protectedSites.count": 60, "protectedSites.limitSum": true },
  ],
  [
    "one of 13 channels a beam",
    { "band.channels": 13, "band.channelsPerBeam": 1, "band.channelWidthMhz": 100 },
  ],
  ["a cap that binds before the budget", { "power.totalW": 1e6, "power.eirpDensityDbwPerMhz": 0 }],
  ["more beams than users", { beams: 64, "users.count": 5 }],
])("with %s it breaks no limit, and every edge is on or off", async (_, set) => {
  const env = make(ID, { scenario: "loaded", set: { steps: 4, ...set }, strict: true });
  const agent = await makeAgent("graph-gen", env);
  const { channels } = env.facts;
  let { observation } = env.reset({ seed: 1 });
  for (let step = 0; step < 4; step++) {
    const action = agent.act(observation);
    for (let cell = 0; cell < action.powerW.length; cell += channels) {
      const lit = action.powerW.slice(cell, cell + channels).filter((watts) => watts > 0);
      expect(Math.min(...lit)).toBeGreaterThan(0.999 * LEAST_EDGE_SHARE * Math.max(0, ...lit));
    }
    ({ observation } = env.step(action));
  }
  expect(env.metrics().throughputMbps).toBeGreaterThan(5000);
});

test("with nobody waiting, every beam is dark", async () => {
  const env = make(ID, { set: { "traffic.loadMbps": 0 } });
  const { beamUser, powerW } = (await makeAgent("graph-gen", env)).act(env.reset({ seed: 0 }).observation);
  expect([new Set(beamUser), new Set(powerW)]).toEqual([new Set([-1]), new Set([0])]);
});

test("the shipped weights are far ahead of the untrained ones and of the best published method", async () => {
  const env = make(ID, { scenario: "loaded", set: { steps: 60 } });
  const latencyOf = async (name: string) =>
    runEpisode(env, await makeAgent(name, env), 1, { backlogPoints: 0 }).metrics.latencyMs;
  const behind = Math.min(await latencyOf("graph-gen-untrained"), await latencyOf("matching-sca"));
  expect(await latencyOf("graph-gen")).toBeLessThan(0.85 * behind);
});
