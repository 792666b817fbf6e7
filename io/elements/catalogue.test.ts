import fc from "fast-check";
import { twoline2satrec } from "satellite.js";
import { describe, expect, test } from "vitest";
import { positionEcefKm, type Satellite } from "../../env/physics/constellation.js";
import { distanceKm, norm } from "../../env/physics/geometry.js";
import {
  FORMATS,
  madeUp,
  tleLines,
  withChecksum,
  written,
} from "../../env/scenario/elements/elements.fixture.js";
import { inOrbit } from "../../env/scenario/elements/in-orbit.js";
import { constellationField } from "../../env/scenario/fields.js";
import { loadOrbits } from "../../env/scenario/orbits.js";
import { mangled, readOrRefuse, scratchFiles } from "../../env/scenario/scenario.fixture.js";
import { parseCatalogue } from "./catalogue.js";

const EPOCH_MS = Date.UTC(2026, 1, 1, 6);
const DAY_MS = 86_400_000;
const write = scratchFiles();
const load = (text: string, timeMs?: number) => inOrbit(parseCatalogue(text, "sats.txt"), "sats.txt", timeMs);
const json = (...records: object[]) => JSON.stringify(records);
const records = [0, 1, 2, 3].map((index) => madeUp(index));
const [name, first, second] = tleLines(records[0]);
const other = tleLines(records[1]).join("\n");

/** Against satellite.js's own reading of the record's TLE, a day after the epoch. */
function errorKm(satellite: Satellite, record: Record<string, any>): number {
  const [, line1, line2] = tleLines(record);
  const reference = { ...satellite, record: twoline2satrec(line1, line2) };
  return distanceKm(
    positionEcefKm(satellite, EPOCH_MS + DAY_MS)!,
    positionEcefKm(reference, EPOCH_MS + DAY_MS)!,
  );
}

describe.each(Object.keys(FORMATS))("%s", (format) => {
  const text = written(format, records);

  test("gives the orbits, names and epoch", () => {
    const { satellites, timeMs, notices } = load(text);
    expect(satellites.map(({ id, name }) => [id, name])).toEqual(
      records.map((r) => [r.NORAD_CAT_ID, r.OBJECT_NAME]),
    );
    for (const [index, satellite] of satellites.entries())
      expect(errorKm(satellite, records[index])).toBeLessThan(1e-3);
    expect([timeMs, notices]).toEqual([EPOCH_MS, []]);
  });

  test("cut off anywhere in its last record, it keeps the others and misreads nothing", () => {
    for (let end = text.lastIndexOf(FORMATS[format].record(records[3])) + 20; end < text.length; end++) {
      const { satellites, skipped } = load(text.slice(0, end));
      expect(satellites.length + skipped.length, text.slice(0, end)).toBe(4);
      expect(satellites.length).toBeGreaterThanOrEqual(3);
      expect(errorKm(satellites.at(-1)!, records[satellites.length - 1]), text.slice(0, end)).toBeLessThan(
        1e-3,
      );
    }
  });

  test("a mangled record never harms its neighbours or gives a wild position", () => {
    const { head, record, separator, tail } = FORMATS[format];
    let skips = 0;
    fc.assert(
      fc.property(mangled(record(records[1])), (damaged) => {
        const parts = [record(records[0]), damaged, record(records[2])];
        const { satellites, skipped } = load(head + parts.join(separator) + tail, EPOCH_MS);
        skips += skipped.length;
        for (const kept of [records[0], records[2]]) {
          const satellite = satellites.find(({ id }) => id === kept.NORAD_CAT_ID)!;
          expect(satellite.name).toBe(kept.OBJECT_NAME);
          expect(errorKm(satellite, kept)).toBeLessThan(1e-3);
        }
        for (const satellite of satellites)
          expect(norm(positionEcefKm(satellite, EPOCH_MS)!)).toBeGreaterThan(6400);
      }),
      { seed: 3, numRuns: 200 },
    );
    expect(skips).toBeGreaterThan(50);
  });

  test("mangled anywhere, it is read or refused by name", () => {
    fc.assert(
      fc.property(mangled(written(format, [records[0]])), (damaged) => {
        const result = readOrRefuse("sats.txt", () => load(damaged));
        if (result) expect(positionEcefKm(result.satellites[0], result.timeMs)).toBeDefined();
      }),
      { seed: 4, numRuns: 200 },
    );
  });
});

