// Turns a function of `Rows`, or its gradient, into loops over the nodes with the sums between them.
import { Rows } from "./rows.js";
import { expand, gradientsOf, inOrder, type Term, term, tracing } from "./term.js";

/** A buffer is [tiles, rows, LANES]: a tile holds as many nodes as a SIMD vector has floats. */
export const LANES = 4;
/** A product with a matrix works on this many rows, and on two tiles, at a time. */
export const BLOCK_ROWS = 4;

/** Where a row of a node lies in a buffer of `rows` rows. */
export const cellOf = (node: number, row: number, rows: number): number =>
  ((node >> 2) * rows + row) * LANES + (node & 3);

export interface Formula {
  /** The rows of each buffer that it reads. The first holds constants, which get no gradient. */
  inputs: readonly number[];
  compute(...inputs: Rows[]): Rows[];
}

export interface Place {
  buffer: number;
  row: number;
}

/** One pass over the nodes, and then the sums across nodes that the next pass needs. */
export interface Phase {
  /** Each after its arguments. One with a place is read from there, and the others are computed. */
  steps: { term: Term; place?: Place }[];
  stores: { term: Term; place: Place }[];
  /** Between rows of the scratch buffer. A product covers `BLOCK_ROWS` rows. */
  sums: { matrix?: number; from: number; to: number }[];
}

export interface Program {
  /** The rows of each buffer: the inputs, the outputs, and last the scratch. */
  buffers: number[];
  phases: Phase[];
}

const crossesNodes = ({ operation }: Term): boolean => operation === "total" || operation === "product";

const inputOf = (buffer: number, rows: number): Rows =>
  new Rows(Array.from({ length: rows }, (_, row) => term("input", [], [buffer, row])));

/** The terms of each output. */
export function traceOf({ inputs, compute }: Formula): { inputs: Rows[]; outputs: Rows[] } {
  const traced = inputs.map((rows, buffer) => inputOf(buffer, rows));
  return { inputs: traced, outputs: compute(...traced) };
}

export function forwardProgram(formula: Formula): Program {
  return tracing(() => schedule(formula.inputs, traceOf(formula).outputs));
}

/** It reads the formula's inputs and then its outputs' gradients, and writes the gradients of all inputs but the first. */
export function backwardProgram(formula: Formula): Program {
  return tracing(() => {
    const { inputs, outputs } = traceOf(formula);
    const given = outputs.map(({ terms }, index) => inputOf(inputs.length + index, terms.length));
    const varied = inputs.slice(1);
    const [from, to, seeds] = [varied, outputs, given].map((parts) => Rows.of(...parts).terms);
    const gradients = gradientsOf(from, to, seeds);
    return schedule(
      [...inputs, ...given].map(({ terms }) => terms.length),
      varied.map(({ terms }) => new Rows(gradients.splice(0, terms.length))),
    );
  });
}

function schedule(inputs: readonly number[], outputs: Rows[]): Program {
  const results = outputs.map(({ terms }) => expand(terms));
  const terms = inOrder(results.flat());
  const phaseOf = new Map<Term, number>();
  const at = (one: Term): number => phaseOf.get(one) as number;
  for (const one of terms) phaseOf.set(one, Math.max(0, ...one.args.map(at)) + Number(crossesNodes(one)));
  // As late as its users allow, so that few values wait in memory.
  const last = terms.reduce((most, one) => Math.max(most, at(one)), 0);
  const neededBy = new Map<Term, number>();
  for (const one of terms.toReversed()) {
    if (!crossesNodes(one)) phaseOf.set(one, neededBy.get(one) ?? last);
    const due = at(one) - Number(crossesNodes(one));
    for (const arg of one.args) neededBy.set(arg, Math.min(neededBy.get(arg) ?? last, due));
  }

  const phases = Array.from({ length: last + 1 }, (): Phase => ({ steps: [], stores: [], sums: [] }));
  const scratch = inputs.length + outputs.length;
  let scratchRows = 0;
  const places = new Map<Term, Place>();
  const sums = new Map<string, Term[]>();
  for (const one of terms) {
    if (one.operation === "input") places.set(one, { buffer: one.data[0], row: one.data[1] });
    const key = `${at(one)} ${one.data[0]}`;
    if (crossesNodes(one)) sums.set(key, [...(sums.get(key) ?? []), one]);
  }
  for (const alike of sums.values()) {
    const { stores, sums } = phases[at(alike[0]) - 1];
    const [matrix] = alike[0].data;
    const rows = matrix === undefined ? 1 : BLOCK_ROWS;
    for (let first = 0; first < alike.length; first += rows) {
      const [from, to] = [scratchRows, scratchRows + rows];
      scratchRows += 2 * rows;
      sums.push({ matrix, from, to });
      for (let row = 0; row < rows; row++) {
        const one = alike[Math.min(first + row, alike.length - 1)];
        stores.push({ term: one.args[0], place: { buffer: scratch, row: from + row } });
        places.set(one, { buffer: scratch, row: to + row });
      }
    }
  }
  for (const [index, rows] of results.entries()) {
    for (const [row, one] of rows.entries())
      phases[last].stores.push({ term: one, place: { buffer: inputs.length + index, row } });
  }

  // Backwards, as a later phase adds to what an earlier one must store.
  for (let phase = last; phase >= 0; phase--) {
    const { steps, stores } = phases[phase];
    const listed = new Set<Term>();
    const list = (one: Term): void => {
      if (listed.has(one)) return;
      listed.add(one);
      const isComputed =
        one.operation === "constant" || (at(one) === phase && one.args.length > 0 && !crossesNodes(one));
      if (isComputed) one.args.forEach(list);
      else if (!places.has(one)) {
        const place = { buffer: scratch, row: scratchRows++ };
        places.set(one, place);
        phases[at(one)].stores.push({ term: one, place });
      }
      steps.push({ term: one, place: isComputed ? undefined : places.get(one) });
    };
    for (const store of stores) list(store.term);
  }
  return { buffers: [...inputs, ...results.map((rows) => rows.length), scratchRows], phases };
}
