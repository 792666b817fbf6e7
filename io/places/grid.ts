// Rasters as text, in Esri's ASCII grid format or GRASS's. Each filled cell is a place at its centre.
import { LIMITS } from "../../env/scenario/limits.js";
import { counted, excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { tooMany } from "../table.js";
import { lineFinder } from "../text.js";
import { isBlank, PLAIN } from "./numbers.js";
import { checkedPoint, type Sheet, type SheetRow } from "./sheet.js";

const KEYS =
  "ncols|nrows|[xy]llcorner|[xy]llcent(?:er|re)|[xy]?cellsize|d[xy]|nodata(?:_value)?|north|south|east|west|rows|cols|null";
const HEADER = new RegExp(String.raw`^(?:\s*(?:${KEYS})[: \t]+\S+[ \t]*\n){4,}`, "i");

export function isGrid(text: string): boolean {
  return HEADER.test(text.slice(0, 2000));
}

export function gridSheet(text: string, path: string): Sheet {
  const head = HEADER.exec(text.slice(0, 2000))?.[0] ?? "";
  const pairs = head
    .trim()
    .toLowerCase()
    .split(/\s*\n\s*/)
    .map((line) => line.replace("centre", "center").split(/[:\s]+/));
  const fields: Record<string, number | undefined> = Object.fromEntries(
    pairs.map(([key, value]) => [key, Number(value.replace(",", "."))]),
  );
  const need = (name: string, value: number | undefined, isPositive = true): number => {
    if (value !== undefined && Number.isFinite(value) && (value > 0 || !isPositive)) return value;
    throw new InputError(`${path} is an ASCII grid with no usable ${name} in its header. Export it again.`);
  };
  const {
    north,
    south = Number.NaN,
    east,
    west = Number.NaN,
    xllcenter = Number.NaN,
    yllcenter = Number.NaN,
  } = fields;
  const columns = need("ncols", fields.ncols ?? fields.cols);
  const lines = need("nrows", fields.nrows ?? fields.rows);
  const widthDeg = need(
    "cellsize",
    east === undefined ? (fields.dx ?? fields.xcellsize ?? fields.cellsize) : (east - west) / columns,
  );
  const heightDeg = need(
    "cellsize",
    north === undefined ? (fields.dy ?? fields.ycellsize ?? fields.cellsize) : (north - south) / lines,
  );
  const westDeg = need("xllcorner", fields.xllcorner ?? fields.west ?? xllcenter - widthDeg / 2, false);
  const southDeg = need("yllcorner", fields.yllcorner ?? fields.south ?? yllcenter - heightDeg / 2, false);
  const noData = fields.nodata_value ?? fields.nodata ?? fields.null;
  if (
    Math.abs(southDeg) > 91 ||
    southDeg + lines * heightDeg > 91 ||
    Math.abs(westDeg) > 360 ||
    columns * widthDeg > 361
  ) {
    throw new InputError(
      `${path} is an ASCII grid whose corner and cells are not in degrees. ` +
        "Reproject it with gdalwarp -t_srs EPSG:4326, and export it again.",
    );
  }

  const rows: SheetRow[] = [];
  const lineAt = lineFinder(text);
  const token = /\S+/g;
  token.lastIndex = head.length;
  let count = 0;
  for (let match = token.exec(text); match; match = token.exec(text), count++) {
    const cell = match[0].replace(",", ".");
    const value = Number(cell);
    if (value <= 0 || value === noData || cell === "*" || isBlank(cell.replace(/^-/, ""))) continue;
    const where = `line ${lineAt(match.index)}`;
    if (!PLAIN.test(cell))
      throw new InputError(`${path}, ${where}: ${excerpt(match[0])} is not a number. Export the grid again.`);
    if (count >= lines * columns) continue;
    const [latDeg, lonDeg] = [
      southDeg + (lines - Math.floor(count / columns) - 0.5) * heightDeg,
      westDeg + ((count % columns) + 0.5) * widthDeg,
    ].map((degrees) => Number(degrees.toFixed(9)));
    const point = checkedPoint(latDeg, lonDeg, `${path}, ${where}`);
    if (rows.push({ where, cells: [cell], point }) > LIMITS.places)
      throw tooMany(path, LIMITS.places, "filled cell");
  }
  if (count !== lines * columns) {
    throw new InputError(
      `${path} has ${counted(count, "value")}, where its header promises ${lines} rows of ${columns}. Export it again.`,
    );
  }
  const empty = `${path}: left out ${counted(count - rows.length, "cell")} of the grid with no data, or a value of zero or less.`;
  return { headings: ["weight"], rows, decimalMark: ".", notices: rows.length < count ? [empty] : [] };
}