describe("TLE", () => {
  test("names stay with their own records", () => {
    const lines = [0, 1, 2, 3].map((index) => tleLines(records[index]));
    const text = [
      "My title",
      "# note",
      `0 ${name}  `,
      first,
      "",
      second,
      ...lines[1].slice(1),
      "1KUNS-PF",
      ...lines[2].slice(1),
      ...lines[3].slice(1),
    ];
    expect(load(text.join("\n")).satellites.map(({ name }) => name)).toEqual([
      "DEMO 0",
      "101",
      "1KUNS-PF",
      "103",
    ]);
  });

  test.each([
    ["00005", 5],
    ["    5", 5],
    ["A0000", 100_000],
    ["T0000", 270_000],
    ["Z9999", 339_999],
    ["123456", 123_456],
  ])("the catalogue number %j", (field, id) => {
    const [satellite] = load(written("TLE", [madeUp(0, { NORAD_CAT_ID: field })])).satellites;
    expect(satellite.id).toBe(id);
    expect(errorKm(satellite, records[0])).toBeLessThan(1e-3);
  });

  test.each([
    ["-11606-4", -0.11606e-4],
    ["+00000-0", 0],
    ["87000-10", 0.87e-10],
    ["        ", 0],
  ])("the drag term %j", (field, bstar) => {
    expect(load(tleLines(records[0], field).join("\n")).satellites[0].record.bstar).toBe(bstar);
  });

  test("lines may lack checksums, be indented or have notes after them", () => {
    for (const text of [
      `${first.slice(0, 68)}\n${second.slice(0, 68)}`,
      `  ${first}\n  ${second}   0.0 1440.0`,
    ]) {
      expect(errorKm(load(text).satellites[0], records[0])).toBeLessThan(1e-3);
    }
  });

  test.each([
    ["bad checksum", first, second.replace("53.05", "53.06")],
    ["lost spaces", first.replace(/ +/g, " "), second.replace(/ +/g, " ")],
    ["line 2 is cut short", first, second.slice(0, 60)],
    ["line 2 is missing", first, ""],
    ["line 1 is missing", "", second],
    ["two satellites", first, tleLines(records[2])[2]],
    ["inclination, 253.05, is outside", first, withChecksum(second.slice(0, 68).replace(" 53.05", "253.05"))],
    ["PPT3", withChecksum(first.slice(0, 68).replace("3 0 ", "3 3 ")), second],
    ["special perturbations", withChecksum(first.slice(0, 68).replace("3 0 ", "3 6 ")), second],
    ["SGP4-XP", withChecksum(first.slice(0, 68).replace("3 0 ", "3 4 ")), second],
  ])("skips a record for: %s", (reason, line1, line2) => {
    const { satellites, skipped, notices } = load(
      [name, line1, line2, ...tleLines(records[1]).slice(1)].join("\n"),
    );
    expect(satellites).toMatchObject([{ id: 101, name: "101" }]);
    expect(skipped).toMatchObject([{ where: "line 1", reason: expect.stringContaining(reason) }]);
    expect(notices[0]).toContain("skipped 1 of 2 records");
  });

  test("no wrong digit gets past the checksum", () => {
    const text = `${first}\n${second}`;
    for (const { index } of text.matchAll(/\d/g)) {
      const damaged = text.slice(0, index) + ((Number(text[index]) + 3) % 10) + text.slice(index + 1);
      expect(
        load(`${damaged}\n${other}`).satellites.map(({ id }) => id),
        damaged,
      ).toEqual([101]);
    }
  });
});

