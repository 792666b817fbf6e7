import { describe, expect, test } from "vitest";
import { smallSettingsOf } from "./beam-constellation/small.fixture.js";
import { BUILTIN_ENVIRONMENTS } from "./builtin.js";
import { checkEnv } from "./core/check-env.js";
import type { EnvDefinition } from "./core/definition.js";
import { make } from "./make.js";

test("the registry refuses an unknown id", () => {
  expect(() => checkEnv("Beam-v9")).toThrow(/Unknown environment/);
});

describe.each(BUILTIN_ENVIRONMENTS as readonly EnvDefinition[])("$id", ({ id, presets }) => {
  test.each(Object.keys(presets))("keeps the contract in %s", (scenario) => {
    const set = smallSettingsOf(id, scenario);
    expect(() => checkEnv(id, { scenario, set, steps: 4 })).not.toThrow();
  });

  test("draws another episode for another seed", () => {
    const env = make(id, { set: smallSettingsOf(id) });
    const play = (seed: number) => {
      env.actionSpace.seed(0);
      return [env.reset({ seed }).observation, env.step(env.actionSpace.sample()).observation];
    };
    expect(play(1)).not.toEqual(play(2));
  });

  test("has every setting that the shared flags set", () => {
    const { scenario } = make(id, { set: smallSettingsOf(id) });
    for (const path of ["steps", "constellation.file", "time", "area.centre", "users.file"]) {
      expect(scenario).toHaveProperty(path);
    }
  });
});
