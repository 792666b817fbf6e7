import { expect, test } from "vitest";
import { beamDirection } from "../../env/beam-direction/definition.js";
import { instantiate } from "../../env/core/registry.js";
import { runEpisode } from "../../eval/episode.js";
import { hasShared, sharedPath } from "../../shared.fixture.js";
import { makeAgent } from "../registry.js";
import { beamDirectionAgents } from "./index.js";

test.skipIf(!hasShared).each([...Object.keys(beamDirectionAgents.heuristics), "gnn"])(
  "%s serves real cities from real Starlink orbits",
  async (name) => {
    const env = instantiate(beamDirection, {
      strict: true,
      set: {
        steps: 6,
        periodSlots: 4,
        "constellation.file": sharedPath("data/elements/starlink-2026-05.tle"),
        "users.file": sharedPath("data/ground/cities-natural-earth.csv"),
        "area.centre": { latDeg: 0, lonDeg: 32 },
      },
    });
    const { metrics } = runEpisode(env, await makeAgent(name, env), 0);
    expect(env.notices.join()).toMatch(/using the \d+ of/);
    expect(metrics.servedUsers).toBeGreaterThan(env.facts.users / 2);
  },
);
