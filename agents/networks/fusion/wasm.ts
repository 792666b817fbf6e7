// As much of WebAssembly's binary format as the kernels need. They depend on the number of channels, so they are
// assembled at run time. The opcodes are those of the WebAssembly 2.0 specification, section 5.4.

/** Bytes, nested as they were put together. */
export type Code = number | readonly Code[];

function unsigned(value: number): Code {
  return value < 0x80 ? value : [0x80 | (value & 0x7f), unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [0x80 | (value & 0x7f), signed(value >> 7)];
}

function bytesOf(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (const part of code) bytesOf(part, bytes);
  return bytes;
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(bytesOf(code));
const name = (text: string): Code => list([...text].map((letter) => letter.charCodeAt(0)));
const operator =
  (opcode: Code) =>
  (...operands: Code[]): Code => [operands, opcode];
const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
/** With no promise of alignment. */
const access =
  (opcode: Code) =>
  (address: Code, offset: number, value: Code = []): Code => [address, value, opcode, 0, unsigned(offset)];

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
export const call = (index: number, ...operands: Code[]): Code => [operands, 0x10, unsigned(index)];
/** Runs `body`, and again for as long as `condition` holds. */
export const doWhile = (body: Code, condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, 0x0b];

export const i32 = {
  of: (value: number): Code => [0x41, signed(value)],
  add: operator(0x6a),
  mul: operator(0x6c),
  isBelow: operator(0x49),
  ofFloat: operator(0xa9),
  load: access(0x28),
};

export const f32 = { load: access(0x2a), store: access(0x38), add: operator(0x92) };

export const f32x4 = {
  zero: [simd(12), new Array(16).fill(0)] as Code,
  load: access(simd(0)),
  loadSplat: access(simd(9)),
  store: access(simd(11)),
  splat: operator(simd(19)),
  splatBits: operator(simd(17)),
  lane: (vector: Code, lane: number): Code => [vector, simd(31), lane],
  sumOfLanes: (vector: Code): Code =>
    f32.add(...[0, 2].map((lane) => f32.add(f32x4.lane(vector, lane), f32x4.lane(vector, lane + 1)))),
  withLane: (vector: Code, lane: number, value: Code): Code => [vector, value, simd(32), lane],
  isBelow: operator(simd(67)),
  and: operator(simd(78)),
  shiftLeft: operator(simd(171)),
  sqrt: operator(simd(227)),
  add: operator(simd(228)),
  sub: operator(simd(229)),
  mul: operator(simd(230)),
  div: operator(simd(231)),
  min: operator(simd(234)),
  max: operator(simd(235)),
  ofIntegers: operator(simd(250)),
};

export const [FLOAT_BYTES, VECTOR_BYTES] = [4, 16];

/** The numbers of some locals. */
export const range = (length: number, first = 0): number[] =>
  Array.from({ length }, (_, index) => first + index);
export const advance = (local: number, by: Code): Code => set(local, i32.add(get(local), by));
/** Runs `body` once or more: `counter` goes from 0 to `limit` by `step`. */
export const count = (counter: number, limit: Code, step: number, body: Code): Code => [
  set(counter, i32.of(0)),
  doWhile([body, advance(counter, i32.of(step))], i32.isBelow(get(counter), limit)),
];

const [I32, V128] = [0x7f, 0x7b];

/** It takes integers and returns nothing. Its locals are numbered: the parameters, the integers, the vectors. */
export interface WasmFunction {
  parameters: number;
  integers: number;
  vectors: number;
  body: Code;
}

/** The module imports `env.memory` and then `imports`, and exports each function under its place in `functions`. */
export function assemble(
  functions: readonly WasmFunction[],
  imports: readonly WasmFunction[] = [],
): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];
  const types = [...imports, ...functions].map(({ parameters }) => [
    0x60,
    list(new Array(parameters).fill(I32)),
    0,
  ]);
  const imported = imports.map((_, index) => [name("env"), name(`${index}`), 0, index]);
  const bodies = functions.map(({ integers, vectors, body }) =>
    sized([2, unsigned(integers), I32, unsigned(vectors), V128, body, 0x0b]),
  );
  return Uint8Array.from(
    bytesOf([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, types),
      section(2, [[name("env"), name("memory"), 2, 0, 1], ...imported]),
      section(
        3,
        functions.map((_, index) => imports.length + index),
      ),
      section(
        7,
        functions.map((_, index) => [name(`${index}`), 0, imports.length + index]),
      ),
      section(10, bodies),
    ]),
  );
}
