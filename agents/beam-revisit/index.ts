import type { RevisitAction, RevisitObservation, RevisitView } from "../../env/beam-revisit/types.js";
import { Random } from "../../env/core/random.js";
import type { AgentDefinition, AgentTable, EnvAgents, Policy } from "../types.js";
import { beamRevisitGraph } from "./graph/task.js";
import { geneticRuns, greedyRuns, swapRuns } from "./heuristics/baseline-runs.js";
import { conflictGraphRuns } from "./heuristics/conflict-graph.js";
import { beamFillingSeats, fairShareRuns } from "./model/fair-share.js";
import { Plan } from "./model/plan.js";
import {
  annealedSeats,
  maxTimeSeats,
  minLoadSeats,
  type SatelliteStage,
  topsisSeats,
} from "./model/satellites.js";

/** Makes the function that fills a plan with runs, for the seats last assigned to it. */
export type RunStage = (plan: Plan) => (random: Random) => void;

/** An agent of two stages. Its action depends on the observation alone. */
export function composeRevisit(
  env: RevisitView,
  satelliteStage: SatelliteStage,
  runStage: RunStage,
): Policy<RevisitObservation, RevisitAction> {
  const plan = new Plan(env);
  const chooseSeats = satelliteStage(plan);
  const planRuns = runStage(plan);
  return {
    act(observation: RevisitObservation): RevisitAction {
      const random = new Random(observation.epoch[0], "beam-revisit-agent");
      plan.open(observation);
      plan.assign(chooseSeats(() => planRuns(random), random));
      planRuns(random);
      return plan.toAction();
    },
  };
}

function staged(description: string, seats: SatelliteStage, runs: RunStage): AgentDefinition<RevisitView> {
  return { description, create: (env) => composeRevisit(env, seats, runs) };
}

const heuristics: AgentTable<RevisitView> = {
  "conflict-graph": staged(
    "The paper's method: runs from a conflict graph, and satellites by annealing.",
    annealedSeats,
    conflictGraphRuns,
  ),
  greedy: staged("The longest queues take their runs first; satellites by TOPSIS.", topsisSeats, greedyRuns),
  genetic: staged("A genetic search in every slot; satellites by TOPSIS.", topsisSeats, geneticRuns),
  swap: staged("Greedy runs, improved by exchanges; satellites by TOPSIS.", topsisSeats, swapRuns),
  "min-load": staged("The paper's runs, on the least loaded satellite.", minLoadSeats, conflictGraphRuns),
  "max-time": staged(
    "The paper's runs, on the satellite that stays longest.",
    maxTimeSeats,
    conflictGraphRuns,
  ),
  topsis: staged("The paper's runs, on satellites ranked by TOPSIS.", topsisSeats, conflictGraphRuns),
  "fair-share": staged(
    "Not from the paper: gives every beam a cell, and every cell a share of slots.",
    beamFillingSeats,
    fairShareRuns,
  ),
};

export const beamRevisitAgents = { heuristics, graphs: [beamRevisitGraph] } satisfies EnvAgents;
