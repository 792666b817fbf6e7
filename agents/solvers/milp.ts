// Mixed-integer linear programs, solved by HiGHS.

import type { Highs, InitOptions, ModelData } from "highs";
import { requireWasmMemory } from "../../runtime/address-space.js";
import { InputError } from "../../runtime/errors.js";

/** lower <= sum of coefficients[i] * x[variables[i]] <= upper. No variable may stand twice in one row. */
export interface MilpRow {
  variables: ArrayLike<number>;
  /** All 1 if absent. */
  coefficients?: ArrayLike<number>;
  lower?: number;
  upper?: number;
}

/** Every variable is at least 0. By default all are binary. */
export interface MilpProblem {
  sense: "minimise" | "maximise";
  /** [variables] */
  objective: ArrayLike<number>;
  rows: readonly MilpRow[];
  /** One bound for all, or [variables]; 1 if absent. */
  upper?: number | ArrayLike<number>;
  /** One flag for all, or [variables]; true if absent. */
  integer?: boolean | ArrayLike<boolean>;
}

export interface MilpLimits {
  /** Wall-clock time, so a search that it cuts off may end differently from run to run. */
  timeLimitS?: number;
  /** Branch-and-bound nodes: a limit that gives the same answer on every machine. */
  nodeLimit?: number;
  /** Stops once this near to proven; 0 if absent. */
  relativeGap?: number;
  /** [variables] a feasible point to start from, so that a cut-off search has an answer. */
  start?: ArrayLike<number>;
}

export interface MilpResult {
  /** "optimal" is within `relativeGap`; "stopped" is by a limit. */
  status: "optimal" | "stopped" | "infeasible";
  /** [variables] the best point found, its integers rounded; null if there is none. */
  values: Float64Array | null;
  /** Of `values`; the worst infinity if there are none. */
  objective: number;
  /** No point is better than this. */
  bound: number;
  /** |objective - bound| / |objective|; Infinity if either is unknown. */
  gap: number;
}

export type MilpSolver = (problem: MilpProblem, limits?: MilpLimits) => MilpResult;

let loading: Promise<MilpSolver> | undefined;

/** Loads HiGHS, once. The solver that it gives is synchronous. */
export function loadMilpSolver(): Promise<MilpSolver> {
  loading ??= import("highs").then(async (module) => {
    // The package types its ES module as CommonJS, which puts the loader one level too deep.
    const load = module.default as unknown as (options?: InitOptions) => Promise<Highs>;
    // package.json's `browser` field leaves HiGHS out of a bundle, as its loader imports Node's modules.
    if (typeof load !== "function")
      throw new InputError("The exact solver runs only in Node. Choose a heuristic.");
    requireWasmMemory("The exact solver", "choose a heuristic");
    const highs = await load();
    return (problem, limits = {}) => solve(highs, problem, limits);
  });
  return loading;
}

function isInteger({ integer = true }: MilpProblem, variable: number): boolean {
  return typeof integer === "boolean" ? integer : integer[variable];
}

function toModelData(problem: MilpProblem): ModelData {
  const { rows, upper = 1 } = problem;
  const [numCols, numRows] = [problem.objective.length, rows.length];
  const starts = new Int32Array(numRows + 1);
  for (let row = 0; row < numRows; row++) starts[row + 1] = starts[row] + rows[row].variables.length;
  const indices = new Int32Array(starts[numRows]);
  const values = new Float64Array(starts[numRows]).fill(1);
  rows.forEach(({ variables, coefficients }, row) => {
    indices.set(variables, starts[row]);
    if (coefficients) values.set(coefficients, starts[row]);
  });
  const sign = problem.sense === "minimise" ? 1 : -1;
  return {
    numCols,
    numRows,
    colCost: Float64Array.from(problem.objective, (cost) => sign * cost),
    colLower: new Float64Array(numCols),
    colUpper: typeof upper === "number" ? new Float64Array(numCols).fill(upper) : Float64Array.from(upper),
    rowLower: Float64Array.from(rows, (row) => row.lower ?? -Infinity),
    rowUpper: Float64Array.from(rows, (row) => row.upper ?? Infinity),
    matrix: { format: "csr", numRows, numCols, starts, indices, values },
    integrality: Int32Array.from(problem.objective, (_, variable) => Number(isInteger(problem, variable))),
  };
}

function solve(highs: Highs, problem: MilpProblem, limits: MilpLimits): MilpResult {
  const sign = problem.sense === "minimise" ? 1 : -1;
  const worst = sign * Infinity;
  const infeasible: MilpResult = {
    status: "infeasible",
    values: null,
    objective: worst,
    bound: worst,
    gap: Infinity,
  };
  if (problem.objective.length === 0) {
    if (problem.rows.some(({ lower = 0, upper = 0 }) => lower > 0 || upper < 0)) return infeasible;
    return { status: "optimal", values: new Float64Array(0), objective: 0, bound: 0, gap: 0 };
  }
  const data = toModelData(problem);
  const hasIntegers = (data.integrality as Int32Array).includes(1);
  const { modelStatus, solutionStatus } = highs.constants;
  const model = highs.createModel();
  try {
    model.options.set({ output_flag: false, mip_rel_gap: limits.relativeGap ?? 0 });
    if (Number.isFinite(limits.timeLimitS))
      model.options.set("time_limit", Math.max(0, limits.timeLimitS ?? 0));
    if (limits.nodeLimit !== undefined) model.options.set("mip_max_nodes", limits.nodeLimit);
    model.passModel(data);
    if (limits.start) model.setSolution({ colValue: Float64Array.from(limits.start) });
    const ending = model.run().modelStatus;
    if (ending === modelStatus.infeasible) return infeasible;
    const isOptimal = ending === modelStatus.optimal;
    if (!isOptimal && ending !== modelStatus.timeLimit && ending !== modelStatus.solutionLimit) {
      const name = Object.entries(modelStatus).find(([, code]) => code === ending)?.[0];
      throw new Error(`HiGHS ended with the status "${name}".`);
    }
    const isFound = model.info.get("primal_solution_status") === solutionStatus.feasible;
    const point = isFound ? model.getSolution().colValue : limits.start;
    const values = point
      ? Float64Array.from(point, (value, at) => (isInteger(problem, at) ? Math.round(value) + 0 : value))
      : null;
    const objective = values?.reduce((sum, value, at) => sum + value * problem.objective[at], 0) ?? worst;
    let bound = isOptimal ? objective : -worst;
    if (hasIntegers && (!isOptimal || limits.relativeGap))
      bound = sign * Number(model.info.get("mip_dual_bound"));
    const distance = Math.abs(objective - bound);
    const gap = Number.isFinite(distance) ? distance && distance / Math.abs(objective) : Infinity;
    return { status: isOptimal ? "optimal" : "stopped", values, objective, bound, gap };
  } finally {
    model.dispose();
  }
}
