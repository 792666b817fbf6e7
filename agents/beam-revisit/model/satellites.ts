// The stages that choose each cell's satellite.
import { NONE } from "../../../env/core/none.js";
import type { Random } from "../../../env/core/random.js";
import { anneal } from "../../solvers/annealing.js";
import { type Criterion, topsis } from "../../solvers/topsis.js";
import type { Plan } from "./plan.js";

/**
 * Makes the function that gives every cell's seat, [cells]. `planRuns` fills `plan` with runs for the seats
 * last assigned to it.
 */
export type SatelliteStage = (plan: Plan) => (planRuns: () => void, random: Random) => Int32Array;

/** Scores the seats that a cell sees; the highest wins. `loadMbit` is [seats], without this cell. */
type SeatScores = (plan: Plan, cell: number, seats: number[], loadMbit: Float64Array) => number[];

const ANNEALING = {
  periodicIterations: 600,
  iterationsPerOrphan: 20,
  firstTemperature: 0.5,
  lastTemperature: 0.02,
};

/** Elevation, remaining service and load. */
const TOPSIS_CRITERIA: Criterion[] = [
  { weight: 1, better: "higher" },
  { weight: 1, better: "higher" },
  { weight: 1, better: "lower" },
];

function isReallocationDue(plan: Plan): boolean {
  return plan.observation.epoch[0] % plan.env.scenario.reallocationEpochs === 0;
}

/** The cells that see a satellite and have none. */
export function orphansOf(plan: Plan): number[] {
  const orphans: number[] = [];
  for (let cell = 0; cell < plan.cells; cell++) {
    if (plan.observation.servingSeat[cell] === NONE && plan.seatsInView(cell).length > 0) orphans.push(cell);
  }
  return orphans;
}

/** Lets `movers` choose one by one, the heaviest first. A satellite's load is its cells' queues. */
function chooseSeats(plan: Plan, movers: number[], scoresOf: SeatScores): Int32Array {
  const { servingSeat, backlogMbit } = plan.observation;
  if (movers.length === 0) return servingSeat;
  const chosen = servingSeat.slice();
  const loadMbit = new Float64Array(plan.seats);
  for (const [cell, seat] of chosen.entries()) if (seat !== NONE) loadMbit[seat] += backlogMbit[cell];
  for (const cell of movers.toSorted((a, b) => backlogMbit[b] - backlogMbit[a])) {
    const seats = plan.seatsInView(cell);
    if (seats.length === 0) continue;
    const held = chosen[cell];
    if (held !== NONE) loadMbit[held] -= backlogMbit[cell];
    const scores = scoresOf(plan, cell, seats, loadMbit);
    const best = Math.max(...scores);
    if (scores[seats.indexOf(held)] !== best) chosen[cell] = seats[scores.indexOf(best)];
    loadMbit[chosen[cell]] += backlogMbit[cell];
  }
  return chosen;
}

/** Every cell chooses when a reallocation is due; in between, only those whose satellite has set. */
function byRule(scoresOf: SeatScores): SatelliteStage {
  return (plan) => () =>
    chooseSeats(plan, isReallocationDue(plan) ? [...plan.seat.keys()] : orphansOf(plan), scoresOf);
}

const leastLoad: SeatScores = (_plan, _cell, seats, loadMbit) => seats.map((seat) => -loadMbit[seat]);

export const minLoadSeats = byRule(leastLoad);

export const maxTimeSeats = byRule((plan, cell, seats) =>
  seats.map((seat) => plan.observation.remainingServiceS[cell * plan.seats + seat]),
);

export const topsisSeats = byRule((plan, cell, seats, loadMbit) => {
  const { elevationDeg, remainingServiceS } = plan.observation;
  const row = cell * plan.seats;
  const values = seats.map((seat) => [
    elevationDeg[row + seat],
    remainingServiceS[row + seat],
    loadMbit[seat],
  ]);
  return topsis(values, TOPSIS_CRITERIA);
});

/** Algorithm 3: from the last epoch's satellites, anneals over single moves, each judged by a whole plan. */
export const annealedSeats: SatelliteStage = (plan) => (planRuns, random) => {
  const orphans = orphansOf(plan);
  const initial = chooseSeats(plan, orphans, leastLoad);
  const isDue = isReallocationDue(plan);
  if (!isDue && orphans.length === 0) return initial;
  const options = Array.from(initial, (_, cell) => plan.seatsInView(cell));
  const movable = [...options.keys()].filter((cell) => options[cell].length > 1);
  if (movable.length === 0) return initial;

  const cost = (seats: Int32Array): number => {
    plan.assign(seats);
    planRuns();
    return plan.cost();
  };
  const neighbour = (seats: Int32Array): Int32Array => {
    const cell = random.pick(movable);
    const next = seats.slice();
    next[cell] = random.pick(options[cell].filter((seat) => seat !== seats[cell]));
    return next;
  };
  const { periodicIterations, iterationsPerOrphan } = ANNEALING;
  const iterations = Math.min(periodicIterations, isDue ? Infinity : iterationsPerOrphan * orphans.length);
  return anneal({ initial, cost, neighbour }, { ...ANNEALING, iterations }, random).state;
};
