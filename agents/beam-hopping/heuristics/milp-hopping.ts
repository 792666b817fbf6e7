// The paper's solver baseline, with HiGHS in place of MOSEK.
import type { MilpRow, MilpSolver } from "../../solvers/milp.js";
import { Timetable } from "../solver/timetable.js";
import { SlotFiller } from "./hopping.js";
import type { HoppingInput } from "./stages.js";

/** A call to HiGHS takes milliseconds, so each solution is held for a run of slots. */
const RUNS_PER_EPOCH = 20;
/** A limit that gives the same answer on every machine. */
const NODE_LIMIT = 200;
const MAX_COLOURING_STEPS = 1000;

type Pattern = [cell: number, polarisation: number][];

/** Solves the paper's P3 exactly at the start of each run, and fills beams that fall idle greedily. */
export function milpHopping({ env, observation, seat }: HoppingInput, solve: MilpSolver): Uint8Array {
  const { slots, beams } = env.scenario;
  const table = new Timetable(env, observation, seat);
  const filler = new SlotFiller(table, beams);
  const runSlots = Math.ceil(slots / RUNS_PER_EPOCH);
  let pattern: Pattern = [];
  for (let slot = 0; slot < slots; slot++) {
    table.beginSlot(slot);
    if (slot % runSlots === 0) {
      filler.weigh();
      pattern =
        unhinderedPattern(table, filler.weights, beams) ??
        heaviestPattern(table, filler.weights, env.facts.beamsPerPolarisation, solve);
    }
    for (const [cell, polarisation] of pattern)
      if (table.canLight(cell, polarisation)) table.light(cell, polarisation);
    filler.fillByQueue();
  }
  return table.illumination;
}

/** Each satellite's heaviest cells, if the polarisations can part all their conflicts. Nothing beats that. */
function unhinderedPattern(table: Timetable, weights: Float64Array, beams: number): Pattern | undefined {
  const { polarisations, rivals, seat } = table;
  const cells = table.cellsOfSeat.flatMap((members) =>
    members
      .filter((cell) => weights[cell] > 0)
      .sort((a, b) => weights[b] - weights[a])
      .slice(0, beams),
  );
  let steps = 0;
  const extend = (pattern: Pattern): Pattern | undefined => {
    if (pattern.length === cells.length) return pattern;
    const cell = cells[pattern.length];
    for (
      let polarisation = 0;
      polarisation < polarisations && steps++ < MAX_COLOURING_STEPS;
      polarisation++
    ) {
      const coPolar = pattern.filter((lit) => lit[1] === polarisation).map(([other]) => other);
      if (coPolar.filter((other) => seat[other] === seat[cell]).length * polarisations >= beams) continue;
      if (coPolar.some((other) => rivals[cell].includes(other))) continue;
      const whole = extend([...pattern, [cell, polarisation]]);
      if (whole) return whole;
    }
    return undefined;
  };
  return extend([]);
}

function heaviestPattern(
  table: Timetable,
  weights: Float64Array,
  beamsPerPolarisation: number,
  solve: MilpSolver,
): Pattern {
  const { polarisations, cellsOfSeat, rivals } = table;
  const cells = cellsOfSeat.flat().filter((cell) => weights[cell] > 0);
  const placeOf = new Map(cells.map((cell, place) => [cell, place]));
  const variablesOf = (members: number[], polarisation: number): number[] =>
    members.flatMap((cell) =>
      weights[cell] > 0 ? (placeOf.get(cell) as number) * polarisations + polarisation : [],
    );
  const rows: MilpRow[] = [];
  for (let polarisation = 0; polarisation < polarisations; polarisation++) {
    for (const members of cellsOfSeat) {
      rows.push({ variables: variablesOf(members, polarisation), upper: beamsPerPolarisation });
    }
    for (const clique of coverWithCliques(cells, rivals))
      rows.push({ variables: variablesOf(clique, polarisation), upper: 1 });
  }
  if (polarisations > 1)
    for (const place of placeOf.values()) rows.push({ variables: [2 * place, 2 * place + 1], upper: 1 });
  const heaviest = Math.max(...weights);
  const objective = cells.flatMap((cell) => new Array<number>(polarisations).fill(weights[cell] / heaviest));
  const { values } = solve({ sense: "maximise", objective, rows }, { nodeLimit: NODE_LIMIT });
  return Array.from(values ?? []).flatMap(
    (value, variable): Pattern =>
      value > 0 ? [[cells[Math.floor(variable / polarisations)], variable % polarisations]] : [],
  );
}

/** Cliques that together hold every conflict. They bound the relaxation far better than pairs do. */
function coverWithCliques(cells: number[], rivals: number[][]): number[][] {
  const rivalSets = rivals.map((others) => new Set(others));
  const covered = new Set<number>();
  const cliques: number[][] = [];
  for (const cell of cells) {
    for (const rival of rivals[cell]) {
      if (covered.has(cell * rivals.length + rival)) continue;
      const clique = [cell, rival];
      for (const other of rivals[cell])
        if (clique.every((member) => rivalSets[member].has(other))) clique.push(other);
      for (const a of clique) for (const b of clique) covered.add(a * rivals.length + b);
      cliques.push(clique);
    }
  }
  return cliques;
}
