// A message is one line of JSON, then as many raw bytes as its `bytes` field says.

import { boxesOf, fieldOf } from "../../env/core/fields-of.js";
import { isRecord, isTypedArray, withPlainArrays } from "../../env/core/plain-data.js";
import { ARRAY_TYPES, type Dtype, type NumericArray, type Space } from "../../env/core/spaces.js";
import { InputError } from "../../runtime/errors.js";

/** A request that breaks the protocol itself, whatever it asks for. */
export class ProtocolError extends InputError {
  override name = "ProtocolError";

  constructor(
    readonly code: "malformed" | "too-large" | "version",
    message: string,
  ) {
    super(message);
  }
}

/** A request as far as it could be read, and what is wrong with it. */
export interface Received {
  request: Record<string, unknown>;
  error?: ProtocolError;
}

const NEWLINE = 0x0a;
const ALIGNMENT = 8;
const MAX_DEPTH = 64;
const DTYPE_OF = new Map<unknown, string>(Object.entries(ARRAY_TYPES).map(([dtype, type]) => [type, dtype]));

function arrayAt(reference: unknown, payload: Buffer): NumericArray {
  const [dtype, offset, length] = Array.isArray(reference) ? reference : [];
  if (
    Object.hasOwn(ARRAY_TYPES, `${dtype}`) &&
    [offset, length].every((n) => Number.isInteger(n) && n >= 0)
  ) {
    const type = ARRAY_TYPES[dtype as Dtype];
    const end = offset + length * type.BYTES_PER_ELEMENT;
    if (end <= payload.length) {
      // A copy from Node's pool, which is aligned and costs less than a buffer of its own.
      const copy = Buffer.from(payload.subarray(offset, end));
      return new type(copy.buffer, copy.byteOffset, length);
    }
  }
  throw new ProtocolError(
    "malformed",
    `"$array" must be [dtype, offset, length] within the request's ${payload.length} bytes, ` +
      `with a dtype from: ${Object.keys(ARRAY_TYPES).join(", ")}.`,
  );
}

/** Puts arrays in the place of the references to them. */
function resolveArrays(value: unknown, payload: Buffer, depth: number): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth > MAX_DEPTH)
    throw new ProtocolError("malformed", `The request is nested over ${MAX_DEPTH} deep.`);
  if (depth > 0 && "$array" in value) return arrayAt(value.$array, payload);
  const record = value as Record<string, unknown>;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    if (typeof record[key] === "object") record[key] = resolveArrays(record[key], payload, depth + 1);
  }
  return value;
}

/** Cuts a stream into requests. An oversized one is dropped as it arrives, so it costs no memory. */
export class RequestReader {
  private parts: Buffer[] = [];
  /** Of the current line or payload, dropped bytes included. */
  private length = 0;
  /** A request whose payload is being read. */
  private waiting: { request: Record<string, unknown>; bytes: number } | undefined;

  constructor(private readonly maxBytes: number) {}

  *push(chunk: Buffer): Generator<Received> {
    for (let start = 0; start < chunk.length; ) {
      const end = this.waiting
        ? start + this.waiting.bytes - this.length
        : chunk.indexOf(NEWLINE, start) + 1 || Number.POSITIVE_INFINITY;
      const part = chunk.subarray(start, end);
      this.length += part.length;
      if (this.length > this.maxBytes) this.parts = [];
      else this.parts.push(part);
      if (end <= chunk.length) yield* this.finishPart();
      start = end;
    }
  }

  /** Call at the stream's end: a last line needs no newline. */
  *end(): Generator<Received> {
    if (!this.waiting) yield* this.finishPart();
    if (!this.waiting) return;
    const { request, bytes } = this.waiting;
    yield {
      request,
      error: new ProtocolError("malformed", `The input ended within the ${bytes} bytes announced.`),
    };
  }

