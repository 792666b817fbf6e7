// Compiles each fused kernel to WebAssembly SIMD, four nodes to a vector.
import { type Kernel, Machine } from "./machine.js";
import { PlainMachine } from "./plain-machine.js";
import { LANES, type Place, type Program } from "./program.js";
import { DENSE, PRODUCT, SUMS, TOTAL } from "./simd-sums.js";
import type { Term } from "./term.js";
import {
  advance,
  assemble,
  type Code,
  call,
  count,
  FLOAT_BYTES,
  f32,
  f32x4,
  get,
  i32,
  set,
  VECTOR_BYTES,
  type WasmFunction,
} from "./wasm.js";

const PAGE_BYTES = 65_536;
/** Constants are read from the start of the heap, which is quicker than making them in the code. */
const MOST_CONSTANTS = 1024;
const MANTISSA_BITS = 23;
/** A kernel's first parameters. Its buffers follow. */
const [TILES, GROUPS, TABLE, MATRICES, BUFFERS] = [0, 1, 2, 3, 6];

type Exported = (...addresses: number[]) => void;

class SimdMachine extends Machine {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly sums = this.instantiate(assemble(SUMS));
  private readonly constants = new Map<number, number>();

  constructor() {
    super(MOST_CONSTANTS);
    this.heap = new Float32Array(this.memory.buffer);
  }

  protected grow(floats: number): void {
    this.memory.grow(Math.ceil((FLOAT_BYTES * (floats - this.heap.length)) / PAGE_BYTES));
    this.heap = new Float32Array(this.memory.buffer);
  }

  compile(program: Program): Kernel {
    const run = this.instantiate(assemble([this.emit(program)], SUMS), this.sums)[0];
    const scratchRows = program.buffers[program.buffers.length - 1];
    return ({ tiles, groups, table, matrices }, buffers) => {
      const addresses = [groups, table, ...matrices, ...buffers, this.spare(tiles * LANES * scratchRows)];
      run(tiles, ...addresses.map((address) => FLOAT_BYTES * address));
    };
  }

  dense(
    x: number,
    weights: number,
    out: number,
    tiles: number,
    inputs: number,
    outputs: number,
    floor: number,
  ): void {
    const [from, by, to] = [FLOAT_BYTES * x, FLOAT_BYTES * weights, FLOAT_BYTES * out];
    this.sums[DENSE](from, by, to, tiles, inputs, outputs, this.addressOf(floor));
  }

  private instantiate(binary: Uint8Array<ArrayBuffer>, imports: object = {}): Record<number, Exported> {
    const env = { ...imports, memory: this.memory };
    return new WebAssembly.Instance(new WebAssembly.Module(binary), { env }).exports as Record<
      string,
      Exported
    >;
  }

  private addressOf(value: number): number {
    if (!this.constants.has(value)) {
      if (this.constants.size === MOST_CONSTANTS) throw new Error("The kernels have too many constants.");
      this.heap[this.constants.size] = value;
      this.constants.set(value, FLOAT_BYTES * this.constants.size);
    }
    return this.constants.get(value) as number;
  }

  private compute({ operation, data }: Term, [a, b]: Code[]): Code {
    const constant = (value: number): Code => f32x4.loadSplat(i32.of(0), this.addressOf(value));
    const entry = (lane: number): Code =>
      f32.load(i32.add(get(TABLE), i32.mul(i32.ofFloat(f32x4.lane(a, lane)), i32.of(FLOAT_BYTES))), 0);
    if (operation === "constant") return constant(data[0]);
    if (operation === "lookup")
      return [0, 1, 2, 3].reduce((x, lane) => f32x4.withLane(x, lane, entry(lane)), a);
    if (operation === "less") return f32x4.and(f32x4.isBelow(a, b), constant(1));
    if (operation === "bits") return f32x4.ofIntegers(a);
    if (operation === "shift") return f32x4.shiftLeft(a, i32.of(MANTISSA_BITS));
    return operation === "sqrt" ? f32x4.sqrt(a) : f32x4[operation as "add"](a, b);
  }

  private emit({ buffers, phases }: Program): WasmFunction {
    const parameters = BUFFERS + buffers.length;
    // After the parameters: each buffer's tile, the count of tiles, and a vector for each step.
    const tile = parameters + buffers.length;
    const scratch = (row: number): Code => i32.add(get(parameters - 1), i32.of(VECTOR_BYTES * row));
    const scratchStride = i32.of(VECTOR_BYTES * buffers[buffers.length - 1]);
    const cell = ({ buffer, row }: Place): [Code, number] => [get(parameters + buffer), VECTOR_BYTES * row];
    const body = phases.map(({ steps, stores, sums }) => {
      const locals = new Map(steps.map(({ term }, index) => [term, tile + 1 + index]));
      const valueOfTerm = (term: Term): Code => get(locals.get(term) as number);
      // Storing each value as soon as it is known keeps few of them in registers.
      const placesOf = new Map<Term, Place[]>();
      for (const { term, place } of stores) placesOf.set(term, [...(placesOf.get(term) ?? []), place]);
      const pass = steps.map(({ term, place }, index) => [
        set(
          tile + 1 + index,
          place ? f32x4.load(...cell(place)) : this.compute(term, term.args.map(valueOfTerm)),
        ),
        (placesOf.get(term) ?? []).map((to) => f32x4.store(...cell(to), valueOfTerm(term))),
      ]);
      return [
        buffers.map((_, buffer) => set(parameters + buffer, get(BUFFERS + buffer))),
        count(tile, get(TILES), 1, [
          pass,
          buffers.map((rows, buffer) => advance(parameters + buffer, i32.of(VECTOR_BYTES * rows))),
        ]),
        sums.map(({ matrix, from, to }) =>
          matrix === undefined
            ? call(TOTAL, scratch(from), scratch(to), scratchStride, get(GROUPS))
            : call(PRODUCT, scratch(from), scratch(to), scratchStride, get(MATRICES + matrix), get(TILES)),
        ),
      ];
    });
    const vectors = Math.max(...phases.map(({ steps }) => steps.length));
    return { parameters, integers: buffers.length + 1, vectors, body };
  }
}

let shared: Machine | undefined;

/** This thread's machine: SIMD, unless WebAssembly lacks it or cannot reserve its memory, as under `ulimit -v`. */
export function threadMachine(): Machine {
  try {
    if (!shared && typeof WebAssembly !== "undefined" && WebAssembly.validate(assemble(SUMS)))
      shared = new SimdMachine();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  shared ??= new PlainMachine();
  return shared;
}
