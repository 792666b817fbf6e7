// The learners' view of any environment, as wrappers. They stack in any order.

import { NONE } from "../../env/core/none.js";
import { isRecord } from "../../env/core/plain-data.js";
import { Box, Dict } from "../../env/core/spaces.js";
import type {
  ActionInput,
  Env,
  ResetOptions,
  ResetResult,
  Snapshot,
  StepResult,
} from "../../env/core/types.js";
import {
  type ActionOf,
  type InfoOf,
  type ObservationOf,
  splitWrapperState,
  Wrapper,
  withWrapperState,
} from "../../env/wrappers/wrapper.js";
import { alternatives, InputError } from "../../runtime/errors.js";
import { ENV_AGENTS } from "../builtin.js";
import { clip } from "../networks/gnn/features.js";
import { EdgeAction } from "./edge-action.js";
import { innermost, ownObservation, requireOwnActions } from "./innermost.js";
import type { Coverage, LearnerView, PaddedGraph, SearchDecoder } from "./view.js";

/** Features are of order 1, and the rare one beyond this is clipped. */
const FEATURE_LIMIT = 10;

/** One for each environment, as views keep tables that are costly to fill. */
const views = new WeakMap<Env, LearnerView>();

function viewOf(env: Env): LearnerView {
  const base = innermost(env);
  const view = views.get(base) ?? ENV_AGENTS[base.id]?.learnerView?.(base);
  if (!view) {
    throw new InputError(`${base.id} has no priorities and no graph. Give it a graph with registerGraph().`);
  }
  views.set(base, view);
  return view;
}

function clipped(space: Box<"float32">, action: unknown): Float32Array {
  const priorities = space.parse(action, "action").slice();
  for (let at = 0; at < priorities.length; at++) priorities[at] = clip(priorities[at], -1, 1);
  return priorities;
}

const DECODERS = ["quick", "search"] as const;

export interface PriorityOptions {
  /** "quick", the default, leaves most to the priorities. With "search" they scale the weights of `decoder-only`. */
  decoder?: "quick" | "search";
}

/**
 * Takes one priority in [-1, 1] for each user or cell, from which a decoder makes a feasible action.
 * All zeros is a sensible policy. Numbers beyond the range are clipped.
 */
export class PriorityAction<Inner extends Env> extends Wrapper<Inner, ObservationOf<Inner>, Float32Array> {
  override readonly actionSpace: Box<"float32">;
  private readonly view: LearnerView;
  private readonly decoder: SearchDecoder;
  /** The episode's first priorities, for a decoder that plans once. */
  private opening: Float32Array | undefined;

  constructor(inner: Inner, options: PriorityOptions = {}) {
    super(inner);
    requireOwnActions(inner, "PriorityAction");
    if (!isRecord(options as unknown) || Object.keys(options).some((name) => name !== "decoder"))
      throw new InputError('PriorityAction takes one option, as in { decoder: "search" }.');
    const { decoder = "quick" } = options;
    if (!DECODERS.includes(decoder))
      throw new InputError(`Unknown decoder "${decoder}". ${alternatives(`${decoder}`, DECODERS)}`);
    this.view = viewOf(inner);
    this.decoder = (decoder === "search" && this.view.createSearch?.()) || this.view;
    this.actionSpace = new Box("float32", [this.view.nodes], -1, 1);
  }

  override reset(options?: ResetOptions): ResetResult<ObservationOf<Inner>> {
    const result = super.reset(options);
    this.opening = undefined;
    return result;
  }

  override step(
    action: Float32Array | ActionInput<Float32Array>,
  ): StepResult<ObservationOf<Inner>, InfoOf<Inner>> {
    const result = this.inner.step(this.decode(action)) as StepResult<ObservationOf<Inner>, InfoOf<Inner>>;
    if (this.decoder.plansOnce) this.opening ??= clipped(this.actionSpace, action);
    return result;
  }

  /** The environment's own action for these priorities, in its present state. */
  decode(action: Float32Array | ActionInput<Float32Array>): ActionOf<Inner> {
    const priorities = clipped(this.actionSpace, action);
    return this.decoder.decode(ownObservation(this), this.opening ?? priorities) as ActionOf<Inner>;
  }

  /**
   * Priorities that lean towards one of the environment's own actions, such as a heuristic's to imitate. They say
   * whom it serves, not how. `observation` is the environment's own; by default, the present one.
   */
  encode(
    action: ActionOf<Inner> | ActionInput<ActionOf<Inner>>,
    observation: unknown = ownObservation(this),
  ): Float32Array {
    if (!this.view.encode) throw new InputError(`An action of ${this.id} cannot be given as priorities.`);
    const neutral = (): unknown => this.decoder.decode(observation, this.actionSpace.zeros());
    return this.view.encode(this.inner.actionSpace.parse(action, "action"), neutral);
  }

  override snapshot(): Snapshot {
    if (!this.decoder.plansOnce) return super.snapshot();
    return withWrapperState(super.snapshot(), "PriorityAction", {
      opening: this.opening ? [...this.opening] : null,
    });
  }

  override restore(snapshot: Snapshot): ObservationOf<Inner> {
    if (!this.decoder.plansOnce) return super.restore(snapshot);
    const { own, inner } = splitWrapperState<{ opening: number[] | null }>(snapshot, "PriorityAction");
    const opening = own.opening ? this.actionSpace.parse(own.opening, "snapshot's priorities") : undefined;
    const observation = super.restore(inner);
    this.opening = opening;
    return observation;
  }
}

