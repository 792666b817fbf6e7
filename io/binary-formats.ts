// Formats that are not read, each with a way to convert it.
import { InputError } from "../runtime/errors.js";
import { latin1Of } from "./code-pages.js";

/** Enough of a file's start to know its format by. */
export const SIGNATURE_BYTES = 512;

const VECTOR = "Convert it with GDAL: ogr2ogr -f GeoJSON -t_srs EPSG:4326 places.geojson FILE";
const RASTER =
  "Convert it with GDAL: gdal_translate -of AAIGrid FILE places.asc (after gdalwarp -t_srs EPSG:4326, if it is projected)";
const SHEET = "Save the sheet as CSV or .xlsx";

function byPandas(reader: string): string {
  return `Convert it with pandas: python -c "import sys, pandas; pandas.${reader}(sys.argv[1]).to_csv('table.csv', index=False)" FILE`;
}

/** `signature` stands at `offset`. The first that fits is taken. */
const FORMATS: [signature: string, offset: number, what: string, fix: string][] = [
  ["\x1f\x8b", 0, "compressed with gzip", "Unpack it first"],
  ["1AY&SY", 4, "compressed with bzip2", "Unpack it first"],
  ["\xfd7zXZ\0", 0, "compressed with xz", "Unpack it first"],
  ["\x28\xb5\x2f\xfd", 0, "compressed with Zstandard", "Unpack it first"],
  ["7z\xbc\xaf", 0, "a 7-Zip archive", "Unpack it first"],
  ["Rar!\x1a", 0, "a RAR archive", "Unpack it first"],
  ["ustar\0", 257, "a tar archive", "Unpack it first"],
  ["ustar  \0", 257, "a tar archive", "Unpack it first"],
  ["PK\x03\x04", 0, "a ZIP archive or an office document", "Unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", 0, "an old or encrypted Excel workbook", SHEET],
  ["%PDF-", 0, "a PDF document", "Give a text file"],
  ["{\\rtf", 0, "rich text", "Save it as plain text"],
  ["\x89PNG", 0, "a PNG image", "Give a text file"],
  ["\xff\xd8\xff", 0, "a JPEG image", "Give a text file"],
  ["SQLite format 3\0", 0, "a GeoPackage or another SQLite database", VECTOR],
  ["\0\0\x27\x0a", 0, "a shapefile", VECTOR],
  ["fgb\x03", 0, "a FlatGeobuf file", VECTOR],
  ["\x0a\x09OSMHeader", 4, "an OpenStreetMap PBF file", `${VECTOR} points`],
  ...["II*\0", "MM\0*", "II+\0", "MM\0+"].map((signature): (typeof FORMATS)[number] => [
    signature,
    0,
    "a GeoTIFF raster",
    RASTER,
  ]),
  ...["CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF"].map((signature): (typeof FORMATS)[number] => [
    signature,
    0,
    "a NetCDF or HDF5 file",
    RASTER,
  ]),
  [
    "PAR1\x15",
    0,
    "a Parquet file",
    `${byPandas("read_parquet")}. If it is GeoParquet, use GDAL: ogr2ogr places.geojson FILE`,
  ],
  ["ARROW1\0", 0, "an Arrow or Feather file", byPandas("read_feather")],
  ["\x93NUMPY", 0, "a NumPy array", "Save it with numpy.savetxt, under a header"],
];

const ZIPPED: [name: RegExp, what: string, fix: string][] = [
  [/\.shp$/i, "a zipped shapefile", `Unpack it. ${VECTOR.replace("FILE", "NAME.shp")}`],
  [/\.gdbtable$/i, "a zipped file geodatabase", `Unpack it. ${VECTOR.replace("FILE", "NAME.gdb")}`],
  [/^content\.xml$/, "an OpenDocument file", SHEET],
  [/^xl\/workbook\.bin$/, "a binary Excel workbook", SHEET],
];

function refusal(path: string, what: string, fix: string): InputError {
  const word = /^[\w./:\\-]+$/.test(path) ? path : `"${path}"`;
  return new InputError(
    `${path} is ${what}. ${fix.replaceAll("FILE", () => word)}${fix.includes(": ") ? "" : "."}`,
  );
}

/** Throws if a file begins as one of the formats does. */
export function refuseKnownBinary(bytes: Uint8Array, path: string): void {
  const head = latin1Of(bytes.subarray(0, SIGNATURE_BYTES));
  const format = FORMATS.find(([signature, offset]) => head.startsWith(signature, offset));
  if (format) throw refusal(path, format[2], format[3]);
}

/** For a file that is not text, and has no known signature. */
export function refuseBinary(path: string): never {
  const [, stem] = /^(.*)\.(?:dbf|sbn|sbx|qix)$/i.exec(path) ?? [];
  if (stem)
    throw refusal(
      path,
      "a part of a shapefile",
      VECTOR.replace("FILE", () => `"${stem}.shp"`),
    );
  if (/\.(?:geo)?parquet$/i.test(path)) throw refusal(path, "a Parquet file", byPandas("read_parquet"));
  throw refusal(path, "a binary file", "Save it as text in UTF-8");
}

/** For a ZIP archive that is neither KMZ nor a workbook. */
export function refuseZipped(names: string[], path: string): never {
  const [, what = "a ZIP archive or an office document", fix = "Unpack it, or save the sheet as CSV"] =
    ZIPPED.find(([pattern]) => names.some((name) => pattern.test(name))) ?? [];
  throw refusal(path, what, fix);
}
