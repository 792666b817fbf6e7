// A batch's step in few bytes and little JSON: only the observations that changed, and `info` as columns.
import { boxesOf, fieldOf } from "../../env/core/fields-of.js";
import { isRecord, isTypedArray } from "../../env/core/plain-data.js";
import { ARRAY_TYPES, type NumericArray, type Space } from "../../env/core/spaces.js";
import { aligned } from "./framing.js";

export interface Changes {
  serial: number;
  /** [fields, count] 1 where that environment's field is in `observation`. */
  changed: Uint8Array;
  /** Each field's changed rows, from a multiple of 8 bytes. It lasts until the next call. */
  observation: Uint8Array;
}

/** Keeps what the client holds. If `since` is not the last serial, the client lacks that, and gets all. */
export function changesOf(single: Space, count: number): (observations: unknown[], since: number) => Changes {
  const fields = boxesOf(single).map(([name, { dtype, size }]) => {
    const type = ARRAY_TYPES[dtype];
    const rowBytes = size * type.BYTES_PER_ELEMENT;
    return { name, size, type, rowBytes, held: Buffer.alloc(count * rowBytes) };
  });
  const packed = Buffer.alloc(fields.reduce((bytes, { held }) => bytes + aligned(held.length), 0));
  let serial = 0;
  return (observations, since) => {
    const isInStep = serial > 0 && since === serial;
    const changed = new Uint8Array(fields.length * count);
    let end = 0;
    for (const [field, { name, size, type, rowBytes, held }] of fields.entries()) {
      const rows = new type(packed.buffer, end, count * size);
      // Each row is written as if it had changed, as comparing bytes is several times faster than numbers.
      for (let member = 0, kept = 0; member < count; member++) {
        rows.set(fieldOf(observations[member], name), kept * size);
        const start = member * rowBytes;
        if (isInStep && packed.compare(held, start, start + rowBytes, end, end + rowBytes) === 0) continue;
        changed[field * count + member] = 1;
        packed.copy(held, start, end, end + rowBytes);
        end += rowBytes;
        kept++;
      }
      end = aligned(end);
    }
    return { serial: ++serial, changed, observation: new Uint8Array(packed.buffer, 0, end) };
  };
}

/** One key of all the environments' `info`. It has one of the last four fields. */
export interface Column {
  /** [count] 1 where the key is given. Absent if it is everywhere. */
  given?: Uint8Array;
  /** [count] */
  numbers?: Float64Array;
  /** [count, length] of arrays that are alike in type and length. */
  rows?: NumericArray;
  columns?: Record<string, Column>;
  /** [count] of anything else. */
  values?: unknown[];
}

function columnOf(key: string, values: unknown[]): Column {
  const present = values.filter((value) => value !== undefined);
  const given = present.length < values.length ? new Uint8Array(values.length) : undefined;
  for (let at = 0; given && at < values.length; at++) given[at] = Number(values[at] !== undefined);
  if (present.every((value) => typeof value === "number")) {
    const numbers = new Float64Array(values.length);
    for (let at = 0; at < values.length; at++) numbers[at] = (values[at] as number) ?? 0;
    return { given, numbers };
  }
  if (key === "finalObservation") return { given, values };
  if (present.every(isRecord)) return { given, columns: columnsOf(values.map((value) => value ?? {})) };
  const [first] = present as NumericArray[];
  const isAlike = (value: unknown): boolean =>
    isTypedArray(value) && value.constructor === first.constructor && value.length === first.length;
  const type = Object.values(ARRAY_TYPES).find((type) => first instanceof type);
  if (!type || !present.every(isAlike)) return { given, values };
  const rows = new type(values.length * first.length);
  for (const [at, row] of values.entries()) if (row) rows.set(row as NumericArray, at * first.length);
  return { given, rows };
}

export function columnsOf(records: readonly object[]): Record<string, Column> {
  const byKey = new Map<string, unknown[]>();
  for (let at = 0; at < records.length; at++) {
    const record = records[at] as Record<string, unknown>;
    for (const key in record) {
      if (record[key] === undefined) continue;
      let values = byKey.get(key);
      if (!values) {
        values = new Array(records.length).fill(undefined);
        byKey.set(key, values);
      }
      values[at] = record[key];
    }
  }
  return Object.fromEntries([...byKey].map(([key, values]) => [key, columnOf(key, values)]));
}
