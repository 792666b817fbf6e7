import type { NodeGraph } from "../../gnn/task.js";
import type { Plan } from "../model/plan.js";
import type { SeatLoads } from "../model/seat-loads.js";

export const NODE_FEATURES = 8;
export const NEIGHBOURS = 5;
export const LINK_FEATURES = 3;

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
  const nodeCount = cells + seats;
  const features = new Float32Array(nodeCount * NODE_FEATURES);
  const neighbours = new Int32Array(nodeCount * NEIGHBOURS).fill(-1);
  const links = new Float32Array(nodeCount * NEIGHBOURS * LINK_FEATURES);
  const link = (node: number, place: number, cell: number, seat: number): void => {
    const at = node * NEIGHBOURS + place;
    neighbours[at] = node === cell ? cells + seat : cell;
    links[at * LINK_FEATURES] = Number(loads.seat[cell] === seat);
    links[at * LINK_FEATURES + 1] = elevationDeg[cell * seats + seat] / 90;
    links[at * LINK_FEATURES + 2] = serviceFeature(plan, cell, seat);
  };

  const viewers: number[][] = Array.from({ length: seats }, () => []);
  for (let cell = 0; cell < cells; cell++) {
    const inView = plan.seatsInView(cell);
    for (const seat of inView) viewers[seat].push(cell);
    if (inView.length > NEIGHBOURS)
      inView.sort((a, b) => elevationDeg[cell * seats + b] - elevationDeg[cell * seats + a]);
    for (let place = 0; place < Math.min(NEIGHBOURS, inView.length); place++)
      link(cell, place, cell, inView[place]);
    const at = cell * NODE_FEATURES;
    features[at + 1] = loadFeature(plan, backlogMbit[cell]);
    features[at + 2] = loadFeature(plan, env.facts.meanArrivalMbit[cell]);
    features[at + 3] = Math.min(3, idleSlots[cell] / slots);
    features[at + 4] = Math.min(2, inView.length / 4);
  }
  for (const [seat, seen] of viewers.entries()) {
    const at = (cells + seat) * NODE_FEATURES;
    features[at] = 1;
    features[at + 5] = Math.min(3, loads.use[seat]);
    features[at + 6] = Math.min(3, loads.cellCounts[seat] / (2 * beams));
    features[at + 7] = seen.length / cells;
    seen.sort((a, b) => backlogMbit[b] - backlogMbit[a]);
    for (let place = 0; place < Math.min(NEIGHBOURS, seen.length); place++)
      link(cells + seat, place, seen[place], seat);
  }
  return { nodeCount, features, neighbours, links };
}
