// NumPy's .npz: a zip of .npy arrays. Rows wait in scratch files, so a data set may be larger than the memory.
import { appendFileSync, closeSync, mkdtempSync, openSync, readSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Zip, ZipDeflate } from "fflate";
import { InputError } from "../../runtime/errors.js";
import { writeFailure, writeWhole } from "../../runtime/write-file.js";

const DESCRIPTORS = { float64: "<f8", float32: "<f4", int32: "<i4", uint8: "|u1", int64: "<i8", bool: "|b1" };
const CHUNK_BYTES = 2 ** 20;
/** Of an array and of the file, as the zip has no 64-bit sizes. */
const MOST_BYTES = 2 ** 32 - 2 ** 24;
const HEADER_ALIGNMENT = 64;

interface Column {
  descriptor: string;
  rowShape: readonly number[];
  rows: number;
  bytes: number;
  scratch: string;
  waiting: Uint8Array[];
  waitingBytes: number;
}

/** Format 1.0: the magic string, the header's length, and a Python dict padded with spaces. */
function npyHeader(descriptor: string, shape: readonly number[]): Buffer {
  const dict = `{'descr': '${descriptor}', 'fortran_order': False, 'shape': (${shape.map((length) => `${length},`).join(" ")}), }`;
  const length = Math.ceil((dict.length + 11) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT - 10;
  const header = Buffer.from(`\x93NUMPY\x01\x00  ${dict.padEnd(length - 1)}\n`, "latin1");
  header.writeUInt16LE(length, 8);
  return header;
}

function tooLarge(what: string): InputError {
  return new InputError(
    `${what} would pass 4 GB. Collect fewer episodes into each file, from different --seed.`,
  );
}

export class NpzWriter {
  private readonly columns = new Map<string, Column>();
  private readonly folder = mkdtempSync(join(tmpdir(), "beamgym-collect-"));
  private readonly removeScratch = (): void => rmSync(this.folder, { recursive: true, force: true });

  constructor() {
    process.once("exit", this.removeScratch);
  }

  /** Adds one row to the array `name`. */
  append(
    name: string,
    dtype: keyof typeof DESCRIPTORS,
    rowShape: readonly number[],
    row: ArrayBufferView,
  ): void {
    const column = this.columns.get(name) ?? {
      descriptor: DESCRIPTORS[dtype],
      rowShape,
      rows: 0,
      bytes: 0,
      scratch: join(this.folder, `${this.columns.size}`),
      waiting: [],
      waitingBytes: 0,
    };
    this.columns.set(name, column);
    column.rows++;
    column.bytes += row.byteLength;
    if (column.bytes > MOST_BYTES) throw tooLarge(`The array ${name}`);
    column.waiting.push(new Uint8Array(row.buffer, row.byteOffset, row.byteLength).slice());
    column.waitingBytes += row.byteLength + HEADER_ALIGNMENT;
    if (column.waitingBytes > CHUNK_BYTES) this.spill(column);
  }

  /** Each array's shape, by name. */
  shapes(): Record<string, number[]> {
    return Object.fromEntries(
      [...this.columns].map(([name, { rows, rowShape }]) => [name, [rows, ...rowShape]]),
    );
  }

  /** `texts` become strings of no dimension, which need no pickle. */
  save(path: string, texts: Record<string, string>): void {
    writeWhole(path, this.zipped(texts));
  }

  /** Removes the scratch files. */
  close(): void {
    process.off("exit", this.removeScratch);
    this.removeScratch();
  }

  private spill(column: Column): void {
    try {
      appendFileSync(column.scratch, Buffer.concat(column.waiting));
    } catch (error) {
      throw writeFailure(`The rows could not be kept in ${this.folder}`, error);
    }
    [column.waiting, column.waitingBytes] = [[], 0];
  }

  private *partsOf(column: Column): Generator<Uint8Array> {
    this.spill(column);
    yield npyHeader(column.descriptor, [column.rows, ...column.rowShape]);
    const file = openSync(column.scratch, "r");
    try {
      for (let left = column.bytes; left > 0; ) {
        const chunk = new Uint8Array(Math.min(left, CHUNK_BYTES));
        const length = readSync(file, chunk);
        if (length === 0) throw new Error(`${column.scratch} was cut short`);
        left -= length;
        yield chunk.subarray(0, length);
      }
    } finally {
      closeSync(file);
    }
  }

  private *zipped(texts: Record<string, string>): Generator<Uint8Array> {
    const entries = [...this.columns].map(([name, column]): [string, Iterable<Uint8Array>] => [
      name,
      this.partsOf(column),
    ]);
    for (const [name, text] of Object.entries(texts)) {
      const codes = Uint32Array.from(text, (character) => character.codePointAt(0) as number);
      entries.push([name, [npyHeader(`<U${codes.length}`, []), new Uint8Array(codes.buffer)]]);
    }
    const ready: Uint8Array[] = [];
    let bytes = 0;
    const zip = new Zip((error, data) => {
      if (error) throw error;
      ready.push(data);
      bytes += data.length;
    });
    for (const [name, parts] of entries) {
      // A fixed date, so that the same episodes give the same file.
      const entry = Object.assign(new ZipDeflate(`${name}.npy`, { level: 1 }), { mtime: new Date(2000, 0) });
      zip.add(entry);
      for (const part of parts) {
        entry.push(part);
        if (bytes > MOST_BYTES) throw tooLarge("The file");
        yield* ready.splice(0);
      }
      entry.push(new Uint8Array(0), true);
    }
    zip.end();
    yield* ready;
  }
}