describe("OMM", () => {
  const asText = Object.fromEntries(Object.entries(records[0]).map(([key, value]) => [key, String(value)]));
  test.each([
    ["numbers as text", json(asText)],
    ["a day of the year", json(madeUp(0, { EPOCH: "2026-032T06:00:00Z" }))],
    ["one object, in lower case", JSON.stringify(records[0]).toLowerCase()],
    [
      "camel case",
      json(records[0])
        .toLowerCase()
        .replace(/_(.)/g, (_, letter) => letter.toUpperCase()),
    ],
    ["no catalogue number", json(madeUp(0, { NORAD_CAT_ID: undefined }))],
    [
      "other spellings",
      json(madeUp(0, { MEAN_ELEMENT_THEORY: "SGP/SGP4", BSTAR: "1.2345D-4 [1/Earth radii]" })),
    ],
    ["KVN that ends with its drag term", written("KVN", [records[0]]).replace(/\nMEAN_MOTION_DOT.*/s, "")],
    ["a wrapped list", JSON.stringify({ data: [records[0]] })],
    ["TLE lines in JSON", json({ TLE_LINE1: first, TLE_LINE2: second })],
    [
      "units in KVN",
      written("KVN", [madeUp(0, { INCLINATION: "53.05 [deg]", MEAN_MOTION: "15 [rev/day]" })]),
    ],
    ["a spreadsheet's CSV", written("CSV", [records[0]]).replaceAll(",", ";").replaceAll(".", ",")],
    [
      "XML with prefixes and comments",
      written("XML", [records[0]])
        .replace(/<(\/?)/g, "<$1n:")
        .replace(">", "><!-- <segment> -->"),
    ],
  ])("%s", (_, text) => {
    const { satellites, skipped } = load(text);
    expect(errorKm(satellites[0], records[0])).toBeLessThan(1e-3);
    expect(skipped).toEqual([]);
  });

  test.each([
    [{ MEAN_MOTION: "" }, "MEAN_MOTION is missing"],
    [{ BSTAR: null }, "BSTAR is missing"],
    [{ ECCENTRICITY: "0x1" }, "not a number"],
    [{ ECCENTRICITY: 1.5 }, "outside"],
    [{ EPOCH: "1/2/2026" }, "not an ISO 8601 time"],
    [{ INCLINATION: "0.9 [rad]" }, "not deg"],
    [{ MEAN_ELEMENT_THEORY: "DSST" }, "SGP4 does not take"],
    [{ EPHEMERIS_TYPE: 3 }, "SGP4 does not take"],
    [{ EPHEMERIS_TYPE: 6 }, "SGP4 does not take"],
    [{ MEAN_ELEMENT_THEORY: "SGP4-XP" }, "SGP4 does not take"],
    [{ TIME_SYSTEM: "TAI" }, "SGP4 does not take"],
    [{ DECAY_DATE: "2026-01-31" }, "decayed on 2026-01-31"],
  ])("skips %j", (changes, reason) => {
    expect(load(json(madeUp(0, changes), records[1])).skipped).toMatchObject([
      { where: "record 1", reason: expect.stringContaining(reason) },
    ]);
  });
});

describe("TLEs inside something else", () => {
  const both = [0, 1].map((index) => tleLines(records[index]));
  const each = (write: (name: string, line1: string, line2: string) => unknown) =>
    both.map((lines) => write(...lines));
  test.each([
    [
      "Gpredict",
      each((n, a, b) => `[Satellite]\nVERSION=1.1\nNAME=${n}\nNICKNAME=x\nTLE1=${a}\nTLE2=${b}\n`).join("\n"),
    ],
    ["YAML with sorted keys", each((n, a, b) => `- line1: '${a}'\n  line2: '${b}'\n  name: ${n}`).join("\n")],
    [
      "XML",
      `<all>${each((n, a, b) => `<sat><name>${n}</name><l1>${a}</l1><l2>${b}</l2></sat>`).join("")}</all>`,
    ],
    ["CSV", ["Line 1,Line 2,Name", ...each((n, a, b) => `${a},"${b}",${n}`)].join("\n")],
    ["a web page", `<html><body>\n<pre>${both.flat().join("\n")}</pre></body></html>`],
    [
      "a spreadsheet's column",
      both
        .flat()
        .map((line) => `"${line}",,`)
        .join("\n"),
    ],
    [
      "a service's page",
      JSON.stringify({ view: [1], member: each((name, line1, line2) => ({ line2, line1, name })) }),
    ],
    ["nested lines", JSON.stringify(each((name, line1, line2) => ({ name, tle: { line1, line2 } })))],
    [
      "both lines in one value",
      each((satname, a, b) => JSON.stringify({ info: { satname }, tle: `${a}\r\n${b}` })).join("\n"),
    ],
    ["lines by name", JSON.stringify(Object.fromEntries(both.map(([name, ...lines]) => [name, lines])))],
    ["a list of lines", JSON.stringify(both.flat())],
    [
      "remarks",
      [
        "2 satellites",
        "JD 2461072.75000 is the date",
        ...both[0],
        "page 1",
        "-----",
        ...both[1],
        "1 2",
        "END",
      ].join("\n"),
    ],
  ])("%s", (_, text) => {
    const { satellites, skipped } = load(text);
    expect([satellites.map(({ name }) => name), skipped]).toEqual([["DEMO 0", "DEMO 1"], []]);
    expect(errorKm(satellites[1], records[1])).toBeLessThan(1e-3);
  });

  test.each([null, {}, "", [], { TLE_LINE1: "", TLE_LINE2: "" }, { tle1: null }].map((empty) => ({ empty })))(
    "the empty record $empty costs only itself",
    ({ empty }) => {
      for (const full of [records[0], { tle1: first, tle2: second }]) {
        expect(load(JSON.stringify([empty, full]))).toMatchObject({
          satellites: [{ id: 100 }],
          skipped: [{ where: "record 1" }],
        });
      }
    },
  );
});

