// The serving-satellite stages: the paper's Algorithm 1 and its two baselines.
import { unattachedCells } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import { entropyScores } from "../../solvers/entropy-weights.js";
import { Assignment } from "../solver/assignment.js";
import type { HandoverStage, StageInput } from "./stages.js";

/** When Algorithm 1 rebalances although no cell has lost its satellite. */
export interface Trigger {
  /** σ₀: only while the last epoch's utilisation is below this, */
  utilisation: number;
  /** τ₀: and the ratio of the greatest load to the least is beyond this, */
  imbalance: number;
  /** on this side. The paper prints "below". */
  direction: "above" | "below";
}

export const DEFAULT_TRIGGER: Trigger = { utilisation: 0.9, imbalance: 2, direction: "above" };

const PERTURBED_CELLS = 2;
const MAX_SWAP_ROUNDS = 20;
const LEAST_GAIN = 1e-12;

type Scorer = (assignment: Assignment, cell: number, seats: number[]) => number[];

const byLoad: Scorer = (assignment, cell, seats) => seats.map((seat) => -assignment.loadWith(cell, seat));

const byEntropy: Scorer = (assignment, cell, seats) => {
  const { remainingServiceS, elevationDeg } = assignment.observation;
  const row = cell * assignment.loadMbit.length;
  return entropyScores(
    seats.map((seat) => [
      assignment.loadWith(cell, seat),
      remainingServiceS[row + seat],
      elevationDeg[row + seat],
    ]),
    ["lower", "higher", "higher"],
  );
};

/** A cell stays where it is unless another seat scores higher. */
function choose(assignment: Assignment, cell: number, scorer: Scorer): void {
  const seats = assignment.seatsOpenTo(cell);
  const scores = scorer(assignment, cell, seats);
  const best = Math.max(...scores);
  if (scores[seats.indexOf(assignment.seat[cell])] !== best)
    assignment.move(cell, seats[scores.indexOf(best)]);
}

/** Cells choose when their own sky changes: first those that lost their satellite, the longest queue first. */
function onTopologyChange(scorer: Scorer): HandoverStage {
  return ({ observation }) => {
    const assignment = new Assignment(observation);
    const withNewSatellite = assignment.cellsWhere(
      (cell) => assignment.seat[cell] !== NONE && assignment.seesNewSatellite(cell),
    );
    for (const cells of [unattachedCells(observation, assignment.seat), withNewSatellite]) {
      cells.sort((a, b) => observation.backlogMbit[b] - observation.backlogMbit[a]);
      for (const cell of cells) choose(assignment, cell, scorer);
    }
    return assignment.seat;
  };
}

export const loadBalanceHandover = onTopologyChange(byLoad);
export const entropyHandover = onTopologyChange(byEntropy);

/** Algorithm 1. */
export function lyapunovHandover(input: StageInput, trigger: Trigger = DEFAULT_TRIGGER): Int32Array {
  const { env, observation, random } = input;
  const assignment = new Assignment(observation);
  const unattached = unattachedCells(observation, assignment.seat);
  for (const cell of unattached) choose(assignment, cell, byEntropy);
  if (unattached.length === 0 && !fires(trigger, assignment)) return assignment.seat;
  const served = assignment.cellsWhere((cell) => assignment.seat[cell] !== NONE);
  for (const cell of random.shuffle([...served]).slice(0, PERTURBED_CELLS)) {
    assignment.move(cell, random.pick(assignment.seatsOpenTo(cell)));
  }
  matchBySwaps(assignment, served, env.scenario.penaltyWeight);
  return assignment.seat;
}

function fires(trigger: Trigger, { observation, loadMbit }: Assignment): boolean {
  if (observation.utilisation[0] >= trigger.utilisation) return false;
  const loads = loadMbit.filter((_, seat) => observation.satelliteId[seat] !== NONE);
  const excess = Math.max(...loads) - trigger.imbalance * Math.min(...loads);
  return loads.length > 1 && (trigger.direction === "above" ? excess > 0 : excess < 0);
}

/**
 * Lowers the paper's (31), with V on its first term: V Σ (a seat's share of the load)² + Σ M m. The shares
 * sum to 1, so the 1/2 that the paper takes off each only adds a constant.
 */
function matchBySwaps(assignment: Assignment, cells: number[], penaltyWeight: number): void {
  const { seat, loadMbit } = assignment;
  const { backlogMbit, handoverQueue, previousSeat } = assignment.observation;
  const totalMbit = backlogMbit.reduce((sum, mbit) => sum + mbit, 0);
  const perMbit2 = totalMbit > 0 ? penaltyWeight / totalMbit ** 2 : 0;
  const shiftCost = (from: number, to: number, mbit: number): number =>
    2 * perMbit2 * mbit * (loadMbit[to] - loadMbit[from] + mbit);
  const queueCost = (cell: number, to: number): number =>
    handoverQueue[cell] * (Number(to !== previousSeat[cell]) - Number(seat[cell] !== previousSeat[cell]));

  for (let round = 0, changed = true; round < MAX_SWAP_ROUNDS && changed; round++) {
    changed = false;
    for (const a of cells) {
      for (const b of cells) {
        const from = seat[a];
        const to = seat[b];
        if (from === to || !assignment.mayTake(a, to) || !assignment.mayTake(b, from)) continue;
        const cost =
          shiftCost(from, to, backlogMbit[a] - backlogMbit[b]) + queueCost(a, to) + queueCost(b, from);
        if (cost > -LEAST_GAIN) continue;
        assignment.move(a, to);
        assignment.move(b, from);
        changed = true;
      }
    }
    for (const cell of cells) {
      for (const to of assignment.seatsOpenTo(cell)) {
        if (to === seat[cell]) continue;
        if (shiftCost(seat[cell], to, backlogMbit[cell]) + queueCost(cell, to) > -LEAST_GAIN) continue;
        assignment.move(cell, to);
        changed = true;
      }
    }
  }
}
