// The kernels of kernels.ts in WebAssembly SIMD. Their addresses and lengths are in bytes.
import {
  advance,
  assemble,
  type Code,
  count,
  doWhile,
  FLOAT_BYTES,
  f32,
  f32x4,
  get,
  i32,
  range,
  set,
  VECTOR_BYTES,
  type WasmFunction,
} from "../fusion/wasm.js";
import { createPlainKernels, type Kernels } from "./kernels.js";
import { HEAD_OUTPUTS, HEAD_SIZE } from "./layout.js";

const PAGE_BYTES = 65_536;
const HEAD_BYTES = FLOAT_BYTES * HEAD_SIZE;
/** `dense` works on 16 columns at a time. */
const BLOCK_VECTORS = 4;
const MINUS_INFINITY_BITS = 0xff800000 | 0;

const vectorAt = (address: number, index: number): Code => f32x4.load(get(address), VECTOR_BYTES * index);
const addProduct = (sum: number, a: Code, b: Code): Code => set(sum, f32x4.add(get(sum), f32x4.mul(a, b)));

function dense(): WasmFunction {
  const [x, weights, out, rows, inputs, columns, floorBits, row, column, at, end, weight, value, ...sums] =
    range(13 + BLOCK_VECTORS);
  const addInput = [
    set(value, f32x4.loadSplat(get(at), 0)),
    sums.map((sum, index) => addProduct(sum, get(value), vectorAt(weight, index))),
    [advance(at, i32.of(FLOAT_BYTES)), advance(weight, get(columns))],
  ];
  const body = count(row, get(rows), 1, [
    set(end, i32.add(get(x), get(inputs))),
    count(column, get(columns), BLOCK_VECTORS * VECTOR_BYTES, [
      [
        sums.map((sum) => set(sum, f32x4.zero)),
        set(weight, i32.add(get(weights), get(column))),
        set(at, get(x)),
      ],
      doWhile(addInput, i32.isBelow(get(at), get(end))),
      sums.map((sum, index) =>
        f32x4.store(
          get(out),
          VECTOR_BYTES * index,
          f32x4.max(f32x4.add(get(sum), vectorAt(weight, index)), f32x4.splatBits(get(floorBits))),
        ),
      ),
      advance(out, i32.of(BLOCK_VECTORS * VECTOR_BYTES)),
    ]),
    set(x, get(end)),
  ]);
  return { parameters: 7, integers: 5, vectors: 1 + BLOCK_VECTORS, body };
}

function score(): WasmFunction {
  const [x, ends, weights, out, edges, inputs, edge, from, to, end, weight, skip, value, total] = range(14);
  const [skipped, sums] = [range(HEAD_OUTPUTS, 14), range(HEAD_BYTES / VECTOR_BYTES, 14 + HEAD_OUTPUTS)];
  const rowOf = (side: number): Code => i32.mul(i32.load(get(ends), FLOAT_BYTES * side), i32.of(FLOAT_BYTES));
  const addInput = [
    set(value, f32x4.loadSplat(get(x), 0)),
    sums.map((sum, index) => addProduct(sum, get(value), vectorAt(weight, index))),
    skipped.map((sum, head) =>
      addProduct(sum, get(value), f32x4.loadSplat(i32.add(get(skip), i32.mul(get(inputs), i32.of(head))), 0)),
    ),
    [
      advance(x, i32.of(FLOAT_BYTES)),
      advance(skip, i32.of(FLOAT_BYTES)),
      advance(weight, i32.of(HEAD_BYTES)),
    ],
  ];
  const body = count(edge, get(edges), 1, [
    [
      set(from, rowOf(0)),
      set(to, rowOf(1)),
      set(end, i32.add(get(x), get(inputs))),
      set(weight, get(weights)),
    ],
    sums.map((sum, index) => set(sum, f32x4.add(vectorAt(from, index), vectorAt(to, index)))),
    set(
      skip,
      i32.add(
        get(weights),
        i32.add(i32.mul(get(inputs), i32.of(HEAD_SIZE)), i32.of(HEAD_OUTPUTS * HEAD_BYTES)),
      ),
    ),
    skipped.map((sum) => set(sum, f32x4.zero)),
    doWhile(addInput, i32.isBelow(get(x), get(end))),
    skipped.map((linear, head) => [
      set(total, f32x4.zero),
      sums.map((sum, index) =>
        addProduct(total, f32x4.max(get(sum), f32x4.zero), vectorAt(weight, head * sums.length + index)),
      ),
      f32.store(
        get(out),
        FLOAT_BYTES * head,
        f32.add(f32x4.sumOfLanes(get(total)), f32x4.lane(get(linear), 0)),
      ),
    ]),
    [advance(out, i32.of(HEAD_OUTPUTS * FLOAT_BYTES)), advance(ends, i32.of(2 * FLOAT_BYTES))],
  ]);
  return { parameters: 6, integers: 6, vectors: 2 + skipped.length + sums.length, body };
}

let compiled: WebAssembly.Module | undefined;
/** Each failure costs several collections of garbage, and every episode makes an agent. */
let hasFailed = typeof WebAssembly === "undefined";

function createSimdKernels(): Kernels {
  compiled ??= new WebAssembly.Module(assemble([dense(), score()]));
  const memory = new WebAssembly.Memory({ initial: 1 });
  const run = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Record<
    string,
    (...bytes: number[]) => void
  >;
  const bytes = (floats: number): number => FLOAT_BYTES * floats;
  let heap = new Float32Array(memory.buffer);
  return {
    reserve(floats) {
      if (floats <= heap.length) return heap;
      memory.grow(Math.ceil(bytes(2 * floats - heap.length) / PAGE_BYTES));
      heap = new Float32Array(memory.buffer);
      return heap;
    },
    dense(x, weights, out, rows, inputs, columns, floor) {
      if (rows > 0)
        run[0](
          bytes(x),
          bytes(weights),
          bytes(out),
          rows,
          bytes(inputs),
          bytes(columns),
          floor < 0 ? MINUS_INFINITY_BITS : 0,
        );
    },
    score(x, ends, weights, out, edges, inputs) {
      if (edges > 0) run[1](bytes(x), bytes(ends), bytes(weights), bytes(out), edges, bytes(inputs));
    },
  };
}

/** Kernels with a heap of their own: SIMD, unless WebAssembly lacks it or cannot reserve its memory, as under `ulimit -v`. */
export function createKernels(): Kernels {
  try {
    if (!hasFailed) return createSimdKernels();
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof WebAssembly.CompileError)) throw error;
    hasFailed = true;
  }
  return createPlainKernels();
}
