import { expect, test } from "vitest";
import { Radio } from "../../env/beam-constellation/model/radio.js";
import { sinrErrorsDb } from "../../env/beam-constellation/oracle.fixture.js";
import { Random } from "../../env/core/random.js";
import { sumOf } from "../../env/core/summaries.js";
import { make } from "../../env/make.js";
import { runEpisode } from "../../eval/episode.js";
import { VALIDATION_SEED_START } from "../../eval/seeds.js";
import { makeAgent } from "../registry.js";
import { loadMilpSolver, type MilpRow } from "../solvers/milp.js";
import { Relaxation } from "./bound.js";

test.each([
  ["britain", "gnn", 5],
  ["britain", "random", 20],
  ["south-africa", "greedy", 40],
  ["oneweb", "greedy", 2],
])("in %s with %s, cutting off distant terms moves no SINR by 0.1 dB", async (scenario, name, stride) => {
  const env = make("BeamConstellation-v0", { scenario });
  const { observation } = env.reset({ seed: 1 });
  const action =
    name === "random"
      ? env.actionSpace.sample(new Random(0, "test"))
      : (await makeAgent(name, env)).act(observation);
  const errorsDb = sinrErrorsDb(env, observation.timeMs[0], env.step(action).info.grants, stride);
  expect(errorsDb.length).toBeGreaterThan(100);
  expect(Math.max(...errorsDb)).toBeLessThan(0.1);
  expect(sumOf(errorsDb) / errorsDb.length).toBeLessThan(0.03);
});

test.each([200_000, 400_000])(
  "at %i Mbit/s the bound is just above the linear programme's optimum",
  async (loadMbps) => {
    const set = {
      "users.country": "IE",
      "payload.channels": 2,
      "cells.links": 12,
      "traffic.loadMbps": loadMbps,
    };
    const env = make("BeamConstellation-v0", { set });
    const { observation } = env.reset({ seed: 0 });
    const { linkSatellite, linkSnr, demandMbps } = observation;
    const radio = new Radio(env.scenario);
    const rates = Array.from(linkSnr, (snr) => radio.rateMbps(snr));
    const linksWhere = (isWanted) => [...rates.keys()].filter(isWanted);
    const rows: MilpRow[] = [...demandMbps].flatMap((upper, cell) => {
      const variables = linksWhere((link) => Math.floor(link / 12) === cell);
      return [
        { variables, upper: 2 },
        { variables, coefficients: variables.map((link) => rates[link]), upper },
      ];
    });
    for (const satellite of new Set(linkSatellite))
      rows.push({ variables: linksWhere((link) => linkSatellite[link] === satellite), upper: 2 * 4 });
    const { objective } = (await loadMilpSolver())({
      sense: "maximise",
      objective: rates,
      rows,
      upper: 2,
      integer: false,
    });
    const bound = new Relaxation(env).mostServedMbps(observation);
    expect(bound / objective).toBeGreaterThanOrEqual(1);
    expect(bound / objective).toBeLessThan(1.02);
  },
);

async function metricsOf(names: string[], set: object) {
  const env = make("BeamConstellation-v0", { set: { steps: 10, ...set }, strict: true });
  const all = [];
  for (const name of names)
    all.push(
      runEpisode(env, await makeAgent(name, env), VALIDATION_SEED_START, { backlogPoints: 0 }).metrics,
    );
  return all;
}

test("on britain, which it never trained on, gnn serves 15% more than least-loaded, and starves few cells", async () => {
  const [gnn, leastLoaded] = await metricsOf(["gnn", "least-loaded"], {});
  expect(gnn.servedShare).toBeGreaterThan(1.15 * leastLoaded.servedShare);
  expect(gnn.worstCellsServedShare).toBeGreaterThan(0.2);
});

test("on a small country that it never trained on, gnn serves more than its decoder", async () => {
  const set = { "users.country": "AT", "traffic.loadMbps": 1_000_000 };
  const [gnn, decoder] = await metricsOf(["gnn", "decoder-only"], set);
  expect(gnn.servedShare).toBeGreaterThan(1.01 * decoder.servedShare);
});

test("in Fiji, with handovers that cost the whole step, no planner serves less than least-loaded", async () => {
  const set = { "users.country": "FJ", stepMs: 100, steps: 14, "traffic.loadMbps": 30_000 };
  const env = make("BeamConstellation-v1", { set, strict: true });
  const served: number[] = [];
  for (const name of ["least-loaded", "greedy", "gnn"]) {
    const agent = await makeAgent(name, env);
    let { observation } = env.reset({ seed: 2 ** 32 + 2 });
    for (let step = 0; step < set.steps; step++) observation = env.step(agent.act(observation)).observation;
    served.push(env.metrics().servedShare);
  }
  expect(Math.min(...served.slice(1))).toBeGreaterThan(served[0] - 1e-3);
});
