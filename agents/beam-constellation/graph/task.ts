import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../../env/beam-constellation/types.js";
import { clip, countOf, featureList, graphShape } from "../../networks/gnn/features.js";
import type { GraphBuilder, GraphTask } from "../../networks/gnn/task.js";
import { improve } from "../solver/improve.js";
import { Planner } from "../solver/planner.js";
import { EDGE, Edges } from "./edges.js";
import { LINK, NEIGHBOURS, NODE, Nodes } from "./nodes.js";
import { evolutionRecipe, recipe } from "./recipe.js";

/** For a cell: its weight, and its appeal as a new cell. For a satellite: its `Taste`. */
const COST = featureList("weightOrLoyalty", "appealOrNewCellBeams", "foresight");
const OUTPUTS = countOf(COST);
/** The weights decide who keeps a beam, so they move less than the rest. */
const WEIGHT_SCALE = 0.3;
export const EFFORT = 1.5;
export const ROUNDS = 3;

type Builder = GraphBuilder<ConstellationObservation, ConstellationAction>;

function applyCosts(planner: Planner, costs: Float32Array): void {
  const { cells } = planner.allocation;
  const factor = (node: number, output: number, scale = 1): number =>
    Math.exp(clip(scale * costs[node * OUTPUTS + output], -2, 2));
  planner.reweigh((cell) => factor(cell, COST.weightOrLoyalty, WEIGHT_SCALE));
  for (let cell = 0; cell < cells; cell++) planner.appeal[cell] = factor(cell, COST.appealOrNewCellBeams);
  for (const [seat, taste] of planner.tastes.entries()) {
    taste.loyalty *= factor(cells + seat, COST.weightOrLoyalty);
    taste.newCellBeams *= factor(cells + seat, COST.appealOrNewCellBeams);
    taste.foresight = clip(taste.foresight + costs[(cells + seat) * OUTPUTS + COST.foresight], 0, 1);
  }
}

function createBuilder(view: ConstellationView, finish?: (planner: Planner) => void): Builder {
  const planner = new Planner(view);
  const nodes = new Nodes(planner);
  const edges = new Edges(planner);
  return (observation, generator, teacher) => {
    planner.open(observation);
    nodes.describe();
    if (generator.costNetwork) applyCosts(planner, generator.costNetwork.forward(nodes));
    generator.encode(nodes);
    planner.serveHeldLinks();
    const { rounds, most } = planner.schedule(EFFORT, ROUNDS);
    for (let round = 0; round < rounds; round++)
      for (const seat of planner.order) edges.takeTurn(seat, most, round / (rounds - 1), generator, teacher);
    finish?.(planner);
    return planner.finish();
  };
}

export const constellationGraph: GraphTask<ConstellationView, ConstellationObservation, ConstellationAction> =
  {
    name: "gnn",
    description:
      "Ours: a graph network gives costs to cells and satellites, then picks each satellite's cells.",
    featureVersion: 1,
    shape: graphShape({
      nodes: NODE,
      // Messages pass in the cost network alone, whose sums cost far less than attention.
      neighbours: 0,
      links: LINK,
      edges: [EDGE],
      costs: { version: 1, nodes: NODE, neighbours: NEIGHBOURS, outputs: COST },
    }),
    recipe,
    evolutionRecipe,
    createBuilder: (view) => createBuilder(view),
    createSearch: (view) => createBuilder(view, improve),
  };
