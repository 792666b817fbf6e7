// Finds the position of each row of a table. A column that could change one is used, refused or noted.

import { h3IndexOf } from "../../env/scenario/places/h3.js";
import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { AxisReader, type AxisReading } from "./axis.js";
import { columnsFor } from "./columns.js";
import { type Crs, fromCrs, readCrs, WGS84 } from "./crs.js";
import { firstAxisOf, geometryPoints, h3Point, splitPair, WKB_POINT, WKT } from "./geometry.js";
import { type Heading, isDegreesOf, readHeadings } from "./headings.js";
import { AXES, type Axis } from "./hemispheres.js";
import { isBlank } from "./numbers.js";
import {
  allCells,
  checkedPoint,
  namedColumn,
  type Point,
  type Sheet,
  type SheetRow,
  type Source,
} from "./sheet.js";

/** Two columns of one coordinate may differ by this, as one of them may be rounded to the minute. */
const AGREEMENT_DEG = 0.02;

interface Positions {
  /** [rows] none for a row with no location, and several for a MULTIPOINT. */
  points: Point[][];
  columns: number[];
}

class Locator {
  readonly notices = new Set<string>();
  private readonly headings: Heading[];
  private readonly systems = new Map<string, Crs>();
  private readonly crsColumn: number | undefined;

  constructor(
    private readonly sheet: Sheet,
    private readonly source: Source,
  ) {
    this.headings = readHeadings(sheet.headings);
    this.crsColumn = columnsFor("crs", sheet.headings)
      .flat()
      .find((column) => allCells(sheet, column, (cell) => /\d{4}|84/.test(cell)));
  }

  locate(): Positions {
    const { sheet, source } = this;
    const named = AXES.map((axis) => namedColumn(sheet, axis, source));
    if (named[0] !== undefined && named[0] === named[1]) return this.fromOneColumn(named[0]);
    const [latitudes, longitudes] = this.bestPair(
      AXES.map((axis, index) => (named[index] === undefined ? this.candidates(axis) : [named[index]])),
    );
    const whole = named.some((column) => column !== undefined) ? undefined : this.wholeColumn();
    const positions = this.fromBest(latitudes, longitudes, whole);
    return {
      ...positions,
      columns: [...positions.columns, ...(this.crsColumn === undefined ? [] : [this.crsColumn])],
    };
  }

  /** A column of whole positions stands in for axes that are missing, or are projected as "x" and "y" may be. */
  private fromBest(latitudes: number[], longitudes: number[], whole: number | undefined): Positions {
    if (whole === undefined) return this.fromAxes(latitudes, longitudes);
    const rank = Math.max(...[latitudes, longitudes].map(([column]) => this.headings[column]?.rank ?? 4));
    if (rank === 4) return this.fromOneColumn(whole);
    let positions: Positions;
    try {
      positions = this.fromAxes(latitudes, longitudes);
    } catch (error) {
      if (rank < 2 || !(error instanceof InputError)) throw error;
      return this.fromOneColumn(whole);
    }
    this.compare(positions, whole);
    return positions;
  }

  private title(column: number): string {
    return excerpt(this.sheet.headings[column]);
  }

  private firstValue(column: number): string {
    return this.sheet.rows.find(({ cells }) => !isBlank(cells[column]))?.cells[column] ?? "";
  }

  private crsOf(row: SheetRow, name = row.cells[this.crsColumn ?? -1]): Crs {
    if (!name || isBlank(name) || name === "0") return WGS84;
    const crs = this.systems.get(name) ?? readCrs(name, this.source.path);
    this.systems.set(name, crs);
    for (const notice of crs.notices) this.notices.add(notice);
    return crs;
  }

  /** The columns whose headings fit an axis's degrees. */
  private candidates(axis: Axis): number[] {
    const { sheet, headings } = this;
    const fitting = [...headings.keys()].filter((column) => isDegreesOf(axis, headings[column]));
    const isAngles = (column: number): boolean =>
      sheet.rows.some(({ cells }) => /\d/.test(cells[column] ?? "")) &&
      // Whole numbers under "tile_x" count tiles.
      !(headings[column].qualifier === "tile" && allCells(sheet, column, (cell) => /^\d+$/.test(cell))) &&
      !(headings[column].marks && allCells(sheet, column, (cell) => /^[+-]?1$/.test(cell)));
    const angles = fitting.filter(isAngles);
    return angles.length > 0 ? angles : fitting.filter((column) => headings[column].rank === 0).slice(0, 1);
  }

