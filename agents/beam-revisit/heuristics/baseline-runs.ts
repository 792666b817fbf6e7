// The paper's three baselines for beams and service times.
import { NONE } from "../../../env/core/none.js";
import type { Random } from "../../../env/core/random.js";
import { geneticSearch } from "../../solvers/genetic.js";
import { type Plan, runMask, slotCount } from "../solver/plan.js";
import { growRuns } from "../solver/service-time.js";

const GENETIC_SETTINGS = { population: 10, generations: 8 };

/**
 * Cells at the revisit limit first, then by falling queue: each takes the earliest run that empties its
 * queue, or else the longest there is. The runs then grow into the slots that are left.
 */
export function greedyRuns(plan: Plan): () => void {
  return () => {
    const order = plan.members.flat();
    order.sort(
      (a, b) => Number(plan.isDue(b)) - Number(plan.isDue(a)) || plan.queueWeight[b] - plan.queueWeight[a],
    );
    for (const cell of order) {
      const { beam, run } = plan.roomiest(cell, Math.ceil(plan.need[cell]));
      if (run !== 0) plan.place(cell, beam, run);
    }
    growRuns(plan);
  };
}

/** From the greedy plan, two cells of a satellite exchange beams and runs for as long as that lowers (26). */
export function swapRuns(plan: Plan): () => void {
  const greedy = greedyRuns(plan);
  return () => {
    greedy();
    for (let swapped = true; swapped; ) {
      swapped = false;
      for (const members of plan.members) {
        for (let first = 0; first < members.length; first++) {
          for (let second = 0; second < first; second++) {
            if (trySwap(plan, members[first], members[second])) swapped = true;
          }
        }
      }
    }
    growRuns(plan);
  };
}

function trySwap(plan: Plan, a: number, b: number): boolean {
  const runA = plan.run[a];
  const runB = plan.run[b];
  const before = plan.costOf(a, runA) + plan.costOf(b, runB);
  if (plan.costOf(a, runB) + plan.costOf(b, runA) >= before - 1e-9 * (1 + Math.abs(before))) return false;
  if ((runB === 0 && plan.isDue(a)) || (runA === 0 && plan.isDue(b))) return false;
  const beamA = plan.beam[a];
  const beamB = plan.beam[b];
  if (plan.heldByRivals(a, beamB, b) & runB || plan.heldByRivals(b, beamA, a) & runA) return false;
  plan.place(a, beamB, runB);
  plan.place(b, beamA, runA);
  return true;
}

/** In each slot, for one satellite at a time, a genetic search picks the cell of every beam. */
export function geneticRuns(plan: Plan): (random: Random) => void {
  return (random) => {
    for (let slot = 0; slot < plan.slots; slot++) {
      for (const members of plan.members) if (members.length > 0) searchSlot(plan, members, slot, random);
    }
  };
}

function searchSlot(plan: Plan, members: number[], slot: number, random: Random): void {
  const slotMask = runMask(slot, 1);
  // [beams] a beam may stay on its cell, which is listed first, or turn to one that has had no run.
  const options = Array.from({ length: plan.beams }, (_, beam) => {
    const open = members.filter((cell) => plan.free(cell, beam) & slotMask);
    const staying = open.filter((cell) => plan.beam[cell] === beam && plan.run[cell] & (slotMask >> 1));
    return [...staying, ...open.filter((cell) => plan.run[cell] === 0)];
  });
  const gains = options.map((cells) => cells.map((cell) => slotGain(plan, cell, slot)));
  const cellOf = (genes: Int32Array, beam: number): number => {
    if (options[beam].length === 0) return NONE;
    const cell = options[beam][genes[beam]];
    for (let lower = 0; lower < beam; lower++) {
      if (options[lower].length > 0 && options[lower][genes[lower]] === cell) return NONE;
    }
    return cell;
  };
  const fitness = (genes: Int32Array): number => {
    let sum = 0;
    for (let beam = 0; beam < plan.beams; beam++)
      if (cellOf(genes, beam) !== NONE) sum += gains[beam][genes[beam]];
    return sum;
  };
  const valueCounts = options.map((cells) => Math.max(1, cells.length));
  const stay = new Int32Array(plan.beams);
  const genes = valueCounts.some((count) => count > 1)
    ? geneticSearch({ valueCounts, fitness, seeds: [stay] }, GENETIC_SETTINGS, random).genes
    : stay;
  for (let beam = 0; beam < plan.beams; beam++) {
    const cell = cellOf(genes, beam);
    if (cell !== NONE) plan.place(cell, beam, plan.run[cell] | slotMask);
  }
}

/** What lighting a cell in this slot takes off (26), by the queue that it has left. Always above 0. */
function slotGain(plan: Plan, cell: number, slot: number): number {
  const run = plan.run[cell];
  if (run === 0) return 1e-9 + plan.costOf(cell, 0) - plan.costOf(cell, runMask(slot, 1));
  const litSlots = slotCount(run);
  return 1e-9 + (plan.need[cell] > litSlots ? plan.queueWeight[cell] * (1 - litSlots / plan.need[cell]) : 0);
}
