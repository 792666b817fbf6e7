import { readFileSync } from "node:fs";
import { cellToBoundary, cellToLatLng, cellToParent } from "h3-js";
import { describe, expect, test } from "vitest";
import { decodeText } from "../text.js";
import { parsePlaces } from "./parse.js";

const fixture = (name: string) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8");
const parse = (text: string, columns?: object) => parsePlaces(text, "u.csv", true, columns);
const rowsOf = (text: string, columns?: object) =>
  parse(text, columns)
    .places.map(({ name, latDeg, lonDeg, weight }) =>
      `${name} ${latDeg} ${lonDeg} ${weight}`.replace(/^row \d+ /, ""),
    )
    .join(", ");
const notesOf = (text: string) => parse(text).notices.join("\n");
const TOWNS = "Alder 48.1 11.1 5, Birch 48.3 11.4 90";

describe("a header of several rows", () => {
  test.each([
    fixture("two-row-header.csv"),
    ...[
      "Site,Coordinates,,Demand\nName,Lat,Lon,(Mbps)",
      "Site,Coordinates,Coordinates,Demand\nSite,Lat,Lon,Demand",
      "Survey,,,\nSite,Position,,Population\n,Lat,Lon,2020",
      "Site,Position,,Demand\n,WGS 84,,\n,Lat,Lon,",
      ",Position,,\nSite,Lat,Lon,Demand",
      "Site,Lat,Lon,Demand\n,,,Mbps",
      "Site,Lat,Lon,Peak\n,deg,deg,Mbit/s",
      "Site,Lat,Lon,\n,,,Demand",
      ",lat,lon,demand\n,mean,mean,sum\nname,,,",
      "Site,Position,Position,Demand\nUnnamed: 0_level_1,Lat,Lon,Unnamed: 3_level_1",
      "Exported by,Planning\nname,lat,lon,weight",
      "Sites,for the,northern,region\nname,lat,lon,weight",
    ].map((header) => `${header}\nAlder,48.1,11.1,5\nBirch,48.3,11.4,90`),
    "Site,Coordinates,,Demand,\n,Lat,Lon,Up,Down\nAlder,48.1,11.1,1,5\nBirch,48.3,11.4,1,90",
    "Site,Lat,Lon,Demand,\n,,,Up,Down\nAlder,48.1,11.1,1,5\nBirch,48.3,11.4,1,90",
    "Site;Coordinates;;Demand\n;Lat;Lon\nAlder;48,1;11,1;5\nBirch;48,3;11,4;90",
  ])("%j", (text) => {
    expect(rowsOf(text)).toBe(TOWNS);
    expect(parse(text).rowCount).toBe(2);
  });

  test("tells repeated headings apart", () => {
    const text = "Gateway,,Terminal,\nLat,Lon,Lat,Lon\n1,2,3,4";
    expect(() => parse(text)).toThrow('both "Gateway Lat" and "Terminal Lat"');
    expect(rowsOf(text, { latitude: "Terminal Lat", longitude: "Terminal Lon" })).toBe("3 4 1");
  });

  test("takes in no title, and no row that lacks a position", () => {
    expect(rowsOf("Population survey,,\nlat,lon,height\n1,2,300")).toBe("1 2 1");
    expect(parse("name,lat,lon,demand\nAlder,,,high\nBirch,1,2,3").places).toMatchObject([{ row: 1 }]);
  });
});

describe("a placemark's description", () => {
  const kml = (describe: (weight: number) => string) =>
    `<kml>${[
      ["Alder", "11.1,48.1", 5],
      ["Birch", "11.4,48.3", 90],
    ]
      .map(
        ([name, at, weight]) =>
          `<Placemark><name>${name}</name>${describe(+weight)}<Point><coordinates>${at}</coordinates></Point></Placemark>`,
      )
      .join("\n")}</kml>`;

  test("as ArcGIS writes it", () =>
    expect(rowsOf(fixture("kml-table.kml"))).toBe("Alder 48.1 11.1 9000, Birch 48.3 11.4 30"));

  test.each([
    "<description><![CDATA[<table><tr><th>Demand:</th><td><b>#</b>&nbsp;</td></tr></table>]]></description>",
    "<description><![CDATA[<TABLE><TR><TH>Field</TH><TH>Value</TH><TR><TD>users<TD>#</TABLE>]]></description>",
    "<description><![CDATA[<table><tr><th>Kind</th><th>Demand</th></tr><tr><td>a</td><td>#</td></tr></table>]]></description>",
    "<description>&lt;table&gt;&lt;tr&gt;&lt;td&gt;pop&lt;/td&gt;&lt;td&gt;#&lt;/td&gt;&lt;/tr&gt;&lt;/table&gt;</description>",
    "<description><table><tr><td>pop</td><td>#</td></tr></table></description>",
    "<description><![CDATA[Kind: dish<br/><b>Demand</b> = # Mbps]]></description>",
    "<description>Kind: dish\nPopulation: #</description>",
    '<description>demand: 1</description><ExtendedData><Data name="Demand"><value>#</value></Data></ExtendedData>',
    "<ExtendedData><site:demand>#</site:demand></ExtendedData>",
    "<description><![CDATA[Copy <Placemark> and </Placemark> <!-- here<br>demand: #]]></description>",
    "<!-- <![CDATA[ </Placemark> --><?note <Placemark> ?><description>demand: #</description>",
  ])("%s", (xml) => expect(rowsOf(kml((weight) => xml.replace("#", `${weight}`)))).toBe(TOWNS));

  test("is noted where it is prose", () =>
    expect(notesOf(kml((weight) => `<description>About ${weight} homes</description>`))).toContain(
      'descriptions such as "About 5 homes" are unused',
    ));

  test("too many placemarks are refused before any is parsed", () =>
    expect(() => parse(`<kml>${"<Placemark>".repeat(1_000_001)}`)).toThrow("over the limit of 1,000,000"));
});

