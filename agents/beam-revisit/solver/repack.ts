// Ruin and recreate (Schrimpf and others, 2000) over an epoch's packing.
import { Random } from "../../../env/core/random.js";
import { type Candidate, FIRST_LEAST_FILL, type Packing } from "./packing.js";
import { slotCount } from "./plan.js";

/** Of `local-search` and `gnn-backlog` alike, in an epoch. */
export const MOVES = 200;
const SCORE_NOISE = 0.1;
const ROUNDING_MBIT = 1e-9;

/** Gives a cell the candidate with the highest score, each raised by up to `noise`. */
function insert(packing: Packing, cell: number, leastFill: number, noise: number, random: Random): void {
  let [best, seat, beam, run] = [-Infinity, 0, 0, 0];
  packing.forEachCandidate(cell, leastFill, (candidate: Candidate) => {
    let score = packing.score(cell, candidate);
    if (score + noise <= best) return;
    score += noise * random.next();
    if (score <= best) return;
    best = score;
    seat = candidate.seat;
    beam = candidate.beam;
    run = candidate.run;
  });
  packing.place(cell, seat, beam, run);
}

/** Gives every cell a run by the fixed rule. */
export function packByRule(packing: Packing): void {
  const random = new Random(0, "packing");
  for (const cell of packing.turns()) insert(packing, cell, FIRST_LEAST_FILL, 0, random);
}

/** In a random order: a cell that is short of slots, and all on two beams, the first of a satellite that it sees. */
function ruined({ cells, beams, inView, seat, beam, run }: Packing, short: number, random: Random): number[] {
  const drawBin = (seats: number[]): number => random.pick(seats) * beams + random.integer(beams);
  const elsewhere = inView[random.integer(cells)];
  const [first, second] = [drawBin(inView[short]), drawBin(elsewhere.length > 0 ? elsewhere : inView[short])];
  const chosen = [short];
  for (let cell = 0; cell < cells; cell++) {
    const bin = seat[cell] * beams + beam[cell];
    if (cell !== short && run[cell] !== 0 && (bin === first || bin === second)) chosen.push(cell);
  }
  for (let at = chosen.length - 1; at > 0; at--) {
    const other = random.integer(at + 1);
    [chosen[at], chosen[other]] = [chosen[other], chosen[at]];
  }
  return chosen;
}

/** Each move packs a few cells afresh, and stays unless Σ weight × bits sent falls. It ends once no queue is left. */
export function repack(packing: Packing, moves: number): void {
  const { cells, seat, beam, run, weight, inView, observation } = packing;
  const random = new Random(observation.epoch[0], "repack");
  const fill = (cell: number): void => packing.grow(cell, Math.ceil(packing.need(cell, seat[cell])));
  const isShort = (cell: number): boolean =>
    run[cell] === 0
      ? inView[cell].length > 0 && observation.backlogMbit[cell] > 0
      : slotCount(run[cell]) < packing.need(cell, seat[cell]);
  const weightedMbit = (chosen: number[]): number =>
    chosen.reduce((sum, cell) => sum + weight[cell] * packing.sentMbit(cell), 0);
  for (let cell = 0; cell < cells; cell++) fill(cell);
  for (let move = 0; move < moves; move++) {
    let short = random.integer(cells);
    for (let tried = 0; !isShort(short); short = random.integer(cells)) {
      if (++tried % cells === 0 && !inView.some((_, cell) => isShort(cell))) return;
    }
    const chosen = ruined(packing, short, random);
    const before = chosen.map((cell) => [seat[cell], beam[cell], run[cell]] as const);
    const value = weightedMbit(chosen);
    const leastFill = random.next();
    for (const cell of chosen) packing.place(cell, 0, 0, 0);
    for (const cell of chosen) insert(packing, cell, leastFill, SCORE_NOISE, random);
    for (const cell of chosen) fill(cell);
    if (weightedMbit(chosen) >= value - ROUNDING_MBIT) continue;
    for (const cell of chosen) packing.place(cell, 0, 0, 0);
    for (const [at, cell] of chosen.entries()) packing.place(cell, ...before[at]);
  }
}
