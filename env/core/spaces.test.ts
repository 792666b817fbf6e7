import { describe, expect, it } from "vitest";
import { InputError } from "../../runtime/errors.js";
import { Random } from "./random.js";
import { Box, Dict } from "./spaces.js";

const grid = new Box("int32", [2, 3], -1, 4);
const power = new Box("float64", [2], 0, 1);

describe("Box", () => {
  it.each([
    grid,
    power,
    new Box("uint8", [4], 0, 1),
    new Box("float32", [3], -Infinity, Infinity),
    new Box("float64", [3], 2, Infinity),
    new Box("int32", [3], -Infinity, -2),
    new Box("float64", [0], 0, 1),
  ])("contains its own samples: $dtype from $low to $high", (box) => {
    const random = new Random(1, "test");
    for (let draw = 0; draw < 50; draw++) expect(box.contains(box.sample(random))).toBe(true);
  });

  it("samples both integer bounds, and repeats for a seed", () => {
    const sampled = () => {
      grid.seed(3);
      return Array.from({ length: 30 }, () => [...grid.sample()]).flat();
    };
    expect(new Set(sampled())).toEqual(new Set([-1, 0, 1, 2, 3, 4]));
    expect(sampled()).toEqual(sampled());
  });

  it("parses flat and nested arrays alike", () => {
    const expected = Int32Array.of(0, 1, 2, 3, 4, -1);
    expect(grid.parse([0, 1, 2, 3, 4, -1], "grid")).toEqual(expected);
    expect(grid.parse([[0, 1, 2], Float64Array.of(3, 4, -1)], "grid")).toEqual(expected);
  });

  it.each([
    [[0, 1], "grid must have 6 numbers (shape [2,3]), but it has 2"],
    [
      [
        [0, 1],
        [2, 3],
        [4, 0],
      ],
      "no array of that shape",
    ],
    [null, "no array of that shape"],
    ["012340", "no array of that shape"],
    [[0, 0, 5, 0, 0, 0], "grid[2] is 5; it must be an integer from -1 to 4"],
    [[0, 0.5, 0, 0, 0, 0], "grid[1] is 0.5"],
    [[0, 0, 0, "1", 0, 0], 'grid[3] is "1"'],
    [[0, 0, 0, 0, Number.NaN, 0], "grid[4] is NaN"],
  ])("refuses %j", (value, message) => {
    expect(grid.contains(value)).toBe(false);
    expect(() => grid.parse(value, "grid")).toThrow(InputError);
    expect(() => grid.parse(value, "grid")).toThrow(message);
  });

  it("lets a real number out of bounds through for repair, but not one that is not finite", () => {
    expect(power.contains([0, 2])).toBe(false);
    expect(power.parse([0, 2], "power")).toEqual(Float64Array.of(0, 2));
    expect(() => power.parse([0, Infinity], "power")).toThrow("power[1] is Infinity");
  });
});

describe("Dict", () => {
  const space = new Dict({ flags: new Box("uint8", [3], 0, 1), power, grid });

  it("gives zeros whose fields overlap neither each other nor an earlier value", () => {
    const [first, second] = [space.zeros(), space.zeros()] as Record<string, Float64Array>[];
    for (const field of Object.values(first)) field.fill(1);
    expect(Object.values(first).flatMap((field) => [...field])).toEqual(Array(11).fill(1));
    expect(Object.values(second).flatMap((field) => [...field])).toEqual(Array(11).fill(0));
  });

  it("contains and parses its samples", () => {
    const sample = space.sample(new Random(1, "test"));
    expect(space.contains(sample)).toBe(true);
    expect(space.parse(sample, "action")).toEqual(sample);
    expect(space.contains({ ...sample, extra: [] })).toBe(false);
  });

  it("names a missing, misspelt or malformed field", () => {
    const { power: _, ...rest } = space.zeros();
    expect(() => space.parse(rest, "action")).toThrow("action.power must have 2 numbers");
    expect(() => space.parse({ ...rest, powr: [0, 0] }, "action")).toThrow('Did you mean "power"?');
    expect(() => space.parse([1], "action")).toThrow("an object with the fields flags, power, grid");
  });
});
