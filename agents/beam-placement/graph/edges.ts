// What the GNN is told of each candidate disc. All are ratios, so that they carry over to other scenarios.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type { PlacementObservation } from "../../../env/beam-placement/types.js";
import { type Vec3, vectorAt } from "../../../env/physics/geometry.js";
import { featureList } from "../../networks/gnn/features.js";
import type { Candidate } from "../solver/candidates.js";
import { centresOf, everyUser, pickRows } from "../solver/discs.js";
import { totalOf } from "../solver/hopping.js";
import type { Scene } from "../solver/scene.js";
import type { PlacementProblem } from "../solver/scheme.js";
import { Locality, type Remainder } from "./locality.js";
import type { Surroundings } from "./nodes.js";

export const EDGE = featureList(
  "carried",
  "carriedOfBestSlot",
  "slotFill",
  "extraSlots",
  "fewness",
  "radius",
  "blocked",
  "pressure",
  "crowding",
  "width",
  "excessWidth",
  "innerPressure",
  "bookedNear",
  "toNextUser",
  "toThirdUser",
  "tightGroupsSaved",
  "groupsSaved",
  "looseGroupsSaved",
  "leastPressure",
  "mostPressure",
  "openShare",
  "beams",
  "shortness",
);

/** Shares of the demand, and of the slots booked, are taken from even samples of at most this size. */
const SAMPLE_SIZE = 200;
const TINY = 1e-12;

export interface DiscEdge {
  disc: Candidate;
  ends: Remainder["ends"];
  features: number[];
  /** By the rule of `greedy`. */
  score: number;
}

function evenSample(items: number[]): number[] {
  const stride = Math.ceil(items.length / SAMPLE_SIZE);
  return items.filter((_, at) => at % stride === 0);
}

/** Weighted points, each with a reach of its own. */
class WeightedPoints {
  /** Both [points]. */
  private readonly shares: Float64Array;
  private readonly squaredReaches: Float64Array;

  constructor(
    private readonly points: Float64Array,
    weights: readonly number[],
    reaches: readonly number[] = [],
  ) {
    const total = totalOf(weights) + TINY;
    this.shares = new Float64Array(weights.map((weight) => weight / total));
    this.squaredReaches = new Float64Array(weights.map((_, at) => (reaches[at] ?? 0) ** 2));
  }

  /** The share of the weight within `reach` of `centre`, or within its own reach. */
  shareNear([x, y, z]: Vec3, reach: number): number {
    const { points, shares, squaredReaches } = this;
    let sum = 0;
    for (let at = 0; at < shares.length; at++) {
      const square =
        (points[3 * at] - x) ** 2 + (points[3 * at + 1] - y) ** 2 + (points[3 * at + 2] - z) ** 2;
      if (square < reach * reach || square < squaredReaches[at]) sum += shares[at];
    }
    return sum;
  }
}

export class DiscEdges {
  private readonly demand: WeightedPoints;
  private readonly totalMbit: number;
  /** The root mean square chord between two users. */
  private readonly spread: number;

  constructor(
    private readonly problem: PlacementProblem,
    private readonly scene: Scene,
    demandMbit: Float64Array,
  ) {
    const sample = evenSample(everyUser(problem.up));
    this.demand = new WeightedPoints(
      pickRows(problem.up, sample),
      sample.map((user) => demandMbit[user]),
    );
    const squares = sample.map((user, at) =>
      totalOf(
        sample.slice(0, at).map((other) => squaredChord(vectorAt(problem.up, user), problem.up, other)),
      ),
    );
    this.spread = Math.sqrt(2 * totalOf(squares)) / sample.length + TINY;
    this.totalMbit = demandMbit.reduce((sum, mbit) => sum + mbit, TINY);
  }

