// The two products that take nearly all of inference. Arguments are offsets into one heap of floats.
import { addProduct } from "../fusion/plain-machine.js";
import { LANES } from "../fusion/program.js";
import { HEAD_OUTPUTS, HEAD_SIZE } from "./layout.js";

export interface Kernels {
  /** At least this many floats, keeping what is there. Views of an earlier heap die when it grows. */
  reserve(floats: number): Float32Array;
  /** out [rows, columns] = [x [rows, inputs], 1] × weights, then no value below `floor`, 0 or −∞. `columns` is a multiple of 16. */
  dense(
    x: number,
    weights: number,
    out: number,
    rows: number,
    inputs: number,
    columns: number,
    floor: number,
  ): void;
  /**
   * out [edges, 2] = relu(the rows at the two offsets in `ends` [edges, 2] + x [edges, inputs] × edge) × outputᵀ
   * + x × skipᵀ. `edge`, `output` and `skip` follow one another from `weights`.
   */
  score(x: number, ends: number, weights: number, out: number, edges: number, inputs: number): void;
}

/** The stand-in where WebAssembly SIMD cannot run. It rounds and adds in the same order, so results are equal. */
export function createPlainKernels(): Kernels {
  let heap = new Float32Array(0);
  let integers = new Int32Array(0);
  const hidden = new Float32Array(HEAD_SIZE);
  const lanes = new Float32Array(LANES);
  return {
    reserve(floats) {
      if (floats <= heap.length) return heap;
      const grown = new Float32Array(2 * floats);
      integers = new Int32Array(grown.buffer);
      integers.set(new Int32Array(heap.buffer));
      heap = grown;
      return heap;
    },
    dense(x, weights, out, rows, inputs, columns, floor) {
      for (let row = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++) {
          let sum = 0;
          for (let i = 0; i < inputs; i++)
            sum = addProduct(sum, heap[x + row * inputs + i], heap[weights + i * columns + column]);
          heap[out + row * columns + column] = Math.max(
            floor,
            sum + heap[weights + inputs * columns + column],
          );
        }
      }
    },
    score(x, ends, weights, out, edges, inputs) {
      const output = weights + inputs * HEAD_SIZE;
      const skip = output + HEAD_OUTPUTS * HEAD_SIZE;
      for (let edge = 0; edge < edges; edge++) {
        const row = x + edge * inputs;
        for (let unit = 0; unit < HEAD_SIZE; unit++) {
          let sum = Math.fround(
            heap[integers[ends + 2 * edge] + unit] + heap[integers[ends + 2 * edge + 1] + unit],
          );
          for (let i = 0; i < inputs; i++)
            sum = addProduct(sum, heap[row + i], heap[weights + i * HEAD_SIZE + unit]);
          hidden[unit] = Math.max(0, sum);
        }
        for (let head = 0; head < HEAD_OUTPUTS; head++) {
          lanes.fill(0);
          for (let unit = 0; unit < HEAD_SIZE; unit++)
            lanes[unit % LANES] += Math.fround(hidden[unit] * heap[output + head * HEAD_SIZE + unit]);
          const sum = Math.fround(Math.fround(lanes[0] + lanes[1]) + Math.fround(lanes[2] + lanes[3]));
          let skipped = 0;
          for (let i = 0; i < inputs; i++)
            skipped = addProduct(skipped, heap[row + i], heap[skip + head * inputs + i]);
          heap[out + HEAD_OUTPUTS * edge + head] = sum + skipped;
        }
      }
    },
  };
}
