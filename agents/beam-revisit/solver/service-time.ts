import { firstSlot, type Plan, runMask, slotCount } from "./plan.js";

/**
 * Algorithm 2's second step: with all other runs held, moves each run's start, and then each run's end, to the best point
 * of its feasible range. An earlier start or a later end never raises (26), so that point is the range's edge.
 */
export function growRuns(plan: Plan): void {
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

/**
 * Algorithm 2's first step: for each two cells that follow each other on a beam, moves the end of one and the
 * start of the other together, to where (26) is lowest. This is where V weighs waiting against queues.
 */
export function shiftBoundaries(plan: Plan): void {
  for (const members of plan.members) {
    const lit = members.filter((cell) => plan.run[cell] !== 0);
    lit.sort((a, b) => plan.beam[a] - plan.beam[b] || plan.run[a] - plan.run[b]);
    for (let at = 1; at < lit.length; at++) {
      if (plan.beam[lit[at - 1]] === plan.beam[lit[at]]) shiftBoundary(plan, lit[at - 1], lit[at]);
    }
  }
}

function shiftBoundary(plan: Plan, earlier: number, later: number): void {
  const beam = plan.beam[earlier];
  const start = firstSlot(plan.run[earlier]);
  const end = 32 - Math.clz32(plan.run[later]);
  const barredEarlier = plan.heldByRivals(earlier, beam, later);
  const barredLater = plan.heldByRivals(later, beam, earlier);
  const slackSlots = plan.env.scenario.revisitLimitSlots - plan.observation.idleSlots[later];
  const lastBoundary = Math.min(end - 1, Math.max(slackSlots, firstSlot(plan.run[later])));
  let [first, second] = [plan.run[earlier], plan.run[later]];
  let lowest = cappedCost(plan, earlier, first) + cappedCost(plan, later, second);
  for (let boundary = start + 1; boundary <= lastBoundary; boundary++) {
    const before = runMask(start, boundary - start);
    const after = runMask(boundary, end - boundary);
    if (before & barredEarlier || after & barredLater) continue;
    const cost = cappedCost(plan, earlier, before) + cappedCost(plan, later, after);
    if (cost < lowest) [first, second, lowest] = [before, after, cost];
  }
  plan.place(earlier, beam, first);
  plan.place(later, beam, second);
}

/** (26) credits slots even after they have emptied the queue, which would starve the neighbour for nothing. */
function cappedCost(plan: Plan, cell: number, run: number): number {
  return (
    plan.costOf(cell, run) + plan.queueWeight[cell] * Math.max(0, slotCount(run) - Math.ceil(plan.need[cell]))
  );
}