  /**
   * Of each axis's columns, those with the best headings. Coordinates come in pairs, so a heading that has a
   * partner goes first: "y" beside "x" before a lone "avg_lat", which may be a latency.
   */
  private bestPair(candidates: number[][]): number[][] {
    const { headings } = this;
    const styleOf = (column: number): string => `${headings[column].rank < 3} ${headings[column].qualifier}`;
    return candidates.map((columns, axis) => {
      const others = candidates[1 - axis];
      const hasPartner = (column: number): boolean =>
        others.some((other) => styleOf(other) === styleOf(column)) ||
        (headings[column].rank === 0 && others.some((other) => headings[other].rank < 2));
      const paired = columns.filter((column) => headings[column].rank < 4 && hasPartner(column));
      // Named axes that differ only in a word, as "site_lat" and "station_lon" do, still go before a grid's.
      const isNamedPair = [columns, others].every((each) => each.some((column) => headings[column].rank < 2));
      const pool = paired.some((column) => headings[column].rank < 3 || !isNamedPair) ? paired : columns;
      const best = Math.min(...pool.map((column) => headings[column].rank));
      return pool.filter((column) => headings[column].rank === best);
    });
  }

  /** A column that holds whole positions, known by its values and, if those are just pairs or digits, its heading. */
  private wholeColumn(): number | undefined {
    const { sheet, headings } = this;
    const values = headings.map((_, column) => this.firstValue(column));
    const isPairs = (column: number): boolean => splitPair(values[column]) !== undefined;
    const hasIndex = (column: number): boolean =>
      sheet.rows.some(({ cells }) => /^8[\da-f]{13}f$/i.test(cells[column] ?? ""));
    const columns = [...headings.keys()];
    return [
      ...columns.filter(
        (column) => WKB_POINT.test(values[column]) || /POINT/i.test(WKT.exec(values[column])?.[3] ?? ""),
      ),
      ...columns.filter((column) => headings[column].axes.length === 2 && isPairs(column)),
      ...columnsFor("position", sheet.headings)
        .flat()
        .filter((column) => /[.°]|,.*,/.test(values[column]) && isPairs(column)),
      ...columns.filter((column) => /f$/i.test(values[column]) && h3IndexOf(values[column])),
      ...columnsFor("h3", sheet.headings)
        .flat()
        .filter((column) => /^\w{15,18}$|e\+/i.test(values[column]) || hasIndex(column)),
      ...columns.filter((column) => WKT.test(values[column])),
    ][0];
  }

  private fromOneColumn(column: number): Positions {
    const { sheet, source } = this;
    const first = this.firstValue(column);
    const isGeometry = WKT.test(first) || WKB_POINT.test(first);
    if (!isGeometry && splitPair(first)) return this.fromPairs(column);
    const points = sheet.rows.map((row) => {
      const [cell = "", at] = [row.cells[column], `${source.path}, ${row.where}`];
      if (isBlank(cell)) return [];
      return isGeometry ? geometryPoints(cell, at, (name) => this.crsOf(row, name)) : [h3Point(cell, at)];
    });
    return { points, columns: [column] };
  }

  private fromPairs(column: number): Positions {
    const { sheet, source } = this;
    const pairs = sheet.rows.map(({ cells, where }): [string, string] => {
      const pair = isBlank(cells[column])
        ? (["", ""] as [string, string])
        : splitPair(cells[column] as string);
      if (pair) return pair;
      throw new InputError(
        `${source.path}, ${where}: ${excerpt(cells[column] as string)} is not a pair of coordinates. Write it as "48.1, 11.5".`,
      );
    });
    const { axes } = this.headings[column];
    const shown = axes.length === 2 ? axes[0] : pairs.map(firstAxisOf).find(Boolean);
    // Text has the latitude first (ISO 6709), but a list may follow GeoJSON.
    const doubt = `${source.path}: ${this.title(column)} does not say which value is the latitude`;
    if (!shown && this.firstValue(column).startsWith("["))
      throw new InputError(`${doubt}. Rename it "lat_lon" or "lon_lat".`);
    if (!shown) this.notices.add(`${doubt}, so the first is. For the other order, rename it "lon_lat".`);
    const rows = sheet.rows.map((row, index) => ({ ...row, cells: [...pairs[index], ...row.cells] }));
    const order = shown === "longitude" ? AXES.toReversed() : AXES;
    const others = sheet.headings.map((heading, other) => (other === column ? "pair" : heading));
    const inner = new Locator(
      { ...sheet, headings: [...order, ...others], rows },
      { ...source, columns: {} },
    );
    const { points, columns } = inner.fromAxes([order.indexOf("latitude")], [order.indexOf("longitude")]);
    for (const notice of inner.notices) this.notices.add(notice);
    return { points, columns: [column, ...columns.map((each) => each - 2)] };
  }

