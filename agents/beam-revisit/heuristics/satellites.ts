// The stages that choose each cell's satellite.
import { seatsInView, unattachedCells } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import type { Random } from "../../../env/core/random.js";
import { anneal } from "../../solvers/annealing.js";
import { type Criterion, topsis } from "../../solvers/topsis.js";
import type { Plan } from "../solver/plan.js";

/**
 * Makes the function that gives every cell's seat, [cells]. `planRuns` fills `plan` with runs for the seats
 * last assigned to it.
 */
export type SeatSelector = (plan: Plan) => (planRuns: () => void, random: Random) => Int32Array;

/** Scores the seats that a cell sees; the highest wins. `loadMbit` is [seats], without this cell. */
type SeatScores = (plan: Plan, cell: number, seats: number[], loadMbit: Float64Array) => number[];

const ANNEALING = {
  periodicIterations: 600,
  iterationsPerUnattachedCell: 20,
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

/** Lets `movers` choose one by one, the heaviest first. A satellite's load is its cells' queues. */
function chooseSeats(plan: Plan, movers: number[], scoresOf: SeatScores): Int32Array {
  const { servingSeat, backlogMbit } = plan.observation;
  if (movers.length === 0) return servingSeat;
  const chosen = servingSeat.slice();
  const loadMbit = new Float64Array(plan.seats);
  for (const [cell, seat] of chosen.entries()) if (seat !== NONE) loadMbit[seat] += backlogMbit[cell];
  for (const cell of movers.toSorted((a, b) => backlogMbit[b] - backlogMbit[a])) {
    const seats = seatsInView(plan.observation, cell);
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
function byRule(scoresOf: SeatScores): SeatSelector {
  return (plan) => () =>
    chooseSeats(
      plan,
      isReallocationDue(plan)
        ? [...plan.seat.keys()]
        : unattachedCells(plan.observation, plan.observation.servingSeat),
      scoresOf,
    );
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
export const annealedSeats: SeatSelector = (plan) => (planRuns, random) => {
  const unattached = unattachedCells(plan.observation, plan.observation.servingSeat);
  const initial = chooseSeats(plan, unattached, leastLoad);
  const isDue = isReallocationDue(plan);
  if (!isDue && unattached.length === 0) return initial;
  const options = Array.from(initial, (_, cell) => seatsInView(plan.observation, cell));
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
  const { periodicIterations, iterationsPerUnattachedCell } = ANNEALING;
  const iterations = Math.min(
    periodicIterations,
    isDue ? Infinity : iterationsPerUnattachedCell * unattached.length,
  );
  return anneal({ initial, cost, neighbour }, { ...ANNEALING, iterations }, random).state;
};
