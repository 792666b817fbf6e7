import { alternatives, InputError } from "../../runtime/errors.js";
import { Random } from "./random.js";

export const ARRAY_TYPES = {
  float64: Float64Array,
  float32: Float32Array,
  int32: Int32Array,
  uint8: Uint8Array,
} as const;

export type Dtype = keyof typeof ARRAY_TYPES;

/** The typed array that holds each dtype. */
export interface ArrayOf {
  float64: Float64Array;
  float32: Float32Array;
  int32: Int32Array;
  uint8: Uint8Array;
}

export type NumericArray = ArrayOf[Dtype];

/** A set of values, as in Gymnasium. */
export abstract class Space<Value = unknown> {
  abstract readonly kind: "box" | "dict";
  private stream: Random | undefined;

  /** Seeds `sample`. Sampling never draws from an environment's streams. */
  seed(seed: number): void {
    this.stream = new Random(seed, "space");
  }

  sample(random?: Random): Value {
    if (random) return this.draw(random);
    this.stream ??= new Random(Math.random(), "space");
    return this.draw(this.stream);
  }

  abstract contains(value: unknown): boolean;

  /**
   * Gives `value` in typed form, which may share its memory. Throws, naming `field`, for a wrong shape, a
   * number that is not finite, or an integer out of range. A real number out of bounds passes, because
   * that is a constraint for the environment to repair.
   */
  abstract parse(value: unknown, field: string): Value;

  protected abstract draw(random: Random): Value;
}

/** An array of a fixed shape, stored flat in row-major order, with inclusive bounds. */
export class Box<Type extends Dtype = Dtype> extends Space<ArrayOf[Type]> {
  readonly kind = "box";
  readonly size: number;
  readonly isInteger: boolean;

  constructor(
    readonly dtype: Type,
    readonly shape: readonly number[],
    readonly low: number,
    readonly high: number,
  ) {
    super();
    this.size = shape.reduce((product, length) => product * length, 1);
    this.isInteger = dtype === "int32" || dtype === "uint8";
  }

  zeros(): ArrayOf[Type] {
    return new ARRAY_TYPES[this.dtype](this.size) as ArrayOf[Type];
  }

  contains(value: unknown): boolean {
    const values = this.flatten(value);
    if (values?.length !== this.size) return false;
    for (let index = 0; index < this.size; index++) {
      const entry = values[index];
      if (!(Number.isFinite(entry) && entry >= this.low && entry <= this.high)) return false;
      if (this.isInteger && !Number.isInteger(entry)) return false;
    }
    return true;
  }

  parse(value: unknown, field: string): ArrayOf[Type] {
    const values = this.flatten(value);
    if (values?.length !== this.size) {
      const found = values ? `it has ${values.length}` : "it is no array of that shape";
      throw new InputError(`${field} must have ${this.size} numbers (shape [${this.shape}]), but ${found}.`);
    }
    const bad = this.isInteger ? this.firstBadInteger(values) : firstNotFinite(values);
    if (bad >= 0) {
      const wanted = this.isInteger ? `an integer from ${this.low} to ${this.high}` : "a finite number";
      const found = typeof values[bad] === "string" ? JSON.stringify(values[bad]) : String(values[bad]);
      throw new InputError(`${field}[${bad}] is ${found}; it must be ${wanted}.`);
    }
    const type = ARRAY_TYPES[this.dtype];
    return (values instanceof type ? values : new type(values)) as ArrayOf[Type];
  }

  protected draw(random: Random): ArrayOf[Type] {
    const values = this.zeros();
    for (let index = 0; index < this.size; index++) values[index] = this.drawOne(random);
    return values;
  }

  private drawOne(random: Random): number {
    const { low, high } = this;
    if (Number.isFinite(low) && Number.isFinite(high)) {
      return this.isInteger ? low + random.integer(high - low + 1) : random.uniform(low, high);
    }
    const draw = this.isInteger ? Math.round(random.normal()) : random.normal();
    if (Number.isFinite(low)) return low + Math.abs(draw);
    return Number.isFinite(high) ? high - Math.abs(draw) : draw;
  }

  private firstBadInteger(values: ArrayLike<number>): number {
    for (let index = 0; index < values.length; index++) {
      const entry = values[index];
      if (!Number.isInteger(entry) || entry < this.low || entry > this.high) return index;
    }
    return -1;
  }

