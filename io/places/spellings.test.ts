import { describe, expect, test } from "vitest";
import { parsePlaces } from "./parse.js";

const parse = (text: string, columns?: object) => parsePlaces(text, "u.csv", true, columns);
const pointsOf = (text: string, columns?: object) =>
  parse(text, columns).places.map(({ latDeg, lonDeg }) =>
    [latDeg, lonDeg].map((degrees) => Number(degrees.toFixed(5))),
  );
const weightsOf = (text: string, columns?: object) => parse(text, columns).places.map(({ weight }) => weight);
/** 33°27'36"S 70°40'12"W */
const SANTIAGO = [[-33.46, -70.67]];

describe("one place, however its position is written", () => {
  test.each([
    ["33-27-36.0S", "070-40-12.0W"],
    ["-33-27-36", "-70-40-12"],
    ["33:27:36 S", "70:40:12 W"],
    ["33d27m36sS", "70d40m12sW"],
    ["-33d 27m 36s", "-70d 40m 12s"],
    ["-33 d 27 m 36 s", "70 d 40 m 12 s W"],
    ["33d27m36S", "70d40m12W"],
    ["33 deg 27' 36.00\" S", "70 deg 40' 12.00\" W"],
    ["33 degrees 27 minutes 36 seconds South", "70 degrees, 40 minutes, 12 seconds West"],
    ["33º 27′ 36″ Sur", "70º 40′ 12″ Oeste"],
    ["S33°27,6'", "W070°40,2'"],
    ["33°27'.6 S", "70°40'.2 W"],
    ["33.27.36S", "70.40.12W"],
    ["33_27_36_S", "70_40_12_W"],
    ["332736S", "0704012W"],
    ["S3327.6", "W07040.2"],
    ["33S27.6", "70W40.2"],
    ["33.46 (S)", "70.67 (W)"],
    ["南纬33度27分36秒", "西经70度40分12秒"],
    ["33°27′36″ ю. ш.", "70°40′12″ з. д."],
    ["33,46° südlich", "70,67° westlich"],
  ])("%s %s", (latitude, longitude) =>
    expect(pointsOf(`lat;lon\n${latitude};${longitude}`)).toEqual(SANTIAGO),
  );

  test.each([
    "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n33,27,36,S,70,40,12,W",
    "latd,latm,lats,longd,longm,longs\n-33,27,36,-70,40,12",
    "LATDEG,LONDEG,LATMIN,LONMIN,LATHEM,LONHEM\n33,70,27.6,40.2,S,W",
    "lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n-33,-27,-36,-70,-40,-12",
    "Lat,Min,Sec,Hem,Long,Min,Sec,Hem\n33,27,36,S,70,40,12,W",
    "Lat (°),Lat ('),Lat (''),Lon (°),Lon ('),Lon ('')\n33S,27,36,70W,40,12",
    "Latitude,,,,Longitude,,,\nDeg,Min,Sec,N/S,Deg,Min,Sec,E/W\n33,27,36,S,70,40,12,W",
    "Latitude,,,,Longitude,,,\n33,27,36,S,70,40,12,W",
    "Breite Grad;Breite Minuten;Länge Grad;Länge Minuten;Halbkugel\n33;27,6;70;40,2;SW",
    "lat,lon,lat_deg,lat_min,lat_dir,lon_deg,lon_min,lon_dir\n-33.46,-70.67,33,28,S,70,40,W",
    "N/S,lat,E/W,lon\nS,33.46,W,70.67",
    "GPSLatitudeRef,GPSLongitudeRef,GPSLatitude,GPSLongitude\nSouth,West,33.46,70.67",
    "lat,lon,lat_sign,lon_sign\n33.46,70.67,-1,-1",
    "lat,lon,lat_hemisphere,lon_hemisphere\n-33.46,-70.67,S,W",
    "lat,a,lon,b\n33.46,S,70.67,W",
    "latitud,longitud,hemisferio,E/O\n33.46,70.67,Sur,O",
    "nom,latitude,longitude\na,33.46 S,70.67 O",
    "lat,ns,lon,ew\n3327.6,S,07040.2,W",
    "lat (ddmm.mm),lon (dddmm.mm)\n-3327.6,-7040.2",
    "lat (DD.MMSS),lon (DD.MMSS)\n-33.2736,-70.4012",
    "lat_rad,lon_rad\n-0.58398717,-1.23342418",
    "Latitude (°S),Longitude (°W)\n33.46,70.67",
    "Latitude (S),Longitude (W)\n-33.46,-70.67",
    "Latitude (+N/-S),Longitude (negative = west)\n-33.46,-70.67",
    "Latitude (N/S),Longitude (positive west)\n-33.46,70.67",
    "lat,lon\ndegrees_south,degrees_west\n33.46,70.67",
    "lat_s,lon_w\n33.46,70.67",
    "South,West\n33.46,70.67",
    "Latitud Sur,Longitud Oeste\n33.46,70.67",
    "Latitude sud,Longitude ouest\n33.46,70.67",
    "Südliche Breite,Westliche Länge\n33.46,70.67",
    "Zuiderbreedte,Westerlengte\n33.46,70.67",
    "Широта (ю.ш.),Долгота (з.д.)\n33.46,70.67",
    "南纬,西经\n33.46,70.67",
    "gateway_lat,gateway_lon\n-33.46,-70.67",
    "ut_lat_d,ut_lat_m,ut_lat_h,ut_lon_d,ut_lon_m,ut_lon_h\n33,27.6,S,70,40.2,W",
    "name,where\na,\nb,POINT (-70.67 -33.46)",
    "x,y,h3\n-70.67,-33.46,85283473fffffff",
    "x,y,wkt\n344000,6296000,POINT (-70.67 -33.46)",
    "lat_d,lat_m,lon_d,lon_m\n-3.3E+01,2.76E+01,-70,40.2",
    "site_lat,lat_min,site_lon,lon_min\n-33,27.6,-70,40.2",
    "SLat,WLong\n33.46,70.67",
    "lat,lon,hemisphere\n33.46,-70.67,Southern Hemisphere",
    "dropoffLat,dropoffLng\n-33.46,-70.67",
    "INTPTLAT,INTPTLONG\n-33.46,-070.67",
    "Latitude of site,Longitude of site,long_name\n-33.46,-70.67,Santiago",
    "lat,lon,lat_min,lat_max,latency\n-33.46,-70.67,-34,-33,20",
    "Sites by latitude, longitude\nExported 2026\nlat,lon\n-33.46,-70.67",
    "name,WKT\na,POINT (-70.67 -33.46)",
    "name,where\na,SRID=4674;Point Z(-70.67 -33.46 500)",
    "geom\n0101000020E61000007B14AE47E1AA51C07B14AE47E1BA40C0",
    'name,"Lon, Lat"\na,"-70.67, -33.46"',
    'name,coordinates\na,"(-33.46, -70.67)"',
    "name;GPS\na;70°40'12\"W 33°27'36\"S",
    '{"lat": -33.46, "lng": "-70.67", "type": "Point"}',
    '{"count": 1, "tags": [{"a": 1}], "data": {"sites": [{"location": {"latitude": -33.46, "longitude": -70.67}}]}}',
    '{"lat": {"0": -33.46}, "lon": {"0": -70.67}}',
    '{"lat": [-33.46], "lon": [-70.67]}',
    '{"columns": ["lat", "lon"], "index": [0], "data": [[-33.46, -70.67]]}',
    '[["lat", "lon"], [-33.46, -70.67]]',
    '{"Santiago": {"lat": -33.46, "lon": -70.67}}',
    '{"lat": -33.46, "lon": -70.67}\n{"lat": null, "lon": null}',
    '[null, {}, {"lat": 33.46, "lat_ref": "S", "lon": 70.67, "lon_ref": "W"}]',
    '[{"location": {"type": "Point", "coordinates": [-70.67, -33.46]}}]',
    '{"spatialReference": {"wkid": 4326}, "features": [{"attributes": {}, "geometry": {"x": -70.67, "y": -33.46}}]}',
    '{"features": [{"geometry": {"type": "Point", "coordinates": []}}, {"geometry": {"type": "Point", "coordinates": [-70.67, -33.46]}}]}',
    "<kml><!-- <Placemark> --><Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark><k:Placemark><LookAt><latitude>1</latitude></LookAt><MultiGeometry><Point><coordinates>\n-70.67, -33.46\n</coordinates></Point></MultiGeometry></k:Placemark></kml>",
  ])("%j", (text) => expect(pointsOf(text)).toEqual(SANTIAGO));

  test("O is east in German and beside W, and west beside E", () => {
    expect(pointsOf("Breite;Länge\n48 N;11 O")).toEqual([[48, 11]]);
    expect(pointsOf("lat,lon\n1,2 O\n1,3 W").map(([, lon]) => lon)).toEqual([2, -3]);
    expect(pointsOf("lat,lon\n1,2 O\n1,3 E").map(([, lon]) => lon)).toEqual([-2, 3]);
  });

  test("the minus of less than a degree is kept", () => {
    expect(pointsOf("lat_deg,lat_min,lon_deg,lon_min\n-0,30,0,-15")).toEqual([[-0.5, -0.25]]);
  });

  test.each([
    ["urn:ogc:def:crs:EPSG::7844", [10, 50], [50, 10]],
    ["http://www.opengis.net/def/crs/EPSG/0/4674", [10, 50], [50, 10]],
    ["urn:ogc:def:crs:EPSG:6.6:4267", [10, 50], [50, 10]],
    ["urn:ogc:def:crs:OGC:1.3:CRS84", [10, 50], [50, 10]],
    // Grads from the meridian of Paris, which is 2°20'14.025" east.
    ["EPSG:4807", [0, 50], [45, 2.33723]],
  ])("GeoJSON in %s", (name, coordinates, point) => {
    expect(pointsOf(JSON.stringify({ type: "Point", coordinates, crs: { properties: { name } } }))).toEqual([
      point,
    ]);
  });
});

