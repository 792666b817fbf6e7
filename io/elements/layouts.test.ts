import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { withChecksum } from "../../env/scenario/elements/elements.fixture.js";
import { inOrbit } from "../../env/scenario/elements/in-orbit.js";
import { parseCatalogue } from "./catalogue.js";

const fixture = (name: string) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8");
const load = (text: string) => inOrbit(parseCatalogue(text, "e"), "e");
const resummed = (text: string) => text.replace(/^[12] .{67}$/gm, (line) => withChecksum(line.slice(0, 68)));

describe("satellites that share a number", () => {
  const design = fixture("shared-number.tle");
  let second = 0;

  test.each([
    ["as they are", design, 0],
    ["with no names", design.replace(/^DESIGN.*\n/gm, ""), 0],
    ["with one name", design.replace(/^DESIGN.*/gm, "SAT"), 0],
    ["at staggered epochs", design.replace(/26100\.000/g, () => `26100.0${second++}0`), 0],
    ["under a real number", design.replaceAll("99999", "44001"), 0],
    ["twice over", design + design, 6],
    ["at two epochs", design + design.replaceAll("26100.", "26101."), 6],
  ])("%s", (_, text, duplicates) => {
    const { satellites, skipped, notices } = load(resummed(text));
    expect(new Set(satellites.map(({ id }) => id)).size).toBe(6);
    expect(new Set(satellites.map(({ record }) => `${record.nodeo} ${record.mo}`)).size).toBe(6);
    expect(skipped).toHaveLength(duplicates);
    expect(notices[0]).toContain("6 satellites in different orbits share the number");
  });

  test("a renamed or refitted satellite is still one", () => {
    const one = design.split("\n").slice(0, 3).join("\n").replaceAll("99999", "44001");
    const renamed = one.replace("DESIGN-0-0", "OBJECT A");
    for (const other of [
      renamed,
      renamed.replace("53.0000", "53.0010"),
      renamed.replace("26100.", "26090."),
    ]) {
      expect(load(resummed(`${one}\n${other}`)).satellites).toMatchObject([{ id: 44001 }]);
    }
  });
});

describe("a data frame", () => {
  const frame: Record<string, Record<string, unknown>> = JSON.parse(fixture("frame-omm.json"));
  const columns = Object.keys(frame);
  const data = ["0", "1"].map((row) => columns.map((column) => frame[column][row]));
  const at = (epoch: number) => ({ ...frame, EPOCH: { 0: epoch, 1: epoch } });
  const EPOCH_MS = Date.UTC(2026, 3, 10);
  const byName = columns
    .slice(1)
    .map((column) => [column, { S44001: frame[column][0], S44002: frame[column][1] }]);

  test.each([
    ["by column", frame],
    ["as lists", Object.fromEntries(columns.map((column) => [column, Object.values(frame[column])]))],
    ["split", { columns, index: [0, 1], data }],
    ["under a header", [columns, ...data]],
    ["wrapped", { count: 2, data: frame }],
    ["indexed by name", Object.fromEntries(byName)],
    ["in seconds", at(EPOCH_MS / 1000)],
    ["in milliseconds", at(EPOCH_MS)],
    ["in nanoseconds", at(EPOCH_MS * 1e6)],
  ])("%s", (_, document) =>
    expect(load(JSON.stringify(document))).toMatchObject({
      timeMs: EPOCH_MS,
      satellites: [
        { id: 44001, name: "S44001" },
        { id: 44002, name: "S44002" },
      ],
      skipped: [],
    }),
  );

  test("with Python's NaN", () => {
    const text = fixture("frame-omm.json").replace("{", '{"DECAY_DATE": {"0": NaN, "1": NaN},');
    expect(load(text).satellites).toHaveLength(2);
  });

  test("of TLEs", () => {
    const [name, line1, line2] = fixture("shifted-decimals.tle").split("\n");
    const text = JSON.stringify({ name: { 0: name }, line1: { 0: line1 }, line2: { 0: line2 } });
    expect(load(text).satellites).toMatchObject([{ id: 90003, name }]);
  });

  test.each([2461140.5, 26100.5, 20260410, 202604101200])("an epoch of %d would be a guess", (epoch) =>
    expect(() => load(JSON.stringify(at(epoch)))).toThrow("not an ISO 8601 time or a Unix time"),
  );
});

test.each([
  ["", ""],
  ["70.00000", "    70.0"],
  ["15.06000000", "15.06      "],
  ["15.06000000", "     15.060"],
  [" .00000000", "0.00000000"],
  ["150.50000000", "   150.50000"],
])("a TLE's decimal point may stand anywhere in its field: %j as %j", (from, to) => {
  const { satellites, timeMs } = load(resummed(fixture("shifted-decimals.tle").replace(from, to)));
  expect(timeMs).toBe(Date.UTC(2026, 4, 30, 12));
  expect(satellites[0].record.inclo).toBeCloseTo((70 * Math.PI) / 180, 12);
  expect(satellites[0].record.nodeo).toBeCloseTo((12 * Math.PI) / 180, 12);
});
