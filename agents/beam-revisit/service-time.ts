import { firstSlot, type Plan, runMask } from "./plan.js";

/**
 * Algorithm 2: with all other runs held, moves each run's start, and then each run's end, to the best point
 * of its feasible range. An earlier start or a later end never raises (26), so that point is the range's edge.
 */
export function allocateServiceTime(plan: Plan): void {
  const order: number[] = [];
  for (let cell = 0; cell < plan.cells; cell++) if (plan.run[cell] !== 0) order.push(cell);
  const rank = (cell: number): number => firstSlot(plan.run[cell]) * plan.seats + plan.seat[cell];
  order.sort((a, b) => rank(a) - rank(b));
  for (const cell of order) grow(plan, cell, (run) => run >> 1);
  for (const cell of order) grow(plan, cell, (run) => (run << 1) & runMask(0, plan.slots));
}

function grow(plan: Plan, cell: number, shift: (run: number) => number): void {
  const free = plan.free(cell, plan.beam[cell]);
  let run = plan.run[cell];
  while ((shift(run) & free & ~run) !== 0) run |= shift(run);
  if (run !== plan.run[cell]) plan.place(cell, plan.beam[cell], run);
}