  /** Several columns may give one axis, as decimal degrees beside minutes and seconds do, if they agree. */
  private readAxis(axis: Axis, columns: number[]): AxisReading {
    const { sheet, headings, source } = this;
    const isWhole = (column: number): boolean =>
      allCells(sheet, column, (cell) => !/[.,]\d*[1-9]/.test(cell));
    // Minutes go with the whole degrees, not with a decimal column beside them.
    const without = (column: number): Heading[] =>
      columns.length > 1 && !isWhole(column)
        ? headings.map((each) => (each.part ? { ...each, part: "degrees" } : each))
        : headings;
    const readings = columns.map((column) =>
      new AxisReader(sheet, without(column), axis, column, source).read(),
    );
    const degrees = readings[0].degrees.map((value, row) => {
      const values = readings.map((reading) => reading.degrees[row]);
      const first = Number.isNaN(value) ? values.findIndex((each) => !Number.isNaN(each)) : 0;
      const rival = values.findIndex((each) => Math.abs(each - values[first]) % 360 > AGREEMENT_DEG);
      if (rival < 0) return values[first] ?? Number.NaN;
      throw new InputError(
        `${source.path}, ${sheet.rows[row].where}: both ${this.title(columns[first])} and ${this.title(columns[rival])} ` +
          `could be the ${axis}, and they differ. Name one with --set ${source.setting}.${axis}=HEADING.`,
      );
    });
    const [used, notices] = [
      readings.flatMap((each) => each.columns),
      readings.flatMap((each) => each.notices),
    ];
    if (source.columns[axis] == null) notices.push(...this.doubts(axis, columns[0], used, degrees));
    return { degrees, columns: used, notices };
  }

  /** Notes of the axis's columns that are left over. Beside whole degrees they would be its fraction, so are refused. */
  private doubts(axis: Axis, column: number, used: number[], degrees: number[]): string[] {
    const { sheet, headings, source } = this;
    const cure = `--set ${source.setting}.${axis}=HEADING`;
    const isNumbers = (other: number): boolean => allCells(sheet, other, (cell) => /^\D{0,2}\d/.test(cell));
    const isLoosePart = ({ axes, part, qualifier }: Heading): boolean =>
      axes.length === 0 && !qualifier && part !== undefined && part !== "degrees";
    const spare = [...headings.keys()].filter((other) => !used.includes(other));
    const ofAxis = spare.filter((other) => {
      const { axes, rank, qualifier } = headings[other];
      const isWords =
        allCells(sheet, other, (cell) => /^\D{1,12}$/.test(cell)) && !/name|desc|source/.test(qualifier);
      return rank < 3 && axes.length === 1 && axes[0] === axis && (isNumbers(other) || isWords);
    });
    const fraction = [...ofAxis, ...spare.filter((other) => isLoosePart(headings[other]))].find(isNumbers);
    if (fraction !== undefined && used.length < 3 && degrees.every((value) => !(Math.abs(value) % 1 > 0))) {
      throw new InputError(
        `${source.path}: ${this.title(fraction)} could be part of the ${axis}. If so, head the parts ` +
          `"${axis} degrees", "${axis} minutes" and "${axis} seconds"; if not, name the ${axis} with ${cure}.`,
      );
    }
    if (ofAxis.length === 0 && headings[column].rank !== 2) return [];
    const rivals = ofAxis.length > 0 ? `, not ${ofAxis.map((other) => this.title(other)).join(" or ")}` : "";
    return [`${source.path}: the ${axis} is from ${this.title(column)}${rivals}. To choose, add ${cure}.`];
  }