describe("no-data values", () => {
  const withFill = (fill: string) => fixture("fill-value.csv").replace("3.4028235e+38", fill);

  test.each([
    "3.4028235e+38",
    "9.96921E36",
    "1e20",
    "1.7976931348623157e+308",
    "inf",
    "2147483647",
    "4294967295",
  ])("%s is left out", (fill) => {
    expect(rowsOf(withFill(fill))).toBe("48.1 11.1 12.5, 48.1 11.3 40");
    expect(notesOf(withFill(fill))).toBe(
      'u.csv: left out 1 row with a no-data value in "population" (line 3).',
    );
  });

  test.each(["65535", "99999"])("%s may be real, so it is noted", (fill) => {
    expect(parse(withFill(fill)).places[1].weight).toBe(+fill);
    expect(notesOf(withFill(fill))).toContain(
      `line 3: ${fill} in "population" is used as a weight, but often marks`,
    );
  });

  test("weights may still be on any scale", () => {
    expect(parse("lat,lon,weight\n1,1,1e20\n2,2,3e20")).toMatchObject({ places: [{}, {}], notices: [] });
    expect(notesOf("lat,lon,weight\n1,1,9999\n2,2,12000")).toBe("");
  });
});

test.each([
  fixture("latency-column.csv"),
  ...[
    "x,y,avg_d_kbps,avg_lat,n",
    "x,y,avg_d_kbps,lat,n",
    "tile_x,tile_y,avg_d_kbps,avg_lat_down_ms,n",
    "x,y,avg_d_kbps,long_haul,n",
    "site_lon,site_lat,avg_d_kbps,p95_lat,n",
    "lon,lat,avg_d_kbps,Lat (ms),n",
  ].map((header) => fixture("latency-column.csv").replace(/.*/, header)),
])("a latency is no latitude: %j", (text) => expect(rowsOf(text)).toBe("48.13 11.57 90000, 48.3 11.7 8000"));

test("a latency does not stand in for a missing latitude", () =>
  expect(() => parse("lon,avg_lat_ms\n11.5,14")).toThrow("has no latitude"));

describe("columns that spaces divide", () => {
  test("XYZ", () =>
    expect(rowsOf(fixture("space-delimited.xyz"), { weight: "Z" })).toBe("48.1 11.1 12.5, 48.1 11.3 40"));

  test.each([
    "name lat lon weight\nAlder 48.1 11.1 5\nBirch 48.3 11.4 90",
    "Sites by latitude and longitude\n\n  name    lat\t lon  weight\n------  ----  ----  -----\n Alder  48,1\t11,1   5\n\n# moved\nBirch   48,3  11,4  90 ",
    "# name lat lon weight\nAlder 4.81e+01 1.11e+01 5\nBirch 4.83e+01 1.14e+01 90",
    '"name" "lat" "lon" "weight"\n"1" "Alder" 48.1 11.1 5\n"2" "Birch" 48.3 11.4 90',
  ])("%j", (text) => expect(rowsOf(text)).toBe(TOWNS));

  test.each([
    ["name lat lon weight\nA 48.1 11.1 5\n48.3 11.4 90", "line 3: 3 values under a header of 4"],
    ["11.1 48.1 12.5\n11.3 48.1 40", "would be a guess"],
  ])("%j is refused", (text, message) => expect(() => parse(text)).toThrow(message));
});

