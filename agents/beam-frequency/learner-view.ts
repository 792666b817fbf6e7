import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../env/beam-frequency/types.js";
import { NONE } from "../../env/core/none.js";
import { sumByNode } from "../learner/search.js";
import {
  addNode,
  type Coverage,
  copyNodes,
  type LearnerView,
  type PaddedGraph,
  type SearchDecoder,
} from "../learner/view.js";
import type { GraphShape } from "../networks/gnn/features.js";
import { LINK, NODE, Nodes, SATELLITE_NODE } from "./graph/nodes.js";
import { beamFrequencyGraph, reweighedBuilder } from "./graph/task.js";
import { Allocation } from "./solver/allocation.js";
import { PowerControl } from "./solver/power.js";
import { Slot } from "./solver/slot.js";

/** Of the power solver. One more follows at fixed prices, so that no beam ends a few bits short. */
const SWEEPS = 5;
/** What `encode` gives the users that an action serves; the others get its negative. */
const SERVED_PRIORITY = 0.5;

const GNN_SHAPE = beamFrequencyGraph.shape;
/**
 * The GNN tells rivals apart edge by edge. Priorities are given at once, and users of one crowd look alike,
 * so one more column has a user's summed conflict with those of its neighbours that zero priorities put first.
 */
const RIVALS_AHEAD = GNN_SHAPE.nodeFeatures;
const SHAPE: GraphShape = {
  ...GNN_SHAPE,
  nodeFeatures: RIVALS_AHEAD + 1,
  names: { nodes: [...Object.keys(NODE), "rivalsAhead"], links: Object.keys(LINK), edges: [] },
};

/**
 * The beams go to the waiting users of highest priority p, and among equals to those of most value. Dual
 * decomposition then sets channels and power, with each user's weight times e^p. Whether neighbours can
 * share a slot is left to the priorities.
 */
export class FrequencyLearnerView implements LearnerView<BeamFrequencyObservation, BeamFrequencyAction> {
  readonly nodes: number;
  readonly satellites: number;
  readonly shape = SHAPE;
  private readonly slot: Slot;
  private readonly power: PowerControl;
  private readonly graph: Nodes;

  constructor(private readonly env: BeamFrequencyView) {
    this.nodes = env.facts.users;
    this.satellites = env.facts.satellites;
    this.slot = new Slot(env);
    this.power = new PowerControl(new Allocation(this.slot));
    this.graph = new Nodes(this.slot, env.scenario.timeToLiveSlots * env.scenario.slotMs);
  }

  decode(observation: BeamFrequencyObservation, priorities: ArrayLike<number>): BeamFrequencyAction {
    const { slot, power } = this;
    const { allocation } = power;
    slot.open(observation);
    allocation.clear();
    allocation.assignInOrder(slot.candidates.toSorted((a, b) => priorities[b] - priorities[a]));
    for (const beam of allocation.activeBeams()) {
      const user = allocation.beamUser[beam];
      slot.packetWeight[user] *= Math.exp(priorities[user]);
      allocation.connect(beam);
    }
    power.start();
    power.sweep(SWEEPS);
    power.sweep(1, 0);
    power.conclude();
    return allocation.toAction();
  }

  /** Each user's weight is multiplied by e^p. */
  createSearch(): SearchDecoder<BeamFrequencyObservation, BeamFrequencyAction> {
    const build = reweighedBuilder(this.env);
    return { decode: (observation, priorities) => build(observation, Float64Array.from(priorities)) };
  }

  encode({ beamUser, powerW }: BeamFrequencyAction): Float32Array {
    const priorities = new Float32Array(this.nodes).fill(-SERVED_PRIORITY);
    for (const [beam, watts] of sumByNode(powerW, beamUser.length).entries())
      if (watts > 0 && beamUser[beam] !== NONE) priorities[beamUser[beam]] = SERVED_PRIORITY;
    return priorities;
  }

  describe(observation: BeamFrequencyObservation, padded: PaddedGraph): void {
    const { slot, graph } = this;
    const { nodeOf } = graph;
    const { nodeFeatures, neighbours, linkFeatures } = SHAPE;
    slot.open(observation);
    nodeOf.fill(NONE);
    graph.describe(slot.candidates);
    copyNodes(graph, GNN_SHAPE, padded, nodeOf);
    for (const user of slot.candidates) {
      padded.action_mask[user] = 1;
      addNode(graph, GNN_SHAPE, SATELLITE_NODE, padded, user);
      for (let link = user * neighbours; link < (user + 1) * neighbours; link++) {
        const rival = padded.neighbours[link];
        if (rival !== NONE && nodeOf[rival] < nodeOf[user])
          padded.nodes[user * nodeFeatures + RIVALS_AHEAD] +=
            padded.links[link * linkFeatures + LINK.conflict];
      }
    }
  }

  cover({ userSatellite }: BeamFrequencyObservation, { linkQuality, servingSatellite }: Coverage): void {
    servingSatellite.set(userSatellite);
    for (const [user, satellite] of userSatellite.entries()) {
      if (satellite !== NONE) linkQuality[satellite * this.nodes + user] = 1;
    }
  }
}
