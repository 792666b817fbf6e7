// The graph that the network reads: the cells, then the seats. Each kind has columns of its own, so that a sum over
// neighbours keeps them apart.
import { neighboursOf } from "../../../env/beam-constellation/model/ground.js";
import { NONE } from "../../../env/core/none.js";
import { clip, countOf, featureList } from "../../networks/gnn/features.js";
import type { NodeGraph } from "../../networks/gnn/task.js";
import type { Planner } from "../solver/planner.js";

export const NODE = featureList(
  "isCell",
  "logBeamsWanted",
  "heldCover",
  "sinHighest",
  "logLinks",
  "isSatellite",
  "heldBeams",
  "logDemandInView",
  "meanLife",
  "meanRate",
);
export const LINK = featureList("strength");
/** A cell has those beside it, and two satellites. A satellite has a sample of its cells. */
export const NEIGHBOURS = 8;

const FEATURES = countOf(NODE);
const SIDES = 6;

export class Nodes implements NodeGraph {
  nodeCount = 0;
  features = new Float32Array(0);
  neighbours = new Int32Array(0);
  links = new Float32Array(0);
  private readonly beside: number[][];

  constructor(private readonly planner: Planner) {
    this.beside = neighboursOf(planner.allocation.view.facts.places);
  }

  describe(): void {
    const { cells, seats } = this.planner.allocation;
    this.nodeCount = cells + seats;
    if (this.features.length < this.nodeCount * FEATURES) {
      const nodes = cells + 2 * seats;
      this.features = new Float32Array(nodes * FEATURES);
      this.neighbours = new Int32Array(nodes * NEIGHBOURS);
      this.links = new Float32Array(nodes * NEIGHBOURS);
    }
    this.features.fill(0);
    this.neighbours.fill(NONE);
    this.links.fill(0);
    for (let cell = 0; cell < cells; cell++) this.describeCell(cell);
    for (let seat = 0; seat < seats; seat++) this.describeSeat(seat);
  }

  private describeCell(cell: number): void {
    const { features } = this;
    const { allocation } = this.planner;
    const { observation, seatOf, linkMbps, zenithMbps, cells, channels, links } = allocation;
    const { heldLink, heldShare, demandMbps } = observation;
    const first = cell * links;
    let [heldMbps, held] = [0, NONE];
    for (let grant = cell * channels; grant < (cell + 1) * channels; grant++) {
      if (heldLink[grant] === NONE) continue;
      held = first + heldLink[grant];
      heldMbps += heldShare[grant] * linkMbps[held];
      features[(cells + seatOf[held]) * FEATURES + NODE.heldBeams] +=
        (2 * heldShare[grant]) / Math.max(heldShare[grant], allocation.beamsOf(seatOf[held]));
    }
    let usable = 0;
    while (usable < links && seatOf[first + usable] !== NONE) usable++;
    const at = cell * FEATURES;
    features[at + NODE.isCell] = 1;
    features[at + NODE.logBeamsWanted] = clip(
      Math.log((8 * demandMbps[cell]) / (channels * zenithMbps)),
      -3,
      3,
    );
    features[at + NODE.heldCover] = clip((2 * heldMbps) / demandMbps[cell], 0, 2) - 1;
    features[at + NODE.sinHighest] = clip(6 * (observation.linkSinElevation[first] - 0.85), -3, 1);
    features[at + NODE.logLinks] = clip(Math.log((1 + usable) / 24), -3, 3);
    for (const [place, other] of this.beside[cell].entries()) this.join(cell, place, other, 1 / SIDES);
    if (usable > 0) this.join(cell, SIDES, cells + seatOf[first], 0.5);
    if (held !== NONE) this.join(cell, SIDES + 1, cells + seatOf[held], 0.5);
  }

  private describeSeat(seat: number): void {
    const { features } = this;
    const { allocation, starts, cellOf, linkOf, life } = this.planner;
    const { observation, linkMbps, zenithMbps } = allocation;
    const count = starts[seat + 1] - starts[seat];
    let demandMbps = 0;
    let lives = 0;
    let mbps = 0;
    for (let entry = starts[seat]; entry < starts[seat + 1]; entry++) {
      demandMbps += observation.demandMbps[cellOf[entry]];
      lives += life[entry];
      mbps += linkMbps[linkOf[entry]];
    }
    const node = allocation.cells + seat;
    const at = node * FEATURES;
    features[at + NODE.isSatellite] = 1;
    features[at + NODE.heldBeams] -= 1;
    features[at + NODE.logDemandInView] = clip(
      Math.log(demandMbps / (16 * allocation.beamsOf(seat) * zenithMbps)) / 1.5,
      -3,
      3,
    );
    features[at + NODE.meanLife] = 4 * (lives / count - 0.6);
    features[at + NODE.meanRate] = clip(8 * (mbps / (count * zenithMbps) - 0.7), -3, 3);
    const sampled = Math.min(count, NEIGHBOURS);
    for (let place = 0; place < sampled; place++)
      this.join(
        node,
        place,
        cellOf[starts[seat] + Math.floor(((place + 0.5) * count) / sampled)],
        1 / sampled,
      );
  }

  private join(node: number, place: number, other: number, strength: number): void {
    this.neighbours[node * NEIGHBOURS + place] = other;
    this.links[node * NEIGHBOURS + place] = strength;
  }
}
