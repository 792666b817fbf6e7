import { expect, test } from "vitest";
import { neighboursOf } from "../../env/beam-constellation/model/ground.js";
import { smallPartOf } from "../../env/beam-constellation/small.fixture.js";
import { make } from "../../env/make.js";
import { makeAgent } from "../registry.js";
import { Relaxation } from "./bound.js";

const AGENTS = ["highest", "least-loaded", "greedy", "local-search", "decoder-only", "gnn"];
const makeSmall = (set = {}, reward = "served") =>
  make("BeamConstellation-v0", {
    set: { ...smallPartOf("britain"), steps: 4, stepMs: 120_000, ...set },
    reward,
    strict: true,
  });

test.each([
  ["overload", {}, "served"],
  ["a trickle", { "traffic.loadMbps": 1 }, "served"],
  ["MODCODs in rain", { rateModel: "dvb-s2x", "rain.rateMmPerH": 60, "payload.channels": 1 }, "served"],
  ["a fair utility", { "payload.beamsPerChannel": 1 }, "alpha-utility"],
  ["an empty sky", { minElevationDeg: 89 }, "alpha-utility"],
])("under %s, no agent breaks a limit or betters the bound", async (_, set, reward) => {
  const env = makeSmall(set, reward);
  const relaxation = new Relaxation(env);
  for (const name of AGENTS) {
    const agent = await makeAgent(name, env);
    let { observation } = env.reset({ seed: 2 });
    for (let step = 0; step < 4; step++) {
      const mostMbps = relaxation.mostServedMbps(observation);
      const result = env.step(agent.act(observation));
      expect(result.info.servedMbps).toBeLessThanOrEqual(mostMbps * (1 + 1e-12));
      // Without a SINR, a rule may close no MODCOD.
      if (step === 0 && name !== "highest")
        expect([name, result.info.servedMbps > 0]).toEqual([name, mostMbps > 0]);
      observation = result.observation;
    }
  }
});

test("least-loaded takes whole beams, keeps them, and gives no neighbours one satellite's channel", async () => {
  const env = makeSmall({ stepMs: 15_000 });
  const agent = await makeAgent("least-loaded", env);
  const { channels, places } = env.facts;
  const first = env.step(agent.act(env.reset({ seed: 0 }).observation));
  const { satellite, share } = env.step(agent.act(first.observation)).info.grants;
  expect(new Set(share.filter(Boolean))).toEqual(new Set([1]));
  for (const [grant, link] of first.observation.heldLink.entries())
    if (link >= 0) expect(satellite[grant]).toBe(first.info.grants.satellite[grant]);
  const neighbours = neighboursOf(places);
  for (const [grant, own] of satellite.entries()) {
    const others = neighbours[Math.floor(grant / channels)].map(
      (cell) => satellite[cell * channels + (grant % channels)],
    );
    if (own >= 0) expect(others).not.toContain(own);
  }
});

const PLANNERS = ["greedy", "local-search", "decoder-only", "gnn"];

test.each([
  ["-v1", "tight power", { "payload.totalPowerW": 3 }],
  ["-v1", "a thin feeder link", { "payload.feederMbps": 400 }],
  ["-v1", "long dwells from one satellite a cell", { "payload.minDwellMs": 2500, "cells.maxSatellites": 1 }],
  ["-v1", "one beam a channel", { "payload.beamsPerChannel": 1 }],
  ["-v1", "handovers that cost the whole step", { stepMs: 100 }],
  ["-v0", "handovers that cost the whole step", { stepMs: 100 }],
])(
  "in %s under %s, no agent breaks a limit, and no planner serves less than least-loaded",
  async (version, _, own) => {
    const set = {
      ...smallPartOf("britain"),
      steps: 3,
      "traffic.loadMbps": 20_000,
      ...own,
      ...(version === "-v1" && { "neighbours.load": 0 }),
    };
    const env: any = make(`BeamConstellation${version}`, { set, strict: true });
    const relaxation = new Relaxation(env);
    const served = {};
    for (const name of AGENTS) {
      const agent = await makeAgent(name, env);
      let { observation } = env.reset({ seed: 2 });
      for (let step = 0; step < 3; step++) {
        const mostMbps = relaxation.mostServedMbps(observation);
        const result = env.step(agent.act(observation));
        expect(result.info.servedMbps).toBeLessThanOrEqual(mostMbps * (1 + 1e-12));
        observation = result.observation;
      }
      served[name] = env.metrics().servedShare;
    }
    expect(served["least-loaded"]).toBeGreaterThan(0);
    expect(
      PLANNERS.filter((name) => served[name] < served["least-loaded"] - 1e-3),
      JSON.stringify(served),
    ).toEqual([]);
  },
);
