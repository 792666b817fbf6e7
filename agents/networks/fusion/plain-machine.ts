// The stand-in where WebAssembly SIMD cannot run. It rounds and adds in the same order, so results are equal.
import { type GraphInHeap, type Kernel, Machine } from "./machine.js";
import { BLOCK_ROWS, cellOf, LANES, type Program } from "./program.js";
import type { Primitive, Term } from "./term.js";

const float = new Float32Array(1);
const integer = new Int32Array(float.buffer);

const PRIMITIVES: Record<Primitive, (a: number, b: number) => number> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  min: Math.min,
  max: Math.max,
  less: (a, b) => Number(a < b),
  sqrt: Math.sqrt,
  bits(a) {
    float[0] = a;
    return integer[0];
  },
  shift(a) {
    float[0] = a;
    integer[0] <<= 23;
    return float[0];
  },
};

/** Rounded as float32 SIMD rounds it. */
export const addProduct = (sum: number, a: number, b: number): number =>
  Math.fround(sum + Math.fround(a * b));

export class PlainMachine extends Machine {
  protected grow(floats: number): void {
    const grown = new Float32Array(floats);
    grown.set(this.heap);
    this.heap = grown;
  }

  compile({ buffers: rowsOf, phases }: Program): Kernel {
    const scratchRows = rowsOf[rowsOf.length - 1];
    const registers = phases.map(({ steps }) => new Map(steps.map(({ term }, index) => [term, index])));
    return (graph, given) => {
      const nodes = graph.tiles * LANES;
      const scratch = this.spare(nodes * scratchRows);
      const [buffers, { heap }] = [[...given, scratch], this];
      for (const [index, { steps, stores, sums }] of phases.entries()) {
        const values = new Float32Array(steps.length * nodes);
        const rowOf = (term: Term): number => (registers[index].get(term) as number) * nodes;
        for (const { term, place } of steps) {
          const [to, a, b = a] = [term, ...(place ? [] : term.args)].map(rowOf);
          const primitive = PRIMITIVES[term.operation as Primitive];
          for (let node = 0; node < nodes; node++) {
            if (place)
              values[to + node] = heap[buffers[place.buffer] + cellOf(node, place.row, rowsOf[place.buffer])];
            else if (primitive) values[to + node] = primitive(values[a + node], values[b + node]);
            else if (term.operation === "constant") values[to + node] = term.data[0];
            else values[to + node] = heap[graph.table + Math.trunc(values[a + node])];
          }
        }
        for (const { term, place } of stores) {
          for (let node = 0, from = rowOf(term); node < nodes; node++)
            heap[buffers[place.buffer] + cellOf(node, place.row, rowsOf[place.buffer])] = values[from + node];
        }
        for (const { matrix, from, to } of sums) {
          const [x, out] = [scratch + from * LANES, scratch + to * LANES];
          if (matrix === undefined) this.total(graph, x, out, scratchRows);
          else this.product(graph.matrices[matrix], nodes, x, out, scratchRows);
        }
      }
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
    const { heap } = this;
    for (let node = 0; node < tiles * LANES; node++) {
      const first = x + cellOf(node, 0, inputs);
      for (let output = 0; output < outputs; output++) {
        let sum = 0;
        for (let input = 0; input < inputs; input++)
          sum = addProduct(sum, heap[first + input * LANES], heap[weights + input * outputs + output]);
        heap[out + cellOf(node, output, outputs)] = Math.max(sum, floor);
      }
    }
  }

  private total({ groups }: GraphInHeap, x: number, out: number, rows: number): void {
    const { heap } = this;
    for (let group = groups, first = 0; heap[group] > 0; first += LANES * heap[group++]) {
      const end = first + LANES * heap[group];
      const lanes = new Float32Array(LANES);
      for (let node = first; node < end; node++) lanes[node % LANES] += heap[x + cellOf(node, 0, rows)];
      const sum = Math.fround(lanes[0] + lanes[1]) + Math.fround(lanes[2] + lanes[3]);
      for (let node = first; node < end; node++) heap[out + cellOf(node, 0, rows)] = sum;
    }
  }

  private product(matrix: number, nodes: number, x: number, out: number, rows: number): void {
    const { heap } = this;
    for (let row = 0; row < BLOCK_ROWS; row++) {
      for (let node = 0; node < nodes; node++) {
        let sum = 0;
        for (let other = 0; other < nodes; other++)
          sum = addProduct(sum, heap[x + cellOf(other, row, rows)], heap[matrix + other * nodes + node]);
        heap[out + cellOf(node, row, rows)] = sum;
      }
    }
  }
}