function clipFeatures(features: Float32Array): void {
  for (let at = 0; at < features.length; at++) {
    if (Math.abs(features[at]) <= FEATURE_LIMIT) continue;
    features[at] = Math.sign(features[at]) * FEATURE_LIMIT || 0;
  }
}

/** Shows the GNN's own graph of the users or cells, padded to fixed shapes. */
export class GraphObservation<Inner extends Env> extends Wrapper<Inner, PaddedGraph> {
  override readonly observationSpace: Dict<PaddedGraph>;
  /** Of the last axes of `nodes` and `links`. */
  readonly featureNames: { nodes: string[]; links: string[] };
  private readonly view: LearnerView;
  private readonly innerShowsOwn: boolean;

  constructor(inner: Inner) {
    super(inner);
    if (inner instanceof EdgeAction)
      throw new InputError(
        "The graph would hide the edges so far. Write new EdgeAction(new GraphObservation(env)).",
      );
    this.view = viewOf(inner);
    this.innerShowsOwn = inner.observationSpace === innermost(inner).observationSpace;
    const { nodes, shape } = this.view;
    this.featureNames = { nodes: [...(shape.names?.nodes ?? [])], links: [...(shape.names?.links ?? [])] };
    this.observationSpace = new Dict<PaddedGraph>({
      nodes: new Box("float32", [nodes, shape.nodeFeatures], -FEATURE_LIMIT, FEATURE_LIMIT),
      neighbours: new Box("int32", [nodes, shape.neighbours], NONE, nodes - 1),
      links: new Box("float32", [nodes, shape.neighbours, shape.linkFeatures], -FEATURE_LIMIT, FEATURE_LIMIT),
      action_mask: new Box("uint8", [nodes], 0, 1),
    });
  }

  override reset(options?: ResetOptions): ResetResult<PaddedGraph> {
    const { observation, info } = super.reset(options);
    return { observation: this.describe(observation), info };
  }

  override step(
    action: ActionOf<Inner> | ActionInput<ActionOf<Inner>>,
  ): StepResult<PaddedGraph, InfoOf<Inner>> {
    const result = super.step(action);
    return { ...result, observation: this.describe(result.observation) };
  }

  override restore(snapshot: Snapshot): PaddedGraph {
    return this.describe(super.restore(snapshot));
  }

  private describe(observation: unknown): PaddedGraph {
    const graph = this.observationSpace.zeros();
    graph.neighbours.fill(NONE);
    this.view.describe(this.innerShowsOwn ? observation : ownObservation(this), graph);
    clipFeatures(graph.nodes);
    clipFeatures(graph.links);
    return graph;
  }
}

type CoveredGraph = PaddedGraph & Coverage;

/**
 * All satellites' agents as one: the action is each satellite's priority for each node, and the observation
 * is the graph with who covers whom. A client cuts that into the agents' local views. A `PriorityAction` beneath
 * the graph is given each node's highest bid, and its decoder alone picks the satellites.
 */
export class SatelliteAgents extends Wrapper<GraphObservation<Env>, CoveredGraph, Float32Array> {
  override readonly observationSpace: Dict<CoveredGraph>;
  override readonly actionSpace: Box<"float32">;
  private readonly view: LearnerView;
  private readonly coverageSpace: Dict<Coverage>;

  constructor(inner: GraphObservation<Env>) {
    super(inner);
    if (!(inner.inner instanceof PriorityAction)) requireOwnActions(inner, "SatelliteAgents");
    this.view = viewOf(inner);
    const { satellites, nodes } = this.view;
    this.coverageSpace = new Dict<Coverage>({
      linkQuality: new Box("float32", [satellites, nodes], 0, 1),
      servingSatellite: new Box("int32", [nodes], NONE, satellites - 1),
    });
    this.observationSpace = new Dict<CoveredGraph>({
      ...inner.observationSpace.fields,
      ...this.coverageSpace.fields,
    });
    this.actionSpace = new Box("float32", [satellites, nodes], -1, 1);
  }

  override reset(options?: ResetOptions): ResetResult<CoveredGraph> {
    const { observation, info } = this.inner.reset(options);
    return { observation: this.withCoverage(observation), info };
  }

  override step(action: Float32Array | ActionInput<Float32Array>): StepResult<CoveredGraph, InfoOf<Env>> {
    const { nodes } = this.view;
    const bids = clipped(this.actionSpace, action);
    const observation = ownObservation(this);
    const { linkQuality } = this.cover(observation);
    const highest = new Float32Array(nodes).fill(-Infinity);
    for (let at = 0; at < bids.length; at++) {
      if (linkQuality[at] > 0) highest[at % nodes] = Math.max(highest[at % nodes], bids[at]);
      else bids[at] = 0;
    }
    const priorities = highest.map((bid) => (bid === -Infinity ? 0 : bid));
    const result = this.inner.step(
      this.inner.inner instanceof PriorityAction
        ? priorities
        : this.view.decode(observation, priorities, bids),
    );
    return { ...result, observation: this.withCoverage(result.observation) };
  }

  override restore(snapshot: Snapshot): CoveredGraph {
    return this.withCoverage(this.inner.restore(snapshot));
  }

  private cover(observation: unknown): Coverage {
    const coverage = this.coverageSpace.zeros();
    coverage.servingSatellite.fill(NONE);
    this.view.cover(observation, coverage);
    return coverage;
  }

  private withCoverage(graph: PaddedGraph): CoveredGraph {
    return { ...graph, ...this.cover(ownObservation(this)) };
  }
}
