// Covering one disc at a time: each step joins the sparsest uncovered user, and others, to a disc.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import type {
  PlacementAction,
  PlacementObservation,
  PlacementView,
  Position,
} from "../../../env/beam-placement/types.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import type { NodeNetwork } from "../../networks/gnn/task.js";
import { PointIndex } from "../../solvers/point-index.js";
import type { Policy } from "../../types.js";
import { type Candidate, candidatesAbout } from "../solver/candidates.js";
import { isReachable } from "../solver/close-links.js";
import { sparsestFirst } from "../solver/density.js";
import { everyUser } from "../solver/discs.js";
import { Scene } from "../solver/scene.js";
import { coverAsPaper, type PlacementProblem, placementProblem, schemeOf } from "../solver/scheme.js";
import { SchemePolicy } from "../solver/scheme-policy.js";
import { shortening } from "../solver/shorten.js";
import { type DiscEdge, DiscEdges } from "./edges.js";
import { SeedCosts } from "./node-costs.js";
import type { Surroundings } from "./nodes.js";

export type Chooser = (edges: DiscEdge[], problem: PlacementProblem, about: Surroundings) => DiscEdge;

export const byScore: Chooser = (edges) => edges.reduce((a, b) => (b.score > a.score ? b : a));

/** Places the discs of one episode. It keeps only what follows from the users, never from earlier steps. */
class Placer {
  readonly scene: Scene;
  readonly problem: PlacementProblem;
  private readonly order: number[];
  private readonly index: PointIndex;
  private readonly edges: DiscEdges;
  private costs: SeedCosts | undefined;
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
    return this.scene.placing(this.discAbout(observation, choose, seed));
  }

  /** With costs, the uncovered user whose cost most outweighs its place in the order. */
  nextSeed(observation: PlacementObservation, costNetwork: NodeNetwork | undefined): number {
    const open = this.uncovered(observation);
    if (!costNetwork) return open[0];
    this.costs ??= new SeedCosts(this.problem, this.order, this.index);
    return this.costs.mostUrgent(open, observation, costNetwork);
  }

  /** The discs that placing one after another would add. Their users are counted among the uncovered, by index. */
  coverRest(start: PlacementObservation, choose: Chooser, costNetwork?: NodeNetwork): Position[] {
    const observation = structuredClone(start);
    const rows = new Map(
      this.uncovered(start)
        .sort((a, b) => a - b)
        .map((user, row) => [user, row]),
    );
    const discs: Position[] = [];
    while (observation.uncovered[0] > 0) {
      const disc = this.discAbout(observation, choose, this.nextSeed(observation, costNetwork));
      const at = observation.positions[0]++;
      observation.centreKm.set(this.scene.placing(disc).centreKm, 2 * at);
      observation.radiusKm[at] = disc.radiusKm;
      observation.slotsLeft[at] = disc.budget.slots;
      observation.uncovered[0] -= disc.users.length;
      for (const user of disc.users) observation.positionOf[user] = at;
      discs.push({ ...disc, users: disc.users.map((user) => rows.get(user) as number) });
    }
    return discs;
  }

  private discAbout(observation: PlacementObservation, choose: Chooser, seed: number): Candidate {
    const { problem, scene } = this;
    const about = this.surroundings(observation, seed);
    const discs = candidatesAbout(problem, seed, about.near, (position) => scene.link.of(position));
    return discs.length === 1
      ? discs[0]
      : choose(this.edges.of(observation, about, discs), problem, about).disc;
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

  act(observation: PlacementObservation, choose = byScore, costNetwork?: NodeNetwork): PlacementAction {
    if (observation.uncovered[0] === 0) return this.hopper.act(observation);
    const placer = this.placerOf(observation);
    return placer.place(observation, choose, placer.nextSeed(observation, costNetwork));
  }

  placerOf(observation: PlacementObservation): Placer {
    if (!this.placer?.scene.isOf(observation)) this.placer = new Placer(this.env, observation);
    return this.placer;
  }
}

/** Draws all the discs at the first step, shortens their period by annealing, and plays that plan out. */
export class ShortenedDiscs implements Policy<PlacementObservation, PlacementAction> {
  private readonly player: SchemePolicy;
  private readonly discs: DiscByDisc;
  private cover: () => Position[] = () => [];

  constructor(env: PlacementView, movesPerUser?: number) {
    this.discs = new DiscByDisc(env);
    this.player = new SchemePolicy(
      env,
      shortening(() => this.cover(), movesPerUser),
    );
  }

  reset(): void {
    this.player.reset();
  }

  act(observation: PlacementObservation, choose = byScore, costNetwork?: NodeNetwork): PlacementAction {
    this.cover = () => this.discs.placerOf(observation).coverRest(observation, choose, costNetwork);
    return this.player.act(observation);
  }
}
