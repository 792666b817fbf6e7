// The library's way to mix BeamRevisit's stages. It keeps `Plan` out of the published API.

import type { RevisitAction, RevisitObservation, RevisitView } from "../../../env/beam-revisit/types.js";
import { Random } from "../../../env/core/random.js";
import { Dict } from "../../../env/core/spaces.js";
import type { ActionInput } from "../../../env/core/types.js";
import { InputError, lookUp } from "../../../runtime/errors.js";
import { withDefaultStages } from "../../compose.js";
import { viewForStages } from "../../isolated-view.js";
import type { Agent } from "../../types.js";
import { Plan, runMask } from "../solver/plan.js";
import { geneticRuns, greedyRuns, swapRuns } from "./baseline-runs.js";
import { conflictGraphRuns } from "./conflict-graph.js";
import { beamFillingSeats, fairShareRuns } from "./fair-share.js";
import { annealedSeats, maxTimeSeats, minLoadSeats, type SeatSelector, topsisSeats } from "./satellites.js";

/** Makes the function that fills a plan with runs, for the seats last assigned to it. */
type RunScheduler = (plan: Plan) => (random: Random) => void;

interface RevisitStageInput {
  env: RevisitView;
  observation: RevisitObservation;
  /** Seeded by the epoch. */
  random: Random;
}

type Runs = Omit<RevisitAction, "seat">;

/** Gives the action's `seat`: [cells]. */
export type RevisitSatelliteStage = (input: RevisitStageInput) => ArrayLike<number>;
/** Gives the rest of the action. Annealing calls it for every choice of seats that it tries. */
export type RevisitRunStage = (input: RevisitStageInput & Pick<RevisitAction, "seat">) => ActionInput<Runs>;

/** Each stage is a built-in's name or your own function. One that is left out is the paper's. */
export interface RevisitStages {
  satellites?: "annealing" | "topsis" | "min-load" | "max-time" | "fair-share" | RevisitSatelliteStage;
  runs?: "conflict-graph" | "greedy" | "genetic" | "swap" | "fair-share" | RevisitRunStage;
}

const SATELLITES: Record<Extract<RevisitStages["satellites"], string>, SeatSelector> = {
  annealing: annealedSeats,
  topsis: topsisSeats,
  "min-load": minLoadSeats,
  "max-time": maxTimeSeats,
  "fair-share": beamFillingSeats,
};

const RUNS: Record<Extract<RevisitStages["runs"], string>, RunScheduler> = {
  "conflict-graph": conflictGraphRuns,
  greedy: greedyRuns,
  genetic: geneticRuns,
  swap: swapRuns,
  "fair-share": fairShareRuns,
};

const PAPER = { satellites: "annealing", runs: "conflict-graph" } as const;

function ownSatellites(env: RevisitView, stage: RevisitSatelliteStage): SeatSelector {
  const { seat } = (env.actionSpace as Dict<RevisitAction>).fields;
  return (plan) => (_planRuns, random) =>
    seat.parse(
      stage({ env, observation: plan.observation, random }),
      "The satellites stage's seat",
    ) as Int32Array;
}

function ownRuns(env: RevisitView, stage: RevisitRunStage): RunScheduler {
  const { seat: _, ...fields } = (env.actionSpace as Dict<RevisitAction>).fields;
  const space = new Dict<Runs>(fields);
  return (plan) => (random) => {
    const runs = stage({ env, observation: plan.observation, random, seat: plan.seat.slice() });
    const { beam, startSlot, slots } = space.parse(runs, "The runs stage's result");
    for (let cell = 0; cell < plan.cells; cell++) {
      if (startSlot[cell] + slots[cell] > plan.slots) {
        throw new InputError(
          `The runs stage's run for cell ${cell} ends after the epoch's ${plan.slots} slots.`,
        );
      }
      plan.place(cell, beam[cell], runMask(startSlot[cell], slots[cell]));
    }
  };
}

/** Makes a `BeamRevisit-v0` agent that chooses each cell's satellite, and then its beam and run of slots. */
export async function composeRevisitAgent(
  env: RevisitView,
  stages: RevisitStages = {},
): Promise<Agent<RevisitObservation, RevisitAction>> {
  return composeRevisit(env, stages);
}

/** The agent's action depends on the observation alone. */
export function composeRevisit(
  given: RevisitView,
  stages: RevisitStages,
): Agent<RevisitObservation, RevisitAction> {
  const { name, satellites, runs } = withDefaultStages(
    "composeRevisitAgent",
    "BeamRevisit-v0",
    given,
    stages,
    PAPER,
  );
  const env = viewForStages(given, stages);
  const plan = new Plan(env);
  const chooseSeats = (
    typeof satellites === "function"
      ? ownSatellites(env, satellites)
      : lookUp("satellites stage", String(satellites), SATELLITES)
  )(plan);
  const planRuns = (
    typeof runs === "function" ? ownRuns(env, runs) : lookUp("runs stage", String(runs), RUNS)
  )(plan);
  return {
    name,
    reset: () => {},
    act(observation) {
      const random = new Random(observation.epoch[0], "beam-revisit-agent");
      plan.open(observation);
      plan.assign(chooseSeats(() => planRuns(random), random));
      planRuns(random);
      return plan.toAction();
    },
  };
}
