import { fileURLToPath } from "node:url";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { host } from "../env/host.js";
import { make } from "../env/index.js";
import { loadElements } from "../env/scenario/orbits.js";
import { readPlaces } from "../env/scenario/places.js";
import { scratchFiles } from "../env/scenario/scenario.fixture.js";

const write = scratchFiles();
const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const rowsOf = (path: string) =>
  readPlaces(path)
    .places.map(({ latDeg, lonDeg, weight }) => `${+latDeg.toFixed(6)} ${+lonDeg.toFixed(6)} ${weight}`)
    .join(", ");

test.each([
  ["split-dms.csv", "39.75 -104.5 1, 38.84 -104.82 1", ""],
  ["hemisphere.csv", "-33.45 -70.67 1, -33.05 -71.62 1", ""],
  ["hemisphere-heading.csv", "44.98 -93.27 1, 44.02 -92.47 1", ""],
  ["headings.csv", "44.98 -93.27 1, 44.02 -92.47 1", ""],
  ["dms-spelling.csv", "39.75 -104.5 1", ""],
  [
    "weight-ignored.csv",
    "-1.2875 36.8208 1, -1.1042 36.9958 1, -2.1042 38.2042 1",
    'users.columns.weight="Z"',
  ],
  ["text-as-weight.csv", "48.1 11.5 1, 48.4 10.9 1", '"PoP" holds words'],
  ["code-page.csv", "39.9 116.4 1, 39.1 117.2 1", 'a guess: gb18030, which gives "北站"'],
  ["json-records.json", "48.1 11.5 1, 48.4 10.9 1", ""],
  ["other-format.kml", "48.1 11.5 1, 48.4 10.9 1", ""],
  ["geographic-crs.geojson", "-33.9 151.2 1", "is taken as WGS 84"],
])("%s", (name, rows, notice) => {
  expect(rowsOf(fixture(name))).toBe(rows);
  expect(readPlaces(fixture(name)).notices).toEqual(notice ? [expect.stringContaining(notice)] : []);
});

test.each([
  ["tle-wrapped.json", ["DEMO-1", "DEMO-2"]],
  ["false-corrupt.tle", ["DEMO-1", "DEMO-2"]],
  ["valid-elements.kvn", ["LEO-1"]],
])("%s", (name, names) => {
  expect(loadElements(fixture(name), null)).toMatchObject({
    satellites: names.map((name) => ({ name })),
    skipped: [],
  });
});

describe("satellites above low Earth orbit", () => {
  const over = (file: string, maxAltitudeKm: number | null = null) =>
    make("BeamFrequency-v0", {
      scenario: { area: { centre: { latDeg: 0, lonDeg: 0 } }, constellation: { file, maxAltitudeKm } },
    });
  const mixed = fixture("not-leo.tle");

  test("do not serve unless asked for, but are listed in the sky", () => {
    expect(over(mixed).reset({ seed: 1 }).observation).toEqual(
      over(fixture("leo-only.tle")).reset({ seed: 1 }).observation,
    );
    expect(over(mixed).notices[0]).toContain(
      "left out 1 satellite with an apogee above 2,000 km, such as HIGH-GEO",
    );
    expect(over(mixed, 40_000).facts.constellation).toHaveLength(3);
    expect(loadElements(mixed, null).satellites).toHaveLength(3);
    expect(() => over(mixed, 300)).toThrow("every satellite rises above 300 km");
  });
});

describe("a trace counts by the rows of the users' file", () => {
  const scenarioOf = (file: string) => ({
    users: { file: fixture("trace-shift.csv") },
    traffic: { model: "trace" as const, file },
  });

  test("when a row before is left out", () => {
    const { facts } = make("BeamFrequency-v0", { scenario: scenarioOf(fixture("trace.csv")) });
    expect([...facts.meanPacketsPerSlot].map(Math.sign)).toEqual([0, 1, 0]);
  });

  test.each(["BeamFrequency-v0", "BeamHopping-v0", "BeamRevisit-v0"] as const)(
    "in %s, with a note of what is lost",
    (id) => {
      const notices = (rows: string) =>
        make(id, { scenario: scenarioOf(write("t.csv", `time_ms,user,bits\n${rows}`)) }).notices.join();
      expect(notices("0,3,8\n0,1,8")).toMatch(/left out 1 row of traffic .* as user 1 is \(line 3\)/);
      expect(() => notices("0,1,8")).toThrow("all its traffic");
      expect(() => notices("0,4,80")).toThrow("has 4 rows, numbered from 0");
    },
  );
});

test.each([`steps: ${"[".repeat(5000)}${"]".repeat(5000)}`, `steps:\n${"- ".repeat(5000)}1`])(
  "a scenario that is nested too deep is told the limit: %#",
  (text) =>
    expect(() => make("BeamFrequency-v0", { scenario: write("deep.yaml", text) })).toThrow(
      /nested over.* 32 deep/,
    ),
);

describe("archives", () => {
  const zipped = (files: Record<string, string>) =>
    Buffer.from(
      zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))),
    );

  test("KMZ, with its placemarks' data", () => {
    const placemark = (name: string, data: string) =>
      `<Placemark><name>${name}</name><ExtendedData>${data}</ExtendedData><Point><coordinates>11.5,48.1</coordinates></Point></Placemark>`;
    const first = placemark("A &amp; B&#233;", '<Data name="demand"><value>5</value></Data>');
    const second = placemark(
      "<![CDATA[<C>]]>",
      '<SchemaData><SimpleData name="demand">7</SimpleData></SchemaData>',
    );
    const path = write(
      "a.kmz",
      zipped({ "icon.png": "", "doc.kml": `<kml><Folder>${first}</Folder>${second}</kml>` }),
    );
    expect(readPlaces(path).places).toMatchObject([
      { name: "A & Bé", weight: 5 },
      { name: "<C>", weight: 7 },
    ]);
  });

  // Written by XlsxWriter, with the sheets Notes, Sites, Old sites and Trace.
  test("a workbook gives the first sheet that has the table", () => {
    const path = fixture("workbook.xlsx");
    expect(rowsOf(path)).toBe("48.125 11.5 1.234, -33.5 -70.65 1500");
    expect(readPlaces(path).notices).toEqual([
      expect.stringContaining('using the sheet "Sites", not "Old sites"'),
    ]);
    expect([...host().readTrace(path).sizes]).toEqual([8000]);
  });

  test("others are refused for what they are", () => {
    expect(() => readPlaces(write("a.zip", zipped({ "a.shp": "" })))).toThrow("Unpack it");
    expect(() => readPlaces(write("b.xlsx", zipped({ "xl/workbook.xml": "<" })))).toThrow(
      "cannot be read as a workbook",
    );
    expect(() => readPlaces(write("c.xlsx", zipped({ "a.kml": "<kml/>" }).subarray(0, 40)))).toThrow(
      "damaged",
    );
  });
});