  of(observation: PlacementObservation, about: Surroundings, discs: readonly Candidate[]): DiscEdge[] {
    const { up, beams, reuseRadii, minRadiusKm, maxRadiusKm } = this.problem;
    const guardOf = (radiusKm: number): number => chordOf(reuseRadii * radiusKm);
    const { slotsLeft, positionOf, positions } = observation;
    const sample = evenSample(Array.from({ length: positions[0] }, (_, at) => at));
    const placed = sample.map((at) => this.scene.placedDisc(observation, at));
    const booked = new WeightedPoints(
      centresOf(placed),
      sample.map((at) => slotsLeft[at]),
      placed.map(({ radiusKm }) => guardOf(radiusKm)),
    );
    let openShare = 0;
    for (let user = 0; user < positionOf.length; user++) {
      if (positionOf[user] < 0) openShare += about.demandMbit[user] / this.totalMbit;
    }
    const seedPoint = vectorAt(up, about.seed);
    // Above 1, a place has more of the demand than one beam's share, so its conflicts set the period.
    const pressure = (centre: Vec3, reach: number): number =>
      Math.log1p(beams * this.demand.shareNear(centre, reach));
    const [leastPressure, mostPressure] = [minRadiusKm, maxRadiusKm].map((radiusKm) =>
      pressure(seedPoint, guardOf(radiusKm)),
    );
    const carriedOf = ({ budget }: Candidate): number => budget.demandMbit / budget.slots + TINY;
    const mostCarried = Math.max(...discs.map(carriedOf));
    const leastSlots = Math.min(...discs.map(({ budget }) => budget.slots));
    const locality = new Locality(this.problem, about);
    return discs.map((disc) => {
      const { centre, radiusKm, users, budget } = disc;
      const guard = guardOf(radiusKm);
      const blocked = this.demand.shareNear(centre, guard);
      // Past about 0.7, too few discs so wide fit among the users to keep every beam lit.
      const width = Math.min(1.5, (guard * Math.sqrt(beams / 4)) / this.spread);
      const { ends, radiiToNext, groupsSaved } = locality.without(users);
      const carried = Math.log(carriedOf(disc) / mostCarried);
      const crowding = Math.log1p(Math.max(0, beams * blocked - 1.4));
      const extraSlots = budget.slots - leastSlots;
      // The weights come from a cross-entropy search on validation seeds.
      const score =
        carried +
        0.36 * groupsSaved[0] +
        0.42 * groupsSaved[1] -
        4 * Math.max(0, width - 0.73) -
        1.4 * crowding -
        0.7 * extraSlots;
      const features: number[] = [];
      features[EDGE.carried] = Math.max(-4, 2 * carried);
      features[EDGE.carriedOfBestSlot] = (2 * carriedOf(disc)) / about.supplyMbit - 1;
      features[EDGE.slotFill] = (2 * carriedOf(disc)) / budget.supplyMbit - 1;
      features[EDGE.extraSlots] = extraSlots;
      features[EDGE.fewness] = 2 / users.length - 1;
      features[EDGE.radius] = (2 * radiusKm) / maxRadiusKm - 1;
      features[EDGE.blocked] = 3 * blocked - 1;
      features[EDGE.pressure] = 2 * Math.log1p(beams * blocked) - 1;
      features[EDGE.crowding] = crowding;
      features[EDGE.width] = 3 * width - 2;
      features[EDGE.excessWidth] = 4 * Math.max(0, width - 0.7);
      features[EDGE.innerPressure] = 2 * pressure(centre, guard / 2) - 1;
      features[EDGE.bookedNear] = 2 * booked.shareNear(centre, guard) - 1;
      features[EDGE.toNextUser] = radiiToNext[0] - 1;
      features[EDGE.toThirdUser] = radiiToNext[1] - 1;
      features[EDGE.tightGroupsSaved] = groupsSaved[0];
      features[EDGE.groupsSaved] = groupsSaved[1];
      features[EDGE.looseGroupsSaved] = groupsSaved[2];
      features[EDGE.leastPressure] = leastPressure;
      features[EDGE.mostPressure] = mostPressure - 1;
      features[EDGE.openShare] = 2 * openShare - 1;
      features[EDGE.beams] = Math.min(2, Math.log(beams / 4));
      features[EDGE.shortness] = 2 / Math.sqrt(1 + this.totalMbit / about.supplyMbit / beams);
      return { disc, ends, features, score };
    });
  }
}