  /** Takes a flat array, or arrays nested exactly as the shape says, which for an empty shape is a number. */
  private flatten(value: unknown): ArrayLike<number> | undefined {
    if (this.shape.length === 0 && typeof value === "number") return [value];
    if (!isArray(value)) return undefined;
    if (!isArray(value[0])) return value as ArrayLike<number>;
    let level: unknown[] = [value];
    for (const length of this.shape) {
      if (!level.every((row) => isArray(row) && row.length === length)) return undefined;
      level = level.flatMap((row) => Array.from(row as ArrayLike<unknown>));
    }
    return level as number[];
  }
}

/** One of the whole numbers from 0 to n − 1. Like every value it is kept as an array, but a bare number will do. */
export class Discrete extends Box<"int32"> {
  constructor(readonly n: number) {
    super("int32", [], 0, n - 1);
  }
}

function isArray(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

function firstNotFinite(values: ArrayLike<number>): number {
  for (let index = 0; index < values.length; index++) if (!Number.isFinite(values[index])) return index;
  return -1;
}

/** Making a buffer costs more than filling a small one, so small values take successive parts of one. */
const SMALL_BYTES = 2048;
const SMALL_VALUES_PER_BUFFER = 8;

/** Each constructor has a call of its own, which the compiler makes faster than one shared call. */
function viewOf({ dtype, size }: Box, buffer: ArrayBuffer, byteOffset: number): NumericArray {
  if (dtype === "float64") return new Float64Array(buffer, byteOffset, size);
  if (dtype === "int32") return new Int32Array(buffer, byteOffset, size);
  return new ARRAY_TYPES[dtype](buffer, byteOffset, size);
}

/** Named arrays: the form of every built-in observation and action. */
export class Dict<Value extends object = Record<string, NumericArray>> extends Space<Value> {
  readonly kind = "dict";
  private readonly entries: [string, Box][];
  private readonly byteOffsets: number[] = [];
  private readonly byteLength: number = 0;
  #buffer = new ArrayBuffer(0);
  #usedBytes = 0;

  constructor(readonly fields: { readonly [Name in keyof Value]: Box }) {
    super();
    this.entries = Object.entries<Box>(fields);
    for (const [, box] of this.entries) {
      this.byteOffsets.push(this.byteLength);
      this.byteLength += 8 * Math.ceil((box.size * ARRAY_TYPES[box.dtype].BYTES_PER_ELEMENT) / 8);
    }
  }

  /** A fresh value of zeros. Its fields are views of one buffer, several times cheaper than one each. */
  zeros(): Value {
    if (this.#usedBytes + this.byteLength > this.#buffer.byteLength) {
      this.#buffer = new ArrayBuffer(
        this.byteLength * (this.byteLength <= SMALL_BYTES ? SMALL_VALUES_PER_BUFFER : 1),
      );
      this.#usedBytes = 0;
    }
    const buffer = this.#buffer;
    const usedBytes = this.#usedBytes;
    this.#usedBytes += this.byteLength;
    const value: Record<string, NumericArray> = {};
    for (let index = 0; index < this.entries.length; index++) {
      const [name, box] = this.entries[index];
      value[name] = viewOf(box, buffer, usedBytes + this.byteOffsets[index]);
    }
    return value as Value;
  }

  /** Later values share no buffer with earlier ones, so that no agent can write into another's episode. */
  renewBuffer(): void {
    this.#usedBytes = this.#buffer.byteLength;
  }

  contains(value: unknown): boolean {
    if (typeof value !== "object" || value === null) return false;
    const record = value as Record<string, unknown>;
    return (
      Object.keys(record).length === this.entries.length &&
      this.entries.every(([name, box]) => box.contains(record[name]))
    );
  }

  parse(value: unknown, field: string): Value {
    if (typeof value !== "object" || value === null || isArray(value)) {
      throw new InputError(
        `${field} must be an object with the fields ${Object.keys(this.fields).join(", ")}.`,
      );
    }
    const record = value as Record<string, unknown>;
    for (const name in record) {
      if (Object.hasOwn(this.fields, name)) continue;
      throw new InputError(
        `${field} has no field "${name}". ${alternatives(name, Object.keys(this.fields))}`,
      );
    }
    const parsed: Record<string, NumericArray> = {};
    for (const [name, box] of this.entries) parsed[name] = box.parse(record[name], `${field}.${name}`);
    return parsed as Value;
  }

  protected draw(random: Random): Value {
    return Object.fromEntries(this.entries.map(([name, box]) => [name, box.sample(random)])) as Value;
  }
}
