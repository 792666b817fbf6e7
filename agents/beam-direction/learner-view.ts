import type { DirectionAction, DirectionObservation, DirectionView } from "../../env/beam-direction/types.js";
import { searchAtCosts, shortfalls, sumByNode } from "../learner/search.js";
import { copyNodes, type LearnerView } from "../learner/view.js";
import { AimEdges } from "./graph/aim-edges.js";
import { GreedyGenerator } from "./graph/gains.js";
import { Nodes } from "./graph/nodes.js";
import { SubchannelEdges } from "./graph/subchannel-edges.js";
import { beamDirectionGraph, builderAt, EFFORT, rules } from "./graph/task.js";
import { Slot } from "./solver/slot.js";

const PRIORITY_WEIGHT = 2;
/** The solver weighs a user by e^(cost / 4), so by e^p. */
const SEARCH_SCALE = 4;

/**
 * The first pass of `greedy`, at equal power, with the utility of a user of priority p counted e^2p times.
 * Each beam's subchannels follow its own satellite's bids.
 */
export function directionLearnerView(env: DirectionView): LearnerView<DirectionObservation, DirectionAction> {
  const { users, satellites } = env.facts;
  const { shape } = beamDirectionGraph;
  const slot = new Slot(env);
  const nodes = new Nodes(slot);
  const aims = new AimEdges(slot);
  const subchannels = new SubchannelEdges(slot);
  const generator = new GreedyGenerator(shape.edgeFeatures);
  const isSeen = (visible: Uint8Array, user: number): boolean => {
    for (let at = user; at < visible.length; at += users) if (visible[at]) return true;
    return false;
  };
  return {
    nodes: users,
    satellites,
    shape,
    decode(observation, priorities, bids) {
      nodes.enter(observation);
      for (let user = 0; user < users; user++)
        slot.weight[user] = Math.exp(PRIORITY_WEIGHT * priorities[user]);
      const plan = slot.emptyPlan();
      aims.open(plan, generator);
      slot.aim(plan.centre);
      for (let user = 0; bids && user < users; user++) {
        const bid = bids[slot.satelliteOf[slot.beamOf[user]] * users + user] ?? 0;
        slot.weight[user] = Math.exp(PRIORITY_WEIGHT * bid);
      }
      subchannels.generate(plan, generator);
      return slot.toAction(plan);
    },
    createSearch: () => searchAtCosts(builderAt(EFFORT)(env), shape, rules, SEARCH_SCALE),
    encode: (action, neutral) =>
      shortfalls(sumByNode(action.subchannels, users), sumByNode(neutral().subchannels, users)),
    describe(observation, graph) {
      copyNodes(nodes.enter(observation), shape, graph);
      for (let user = 0; user < users; user++)
        graph.action_mask[user] = Number(isSeen(observation.visible, user));
    },
    cover({ peakSnrPerW, visible }, { linkQuality }) {
      const highest = peakSnrPerW.reduce((most, snr) => Math.max(most, snr), Number.MIN_VALUE);
      linkQuality.set(peakSnrPerW.map((snr, link) => (visible[link] * snr) / highest));
    },
  };
}