describe("a column that could change a position", () => {
  test.each(
    [
      ["lat,lon,a,b,c\n33,70.5,x,x,W", '"c" could change the positions'],
      ["lat,lon,is_south\n33.5,70.5,true", '"is_south" could change the positions'],
      ["lat,lon,lat_ref\n33.5,70.5,etelä", 'has the hemisphere "etelä"'],
      ["lat,ns,lon\n33.5,S,70\n33.5,,70", 'line 3: the latitude "33.5" has no hemisphere'],
      ["lat,ns,lon\n-33.5,N,70", "contradicts"],
      ["lat,lon\n33,70 O", "east in some languages and west in others"],
      ["lat,Longitude (W)\n1,93\n1,-93", "has no minus"],
      ["lat,lat_min,lon\n33.5,30,70", 'from "lat" and "lat_min", is unreadable'],
      ["lat,lon,name,minutes\n33,70,a,30", '"minutes" could be part of the latitude'],
      ["lat,lon,lat_fraction\n33,70,0.5", '"lat_fraction" could be part of the latitude'],
      ["Lat (DMS),Lon (DMS)\n33.2736,70.4012", "could be decimal degrees or minutes and seconds"],
      ["from_lat,from_lon,to_lat,to_lon\n1,2,3,4", "Name one with --set users.columns.latitude"],
      ["lat,lon,wkt\n1,2,POINT (5 6)", "give different positions"],
      ["x,y,epsg\n10,20,32632", "is not longitude and latitude"],
      ['wkt\n"POLYGON ((1 2, 3 4, 1 2))"', "its polygon has no area"],
      ['wkt\n"LINESTRING (1 2, 3 4)"', 'its geometry is a "LINESTRING"'],
      ['[{"coordinates": [11.5, 48.1]}]', "does not say which value is the latitude"],
      ["lat,lon,,\n48,1,11,5", "column 3 has no heading"],
      ["wkt;users\nPOINT (1.5 2.5);1.200", "could be 1.2 or 1200"],
      ["lat,lon,hemisphere\n33.5,70.5,etelä", 'in "hemisphere". Write N or S'],
      ['{"a": [{"lat": 1, "lon": 2}], "b": [{"lat": 3, "lon": 4}]}', "several lists of places"],
      ["name,lat,weight\na,1,2", "has no longitude among its columns"],
      ["h3\nOslo\n85283473fffffff", 'line 2: "Oslo" is no H3 index'],
      ["h3\n85283473ffffff0", "is no H3 index"],
      [
        "<kml><Placemark><Point><coordinates>11,5,48,1</coordinates></Point></Placemark></kml>",
        "are unreadable",
      ],
      [`{"features": ${"[".repeat(100_000)}`, "nested over the limit of 64"],
    ].map(([text, message]) => ({ text, message })),
  )("is refused: $message", ({ text, message }) => expect(() => parse(text)).toThrow(message));

  test.each([
    ["lat,lon,region\n53.5,2.5,South", '"region" is not used for the positions'],
    [
      "lat,lon,gateway_lat,gateway_lon,gateway_lat_ref\n53.5,2.5,1.5,1.5,S",
      'the latitude is from "lat", not "gateway_lat"',
    ],
  ])("is noted where it seems to mean something else: %j", (text, notice) => {
    expect(pointsOf(text)).toEqual([[53.5, 2.5]]);
    expect(parse(text).notices.join()).toContain(notice);
  });

  test.each([
    "s_lat,s_lon\n53.5,2.5",
    "South Dakota latitude,South Dakota longitude\n53.5,2.5",
    "lat,lon,active,direction\n53.5,2.5,N,N",
  ])("is none in %j", (text) =>
    expect(parse(text)).toMatchObject({ places: [{ latDeg: 53.5, lonDeg: 2.5 }], notices: [] }),
  );
});

