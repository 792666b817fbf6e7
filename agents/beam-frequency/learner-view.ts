import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../env/beam-frequency/types.js";
import { NONE } from "../../env/core/none.js";
import { addNode, type Coverage, copyNodes, type LearnerView, type PaddedGraph } from "../learner/view.js";
import { Nodes, SATELLITE_NODE } from "./graph/nodes.js";
import { beamFrequencyGraph } from "./graph/task.js";
import { Allocation } from "./model/allocation.js";
import { PowerControl } from "./model/power.js";
import { Slot } from "./model/slot.js";

/** Of the power solver. One more follows at fixed prices, so that no beam ends a few bits short. */
const SWEEPS = 5;

/**
 * The beams go to the waiting users of highest priority p, and among equals to those of most value. Dual
 * decomposition then sets channels and power, with each user's weight times e^p. Whether neighbours can
 * share a slot is left to the priorities.
 */
export class FrequencyLearnerView implements LearnerView<BeamFrequencyObservation, BeamFrequencyAction> {
  readonly nodes: number;
  readonly satellites: number;
  readonly shape = beamFrequencyGraph.shape;
  private readonly slot: Slot;
  private readonly power: PowerControl;
  private readonly graph: Nodes;

  constructor(env: BeamFrequencyView) {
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

  describe(observation: BeamFrequencyObservation, padded: PaddedGraph): void {
    const { slot, graph, shape } = this;
    slot.open(observation);
    graph.nodeOf.fill(NONE);
    graph.describe(slot.candidates);
    copyNodes(graph, shape, padded, graph.nodeOf);
    for (const user of slot.candidates) {
      padded.action_mask[user] = 1;
      addNode(graph, shape, SATELLITE_NODE, padded, user);
    }
  }

  cover({ userSatellite }: BeamFrequencyObservation, { linkQuality, servingSatellite }: Coverage): void {
    servingSatellite.set(userSatellite);
    for (const [user, satellite] of userSatellite.entries()) {
      if (satellite !== NONE) linkQuality[satellite * this.nodes + user] = 1;
    }
  }
}
