import type { DecimalMark } from "./numbers.js";

/** A file of places before its values are judged, whether it was CSV or GeoJSON. */
export interface Sheet {
  /** Of the columns other than the coordinates. */
  headings: string[];
  rows: SheetRow[];
  /** The mark that the file's form points to, for a number such as 1,234 that reads both ways. */
  decimalMark?: DecimalMark;
}

export interface SheetRow {
  /** "line 12" or "feature 3". */
  where: string;
  latitude: string;
  longitude: string;
  h3?: string;
  /** [headings], with holes where a value is absent. */
  cells: (string | undefined)[];
}
