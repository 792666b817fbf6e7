import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import type { Random } from "../../../env/core/random.js";
import { distanceKm } from "../../../env/physics/geometry.js";
import {
  type EdgeGenerator,
  type GraphTask,
  type NodeGraph,
  type ScenarioChoice,
  STOP,
} from "../../gnn/task.js";
import { bestByRule, type Chooser, EDGE_FEATURES, squash } from "../model/offers.js";
import { SeatChoices } from "../model/seat-choices.js";
import { SlotChoices } from "../model/slot-choices.js";

const SHAPE = { nodeFeatures: 6, neighbours: 6, linkFeatures: 4, edgeFeatures: EDGE_FEATURES };
const NEAR_CELLS = 4;
/** Epochs of a second, with the paper's handovers a second, so that a short validation sees satellites set. */
const COARSE_EPOCHS = { slots: 40, slotMs: 25, handoverLimit: 0.02 };

/** [cells][NEAR_CELLS at most] */
function nearestCells({ facts }: HoppingView): number[][] {
  const { positionsEcefKm } = facts.cells;
  return positionsEcefKm.map((position, cell) => {
    const distancesKm = positionsEcefKm.map((other) => distanceKm(position, other));
    const others = [...distancesKm.keys()].filter((other) => other !== cell);
    return others.sort((a, b) => distancesKm[a] - distancesKm[b]).slice(0, NEAR_CELLS);
  });
}

/** A cell attends to its nearest cells and highest satellites, and a satellite to its longest queues. */
function nodeGraph({ scenario, facts }: HoppingView, seating: SeatChoices, nearCells: number[][]): NodeGraph {
  const { observation, seat: seatOf, projections } = seating;
  const { backlogMbit, elevationDeg, conflict } = observation;
  const { seats } = facts;
  const cells = facts.cells.count;
  const nodeCount = cells + seats;
  const features = new Float32Array(nodeCount * SHAPE.nodeFeatures);
  const neighbours = new Int32Array(nodeCount * SHAPE.neighbours).fill(-1);
  const links = new Float32Array(neighbours.length * SHAPE.linkFeatures);
  const attend = (node: number, others: number[], linkTo: (other: number) => number[]): void => {
    others.slice(0, SHAPE.neighbours).forEach((other, place) => {
      neighbours[node * SHAPE.neighbours + place] = other;
      links.set(linkTo(other), (node * SHAPE.neighbours + place) * SHAPE.linkFeatures);
    });
  };
  const service = (cell: number, seat: number): number[] => [
    1,
    Number(seatOf[cell] === seat),
    elevationDeg[cell * seats + seat] / 90,
    0,
  ];
  const rivalry = (a: number, b: number): number[] => {
    const areSeated = seatOf[a] >= 0 && seatOf[b] >= 0;
    const pair = ((a * seats + seatOf[a]) * cells + b) * seats + seatOf[b];
    return [0, Number(seatOf[a] === seatOf[b]), 0, areSeated ? conflict[pair] : 0];
  };
  for (let cell = 0; cell < cells; cell++) {
    // Shares of a beam's time, so that a queue of any length stays within what training has seen.
    const works = projections.map(({ work, epochs }) => (scenario.beams * work[cell]) / epochs);
    const handoverQueue = squash(4 * observation.handoverQueue[cell]);
    features.set([0, Number(seatOf[cell] < 0), handoverQueue, ...works], cell * SHAPE.nodeFeatures);
    const highest = seating
      .seatsInView(cell)
      .sort((a, b) => elevationDeg[cell * seats + b] - elevationDeg[cell * seats + a]);
    attend(cell, [...nearCells[cell], ...highest.map((seat) => cells + seat)], (node) =>
      node < cells ? rivalry(cell, node) : service(cell, node - cells),
    );
  }
  for (let seat = 0; seat < seats; seat++) {
    const slacks = projections.map(({ slack, epochs }) => Math.max(-1, slack[seat] / epochs));
    const isEmpty = Number(observation.satelliteId[seat] < 0);
    features.set([1, isEmpty, 0, ...slacks], (cells + seat) * SHAPE.nodeFeatures);
    const members = seating
      .cellsWhere((cell) => seatOf[cell] === seat)
      .sort((a, b) => backlogMbit[b] - backlogMbit[a]);
    attend(cells + seat, members, (cell) => service(cell, seat));
  }
  return { nodeCount, features, neighbours, links };
}