describe("weights", () => {
  test.each([
    ["Mbps\n1,1,5\n2,2,1500", [5, 1500]],
    ["Peak rate (Mb/s)\n1,1,5\n2,2,1500", [5, 1500]],
    ["population,ul_mbps,dl_mbps\n1,1,9,9,5\n2,2,9,9,1500", [5, 1500]],
    ["plan\n1,1,5 Mbit/s\n2,2,1.5 Gbps", [5, 1500]],
    ["Traffic,users\n1,1,video,5\n2,2,voice,1500", [5, 1500]],
    ["load\n1,1,high\n2,2,low", [1, 1]],
  ])("%j", (text, weights) => expect(weightsOf(`lat,lon,${text}`)).toEqual(weights));

  test("unused numbers are noted, but not those that count the rows", () => {
    expect(parse("fid,id,lat,lon,weight,homes\n0,7,1,1,2,3").notices).toEqual([
      'u.csv: the numbers in "homes" are unused. To use them as weights, add --set users.columns.weight="homes".',
    ]);
  });

  test("the user can name the columns", () => {
    const text = "Title\nphi;lambda;pop;2020;who\n1,5;2;3;4;a";
    const columns = { latitude: "phi", longitude: "Lambda", weight: 2020, name: "who" };
    expect(parse(text, columns)).toMatchObject({
      places: [{ latDeg: 1.5, lonDeg: 2, weight: 4, name: "a" }],
      notices: [],
    });
    expect(weightsOf(text, { ...columns, weight: "none" })).toEqual([1]);
    expect(() => parse(text, { ...columns, weight: "pops" })).toThrow(
      'no column "pops" (users.columns.weight). Did you mean "pop"?',
    );
    expect(() => parse(text, { ...columns, latitude: "fi" })).toThrow('no column "fi"');
  });
});
