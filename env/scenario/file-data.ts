// What users' files hold once they are read. The readers are in io/.
import type { Satellite } from "../physics/constellation.js";
import type { GeoPoint } from "../physics/geometry.js";
import type { SettingPath, Settings } from "./settings.js";

export interface Layer {
  settings: Settings;
  /** The start of a message about a setting: "a.yaml, line 3: " in a file, else nothing. */
  locate(path: SettingPath): string;
}

/** The headings that the user has named. */
export type ColumnNames = Partial<
  Record<"latitude" | "longitude" | "weight" | "name", string | number | null>
>;

export interface Place extends GeoPoint {
  name: string;
  /** Above zero; 1 in a file with no weights. */
  weight: number;
  /** The data row, from 0. Titles and empty rows do not count; rows that were left out do. */
  row: number;
  /** Its H3 index in lower-case hexadecimal, if the file gives places so. The position is that cell's centre. */
  h3?: string;
  /** The filled cells besides the coordinates, by `normaliseKey` of their headings, with decimal points. */
  extra: Record<string, string>;
}

export interface PlaceList {
  places: Place[];
  notices: string[];
}

export interface IdColumn {
  heading: string;
  /** The heading's letters and digits, in lower case. */
  key: string;
  /** [rows] with those that were left out. */
  ids: (string | undefined)[];
}

export interface PlaceFile extends PlaceList {
  /** With the rows that were left out. */
  rowCount: number;
  /** The columns by which a trace could name its users. */
  idColumns: IdColumn[];
}

export type SkipCause = "corrupt" | "unsupported" | "duplicate" | "decayed" | "diverged";

export interface Skipped {
  cause: SkipCause;
  reason: string;
  /** "line 12" or "record 3". */
  where: string;
  /** Known unless the record is unreadable. */
  id?: number;
  name?: string;
}

export interface CatalogueEntry {
  satellite: Satellite;
  epochMs: number;
  decayMs?: number;
  where: string;
}

export interface Catalogue {
  format: string;
  entries: CatalogueEntry[];
  skipped: Skipped[];
  notices: string[];
}

/** Each typed array is [rows], in the file's order. */
export interface Trace {
  path: string;
  lines: Int32Array;
  timesMs: Float64Array;
  /** Indexes into `userIds`. */
  users: Int32Array;
  sizes: Float64Array;
  sizeUnit: "bits" | "packets";
  /** The letters and digits of the users' heading, in lower case. */
  userKey: string;
  /** Whether numbers under that heading can be rows of the users' file, as those under "site" or "id" cannot. */
  mayCountRows: boolean;
  /** [users] as written. */
  userIds: string[];
  /** [users] NaN where the id is no whole number. */
  userNumbers: number[];
  notices: string[];
}
