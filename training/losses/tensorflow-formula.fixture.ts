// A fused formula run one operation at a time by TensorFlow.js, which then gives gradients of its own.
import * as tf from "@tensorflow/tfjs-core";
import type { Machine } from "../../agents/networks/fusion/machine.js";
import { cellOf, type Formula, LANES, traceOf } from "../../agents/networks/fusion/program.js";
import { inOrder, type Term, tracing } from "../../agents/networks/fusion/term.js";

/** [buffers][rows][nodes] */
export type Buffers = number[][][];

export interface PlainGraph {
  /** The tiles of each group. */
  groups: number[];
  matrices: number[][][];
  table: number[];
}

const frozen = (x: tf.Tensor) => tf.tensor(x.dataSync(), x.shape, "float32");

/** Each buffer is a tensor [rows, nodes]. */
export function inTensorFlow(formula: Formula, graph: PlainGraph, buffers: tf.Tensor[]): tf.Tensor[] {
  const outputs = tracing(() => traceOf(formula).outputs);
  const groupOf = graph.groups.flatMap((tiles, group) => new Array(LANES * tiles).fill(group));
  const sameGroup = tf.tensor2d(groupOf.map((a) => groupOf.map((b) => Number(a === b))));
  const rows = buffers.map((buffer) => tf.split(buffer, buffer.shape[0]));
  const values = new Map<Term, tf.Tensor>();
  for (const term of inOrder(outputs.flatMap(({ terms }) => terms))) {
    const [a, b] = term.args.map((arg) => values.get(arg)!);
    const operations: Record<string, () => tf.Tensor> = {
      constant: () => tf.fill([1, groupOf.length], term.data[0]),
      input: () => rows[term.data[0]][term.data[1]],
      // At a tie the kernels give the gradient to the second argument, and TensorFlow.js to the first.
      min: () => tf.minimum(b, a),
      max: () => tf.maximum(b, a),
      less: () => frozen(tf.less(a, b)),
      lookup: () => tf.tensor([Array.from(a.dataSync(), (at) => graph.table[Math.trunc(at)])]),
      through: () => tf.add(frozen(a), tf.sub(b, frozen(b))),
      total: () => tf.matMul(a, sameGroup),
      product: () => tf.matMul(a, tf.tensor2d(graph.matrices[term.data[0]])),
    };
    values.set(term, operations[term.operation]?.() ?? (tf as any)[term.operation](a, b));
  }
  return outputs.map(({ terms }) => tf.concat(terms.map((term) => values.get(term)!)));
}

export function onMachine(
  machine: Machine,
  program: Parameters<Machine["compile"]>[0],
  graph: PlainGraph,
  inputs: Buffers,
): Buffers {
  const nodes = inputs[0][0].length;
  machine.clear();
  const rowsOf = program.buffers.slice(0, -1);
  const starts = rowsOf.map((rows) => machine.allocate(rows * nodes));
  for (const [index, rows] of inputs.entries()) {
    for (const [row, values] of rows.entries())
      for (const [node, value] of values.entries())
        machine.heap[starts[index] + cellOf(node, row, rows.length)] = value;
  }
  const matrices = graph.matrices.map((matrix) => machine.store(matrix.flat())) as [number, number, number];
  const [groups, table] = [machine.store([...graph.groups, 0]), machine.store(graph.table)];
  machine.compile(program)({ tiles: nodes / LANES, groups, matrices, table }, starts);
  const read = (rows: number, index: number) =>
    Array.from({ length: rows }, (_, row) =>
      Array.from({ length: nodes }, (_, node) => machine.heap[starts[index] + cellOf(node, row, rows)] + 0),
    );
  return rowsOf.map(read).slice(inputs.length);
}
