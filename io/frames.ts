// JSON as pandas, R and web services write their tables.
import { isSettings, type Settings } from "../env/scenario/settings.js";

const MAX_COLUMNS = 1000;

function zipped(keys: unknown[], rows: unknown[]): unknown[] {
  return rows.map((row) =>
    Array.isArray(row) ? Object.fromEntries(keys.map((key, index) => [key, row[index]])) : row,
  );
}

/** A frame's index names its rows, unless it only counts them. */
function labelled(records: unknown[], labels: unknown, label: (text: string) => Settings): unknown[] {
  if (!Array.isArray(labels)) return records;
  return records.map((record, row) =>
    isSettings(record) ? { ...label(`${labels[row]}`), ...record } : record,
  );
}

/**
 * The records of rows under a header, of `{ columns, data }`, or of columns that are lists or objects by index.
 * Nothing unless `isHeader` accepts the columns' names. `label` gives the fields that an index's label stands for.
 */
export function frameRecords(
  value: unknown,
  isHeader: (keys: string[]) => boolean,
  label: (text: string) => Settings,
): unknown[] | undefined {
  if (Array.isArray(value)) {
    const [first] = value;
    return Array.isArray(first) && isHeader(first.map(String)) ? zipped(first, value.slice(1)) : undefined;
  }
  if (!isSettings(value)) return undefined;
  const { columns, data, index } = value;
  if (Array.isArray(columns) && Array.isArray(data)) return labelled(zipped(columns, data), index, label);
  const entries = Object.entries(value);
  if (entries.length > MAX_COLUMNS) return undefined;
  const nested = entries.filter((entry): entry is [string, Settings] => entry[1] instanceof Object);
  if (nested.length < 2 || nested.some(([, column]) => isSettings(Object.values(column)[0])))
    return undefined;
  const rows = [...new Set(nested.flatMap(([, column]) => Object.keys(column)))];
  // Records by name have the same shape, with the header inside; and one record may have { value, unit } fields.
  if (!isHeader(nested.map(([key]) => key)) || isHeader(rows) || rows.includes("value")) return undefined;
  const records = rows.map((row) => Object.fromEntries(nested.map(([key, column]) => [key, column[row]])));
  return labelled(records, rows, label);
}

/** JSON as Python writes it, with NaN and Infinity for null, or as people edit it, with a comma too many. */
export function parseLenientJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const mended = text.replace(
      /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|(-?\b(?:NaN|Infinity)\b)|(,)(?=\s*[\]}])/g,
      (token, word, comma) => (word ? "null" : comma ? " " : token),
    );
    if (mended === text) throw error;
    return JSON.parse(mended);
  }
}