describe("areas", () => {
  const CELL = "851f8d5bfffffff";
  const feature = (type: string, coordinates: unknown, properties = {}) =>
    JSON.stringify({ type: "Feature", properties, geometry: { type, coordinates } });

  test("tiles are places at their centres", () => {
    expect(rowsOf(fixture("tile-polygons.csv"))).toBe("48.1 11.1 9000, 48.3 11.4 800");
    expect(notesOf(fixture("tile-polygons.csv"))).toContain(
      "the centres of 2 areas, whose corners lie up to 0.4 km away",
    );
  });

  test.each([
    ['wkt\n"POLYGON ((0 0, 0 3, 3 0, 0 0))"', "1 1 1"],
    // 16 square degrees about (2, 2), less 4 about (1, 1).
    ['wkt\n"POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (0 0, 2 0, 2 2, 0 2, 0 0))"', "2.333333333 2.333333333 1"],
    ['wkt\n"MULTIPOLYGON (((178 0, 180 0, 180 2, 178 2)), ((-180 0, -179 0, -179 2, -180 2)))"', "1 179.5 1"],
    ['tile,demand,\n"POLYGON ((0 0, 0 3, 3 0, 0 0))",7,', "1 1 7"],
    ['x,y,wkt\n0.5,0.5,"POLYGON ((0 0, 0 3, 3 0, 0 0))"', "0.5 0.5 1"],
    [
      feature(
        "MultiPolygon",
        [
          [
            [
              [0, 0],
              [0, 3],
              [3, 0],
              [0, 0],
            ],
          ],
        ],
        { demand: 7 },
      ),
      "1 1 7",
    ],
    [
      "<kml><Placemark><name>A</name><Polygon><outerBoundaryIs><LinearRing><coordinates>0,0,0 0,3,0\n3, 0,0 0,0,0</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>",
      "A 1 1 1",
    ],
  ])("%s", (text, rows) => expect(rowsOf(text)).toBe(rows));

  test.each([{ h3: CELL }, { region: cellToParent(CELL, 4), hex_id: CELL.toUpperCase() }])(
    "a polygon with %j is that cell",
    (properties) => {
      const [latDeg, lonDeg] = cellToLatLng(CELL);
      expect(parse(feature("Polygon", [cellToBoundary(CELL, true)], properties))).toMatchObject({
        places: [{ h3: CELL, latDeg, lonDeg }],
        notices: [],
      });
    },
  );
});

test.each([
  fixture("bare-h3.txt"),
  "sep=,\n851f8d5bfffffff,500,\n851f8d03fffffff,20,",
  "# Kontur\n851f8d5bfffffff 500\n851f8d03fffffff 20",
  "0;851F8D5BFFFFFFF;500,0\n1;851F8D03FFFFFFF;20,0",
  `${BigInt("0x851f8d5bfffffff")}\t500\n${BigInt("0x851f8d03fffffff")}\t20`,
  '{"851f8d5bfffffff": 500, "851f8d03fffffff": 20}',
  '[["851f8d5bfffffff", 500], ["851f8d03fffffff", 20]]',
  '{"h3": {"0": "851f8d5bfffffff", "1": "851f8d03fffffff"}, "population": {"0": 500, "1": 20}}',
])("H3 cells need no header: %j", (text) =>
  expect(parse(text).places).toMatchObject([
    { h3: "851f8d5bfffffff", weight: 500, row: 0 },
    { h3: "851f8d03fffffff", weight: 20, row: 1 },
  ]),
);

test("nor does WKT, but two columns of numbers are not chosen from", () => {
  expect(rowsOf("Alder,POINT (11.1 48.1),5\nBirch,POINT (11.4 48.3),90")).toBe(TOWNS);
  expect(notesOf("851f8d5bfffffff,5,500")).toContain('"column 2", "column 3" are unused');
  expect(() => parse("851f8d5bfffffff\nOslo")).toThrow('line 2: "Oslo" is no H3 index');
});

describe("an ASCII grid", () => {
  const grid = fixture("ascii-grid.asc");

  test.each([
    grid,
    "NCOLS   2\nNROWS   2\nXLLCENTER 11,25\nYLLCENTER 48,25\nCELLSIZE 0,5\n 10 20 0\n 40",
    "ncols 2\nnrows 2\nxllcorner 11\nyllcorner 48\ndx 0.5\ndy 0.5\nNODATA_value 255\n10 20\n255 40\n",
    "ncols 2\nnrows 2\nxllcorner 11\nyllcorner 48\ncellsize 0.5\nNODATA_value nan\n10 20\nnan 40\n",
    "north: 49\nsouth: 48\neast: 12\nwest: 11\nrows: 2\ncols: 2\n10 20\n* 40\n",
  ])("%j", (text) => expect(rowsOf(text)).toBe("48.75 11.25 10, 48.75 11.75 20, 48.25 11.75 40"));

  test.each([
    [" 40", "", "has 3 values, where its header promises 2 rows of 2"],
    ["48.0", "5330000", "not in degrees"],
    ["cellsize 0.5\n", "", "no usable cellsize"],
    ["20", "2O", 'line 7: "2O" is not a number'],
  ])("with %j as %j is refused", (from, to, message) =>
    expect(() => parse(grid.replace(from, to))).toThrow(message),
  );
});

test.each([
  ["a.gpkg", "SQLite format 3\0", /GeoPackage.*ogr2ogr .* a\.gpkg$/],
  ["a.tif", "II*\0\x08", /GeoTIFF.*gdal_translate -of AAIGrid a\.tif/],
  ["my map.shp", "\0\0\x27\x0a", /a shapefile.*ogr2ogr .* "my map\.shp"$/],
  ["a.dbf", "\x03\x7c\x01\x01\0\0\0\0", /part of a shapefile.*"a\.shp"$/],
  ["a", "PAR1\x15\x04", /Parquet.*read_parquet/],
  ["a.nc", "\x89HDF\r\n", /NetCDF.*gdal_translate/],
])("%s is told its format and a command that converts it", (path, start, message) =>
  expect(() => decodeText(Buffer.from(start, "latin1"), path)).toThrow(message),
);
