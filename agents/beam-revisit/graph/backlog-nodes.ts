// The graph of `gnn-backlog`, which its encoder and its cost network both read: the cells, then the seats.
import { clip, countOf, featureList, saturate } from "../../networks/gnn/features.js";
import type { NodeGraph } from "../../networks/gnn/task.js";
import type { Packing } from "../solver/packing.js";

/** A seat has the means of the cells that see it, but for the first three. */
export const NODE = featureList(
  "isSeat",
  "spare",
  "service",
  "logQueue",
  "queuedEpochs",
  "logArrivals",
  "beamShare",
  "beamShareSoon",
  "beamShareLater",
  "rising",
  "sunk",
  "remoteness",
);
export const LINK = featureList("beamShare");
export const NEIGHBOURS = 6;
const FEATURES = countOf(NODE);

/** A cell is linked to the satellites that it sees, each by the share of a beam that falls to it. */
export function backlogNodes({
  cells,
  seats,
  beams,
  slots,
  inView,
  coverage,
  pressure,
  observation,
  env,
}: Packing): NodeGraph {
  const { backlogMbit, remainingServiceS } = observation;
  const { meanArrivalMbit, nominalSlotMbit } = env.facts;
  const features = new Float32Array((cells + seats) * FEATURES);
  const neighbours = new Int32Array((cells + seats) * NEIGHBOURS).fill(-1);
  const links = new Float32Array(neighbours.length);
  const meanOf = (mbit: Float64Array): number => mbit.reduce((sum, own) => sum + own, 1e-9) / cells;
  const [queueMbit, arrivalMbit] = [backlogMbit, meanArrivalMbit].map(meanOf);
  const viewers = new Int32Array(seats);
  for (const seen of inView) for (const seat of seen) viewers[seat]++;
  for (let cell = 0; cell < cells; cell++) {
    const at = cell * FEATURES;
    features[at + NODE.logQueue] = clip(Math.log(backlogMbit[cell] / queueMbit), -2, 2);
    features[at + NODE.queuedEpochs] = saturate(backlogMbit[cell] / (slots * nominalSlotMbit)) - 1;
    features[at + NODE.logArrivals] = clip(Math.log(meanArrivalMbit[cell] / arrivalMbit), -2, 2);
    features[at + NODE.beamShare] = 3 * coverage.beamShare[0][cell] - 1.5;
    features[at + NODE.beamShareSoon] = 3 * coverage.beamShare[1][cell] - 1.5;
    features[at + NODE.beamShareLater] = 3 * coverage.beamShare[2][cell] - 1;
    features[at + NODE.rising] = 3 * coverage.rising[cell];
    features[at + NODE.sunk] = 3 * coverage.sunk[cell];
    features[at + NODE.remoteness] = 4 * coverage.remoteness[cell] - 2.5;
    for (const [place, seat] of inView[cell].entries()) {
      const own = (cells + seat) * FEATURES;
      features[own + NODE.service] +=
        Math.min(2, remainingServiceS[cell * seats + seat] / 60) / viewers[seat];
      for (let column = NODE.logQueue; column < FEATURES; column++)
        features[own + column] += features[at + column] / viewers[seat];
      if (place >= NEIGHBOURS) continue;
      neighbours[cell * NEIGHBOURS + place] = cells + seat;
      links[cell * NEIGHBOURS + place] = 2 * Math.min(1, beams / viewers[seat]);
    }
  }
  for (let seat = 0; seat < seats; seat++) {
    features[(cells + seat) * FEATURES + NODE.isSeat] = 1;
    features[(cells + seat) * FEATURES + NODE.spare] = 2 * Math.max(0, 1 - pressure[seat]);
  }
  return { nodeCount: cells + seats, features, neighbours, links };
}
