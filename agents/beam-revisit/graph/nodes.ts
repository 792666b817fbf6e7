import { seatsInView } from "../../../env/cells/seats.js";
import { featureList, graphShape } from "../../networks/gnn/features.js";
import type { NodeGraph } from "../../networks/gnn/task.js";
import type { Plan } from "../solver/plan.js";
import type { SeatLoads } from "../solver/seat-loads.js";

const NODE = featureList("isSeat", "backlog", "arrivals", "idle", "seatsInView", "use", "cells", "viewers");
const LINK = featureList("serves", "elevation", "service");
export const SEAT_EDGE = featureList(
  "beamsGained",
  "relief",
  "interferenceShed",
  "balance",
  "interference",
  "use",
  "cells",
  "service",
  "isSetting",
  "elevation",
  "cellUse",
  "oldUse",
  "oldCells",
  "oldService",
);
export const RUN_EDGE = featureList(
  "length",
  "overShare",
  "underShare",
  "shareGap",
  "unmetNeed",
  "need",
  "roomGap",
  "fillsGap",
  "start",
  "isDark",
  "shadowed",
  "laterCells",
  "hasSpareBeam",
  "beam",
);
const NEIGHBOURS = 5;
export const SHAPE = graphShape({
  nodes: NODE,
  neighbours: NEIGHBOURS,
  links: LINK,
  edges: [SEAT_EDGE, SEAT_EDGE, RUN_EDGE],
});

/** Of order 1 for a pass of a few minutes, and bounded for a satellite that never sets. */
export function serviceFeature(plan: Plan, cell: number, seat: number): number {
  return Math.min(3, plan.observation.remainingServiceS[cell * plan.seats + seat] / 100);
}

/** Bounded, so that a queue which grows without end stays within what training has seen. */
function loadFeature(plan: Plan, mbit: number): number {
  return Math.min(2.5, Math.log1p(mbit / plan.env.facts.nominalSlotMbit) / 2);
}

/** Cells, then seats. A cell attends to its highest satellites, and a satellite to its longest queues. */
export function revisitNodes(plan: Plan, loads: SeatLoads): NodeGraph {
  const { cells, seats, slots, beams, observation, env } = plan;
  const { backlogMbit, idleSlots, elevationDeg } = observation;
  const features = new Float32Array((cells + seats) * SHAPE.nodeFeatures);
  const neighbours = new Int32Array((cells + seats) * SHAPE.neighbours).fill(-1);
  const links = new Float32Array(neighbours.length * SHAPE.linkFeatures);
  const link = (node: number, place: number, cell: number, seat: number): void => {
    const at = node * NEIGHBOURS + place;
    neighbours[at] = node === cell ? cells + seat : cell;
    links[at * SHAPE.linkFeatures + LINK.serves] = Number(loads.seat[cell] === seat);
    links[at * SHAPE.linkFeatures + LINK.elevation] = elevationDeg[cell * seats + seat] / 90;
    links[at * SHAPE.linkFeatures + LINK.service] = serviceFeature(plan, cell, seat);
  };

  const viewers: number[][] = Array.from({ length: seats }, () => []);
  for (let cell = 0; cell < cells; cell++) {
    const inView = seatsInView(plan.observation, cell);
    for (const seat of inView) viewers[seat].push(cell);
    if (inView.length > NEIGHBOURS)
      inView.sort((a, b) => elevationDeg[cell * seats + b] - elevationDeg[cell * seats + a]);
    for (let place = 0; place < Math.min(NEIGHBOURS, inView.length); place++)
      link(cell, place, cell, inView[place]);
    const at = cell * SHAPE.nodeFeatures;
    features[at + NODE.backlog] = loadFeature(plan, backlogMbit[cell]);
    features[at + NODE.arrivals] = loadFeature(plan, env.facts.meanArrivalMbit[cell]);
    features[at + NODE.idle] = Math.min(3, idleSlots[cell] / slots);
    features[at + NODE.seatsInView] = Math.min(2, inView.length / 4);
  }
  for (const [seat, seen] of viewers.entries()) {
    const at = (cells + seat) * SHAPE.nodeFeatures;
    features[at + NODE.isSeat] = 1;
    features[at + NODE.use] = Math.min(3, loads.use[seat]);
    features[at + NODE.cells] = Math.min(3, loads.cellCounts[seat] / (2 * beams));
    features[at + NODE.viewers] = seen.length / cells;
    seen.sort((a, b) => backlogMbit[b] - backlogMbit[a]);
    for (let place = 0; place < Math.min(NEIGHBOURS, seen.length); place++)
      link(cells + seat, place, seen[place], seat);
  }
  return { nodeCount: cells + seats, features, neighbours, links };
}
