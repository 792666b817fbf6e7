import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../env/beam-constellation/types.js";
import { NONE } from "../../env/core/none.js";
import { shortfalls, sumByNode } from "../learner/search.js";
import { addNode, type Coverage, copyNodes, type LearnerView, type PaddedGraph } from "../learner/view.js";
import { graphShape } from "../networks/gnn/features.js";
import { LINK, NEIGHBOURS, NODE, Nodes } from "./graph/nodes.js";
import { EFFORT, ROUNDS } from "./graph/task.js";
import { Planner } from "./solver/planner.js";

/** A priority of 1 multiplies a cell's weight by e to this power. */
const PRIORITY_SCALE = 1;
/** A bid 2 under the highest makes a link look e^-2 as promising. */
const BID_SCALE = 1;

/** A priority scales what a cell's Mbit/s count for in decoder-only's turns. */
export class ConstellationLearnerView implements LearnerView<ConstellationObservation, ConstellationAction> {
  readonly nodes: number;
  readonly shape = graphShape({ nodes: NODE, neighbours: NEIGHBOURS, links: LINK, edges: [] });
  readonly satellites: number;
  private readonly planner: Planner;
  private readonly graph: Nodes;

  constructor(view: ConstellationView) {
    const { cells, satellites, mostSatellitesInView } = view.facts;
    this.nodes = cells;
    this.satellites = Math.min(satellites, Math.ceil(1.5 * mostSatellitesInView) + 4);
    this.planner = new Planner(view);
    this.graph = new Nodes(this.planner);
  }

  decode(
    observation: ConstellationObservation,
    priorities: ArrayLike<number>,
    bids?: ArrayLike<number>,
  ): ConstellationAction {
    const { planner } = this;
    planner.open(observation);
    planner.reweigh((cell) => Math.exp(PRIORITY_SCALE * priorities[cell]));
    if (bids) {
      this.forEachLink((agent, entry, cell) => {
        planner.promise[entry] = Math.exp(BID_SCALE * (bids[agent * this.nodes + cell] - priorities[cell]));
      });
    }
    planner.takeRounds(EFFORT, ROUNDS);
    return planner.finish(true);
  }

  encode(action: ConstellationAction, neutral: () => ConstellationAction): Float32Array {
    const dwellOf = ({ link, share }: ConstellationAction): Float64Array =>
      sumByNode(
        share.map((part, grant) => (link[grant] === NONE ? 0 : Math.max(0, part))),
        this.nodes,
      );
    return shortfalls(dwellOf(action), dwellOf(neutral()));
  }

  /** The satellite's columns of a row are those of the cell's highest. */
  describe(observation: ConstellationObservation, graph: PaddedGraph): void {
    const { allocation } = this.planner;
    this.planner.open(observation);
    this.graph.describe();
    copyNodes(this.graph, this.shape, graph);
    for (let cell = 0; cell < this.nodes; cell++) {
      const seat = allocation.seatOf[cell * allocation.links];
      if (seat === NONE) continue;
      graph.action_mask[cell] = 1;
      addNode(this.graph, this.shape, this.nodes + seat, graph, cell);
    }
  }

  cover(observation: ConstellationObservation, coverage: Coverage): void {
    const { allocation, linkOf } = this.planner;
    this.planner.open(observation);
    this.forEachLink((agent, entry, cell) => {
      coverage.linkQuality[agent * this.nodes + cell] = observation.linkSinElevation[linkOf[entry]];
      if (allocation.isHeld[linkOf[entry]]) coverage.servingSatellite[cell] = agent;
    });
  }

  /**
   * A satellite plays as the first free agent from its number modulo theirs, so it mostly keeps one through a pass.
   * If there are more satellites than agents, the rest go by the priorities alone.
   */
  private forEachLink(visit: (agent: number, entry: number, cell: number) => void): void {
    const { allocation, starts, cellOf } = this.planner;
    const { satelliteOf } = allocation;
    const isTaken = new Uint8Array(this.satellites);
    const seats = [...satelliteOf.keys()].sort((a, b) => satelliteOf[a] - satelliteOf[b]);
    for (const seat of seats.slice(0, this.satellites)) {
      let agent = satelliteOf[seat] % this.satellites;
      while (isTaken[agent]) agent = (agent + 1) % this.satellites;
      isTaken[agent] = 1;
      for (let entry = starts[seat]; entry < starts[seat + 1]; entry++) visit(agent, entry, cellOf[entry]);
    }
  }
}