  private fromAxes(...candidates: [latitudes: number[], longitudes: number[]]): Positions {
    const { sheet, source } = this;
    const missing = AXES.filter((_, index) => candidates[index].length === 0);
    if (missing.length > 0) {
      throw new InputError(
        `${source.path} has no ${missing.join(" or ")} among its columns, ${excerpt(sheet.headings.join(", "), 120)}. ` +
          `Head them lat and lon, or name them with --set ${source.setting}.${missing[0]}=HEADING.`,
      );
    }
    const readings = AXES.map((axis, index) => this.readAxis(axis, candidates[index]));
    for (const notice of readings.flatMap(({ notices }) => notices)) this.notices.add(notice);
    const points = sheet.rows.map((row, index) => {
      const [latitude, longitude] = readings.map(({ degrees }) => degrees[index]);
      const at = `${source.path}, ${row.where}`;
      if (Number.isNaN(latitude) && Number.isNaN(longitude)) return [];
      if (Number.isNaN(latitude) || Number.isNaN(longitude)) {
        throw new InputError(
          `${at}: the ${AXES[Number.isNaN(latitude) ? 0 : 1]} is empty. Fill it in, or remove the row.`,
        );
      }
      // A system beside a column of geometries may be theirs alone.
      const crs = this.headings[candidates[0][0]].rank >= 3 ? this.crsOf(row) : this.geographicCrsOf(row);
      return [checkedPoint(...fromCrs(crs, latitude, longitude), at)];
    });
    return { points, columns: readings.flatMap(({ columns }) => columns) };
  }

  private geographicCrsOf(row: SheetRow): Crs {
    try {
      return this.crsOf(row);
    } catch {
      this.systems.set(row.cells[this.crsColumn ?? -1] ?? "", WGS84);
      return WGS84;
    }
  }

  /** Points in another column must be the same. Shapes, projected points and the centres of cells may differ. */
  private compare({ points, columns }: Positions, column: number): void {
    let others: Point[][];
    try {
      others = new Locator(this.sheet, this.source).fromOneColumn(column).points;
    } catch (error) {
      if (error instanceof InputError) return;
      throw error;
    }
    const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= AGREEMENT_DEG;
    const isSame = (a: Point, b: Point): boolean =>
      (isNear(a.latDeg, b.latDeg) && isNear(a.lonDeg, b.lonDeg)) ||
      (isNear(a.latDeg, b.lonDeg) && isNear(a.lonDeg, b.latDeg));
    const row = others.findIndex(([other, more], index) => {
      if (points[index].length === 0) points[index] = others[index];
      return other && !more && !other.h3 && other.reachKm === undefined && !isSame(points[index][0], other);
    });
    if (row < 0) return;
    const { path, setting } = this.source;
    throw new InputError(
      `${path}, ${this.sheet.rows[row].where}: ${this.title(column)} and ${this.title(columns[0])} give different positions. ` +
        `Remove one, or choose with --set ${setting}.latitude=HEADING --set ${setting}.longitude=HEADING.`,
    );
  }
}

/** The sheet with a point in each row that has one, and without the columns that gave them. */
export function locate(sheet: Sheet, source: Source): Sheet {
  const locator = new Locator(sheet, source);
  const { points, columns } = locator.locate();
  const kept = [...sheet.headings.keys()].filter((column) => !columns.includes(column));
  const rows = sheet.rows.flatMap(({ where, cells: all }, index): SheetRow[] => {
    const cells = kept.map((column) => all[column]);
    return points[index].length === 0
      ? [{ where, cells }]
      : points[index].map((point) => ({ where, cells, point }));
  });
  const marks = ([".", ","] as const).filter((mark) => {
    // WKT has decimal points in any language.
    const decimal = mark === "." ? /^(?!.*(?:POINT|POLYGON)).*\d\.\d/i : /^[^.,]*\d,\d[^.,]*$/;
    return sheet.rows.some(({ cells }) => columns.some((column) => decimal.test(cells[column] ?? "")));
  });
  return {
    headings: kept.map((column) => sheet.headings[column]),
    rows,
    decimalMark: marks.length === 0 ? sheet.decimalMark : marks.length === 1 ? marks[0] : undefined,
    notices: [...sheet.notices, ...locator.notices],
  };
}
