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
const PRICE = featureList("weightOrLoyalty", "appealOrNewCellBeams", "foresight");
const OUTPUTS = countOf(PRICE);
/** The weights decide who keeps a beam, so they move less than the rest. */
const WEIGHT_SCALE = 0.3;
export const EFFORT = 1.5;
export const ROUNDS = 3;

type Builder = GraphBuilder<ConstellationObservation, ConstellationAction>;

function applyPrices(planner: Planner, prices: Float32Array): void {
  const { cells } = planner.allocation;
  const factor = (node: number, output: number, scale = 1): number =>
    Math.exp(clip(scale * prices[node * OUTPUTS + output], -2, 2));
  planner.reweigh((cell) => factor(cell, PRICE.weightOrLoyalty, WEIGHT_SCALE));
  for (let cell = 0; cell < cells; cell++) planner.appeal[cell] = factor(cell, PRICE.appealOrNewCellBeams);
  for (const [seat, taste] of planner.tastes.entries()) {
    taste.loyalty *= factor(cells + seat, PRICE.weightOrLoyalty);
    taste.newCellBeams *= factor(cells + seat, PRICE.appealOrNewCellBeams);
    taste.foresight = clip(taste.foresight + prices[(cells + seat) * OUTPUTS + PRICE.foresight], 0, 1);
  }
}

function createBuilder(view: ConstellationView, finish?: (planner: Planner) => void): Builder {
  const planner = new Planner(view);
  const nodes = new Nodes(planner);
  const edges = new Edges(planner);
  return (observation, generator, teacher) => {
    planner.open(observation);
    nodes.describe();
    if (generator.pricing) applyPrices(planner, generator.pricing.price(nodes));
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
    description: "Ours: a graph network prices cells and satellites, then picks each satellite's cells.",
    featureVersion: 1,
    shape: graphShape({
      nodes: NODE,
      // Messages pass in the price network alone, whose sums cost far less than attention.
      neighbours: 0,
      links: LINK,
      edges: [EDGE],
      prices: { version: 1, nodes: NODE, neighbours: NEIGHBOURS, outputs: PRICE },
    }),
    recipe,
    evolutionRecipe,
    createBuilder: (view) => createBuilder(view),
    createSearch: (view) => createBuilder(view, improve),
  };