describe("at the simulated time", () => {
  test("of one satellite's records, the nearest in time is used", () => {
    const text = json(
      madeUp(0, { OBJECT_NAME: "old" }),
      madeUp(0, { OBJECT_NAME: "new", EPOCH: "2026-02-09T06:00:00" }),
    );
    expect(load(text, EPOCH_MS + DAY_MS)).toMatchObject({
      satellites: [{ name: "old" }],
      skipped: [{ cause: "duplicate" }],
    });
    expect(load(text)).toMatchObject({ satellites: [{ name: "new" }], timeMs: EPOCH_MS + 8 * DAY_MS });
  });

  test("stale elements get a warning, before or after their epoch", () => {
    expect(load(other, EPOCH_MS + 13 * DAY_MS).notices).toEqual([]);
    for (const days of [-40, 40])
      expect(load(other, EPOCH_MS + days * DAY_MS).notices[0]).toMatch(/stale.*up to 40 days/);
  });

  test("a satellite that has come down never comes back, and none flies off", () => {
    const drags = [-0.5, -0.01, -0.001, 0, 0.001, 0.01, 0.5];
    const text = json(
      ...[15.2, 15.8, 16.2].flatMap((MEAN_MOTION, shell) =>
        drags.map((BSTAR, index) => madeUp(10 * shell + index, { BSTAR, MEAN_MOTION })),
      ),
    );
    const catalogue = parseCatalogue(text, "sats.txt");
    let earlier = catalogue.entries.map(({ satellite }) => satellite);
    for (let days = 0.1; days < 20_000; days *= 1.3) {
      const { satellites, timeMs } = inOrbit(catalogue, "sats.txt", EPOCH_MS + days * DAY_MS);
      for (const satellite of satellites) {
        expect(earlier.includes(satellite), `${satellite.name} after ${days} days`).toBe(true);
        expect(Math.abs(norm(positionEcefKm(satellite, timeMs)!) - 6850)).toBeLessThan(400);
      }
      earlier = satellites;
    }
    expect(earlier.map(({ record }) => record.bstar)).toEqual([0, 0, 0]);
  });

  test("a file with nothing in orbit is refused with its epoch", () => {
    expect(() => load(json(madeUp(0, { BSTAR: 0.1 })), EPOCH_MS + 900 * DAY_MS)).toThrow(
      /1 decayed.*2026-02-01T06:00:00Z/,
    );
  });
});

test.each([
  ["", "it is empty"],
  ["No GP data found", "found nothing"],
  ["<!DOCTYPE html><html>403</html>", "web page"],
  ['{"error":"You must be logged in to complete this action"}', "log in"],
  ["name,lat,lon\na,1,2", "list of places"],
  [`[{"MEAN_MOTION": ${"[".repeat(100_000)}`, "nested over the limit of 64"],
  ["CCSDS_OEM_VERS = 2.0", "state vectors"],
  [other.replace(/ +/g, " "), "seems to be TLE, but has 1 record, none usable"],
])("a file with no usable record is refused with what it seems to be: %#", (text, message) => {
  expect(() => load(text)).toThrow(message);
});

test("orbits are made once, until their file changes", () => {
  const field = constellationField({
    planes: 2,
    satellitesPerPlane: 3,
    altitudeKm: 550,
    inclinationDeg: 53,
    phasing: 1,
    pattern: "delta",
  });
  const orbits = (settings: object) => loadOrbits(field.parse(settings), null);
  expect(orbits({}).satellites).toBe(orbits({}).satellites);
  expect(orbits({ planes: 3 }).satellites).toHaveLength(9);
  const file = write("sats.tle", other);
  expect(orbits({ file }).satellites).toBe(orbits({ file }).satellites);
  write("sats.tle", written("TLE", records));
  expect(orbits({ file })).toMatchObject({ satellites: { length: 4 }, startMs: EPOCH_MS, startSpreadMs: 0 });
});
