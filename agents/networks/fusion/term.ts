// The terms of a fused kernel, and their derivatives. A term has one float32 for each node of a graph.

/** Each backend implements these. `less` gives 1 or 0; `bits` and `shift` read and write a float's exponent. */
export type Primitive = "add" | "sub" | "mul" | "div" | "min" | "max" | "less" | "sqrt" | "bits" | "shift";

/**
 * - `lookup` is the graph's table at the whole part of its argument.
 * - `total` is the sum over the node's group, and `product` the sum over all nodes j of x_j · matrix[j, node].
 * - `through` has its first argument's value, and passes the gradient to its second.
 */
export type Operation =
  Primitive | ("constant" | "input" | "lookup" | "total" | "product") | ("log" | "exp" | "through");

export interface Term {
  readonly id: number;
  readonly operation: Operation;
  readonly args: readonly Term[];
  /** A constant's value, an input's buffer and row, or a product's matrix and that matrix's transpose. */
  readonly data: readonly number[];
}

/** Equal terms are one object, so that a kernel computes each once. */
let known = new Map<string, Term>();

/** Terms last only while `build` runs. */
export function tracing<Result>(build: () => Result): Result {
  try {
    return build();
  } finally {
    known = new Map();
  }
}

const isConstant = (term: Term, value: number): boolean =>
  term.operation === "constant" && term.data[0] === value;

export function term(operation: Operation, args: readonly Term[], data: readonly number[] = []): Term {
  const [a, b] = args;
  if (operation === "mul" && (isConstant(a, 1) || isConstant(b, 0))) return b;
  if (operation === "mul" && (isConstant(b, 1) || isConstant(a, 0))) return a;
  if (operation === "add" && isConstant(a, 0)) return b;
  if ((operation === "add" || operation === "sub") && isConstant(b, 0)) return a;
  const key = `${operation} ${args.map(({ id }) => id)} ${data}`;
  const found = known.get(key) ?? { id: known.size, operation, args, data };
  known.set(key, found);
  return found;
}

export const constant = (value: number): Term => term("constant", [], [Math.fround(value)]);

const binary =
  (operation: Primitive) =>
  (a: Term | number, b: Term | number): Term =>
    term(
      operation,
      [a, b].map((arg) => (typeof arg === "number" ? constant(arg) : arg)),
    );
const [add, sub, mul, div, min, max, less] = (
  ["add", "sub", "mul", "div", "min", "max", "less"] as const
).map(binary);

/** Every term that `roots` need, each after its arguments. */
export function inOrder(roots: readonly Term[]): Term[] {
  const seen = new Set<Term>();
  for (const stack = [...roots]; stack.length > 0; ) {
    const next = stack.pop() as Term;
    if (!seen.has(next)) stack.push(...next.args);
    seen.add(next);
  }
  return [...seen].sort((a, b) => a.id - b.id);
}

/** The gradient that each argument of `result` gets from the gradient `dy` of `result`. */
function chainRule(result: Term, dy: Term): (Term | undefined)[] {
  const [a, b] = result.args;
  switch (result.operation) {
    case "add":
      return [dy, dy];
    case "sub":
      return [dy, sub(0, dy)];
    case "mul":
      return [mul(dy, b), mul(dy, a)];
    case "div":
      return [div(dy, b), sub(0, mul(div(dy, b), result))];
    case "min":
    case "max": {
      const toFirst = mul(dy, result.operation === "min" ? less(a, b) : less(b, a));
      return [toFirst, sub(dy, toFirst)];
    }
    case "sqrt":
      return [div(mul(0.5, dy), result)];
    case "log":
      return [div(dy, a)];
    case "exp":
      return [mul(dy, result)];
    case "through":
      return [undefined, dy];
    case "total":
      return [term("total", [dy])];
    case "product":
      return [term("product", [dy], result.data.toReversed())];
    default:
      return [];
  }
}

/** Reverse-mode differentiation: the gradient at each of `inputs`, given those at `outputs`. */
export function gradientsOf(
  inputs: readonly Term[],
  outputs: readonly Term[],
  outputGradients: readonly Term[],
): Term[] {
  const gradients = new Map<Term, Term>();
  const accumulate = (at: Term, gradient: Term | undefined): void => {
    if (gradient) gradients.set(at, add(gradients.get(at) ?? 0, gradient));
  };
  for (const [index, output] of outputs.entries()) accumulate(output, outputGradients[index]);
  for (const result of inOrder(outputs).reverse()) {
    const dy = gradients.get(result);
    if (dy) for (const [index, dx] of chainRule(result, dy).entries()) accumulate(result.args[index], dx);
  }
  return inputs.map((input) => gradients.get(input) ?? constant(0));
}

/** Adding 1.5 · 2²³ rounds a float32 to a whole number, which then stands in its low bits. */
const ROUNDER = 1.5 * 2 ** 23;
const EXPONENT_BIAS = 127;
const MOST_EXP_ARGUMENT = 80;

const polynomial = (x: Term, coefficients: number[]): Term =>
  coefficients.map(constant).reduceRight((sum, coefficient) => add(mul(sum, x), coefficient));

/** e^x = 2ⁿ · e^(x − n ln 2), within 4 · 10⁻⁶. */
function expandExp(argument: Term): Term {
  const x = min(max(argument, -MOST_EXP_ARGUMENT), MOST_EXP_ARGUMENT);
  const biased = add(mul(x, Math.LOG2E), ROUNDER + EXPONENT_BIAS);
  const rest = sub(x, mul(sub(biased, ROUNDER + EXPONENT_BIAS), Math.LN2));
  return mul(term("shift", [biased]), polynomial(rest, [1, 1, 1 / 2, 1 / 6, 1 / 24, 1 / 120]));
}

/** ln x = n ln 2 + 2 artanh((x − 2ⁿ) / (x + 2ⁿ)), for a positive x. */
function expandLog(x: Term): Term {
  const biased = add(mul(term("bits", [x]), 2 ** -23), ROUNDER);
  const power = term("shift", [biased]);
  const ratio = div(sub(x, power), add(x, power));
  const series = mul(ratio, polynomial(mul(ratio, ratio), [2, 2 / 3, 2 / 5, 2 / 7]));
  return add(mul(sub(biased, ROUNDER + EXPONENT_BIAS), Math.LN2), series);
}

/** The same values without `log`, `exp` and `through`, so that every backend rounds alike. */
export function expand(roots: readonly Term[]): Term[] {
  const expanded = new Map<Term, Term>();
  for (const old of inOrder(roots)) {
    const args = old.args.map((arg) => expanded.get(arg) as Term);
    if (old.operation === "log") expanded.set(old, expandLog(args[0]));
    else if (old.operation === "exp") expanded.set(old, expandExp(args[0]));
    else expanded.set(old, old.operation === "through" ? args[0] : term(old.operation, args, old.data));
  }
  return roots.map((root) => expanded.get(root) as Term);
}
