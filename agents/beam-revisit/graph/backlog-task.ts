// The graph for the reward `backlog`: at the network's costs, each cell is joined to a run on any satellite that it
// sees, and ruin and recreate then revises the runs.

import type { RevisitAction, RevisitObservation, RevisitView } from "../../../env/beam-revisit/types.js";
import type { Random } from "../../../env/core/random.js";
import type { EdgeRule } from "../../networks/gnn/decoder-only.js";
import { clip, featureList, graphShape } from "../../networks/gnn/features.js";
import type { EdgeGenerator, GraphBuilder, GraphTask, ScenarioChoice } from "../../networks/gnn/task.js";
import { afterLead } from "../solver/forecast.js";
import { type Candidate, FIRST_LEAST_FILL, Packing } from "../solver/packing.js";
import { slotCount } from "../solver/plan.js";
import { MOVES, repack } from "../solver/repack.js";
import { backlogNodes, LINK, NEIGHBOURS, NODE } from "./backlog-nodes.js";

const EDGE = featureList(
  "score",
  "sent",
  "slack",
  "fillsGap",
  "isDark",
  "pressure",
  "exposure",
  "service",
  "isStaying",
);
const COST = featureList("logWeight");
const MOST_LOG_WEIGHT = 4;
const QUICK_MOVES = 15;
const SEARCH_MOVES = 10 * MOVES;

function chooseRun(packing: Packing, cell: number, generator: EdgeGenerator, teacher?: RevisitAction): void {
  const { slots, seats, observation } = packing;
  const candidates: Candidate[] = [];
  packing.forEachCandidate(cell, FIRST_LEAST_FILL, (candidate) => candidates.push({ ...candidate }));
  if (candidates.length === 0) return;
  generator.begin(0, candidates.length);
  const { features } = generator;
  for (const candidate of candidates) {
    const { seat, gap, run } = candidate;
    // Beams are alike, so a teacher's run says which satellite and how many slots.
    const isTaught =
      teacher?.seat[cell] === seat && slotCount(gap) >= Math.min(slotCount(run), teacher.slots[cell]);
    const at = generator.addCandidate(cell, packing.cells + seat, isTaught && teacher.slots[cell] > 0);
    features[at + EDGE.score] = packing.score(cell, candidate);
    features[at + EDGE.sent] = packing.sentShare(cell, candidate);
    features[at + EDGE.slack] = (slotCount(gap) - slotCount(run)) / slots;
    features[at + EDGE.fillsGap] = Number(gap === run);
    features[at + EDGE.isDark] = Number(slotCount(gap) === slots);
    features[at + EDGE.pressure] = Math.min(3, packing.pressure[seat]);
    features[at + EDGE.exposure] = Math.min(3, 4 * packing.exposure(cell, seat));
    features[at + EDGE.service] = Math.min(2, observation.remainingServiceS[cell * seats + seat] / 60);
    features[at + EDGE.isStaying] = Number(seat === observation.servingSeat[cell]);
  }
  const { seat, beam, run } = candidates[generator.choose(false)];
  packing.place(cell, seat, beam, run);
}

export function builderWith(
  moves: number,
): (env: RevisitView) => GraphBuilder<RevisitObservation, RevisitAction> {
  return (env) => {
    const packing = new Packing(env);
    return (observation, generator, teacher) => {
      packing.open(afterLead(env, observation));
      const graph = backlogNodes(packing);
      const costs = generator.costNetwork?.forward(graph);
      for (let cell = 0; costs && cell < packing.cells; cell++)
        packing.weight[cell] *= Math.exp(clip(costs[cell], -MOST_LOG_WEIGHT, MOST_LOG_WEIGHT));
      generator.encode(graph);
      for (const cell of packing.turns()) chooseRun(packing, cell, generator, teacher);
      repack(packing, moves);
      return packing.toAction();
    };
  };
}

/** Long epochs play a minute of sky in few steps. The load is near what the satellites in view can carry. */
function drawScenario(random: Random): ScenarioChoice {
  const beams = random.pick([3, 4, 4, 4, 6]);
  const set = {
    epochMs: 1500,
    steps: 40,
    beams,
    "traffic.loadMbps": beams * random.pick([15_000, 16_500, 18_000]),
    "traffic.packetKbit": 3000,
    "demand.seed": 1 + random.integer(1000),
    "cells.rows": random.pick([5, 6, 6, 7]),
    "cells.spacingKm": random.pick([40, 50, 50, 60]),
  };
  return { scenario: "loaded", set };
}

export const backlogRules: EdgeRule[] = [(features, at) => features[at + EDGE.score]];

export const backlogGraph: GraphTask<RevisitView, RevisitObservation, RevisitAction> = {
  name: "gnn-backlog",
  description:
    "What gnn is under the reward backlog: it weighs each cell's queue, and packs runs by those weights.",
  featureVersion: 1,
  shape: graphShape({
    nodes: NODE,
    neighbours: NEIGHBOURS,
    links: LINK,
    edges: [EDGE],
    costs: { version: 1, nodes: NODE, neighbours: NEIGHBOURS, outputs: COST },
  }),
  recipe: {
    teacher: "local-search",
    reward: "backlog",
    initialRules: [{ logit: { [EDGE.score]: 10 } }],
    imitationIterations: 0,
    iterations: 200,
    lanes: 4,
    leadInSteps: 20,
    branchesPerLane: 2,
    samplesPerBranch: 4,
    horizonSteps: 3,
    discount: 0.8,
    decisionShare: 1,
    imitationLearningRate: 0.005,
    learningRate: 0.001,
    entropyBonus: 0,
    drawScenario,
    validation: [{ scenario: "loaded", set: { epochMs: 1500, steps: 40, "traffic.packetKbit": 3000 } }],
    validationEpisodes: 10,
  },
  evolutionRecipe: {
    evolutionIterations: 200,
    evolvedKinds: [0],
    pairsPerLane: 3,
    noise: 0.1,
    evolutionLearningRate: 0.015,
  },
  createBuilder: builderWith(MOVES),
  createQuickBuilder: builderWith(QUICK_MOVES),
  createSearch: builderWith(SEARCH_MOVES),
};
