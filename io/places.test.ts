import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { groundDistanceKm } from "../env/physics/geometry.js";
import { citiesInArea } from "../env/scenario/cities.js";
import { placesInArea, readPlaces, readSites } from "../env/scenario/places.js";
import { mangled, readOrRefuse, scratchFiles } from "../env/scenario/scenario.fixture.js";
import { parsePlaces } from "./places/parse.js";
import { findTable } from "./table.js";

const write = scratchFiles();
const parse = (text: string) => parsePlaces(text, "u.csv", true);
const rowsOf = (text: string) =>
  parse(text).places.map(({ name, latDeg, lonDeg, weight, row }) => [name, latDeg, lonDeg, weight, row]);
const CLEAN = [
  ["München", 48.125, 11.5, 1500, 0],
  ["Santiago, RM", -33.5, -70.65, 2.5, 1],
];
const feature = ([name, lat, lon, weight]: any[]) => ({
  type: "Feature",
  properties: { name, weight },
  geometry: { type: "Point", coordinates: [lon, lat, 0] },
});
const geoJson = (features: object[], more = {}) =>
  JSON.stringify({ type: "FeatureCollection", features, ...more });

describe("the same places, saved in other ways", () => {
  test.each([
    ["plain", 'name,lat,lon,weight\nMünchen,48.125,11.5,1500\n"Santiago, RM",-33.5,-70.65,2.5'],
    [
      "German",
      "sep=;\nName;Breite;Länge;Einwohner\nMünchen;48,125;11,5;1.500\nSantiago, RM;-33,5;-70,65;2,5",
    ],
    [
      "tabs and gaps",
      '\tCity\tNote\tLNG\tLatitude (°N)\tPop\n\tMünchen\t\t11.5\t48.125\t1,500\n\t\t\t\n\t"Santiago, RM"\t\t289.35\t-33.5\t2.5',
    ],
    [
      "titles",
      'Sites (latitude, longitude),,,\n,,,\nname,lat,lon,Demand (Mbit/s)\n,deg,deg,\nMünchen,"48,125","11,5",1 500\n\n# moved\n"Santiago, RM","−33,5","-70,65","2,5"',
    ],
    ["hemispheres", "site|y|x|users\nMünchen|48°07'30\"N|E 11 30|1.5e3\nSantiago, RM|33.5 S|70.65°w|2.5"],
    [
      "hemisphere columns",
      "name;lat;ns;lon;ew;weight\nMünchen;48.125;N;11.5;E;1500\nSantiago, RM;33.5;S;70.65;W;2.5",
    ],
    [
      "two files joined",
      'name, lat, lon, weight\nMünchen, 48.125, 11.5, 1500,\nname, lat, lon, weight\n "Santiago, RM" , -33.5, -70.65, 2.5',
    ],
    ["GeoJSON", geoJson(CLEAN.map(feature))],
  ])("%s", (_, text) => {
    expect(rowsOf(text)).toEqual(CLEAN);
    expect(parse(text).notices).toEqual([]);
  });

  test("any places survive any dialect", () => {
    const degrees = (limit: number) =>
      fc.integer({ min: -limit * 1e4, max: limit * 1e4 }).map((value) => value / 1e4);
    const place = fc.tuple(
      fc.stringMatching(/^[A-Z][a-z,;"]{0,6}$/),
      degrees(90),
      degrees(179),
      fc.integer({ min: 1, max: 1e7 }),
    );
    const dialect = fc.record({
      delimiter: fc.constantFrom(",", ";", "\t"),
      mark: fc.constantFrom(".", ","),
      style: fc.constantFrom("signed", "lettered", "eastward"),
      gap: fc.constantFrom("\n", "\n\n"),
      order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
    });
    fc.assert(
      fc.property(
        fc.array(place, { minLength: 1 }),
        dialect,
        (places, { delimiter, mark, style, gap, order }) => {
          const angle = (value: number, letters: string) =>
            (style === "lettered"
              ? `${Math.abs(value).toFixed(4)} ${letters[+(value < 0)]}`
              : value.toFixed(4)
            ).replace(".", mark);
          const rows = places.map(([name, lat, lon, weight]) => [
            name,
            angle(lat, "NS"),
            angle(style === "eastward" && lon < 0 ? lon + 360 : lon, "EW"),
            weight.toLocaleString(mark === "." ? "en-US" : "de-DE"),
          ]);
          const quote = (cell: string) =>
            /["]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
          const lines = [["Name", "LAT", "Long.", "Population"], ...rows].map((row) =>
            order.map((column) => quote(row[column])).join(delimiter),
          );
          expect(rowsOf(["Export", ...lines].join(gap))).toEqual(places.map((row, index) => [...row, index]));
        },
      ),
      { seed: 1, numRuns: 200 },
    );
  });
});

test("an H3 index is a place at its cell's centre", () => {
  // The example of cellToLatLng in H3's documentation.
  const [place] = parse("h3,population\n85283473fffffff,613").places;
  expect(place).toMatchObject({ h3: "85283473fffffff", weight: 613 });
  expect(place.latDeg).toBeCloseTo(37.3457933, 6);
  expect(place.lonDeg).toBeCloseTo(-121.9763759, 6);
});

describe("what is reported", () => {
  test("rows that are left out keep their numbers", () => {
    const { places, notices } = parse(
      "name,lat,lon,pop\na,1,1,0\nb,2,2,-99\nc,3,3,\nd,,,4\ne,5,5,5\nTotal,11,11,9",
    );
    expect(places).toMatchObject([{ name: "e", row: 4 }]);
    expect(notices).toEqual([
      "u.csv: left out 2 rows with no location (line 5, line 7).",
      'u.csv: left out 2 rows with a weight of zero or less in "pop" (line 2, line 3).',
      'u.csv: left out 1 row with no weight in "pop" (line 4).',
    ]);
  });

  test("a doubtful choice of weights", () => {
    expect(parse("lat,lon,pop,demand\n1,1,2,3").notices).toEqual([
      'u.csv: the weights are from "demand", not "pop". To choose, add --set users.columns.weight=HEADING.',
    ]);
    expect(parse("lat,lon,Traffic class,Peak demand (kW)\n1,1,gold,3")).toMatchObject({
      places: [{ weight: 3 }],
      notices: [expect.stringContaining('the weights are from "Peak demand (kW)".')],
    });
  });

  test("sites keep every row, and their other columns", () => {
    const path = write("sites.csv", "lat;lon;Weight;Dish (m)\n1,5;2;0;1,2");
    expect(readSites(path).places).toMatchObject([{ weight: 1, extra: { weight: "0", dishm: "1.2" } }]);
    expect(() => readPlaces(path)).toThrow("zero or less");
  });

  test.each(
    [
      ["48.1,11.5", "no header that names a latitude"],
      ["lat,lon\n48,1,11,5", "line 2: 4 cells under a header of 2"],
      ["lat,lon,,\n48,1,11,5,,", "line 2: 6 cells under a header of 4"],
      [
        'name,lat,lon\n"two\nlines",1,1\n\nb,139.7,35.6',
        'line 5: the latitude "139.7" is outside -90 to 90. Are latitude and longitude swapped?',
      ],
      ["lat,lon\n48.1 E,11.5", 'line 2: the latitude "48.1 E" is unreadable'],
      ["lat,lon\n-48.1 S,11.5", 'the latitude "-48.1 S" is unreadable'],
      ["lat,lon\n48 61,11.5", 'the latitude "48 61" is unreadable'],
      ["lat,lon\n48.1,", "line 2: the longitude is empty"],
      ["x,y\n691000,5334000", "Give degrees in WGS 84"],
      ["lat,latitude,lon\n1,2,3", 'both "lat" and "latitude"'],
      ["lat;lon;weight\n1;2;1,234", "could be 1234 or 1.234"],
      ["lat,lon,weight\n1,2,many\n3,4,5", 'line 2: the weight "many"'],
      ['name,lat,lon\n"a,1,1\nb,2,2\nc,3,3', "line 2: a quote is not closed"],
      ['name,lat,lon\n"a,1,1\nb,2,2\n"c",3,3', "line 2: a quote is not closed"],
      [
        geoJson([{ geometry: { type: "LineString", coordinates: [] } }]),
        'feature 1: its geometry is a "LineString"',
      ],
      [geoJson([feature(["a", 139.7, 35.6, 1])]), "GeoJSON has the longitude first"],
      [geoJson([], { crs: { properties: { name: "EPSG:3857" } } }), "EPSG:4326"],
      [geoJson([]), "no usable row"],
      ['{"a": 1}', "has no latitude or longitude among its columns"],
    ].map(([text, message]) => ({ text, message })),
  )("$message", ({ text, message }) => expect(() => parse(text)).toThrow(message));

  test("too many rows, of which empty ones are none", () => {
    const read = (text: string) => findTable(text, "u.csv", (cells) => cells.includes("lat"), 2);
    expect(read("lat,lon\n1,1\n,\n2,2\n\n")?.rows).toHaveLength(2);
    expect(() => read("lat,lon\n1,1\n2,2\n3,3")).toThrow("over the limit of 2 rows");
  });
});

describe("mangled text is refused by name, or leaves undamaged rows as they were", () => {
  const rows = Array.from({ length: 6 }, (_, index) => [
    `P${index}`,
    10.25 * index - 30,
    21.5 * index - 70,
    index + 1.5,
  ]);
  const csvLines = rows.map((row) => row.join(","));
  const jsonLines = rows.map((row) => JSON.stringify(feature(row)));
  test.each([
    ["CSV", "name,lat,lon,weight\n", csvLines, `${csvLines.join("\n")}\n`],
    ["GeoJSON", '{"features":[\n', jsonLines, `${jsonLines.join("\n,\n")}\n]}`],
  ])("%s", (_, head, lines, body) => {
    let reads = 0;
    fc.assert(
      fc.property(mangled(body), (damaged) => {
        const found = readOrRefuse("u.csv", () => rowsOf(head + damaged));
        if (!found) return;
        reads++;
        for (const [, lat, lon, weight] of found as number[][]) {
          expect(Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && weight > 0 && weight < Infinity).toBe(true);
        }
        const intact = rows.filter((_, index) => damaged.split("\n").includes(lines[index]));
        expect(found.map((row) => row.slice(0, 4))).toEqual(expect.arrayContaining(intact));
      }),
      { seed: 2, numRuns: 600 },
    );
    expect(reads).toBeGreaterThan(50);
  });
});

describe("areas", () => {
  test.each([
    ["the antimeridian", "-17,179.5\n-17,-179.5\n-16,180", { latDeg: -16.6, lonDeg: 180 }],
    ["a pole", "89.3,0\n89.3,120\n89.3,240\n90,0", { latDeg: 90, lonDeg: 0 }],
  ])("a centre is found across %s", (name, rows, middle) => {
    const { places, centre, notices } = placesInArea(write(name, `lat,lon\n${rows}`), null, 85);
    expect(places).toHaveLength(rows.split("\n").length);
    expect(groundDistanceKm(centre, middle)).toBeLessThan(5);
    expect(notices).toEqual([]);
  });

  test("rows far apart give the heaviest group, or the one asked for", () => {
    const path = write("far.csv", "name,lat,lon,weight\na,0,0,5\nb,50,10,3\nc,50,10.5,3\nd,0,180,1");
    const chosen = placesInArea(path, null, 100);
    expect(chosen.places.map(({ row }) => row)).toEqual([1, 2]);
    expect(chosen.notices[0]).toContain("using the 2 of 4 rows");
    expect(placesInArea(path, { latDeg: 0, lonDeg: 360 }, 100).places).toMatchObject([{ name: "a" }]);
    expect(() => placesInArea(path, { latDeg: 2, lonDeg: 0 }, 100)).toThrow(
      "The nearest is a at 0,0, 222 km away",
    );
  });

  test("cities come by population", () => {
    const names = citiesInArea({ latDeg: 52.5, lonDeg: 13.4 }, 300).places.map(({ name }) => name);
    expect(names.slice(0, 2)).toEqual(["Berlin", "Hamburg"]);
    expect(names).not.toContain("Munich");
    expect(() => citiesInArea({ latDeg: -45, lonDeg: -130 }, 300)).toThrow("No city is within 300 km");
  });
});
