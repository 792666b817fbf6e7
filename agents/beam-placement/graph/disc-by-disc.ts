// Covering one disc at a time: each step joins the sparsest uncovered user, and others, to a disc.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type {
  PlacementAction,
  PlacementObservation,
  PlacementView,
} from "../../../env/beam-placement/types.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import { PointIndex } from "../../solvers/point-index.js";
import type { Policy } from "../../types.js";
import { candidatesAbout } from "../model/candidates.js";
import { isReachable } from "../model/close-links.js";
import { sparsestFirst } from "../model/density.js";
import { everyUser } from "../model/discs.js";
import { Scene } from "../model/scene.js";
import { coverAsPaper, type PlacementProblem, placementProblem, schemeOf } from "../model/scheme.js";
import { SchemePolicy } from "../model/scheme-policy.js";
import { type DiscEdge, DiscEdges } from "./edges.js";
import type { Surroundings } from "./nodes.js";

export type Chooser = (edges: DiscEdge[], problem: PlacementProblem, about: Surroundings) => DiscEdge;

const byScore: Chooser = (edges) => edges.reduce((a, b) => (b.score > a.score ? b : a));

/** Places the discs of one episode. It keeps only what follows from the users, never from earlier steps. */
class Placer {
  readonly scene: Scene;
  readonly problem: PlacementProblem;
  private readonly order: number[];
  private readonly index: PointIndex;
  private readonly edges: DiscEdges;
  /** [users] */
  private readonly isReachable: boolean[];

  constructor(env: PlacementView, observation: PlacementObservation) {
    this.scene = new Scene(env, observation);
    const { up, link } = this.scene;
    this.problem = placementProblem(env.scenario, up, (position) => link.of(position));
    this.order = sparsestFirst(up);
    this.index = new PointIndex(up);
    this.isReachable = everyUser(up).map((user) => isReachable(this.problem, user));
    this.edges = new DiscEdges(this.problem, this.scene, observation.demandMbit);
  }

  /** The sparsest first. */
  uncovered({ positionOf }: PlacementObservation): number[] {
    return this.order.filter((user) => positionOf[user] < 0);
  }

  surroundings({ positionOf, demandMbit }: PlacementObservation, seed: number): Surroundings {
    const { problem, scene } = this;
    const centre = vectorAt(scene.up, seed);
    const near = this.index
      .within(centre, chordOf(2 * problem.maxRadiusKm))
      .filter((user) => user !== seed && positionOf[user] < 0)
      .filter((user) => this.isReachable[user] === this.isReachable[seed])
      .sort((a, b) => squaredChord(centre, scene.up, a) - squaredChord(centre, scene.up, b));
    const { supplyMbit } = scene.link.of({ centre, radiusKm: problem.minRadiusKm, users: [seed] });
    return { seed, near, demandMbit, supplyMbit };
  }

  place(
    observation: PlacementObservation,
    choose: Chooser,
    seed = this.uncovered(observation)[0],
  ): PlacementAction {
    const { problem, scene } = this;
    const about = this.surroundings(observation, seed);
    const discs = candidatesAbout(problem, seed, about.near, (position) => scene.link.of(position));
    if (discs.length === 1) return scene.placing(discs[0]);
    return scene.placing(choose(this.edges.of(observation, about, discs), problem, about).disc);
  }
}

/** The action depends on the observation and the chooser alone. */
export class DiscByDisc implements Policy<PlacementObservation, PlacementAction> {
  /** Its priorities follow from the slots left, so its stored pattern is what any step would plan anew. */
  private readonly hopper: SchemePolicy;
  private placer: Placer | undefined;

  constructor(private readonly env: PlacementView) {
    this.hopper = new SchemePolicy(env, schemeOf(coverAsPaper));
  }

  act(observation: PlacementObservation, choose = byScore): PlacementAction {
    if (observation.uncovered[0] === 0) return this.hopper.act(observation);
    return this.placerOf(observation).place(observation, choose);
  }

  placerOf(observation: PlacementObservation): Placer {
    if (!this.placer?.scene.isOf(observation)) this.placer = new Placer(this.env, observation);
    return this.placer;
  }
}
