import { constant, type Operation, type Term, term } from "./term.js";

type Operand = Rows | number;

/** One of a graph's matrices, and the one that is its transpose. */
export type MatrixPair = readonly [matrix: number, transpose: number];

/** A traced array of shape [rows, nodes]. One row stands for as many as the other operand has. */
export class Rows {
  constructor(readonly terms: readonly Term[]) {}

  static of(...parts: Operand[]): Rows {
    return new Rows(parts.flatMap((part) => (typeof part === "number" ? constant(part) : part.terms)));
  }

  plus(other: Operand): Rows {
    return this.combine("add", other);
  }

  minus(other: Operand): Rows {
    return this.combine("sub", other);
  }

  times(other: Operand): Rows {
    return this.combine("mul", other);
  }

  over(other: Operand): Rows {
    return typeof other === "number" ? this.times(1 / other) : this.combine("div", other);
  }

  atMost(other: Operand): Rows {
    return this.combine("min", other);
  }

  atLeast(other: Operand): Rows {
    return this.combine("max", other);
  }

  clip(low: Operand, high: Operand): Rows {
    return this.atLeast(low).atMost(high);
  }

  /** 1 or 0. */
  isBelow(other: Operand): Rows {
    return this.combine("less", other);
  }

  /** These values, with the gradient of `surrogate`: a straight-through estimator. */
  withGradientOf(surrogate: Operand): Rows {
    return this.combine("through", surrogate);
  }

  /** 1 − x. */
  complement(): Rows {
    return Rows.of(1).minus(this);
  }

  sqrt(): Rows {
    return this.map("sqrt");
  }

  log(): Rows {
    return this.map("log");
  }

  exp(): Rows {
    return this.map("exp");
  }

  sigmoid(): Rows {
    return Rows.of(1).over(this.clip(-20, 20).times(-1).exp().plus(1));
  }

  /** x / √(1 + x²), which has the shape of tanh and costs less. */
  squash(): Rows {
    return this.over(this.times(this).plus(1).sqrt());
  }

  /** The graph's table at the whole part of each value, which must lie within it. */
  lookUp(): Rows {
    return this.map("lookup");
  }

  /** For each node, the sum over the nodes of its group. */
  groupSum(): Rows {
    return this.map("total");
  }

  /** For each node, Σ_j x_j · matrix[j, node]. */
  along(matrices: MatrixPair): Rows {
    return this.map("product", matrices);
  }

  sumOfRows(): Rows {
    return this.each().reduce((sum, row) => sum.plus(row));
  }

  maxOfRows(): Rows {
    return this.each().reduce((most, row) => most.atLeast(row));
  }

  /** How many rows are above each. Of two equal rows, the earlier counts as above. */
  ranks(): Rows {
    const rows = this.each();
    const rankOf = (row: Rows, at: number): Rows =>
      Rows.of(
        ...rows.map((other, place) => (place < at ? other.isBelow(row).complement() : row.isBelow(other))),
      ).sumOfRows();
    return Rows.of(...rows.map(rankOf));
  }

  slice(start: number, end?: number): Rows {
    return new Rows(this.terms.slice(start, end));
  }

  each(): Rows[] {
    return this.terms.map((row) => new Rows([row]));
  }

  private map(operation: Operation, data?: readonly number[]): Rows {
    return new Rows(this.terms.map((row) => term(operation, [row], data)));
  }

  private combine(operation: Operation, other: Operand): Rows {
    const [a, b] = [this.terms, Rows.of(other).terms];
    if (a.length !== b.length && a.length !== 1 && b.length !== 1)
      throw new Error(`${a.length} rows do not combine with ${b.length}.`);
    const length = Math.max(a.length, b.length);
    return new Rows(Array.from({ length }, (_, row) => term(operation, [a[row] ?? a[0], b[row] ?? b[0]])));
  }
}

/** Named fields that follow one another in a buffer, by their numbers of rows. */
export class Fields<Name extends string> {
  readonly rows: number = 0;
  /** Each field's first row. */
  readonly at = {} as Record<Name, number>;
  private readonly names: Name[];

  constructor(private readonly sizes: Record<Name, number>) {
    this.names = Object.keys(sizes) as Name[];
    for (const name of this.names) {
      this.at[name] = this.rows;
      this.rows += sizes[name];
    }
  }

  unpack(buffer: Rows): Record<Name, Rows> {
    const field = (name: Name): Rows => buffer.slice(this.at[name], this.at[name] + this.sizes[name]);
    return Object.fromEntries(this.names.map((name) => [name, field(name)])) as Record<Name, Rows>;
  }

  pack(fields: Record<Name, Rows>): Rows {
    const wrong = this.names.find((name) => fields[name].terms.length !== this.sizes[name]);
    if (wrong) throw new Error(`${wrong} has ${fields[wrong].terms.length} rows, not ${this.sizes[wrong]}.`);
    return Rows.of(...this.names.map((name) => fields[name]));
  }
}
