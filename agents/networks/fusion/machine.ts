// What runs fused kernels and dense layers. All addresses are offsets into one heap of floats.
import type { Program } from "./program.js";

/** The graph that a kernel runs on. */
export interface GraphInHeap {
  /** An even number. */
  tiles: number;
  /** The tiles of each group, as floats that end with a 0. */
  groups: number;
  /** Each is [nodes, nodes]. */
  matrices: readonly [number, number, number];
  table: number;
}

/** `buffers` are the program's, without its scratch. */
export type Kernel = (graph: GraphInHeap, buffers: readonly number[]) => void;

export abstract class Machine {
  /** It is replaced when it grows, so read it after `allocate`. */
  heap: Float32Array = new Float32Array(0);
  private used = 0;

  /** `reserved` floats at the start of the heap are the machine's own. */
  constructor(private readonly reserved = 0) {}

  /** Frees all that was allocated. */
  clear(): void {
    this.used = this.reserved;
  }

  /** What `work` allocates is freed after it. */
  temporarily<Result>(work: () => Result): Result {
    const { used } = this;
    const result = work();
    this.used = used;
    return result;
  }

  /** The floats hold whatever they held before. */
  allocate(floats: number): number {
    const start = this.spare(floats);
    this.used += (floats + 3) & ~3;
    return start;
  }

  store(values: ArrayLike<number>): number {
    const start = this.allocate(values.length);
    this.heap.set(values, start);
    return start;
  }

  /** Room that lasts until the next allocation. */
  protected spare(floats: number): number {
    if (this.used + floats + 4 > this.heap.length) this.grow(Math.ceil(1.25 * (this.used + floats + 4)));
    return this.used;
  }

  protected abstract grow(floats: number): void;

  abstract compile(program: Program): Kernel;

  /** out = max(floor, x × weights [inputs, outputs]) for buffers x and out. `outputs` is a multiple of 4. */
  abstract dense(
    x: number,
    weights: number,
    out: number,
    tiles: number,
    inputs: number,
    outputs: number,
    floor: number,
  ): void;
}
