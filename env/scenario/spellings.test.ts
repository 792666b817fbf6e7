import { expect, test } from "vitest";
import { definitionOf } from "../make.js";
import { resolveScenario } from "./resolve.js";

test.each([
  ["BeamFrequency-v0", "band", "centreGhz"],
  ["BeamPlacement-v0", "link", "frequencyGHz"],
])("%s takes frequencyGhz for its released spelling, and the later layer wins", (id, group, stored) => {
  const resolve = (scenario: object, set = {}) => resolveScenario(definitionOf(id), scenario, set);
  const released = resolve({ [group]: { [stored]: 18 } });
  expect(released).toMatchObject({ [group]: { [stored]: 18 } });
  expect(resolve({ [group]: { frequencyGhz: 18 } })).toEqual(released);
  expect(resolve({ [group]: { [stored]: 9 } }, { [`${group}.frequencyGhz`]: 18 })).toEqual(released);
  expect(resolve({ [group]: { [stored]: 9 } }, { [group]: { frequencyGhz: 18 } })).toEqual(released);
  expect(resolve({ [group]: { frequencyGhz: 9 } }, { [`${group}.${stored}`]: 18 })).toEqual(released);
  expect(() => resolve({ [group]: { frequencyGhz: 9, [stored]: 18 } })).toThrow(/one setting/);
});
