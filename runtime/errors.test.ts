import { describe, expect, it } from "vitest";
import { alternatives, InputError, lookUp } from "./errors.js";

const KNOWN = ["BeamHopping-v0", "greedy", "random"];

describe("alternatives", () => {
  it.each([
    ["gredy", "greedy"],
    ["RANDOM", "random"],
    ["beamhop", "BeamHopping-v0"],
  ])("takes %s for %s", (typed, meant) => {
    expect(alternatives(typed, KNOWN)).toContain(`Did you mean "${meant}"?`);
  });

  it("only lists the choices when none is near", () => {
    expect(alternatives("xylophone", KNOWN)).toBe("Choose from: BeamHopping-v0, greedy, random.");
    expect(alternatives("any", [])).toBe("There are none to choose from.");
  });
});

describe("lookUp", () => {
  it("finds a table's own entries only", () => {
    expect(lookUp("agent", "greedy", { greedy: 0 })).toBe(0);
    expect(() => lookUp("agent", "toString", { greedy: 0 })).toThrow(InputError);
    expect(() => lookUp("agent", "gredy", { greedy: 0 })).toThrow(
      'Unknown agent "gredy". Did you mean "greedy"?',
    );
  });
});
