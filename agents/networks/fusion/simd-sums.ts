// The sums across nodes, and the dense layer, in WebAssembly SIMD. Addresses and strides are in bytes.
import { BLOCK_ROWS, LANES } from "./program.js";
import {
  advance,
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
} from "./wasm.js";

const times = (local: number, factor: number): Code => i32.mul(get(local), i32.of(factor));

/** Sums of products for `BLOCK_ROWS` rows of two tiles, in the vectors from `first` on. */
function block(first: number) {
  const [left, right, factor, ...sums] = range(3 + 2 * BLOCK_ROWS, first);
  const addProduct = (sum: number, x: number): Code =>
    set(sum, f32x4.add(get(sum), f32x4.mul(get(x), get(factor))));
  return {
    vectors: 3 + sums.length,
    clear: sums.map((sum) => set(sum, f32x4.zero)),
    add: (tiles: Code[], factorOf: (row: number) => Code): Code => [
      [set(left, tiles[0]), set(right, tiles[1])],
      range(BLOCK_ROWS).map((row) => [
        set(factor, factorOf(row)),
        addProduct(sums[2 * row], left),
        addProduct(sums[2 * row + 1], right),
      ]),
    ],
    store: (addresses: Code[], finish = (sum: Code): Code => sum): Code =>
      sums.map((sum, index) =>
        f32x4.store(addresses[index & 1], VECTOR_BYTES * (index >> 1), finish(get(sum))),
      ),
  };
}

function total(): WasmFunction {
  const [x, out, stride, group, tiles, tile, sum] = range(7);
  const groupTiles = i32.ofFloat(f32.load(get(group), 0));
  const body = [
    [set(tiles, groupTiles), set(sum, f32x4.zero)],
    count(tile, get(tiles), 1, [
      set(sum, f32x4.add(get(sum), f32x4.load(get(x), 0))),
      advance(x, get(stride)),
    ]),
    set(sum, f32x4.splat(f32x4.sumOfLanes(get(sum)))),
    count(tile, get(tiles), 1, [f32x4.store(get(out), 0, get(sum)), advance(out, get(stride))]),
    advance(group, i32.of(FLOAT_BYTES)),
  ];
  return { parameters: 4, integers: 2, vectors: 1, body: doWhile(body, groupTiles) };
}

function product(): WasmFunction {
  const [x, out, stride, matrix, tiles, tile, other, from, cell, rowBytes] = range(10);
  const sums = block(10);
  const cells = [0, VECTOR_BYTES].map((offset) => f32x4.load(get(cell), offset));
  const addTile = range(LANES).map((lane) => [
    sums.add(cells, (row) => f32x4.loadSplat(get(from), VECTOR_BYTES * row + FLOAT_BYTES * lane)),
    advance(cell, get(rowBytes)),
  ]);
  const body = count(tile, get(tiles), 2, [
    [sums.clear, set(from, get(x)), set(cell, i32.add(get(matrix), times(tile, VECTOR_BYTES)))],
    count(other, get(tiles), 1, [addTile, advance(from, get(stride))]),
    [sums.store([get(out), i32.add(get(out), get(stride))]), advance(out, times(stride, 2))],
  ]);
  return {
    parameters: 5,
    integers: 5,
    vectors: sums.vectors,
    body: [set(rowBytes, times(tiles, VECTOR_BYTES)), body],
  };
}

/** `floor` is the address of that number. */
function dense(): WasmFunction {
  const [x, weights, out, tiles, inputs, outputs, floor, tile, output, from, next, end, weight, rowBytes] =
    range(14);
  const sums = block(14);
  const atLeastFloor = (sum: Code): Code => f32x4.max(sum, f32x4.loadSplat(get(floor), 0));
  const addInput = [
    sums.add(
      [from, next].map((address) => f32x4.load(get(address), 0)),
      (row) => f32x4.loadSplat(get(weight), FLOAT_BYTES * row),
    ),
    [
      advance(from, i32.of(VECTOR_BYTES)),
      advance(next, i32.of(VECTOR_BYTES)),
      advance(weight, get(rowBytes)),
    ],
  ];
  const body = count(tile, get(tiles), 2, [
    set(end, i32.add(get(x), times(inputs, VECTOR_BYTES))),
    count(output, get(outputs), BLOCK_ROWS, [
      [sums.clear, set(from, get(x)), set(next, get(end))],
      set(weight, i32.add(get(weights), times(output, FLOAT_BYTES))),
      doWhile(addInput, i32.isBelow(get(from), get(end))),
      sums.store([get(out), i32.add(get(out), times(outputs, VECTOR_BYTES))], atLeastFloor),
      advance(out, i32.of(BLOCK_ROWS * VECTOR_BYTES)),
    ]),
    [set(x, get(next)), advance(out, times(outputs, VECTOR_BYTES))],
  ]);
  return {
    parameters: 7,
    integers: 7,
    vectors: sums.vectors,
    body: [set(rowBytes, times(outputs, FLOAT_BYTES)), body],
  };
}

export const SUMS = [total(), product(), dense()];
export const [TOTAL, PRODUCT, DENSE] = SUMS.keys();