/** In imitation, the teacher's edges are taught one at a time, in the order of the `lookahead` rule. */
function chooserOf(generator: EdgeGenerator, isTaught: boolean): Chooser {
  return (kind, offers, mayStop) => {
    const taught = isTaught ? bestByRule(offers, ({ agrees }) => agrees) : STOP;
    generator.begin(kind, offers.length);
    for (let at = 0; at < offers.length; at++) {
      const { from, to, features } = offers[at];
      const offset = generator.offer(from, to, at === taught);
      for (let feature = 0; feature < features.length; feature++)
        generator.features[offset + feature] = features[feature];
    }
    return generator.choose(mayStop);
  };
}

/** Long epochs of few slots: satellites set every few dozen steps, and handovers are not swamped by slots. */
function drawScenario(random: Random): ScenarioChoice {
  const isSharing = random.next() < 0.25;
  const slots = random.pick([8, 12, 20]);
  const beams = random.pick([2, 4, 4, 4, 4, 6]);
  // Up to a few cells that bring more than a beam can carry, as the cities of a region do.
  const skew = random.pick([1, 1, 1, 3]);
  return {
    scenario: isSharing ? "paper-sharing" : "paper",
    set: {
      steps: random.pick([4, 12, 40]),
      beams,
      polarisations: random.pick([1, 2, 2, 2, 2, 2]),
      slots,
      slotMs: random.pick([400, 2000, 6000]) / slots,
      handoverLimit: random.pick([0.02, 0.1]),
      "cells.rows": random.pick([3, 4, 4, 5]),
      "cells.spacingKm": random.pick([20, 34.6, 34.6, 80]),
      "sky.seats": random.pick([2, 2, 2, 3]),
      "sharing.clustersPerCell": 4,
      demand: Array.from({ length: 25 }, () => random.uniform(1, 4) ** skew),
      "traffic.loadMbps": beams * (isSharing ? 1830 : 1630) * random.pick([0.7, 0.9, 0.98, 1, 1, 1.02]),
      "traffic.model": random.pick(["poisson", "poisson", "on-off"]),
    },
  };
}

export const beamHoppingGraph: GraphTask<HoppingView, HoppingObservation, HoppingAction> = {
  name: "gnn",
  description: "The graph network chooses handovers, each beam's cell, and the cells that share.",
  featureVersion: 1,
  shape: SHAPE,
  recipe: {
    teacher: "lookahead",
    imitationIterations: 400,
    iterations: 450,
    lanes: 8,
    branchesPerLane: 1,
    samplesPerBranch: 4,
    horizonSteps: 6,
    discount: 0.9,
    decisionShare: 0.5,
    imitationLearningRate: 0.01,
    learningRate: 0.0002,
    entropyBonus: 0,
    drawScenario,
    validation: [
      { scenario: "paper", set: { ...COARSE_EPOCHS, steps: 150 } },
      {
        scenario: "paper",
        set: { ...COARSE_EPOCHS, steps: 50, traffic: { model: "on-off", loadMbps: 5500 } },
      },
      { scenario: "paper-sharing", set: { ...COARSE_EPOCHS, steps: 30, "sharing.clustersPerCell": 4 } },
    ],
    validationEpisodes: 4,
  },
  createBuilder(env) {
    const nearCells = nearestCells(env);
    return (observation, generator, teacherAction) => {
      const choose = chooserOf(generator, teacherAction !== undefined);
      const seating = new SeatChoices(env, observation);
      generator.encode(nodeGraph(env, seating, nearCells));
      const seat = seating.decide(choose, teacherAction?.seat);
      return new SlotChoices(env, observation, seat, choose, teacherAction).decide();
    };
  },
};
