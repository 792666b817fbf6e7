// Our agents under the impairments: they stay feasible, plan on the right queues, and gain by it.
import fc from "fast-check";
import { expect, test } from "vitest";
import { drawnSettings } from "../env/beam-frequency/drawn.fixture.js";
import { make } from "../env/make.js";
import { runEpisode } from "../eval/episode.js";
import { VALIDATION_SEED_START } from "../eval/seeds.js";
import { Slot } from "./beam-frequency/solver/slot.js";
import { afterLead } from "./beam-hopping/solver/forecast.js";
import { FORECAST } from "./forecast-constants.js";
import { agentsOf, makeAgent } from "./registry.js";

const FREQUENCY = "BeamFrequency-v0";
const play = async (name: string, env: any, seed = VALIDATION_SEED_START) =>
  runEpisode(env, await makeAgent(name, env), seed, { backlogPoints: 0 });
const builtIn = (id: string) =>
  Object.entries(agentsOf(id)).flatMap(([name, { slow }]) => (slow || name === "random" ? [] : name));

const impairments = fc.record({
  steps: fc.constant(7),
  "csi.errorDb": fc.constantFrom(0, 2, 20),
  "csi.periodSlots": fc.constantFrom(1, 3),
  "csi.delaySlots": fc.constantFrom(0, 2),
  "csi.positionErrorKm": fc.constantFrom(0, 20),
  pointingErrorDeg: fc.constantFrom(0, 3),
  "fading.model": fc.constantFrom("fixed", "mobile"),
  "linkAdaptation.model": fc.constantFrom("ideal", "olla"),
  planLeadSteps: fc.constantFrom(0, 2),
});

test("no agent of BeamFrequency breaks a constraint under drawn impairments", async () => {
  const property = fc.asyncProperty(drawnSettings, impairments, fc.nat(), async (set, impaired, seed) => {
    const env = make(FREQUENCY, { scenario: "paper", set: { ...set, ...impaired } });
    for (const name of builtIn(FREQUENCY))
      expect([name, (await play(name, env, seed)).violated]).toEqual([name, {}]);
  });
  await fc.assert(property, { seed: 1, numRuns: 8 });
}, 60_000);

test.each([
  ["BeamHopping-v0", { slots: 20, slotMs: 1000, enforceHandoverLimit: true, handoverLimit: 0.2 }],
  [
    "BeamRevisit-v0",
    { epochMs: 20_000, beams: 2, "cells.rows": 2, "cells.columns": 3, "traffic.loadMbps": 4000 },
  ],
])("no agent of %s breaks a constraint while satellites set within its lead", async (id, set) => {
  const env = make(id, { set: { ...set, steps: 12, planLeadSteps: 3 } });
  for (const name of builtIn(id)) expect([name, (await play(name, env)).violated]).toEqual([name, {}]);
});

test("with 2 dB of error, decoder-only leads conflict-graph by a tenth, and would not if it took reports for exact", async () => {
  const set = { steps: 40, "csi.errorDb": 2 };
  const env = make(FREQUENCY, { set });
  const published = (await play("conflict-graph", env)).metrics.latencyMs;
  const trusting = await makeAgent("decoder-only", make(FREQUENCY));
  expect((await play("decoder-only", env)).metrics.latencyMs).toBeLessThan(0.9 * published);
  expect(runEpisode(env, trusting, VALIDATION_SEED_START).metrics.latencyMs).toBeGreaterThan(published);
});

test("the papers' methods act on a report as they would on the truth", async () => {
  const env = make(FREQUENCY, { scenario: "mobile", set: { planLeadSteps: 2 } });
  const ideal = make(FREQUENCY, {
    scenario: "mobile",
    set: {
      csi: { errorDb: 0, periodSlots: 1, delaySlots: 0, positionErrorKm: 0 },
      "linkAdaptation.model": "ideal",
    },
  });
  const { observation } = env.reset({ seed: 0 });
  for (const name of ["full-reuse", "conflict-graph", "cci-free", "matching-sca", "gnn-kmeans"])
    expect((await makeAgent(name, env)).act(observation)).toEqual(
      (await makeAgent(name, ideal)).act(observation),
    );
});

test("under the outer loop, the rates that our agents plan on are those that are sent", async () => {
  const env = make(FREQUENCY, {
    scenario: "mobile",
    set: { "traffic.loadMbps": 400_000, "users.count": 24, beams: 6 },
  });
  const { observation } = env.reset({ seed: 0 });
  const action = (await makeAgent("conflict-graph", env)).act(observation);
  const slot = new Slot(env);
  slot.open(observation);
  const { inFlightBits } = env.step(action).observation;
  for (const [beam, user] of action.beamUser.entries()) {
    let nats = 0;
    for (let channel = 0; channel < 8; channel++) {
      const heardW = [...action.beamUser].reduce(
        (sum, aim, other) =>
          sum + (other === beam ? 0 : slot.coupling.between(user, aim) * action.powerW[8 * other + channel]),
        0,
      );
      nats += Math.log1p(
        action.powerW[8 * beam + channel] / (1 / slot.observation.sinrPerW[8 * user + channel] + heardW),
      );
    }
    expect(Math.abs(nats / slot.natsPerBit - (inFlightBits?.[user] ?? 0))).toBeLessThan(1.01);
  }
});

test("with steady traffic, BeamHopping's forecast is the queue that its action meets, plus the hedge", async () => {
  const env = make("BeamHopping-v0", {
    set: { slots: 20, slotMs: 10, planLeadSteps: 2, "traffic.packetKbit": 0.01, "traffic.loadMbps": 8000 },
  });
  const agent = await makeAgent("pair-search", env);
  const seen = [env.reset({ seed: 1 }).observation];
  for (let step = 0; step < 6; step++) seen.push(env.step(agent.act(seen[step])).observation);
  for (const [cell, mbit] of afterLead(env, seen[4]).backlogMbit.entries())
    expect(mbit - FORECAST.hedgeEpochs * env.facts.meanArrivalMbit[cell]).toBeCloseTo(
      seen[6].backlogMbit[cell],
      0,
    );
});