  private *finishPart(): Generator<Received> {
    const { waiting, length, parts } = this;
    this.waiting = undefined;
    this.length = 0;
    this.parts = [];
    let request = waiting?.request ?? {};
    try {
      if (length > this.maxBytes) {
        const advice = "Send less at once, or raise --max-request-mb.";
        throw new ProtocolError(
          "too-large",
          `The request has ${length} bytes, over ${this.maxBytes}. ${advice}`,
        );
      }
      const data = parts.length === 1 ? parts[0] : Buffer.concat(parts);
      if (!waiting) {
        const line = data.toString().trim();
        if (line === "") return;
        request = parseLine(line);
        const bytes = payloadLength(request);
        if (bytes > 0) {
          this.waiting = { request, bytes };
          return;
        }
      }
      resolveArrays(request, waiting ? data : Buffer.alloc(0), 0);
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      yield { request, error };
      return;
    }
    yield { request };
  }
}

function parseLine(line: string): Record<string, unknown> {
  let request: unknown;
  try {
    request = JSON.parse(line);
  } catch (error) {
    throw new ProtocolError("malformed", `The line is not JSON: ${(error as Error).message}`);
  }
  if (isRecord(request)) return request;
  throw new ProtocolError("malformed", 'A request must be an object, such as {"op": "hello"}.');
}

function payloadLength({ bytes = 0 }: Record<string, unknown>): number {
  if (typeof bytes === "number" && Number.isSafeInteger(bytes) && bytes >= 0) return bytes;
  throw new ProtocolError("malformed", '"bytes" must be a whole number, 0 or more.');
}

export function aligned(bytes: number): number {
  return ALIGNMENT * Math.ceil(bytes / ALIGNMENT);
}

/** Lays a value's arrays end to end, so that neither side spends time on naming them. It reuses its result. */
export function packerOf(space: Space): (value: unknown) => Uint8Array {
  let bytes = 0;
  const places = boxesOf(space).map(([name, { dtype, size }]) => {
    const offset = bytes;
    bytes += aligned(size * ARRAY_TYPES[dtype].BYTES_PER_ELEMENT);
    return { name, dtype, size, offset };
  });
  const packed = new Uint8Array(bytes);
  const views = places.map(({ dtype, offset, size }) => new ARRAY_TYPES[dtype](packed.buffer, offset, size));
  return (value) => {
    for (let index = 0; index < views.length; index++) views[index].set(fieldOf(value, places[index].name));
    return packed;
  };
}

/** Writes typed arrays after the line if `binary`, and as JSON arrays otherwise. */
export function encodeMessage(message: object, binary: boolean): Buffer {
  if (!binary) return Buffer.from(`${JSON.stringify(message, withPlainArrays)}\n`);
  const arrays: [NumericArray, number][] = [];
  let bytes = 0;
  // Several times faster than a replacer, which JSON.stringify would call for every number.
  const withReferences = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null || "toJSON" in value) return value;
    if (Array.isArray(value)) return value.map(withReferences);
    if (!isTypedArray(value)) {
      const copy: Record<string, unknown> = { ...value };
      for (const key in copy) if (typeof copy[key] === "object") copy[key] = withReferences(copy[key]);
      return copy;
    }
    const dtype = DTYPE_OF.get(value.constructor);
    if (!dtype) return Array.from(value);
    const offset = bytes;
    arrays.push([value, offset]);
    bytes += aligned(value.byteLength);
    return { $array: [dtype, offset, value.length] };
  };
  const json = JSON.stringify(withReferences(message));
  const line = `${json.slice(0, -1)},"bytes":${bytes}}\n`;
  const start = Buffer.byteLength(line);
  const encoded = Buffer.allocUnsafe(start + bytes);
  encoded.write(line);
  for (const [values, offset] of arrays) {
    encoded.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), start + offset);
    for (let pad = values.byteLength; pad % ALIGNMENT !== 0; pad++) encoded[start + offset + pad] = 0;
  }
  return encoded;
}
