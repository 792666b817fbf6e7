import type { HoppingView } from "../../../env/beam-hopping/types.js";
import { seatsInView } from "../../../env/cells/seats.js";
import { distanceKm } from "../../../env/physics/geometry.js";
import { featureList, graphShape } from "../../networks/gnn/features.js";
import type { NodeGraph } from "../../networks/gnn/task.js";
import { compress, LIGHT_EDGE, MOVE_EDGE, PLACE_EDGE, SHARE_EDGE } from "../solver/candidates.js";
import type { SeatChoices } from "../solver/seat-choices.js";
import { COST, COST_NEIGHBOURS, COST_NODE } from "./node-costs.js";

/** The loads are a cell's work or a seat's slack at each of the projections' horizons. */
const NODE = featureList("isSeat", "isUnmatched", "handoverQueue", "nearLoad", "middleLoad", "farLoad");
const LINK = featureList("isService", "sameSeat", "elevation", "conflict");
export const SHAPE = graphShape({
  nodes: NODE,
  neighbours: 6,
  links: LINK,
  edges: [PLACE_EDGE, MOVE_EDGE, LIGHT_EDGE, SHARE_EDGE],
  costs: { version: 2, nodes: COST_NODE, neighbours: COST_NEIGHBOURS, outputs: COST },
});
const NEAR_CELLS = 4;

/** [cells][NEAR_CELLS at most] */
export function nearestCells({ facts }: HoppingView): number[][] {
  const { positionsEcefKm } = facts.cells;
  return positionsEcefKm.map((position, cell) => {
    const distancesKm = positionsEcefKm.map((other) => distanceKm(position, other));
    const others = [...distancesKm.keys()].filter((other) => other !== cell);
    return others.sort((a, b) => distancesKm[a] - distancesKm[b]).slice(0, NEAR_CELLS);
  });
}

/** Cells, then seats. A cell attends to its nearest cells and highest satellites, and a satellite to its longest queues. */
export function hoppingNodes(
  { scenario, facts }: HoppingView,
  seating: SeatChoices,
  nearCells: number[][],
): NodeGraph {
  const { observation, seat: seatOf, projections } = seating;
  const { backlogMbit, elevationDeg, conflict } = observation;
  const { seats } = facts;
  const cells = facts.cells.count;
  const features = new Float32Array((cells + seats) * SHAPE.nodeFeatures);
  const neighbours = new Int32Array((cells + seats) * SHAPE.neighbours).fill(-1);
  const links = new Float32Array(neighbours.length * SHAPE.linkFeatures);
  const attend = (node: number, others: number[]): void => {
    for (const [place, other] of others.slice(0, SHAPE.neighbours).entries()) {
      neighbours[node * SHAPE.neighbours + place] = other;
      const at = (node * SHAPE.neighbours + place) * SHAPE.linkFeatures;
      const cell = Math.min(node, other);
      const seat = Math.max(node, other) - cells;
      links[at + LINK.isService] = Number(seat >= 0);
      links[at + LINK.sameSeat] = Number(seat >= 0 ? seatOf[cell] === seat : seatOf[node] === seatOf[other]);
      if (seat >= 0) links[at + LINK.elevation] = elevationDeg[cell * seats + seat] / 90;
      else if (seatOf[node] >= 0 && seatOf[other] >= 0) {
        links[at + LINK.conflict] =
          conflict[((node * seats + seatOf[node]) * cells + other) * seats + seatOf[other]];
      }
    }
  };
  for (let cell = 0; cell < cells; cell++) {
    const at = cell * SHAPE.nodeFeatures;
    features[at + NODE.isUnmatched] = Number(seatOf[cell] < 0);
    features[at + NODE.handoverQueue] = compress(4 * observation.handoverQueue[cell]);
    // Shares of a beam's time, so that a queue of any length stays within what training has seen.
    const works = projections.map(({ work, epochs }) => (scenario.beams * work[cell]) / epochs);
    features.set(works, at + NODE.nearLoad);
    const highest = seatsInView(observation, cell).sort(
      (a, b) => elevationDeg[cell * seats + b] - elevationDeg[cell * seats + a],
    );
    attend(cell, [...nearCells[cell], ...highest.map((seat) => cells + seat)]);
  }
  for (let seat = 0; seat < seats; seat++) {
    const at = (cells + seat) * SHAPE.nodeFeatures;
    features[at + NODE.isSeat] = 1;
    features[at + NODE.isUnmatched] = Number(observation.satelliteId[seat] < 0);
    const slacks = projections.map(({ slack, epochs }) => Math.max(-1, slack[seat] / epochs));
    features.set(slacks, at + NODE.nearLoad);
    const members = seating.cellsWhere((cell) => seatOf[cell] === seat);
    attend(
      cells + seat,
      members.sort((a, b) => backlogMbit[b] - backlogMbit[a]),
    );
  }
  return { nodeCount: cells + seats, features, neighbours, links };
}
