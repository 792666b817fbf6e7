import type { RevisitAction, RevisitObservation, RevisitView } from "../../env/beam-revisit/types.js";
import { seatsInView } from "../../env/cells/seats.js";
import { NONE } from "../../env/core/none.js";
import { Random } from "../../env/core/random.js";
import { searchAtCosts, shortfalls } from "../learner/search.js";
import { addNode, copyNodes, coverByElevation, type LearnerView, type PaddedGraph } from "../learner/view.js";
import { RuleGenerator } from "../networks/gnn/decoder-only.js";
import type { NodeGraph } from "../networks/gnn/task.js";
import { backlogGraph, backlogRules } from "./graph/backlog-task.js";
import { revisitNodes, SHAPE } from "./graph/nodes.js";
import { revisitRules } from "./graph/rules.js";
import { beamRevisitGraph } from "./graph/task.js";
import { beamFillingSeats, fairShareRuns } from "./heuristics/fair-share.js";
import { afterLead } from "./solver/forecast.js";
import { Plan } from "./solver/plan.js";
import { SeatLoads } from "./solver/seat-loads.js";

const PRIORITY_WEIGHT = 3;
/** A cell leaves the rule's satellite only for one that bids more by this much, as handovers cost. */
const BID_MARGIN = 1;

/** The GNN links cells through their satellite, so a cell takes over its satellite's features and links. */
function addSatellite(from: NodeGraph, node: number, to: PaddedGraph, cell: number): void {
  const { neighbours, linkFeatures } = SHAPE;
  addNode(from, SHAPE, node, to, cell);
  for (let link = node * neighbours, kept = cell * neighbours; link < (node + 1) * neighbours; link++) {
    if (from.neighbours[link] === cell || from.neighbours[link] === NONE) continue;
    to.neighbours[kept] = from.neighbours[link];
    to.links.set(from.links.subarray(link * linkFeatures, (link + 1) * linkFeatures), kept++ * linkFeatures);
  }
}

/** `fair-share`, with the slots that a cell of priority p needs counted e^3p times. */
export function revisitLearnerView(env: RevisitView): LearnerView<RevisitObservation, RevisitAction> {
  const plan = new Plan(env);
  const { cells } = plan;
  const loads = new SeatLoads(plan);
  const chooseSeats = beamFillingSeats(plan);
  const planRuns = fairShareRuns(plan);
  const unusedRandom = new Random(0, "unused");
  const followBids = (seat: number, cell: number, bids: ArrayLike<number>): number => {
    const bid = (bidder: number): number => bids[bidder * cells + cell] + (bidder === seat ? BID_MARGIN : 0);
    return seatsInView(plan.observation, cell).reduce(
      (best, next) => (bid(next) > bid(best) ? next : best),
      seat,
    );
  };
  return {
    nodes: cells,
    satellites: plan.seats,
    shape: SHAPE,
    decode(observation, priorities, bids) {
      plan.open(afterLead(env, observation));
      const seats = chooseSeats(planRuns, unusedRandom);
      plan.assign(bids ? seats.map((seat, cell) => followBids(seat, cell, bids)) : seats);
      for (let cell = 0; cell < cells; cell++)
        plan.need[cell] *= Math.exp(PRIORITY_WEIGHT * priorities[cell]);
      planRuns();
      return plan.toAction();
    },
    /** Under the reward `backlog` a cell's bits are worth e^3p times as much. Else its queue counts that many times. */
    createSearch() {
      if (env.rewardName === "backlog")
        return searchAtCosts(
          backlogGraph.createBuilder(env),
          backlogGraph.shape,
          backlogRules,
          PRIORITY_WEIGHT,
        );
      const build = beamRevisitGraph.createBuilder(env);
      const generator = new RuleGenerator(SHAPE, revisitRules);
      return {
        decode(observation, priorities) {
          const backlogMbit = observation.backlogMbit.map(
            (mbit, cell) => mbit * Math.exp(PRIORITY_WEIGHT * priorities[cell]),
          );
          return build({ ...observation, backlogMbit }, generator);
        },
      };
    },
    encode: (action, neutral) => shortfalls(action.slots, neutral().slots),
    describe(observation, padded) {
      plan.open(afterLead(env, observation));
      loads.open();
      const graph = revisitNodes(plan, loads);
      copyNodes(graph, SHAPE, padded);
      for (const [cell, seat] of observation.servingSeat.entries()) {
        padded.action_mask[cell] = Number(seatsInView(observation, cell).length > 0);
        // Without a satellite yet, it takes the first that it attends to.
        const node = seat === NONE ? graph.neighbours[cell * SHAPE.neighbours] : cells + seat;
        if (node !== NONE) addSatellite(graph, node, padded, cell);
      }
    },
    cover: ({ elevationDeg, servingSeat }, coverage) => coverByElevation(elevationDeg, servingSeat, coverage),
  };
}
