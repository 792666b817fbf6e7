// BeamFrequency as the paper's graph generation: a decision process with one masked, discrete action for each edge.
import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyOutcome,
  BeamFrequencyView,
} from "../../env/beam-frequency/types.js";
import { BaseEnv } from "../../env/core/base-env.js";
import { boxesOf, fieldOf } from "../../env/core/fields-of.js";
import { Box, Dict, Discrete, type NumericArray } from "../../env/core/spaces.js";
import type {
  ActionInput,
  Env,
  ResetOptions,
  ResetResult,
  Snapshot,
  StepInfo,
  StepResult,
} from "../../env/core/types.js";
import {
  type ObservationOf,
  splitWrapperState,
  Wrapper,
  withWrapperState,
} from "../../env/wrappers/wrapper.js";
import { ConstraintError, InputError } from "../../runtime/errors.js";
import { EdgeGraph, nextEdge } from "./edge-graph.js";
import { ownObservation, requireOwnActions } from "./innermost.js";
import { frequencyOf, powerSolverOf } from "./power.js";

/** What `EdgeAction` adds to the observation. */
export interface EdgeFields {
  /** [users, channels] 1 for the edges of this slot so far. */
  edges: Uint8Array;
  /** [users, channels] the summed `coupling()` into each user from the others who have that channel. */
  edgeCoupling: Float32Array;
  /** [actions] 1 where allowed. It replaces the mask of `GraphObservation`. */
  action_mask: Uint8Array;
}

/** A step that ends no slot has only `StepInfo`'s fields. */
export type EdgeInfo = Partial<BeamFrequencyOutcome> & { slotsEnded: 0 | 1 };

interface Progress {
  slot: number;
  taken: number[];
}

/** Its name among the constraints. */
export const MASKED_ACTION = "masked-action";

/**
 * With U users and K channels, action u·K + k adds the edge from user u to channel k, U·K + u gives user u all the
 * channels, and U·K + U ends the slot. The built-in solver then sets the power, and that step has the slot's reward;
 * the others have 0. A masked action counts as a violation, and ends the slot too.
 */
export class EdgeAction<Inner extends Env> extends Wrapper<
  Inner,
  ObservationOf<Inner> & EdgeFields,
  Int32Array,
  EdgeInfo
> {
  override readonly observationSpace: Dict<ObservationOf<Inner> & EdgeFields>;
  override readonly actionSpace: Discrete;
  private readonly base: Env & BeamFrequencyView;
  private readonly innerFields: string[];
  private readonly noCosts: Record<string, number>;
  private slot: { graph: EdgeGraph; shown: unknown; coupling: Float64Array; heard: Float32Array } | undefined;
  private steps = 0;
  private ended = false;

  constructor(inner: Inner) {
    super(inner);
    this.base = frequencyOf(inner, "EdgeAction");
    requireOwnActions(inner, "EdgeAction");
    if (!(inner.observationSpace instanceof Dict))
      throw new InputError("EdgeAction adds fields to the observation. Put it inside FlattenObservation.");
    const { users, channels } = this.base.facts;
    this.actionSpace = new Discrete(users * (channels + 1) + 1);
    const added = {
      edges: new Box("uint8", [users, channels], 0, 1),
      edgeCoupling: new Box("float32", [users, channels], 0, Infinity),
      action_mask: new Box("uint8", [this.actionSpace.n], 0, 1),
    };
    const kept = boxesOf(inner.observationSpace).filter(([name]) => !(name in added));
    this.innerFields = kept.map(([name]) => name);
    this.observationSpace = new Dict({ ...Object.fromEntries(kept), ...added } as never);
    this.noCosts = { ...(this.base instanceof BaseEnv && this.base.noCosts), [MASKED_ACTION]: 0 };
  }

  override reset(options?: ResetOptions): ResetResult<ObservationOf<Inner> & EdgeFields> {
    const { observation, info } = this.inner.reset(options);
    [this.steps, this.ended] = [0, false];
    this.open(observation);
    return { observation: this.observe(), info };
  }

  override step(
    action: number | Int32Array | ActionInput<Int32Array>,
  ): StepResult<ObservationOf<Inner> & EdgeFields, EdgeInfo> {
    const { graph } = this.requireSlot("step");
    if (this.ended) throw new InputError("The episode has ended. Call reset() before the next step().");
    const [index] = this.actionSpace.parse(action, "action");
    const isMasked = graph.mask[index] === 0;
    if (isMasked && this.base instanceof BaseEnv && this.base.strict)
      throw new ConstraintError(
        `The action breaks "${MASKED_ACTION}": it is ${index}, but ${graph.refusal(index)}.`,
      );
    if (isMasked || index === graph.end) return this.endSlot(graph, isMasked);
    this.add(index);
    this.steps++;
    const info = { violations: 0, costs: { ...this.noCosts }, slotsEnded: 0 as const };
    return { observation: this.observe(), reward: 0, terminated: false, truncated: false, info };
  }

  /** [actions] 1 where allowed now, as in the observation. */
  actionMasks(): Uint8Array {
    return this.requireSlot("actionMasks").graph.mask.slice();
  }

  /** The mask with which the slot of one of the environment's own observations starts. */
  firstMask(observation: BeamFrequencyObservation): Uint8Array {
    return new EdgeGraph(this.base, observation).mask;
  }

  /** The next action towards one of the environment's own, such as a heuristic's for this slot. */
  encode(action: BeamFrequencyAction | ActionInput<BeamFrequencyAction>, mask = this.actionMasks()): number {
    const target = this.base.actionSpace.parse(action, "action") as BeamFrequencyAction;
    return nextEdge(this.base.facts, mask, target);
  }

  /** Its `step` counts this wrapper's steps, as a `TimeLimit` around it expects. */
  override snapshot(): Snapshot {
    const inner = this.inner.snapshot();
    const progress: Progress = { slot: inner.step, taken: [...this.requireSlot("snapshot").graph.taken] };
    return { ...withWrapperState(inner, "EdgeAction", progress), step: this.steps };
  }

  override restore(snapshot: Snapshot): ObservationOf<Inner> & EdgeFields {
    const { own, inner } = splitWrapperState<Progress>(snapshot, "EdgeAction");
    const before = this.slot && this.snapshot();
    const { graph } = this.open(this.inner.restore({ ...inner, step: own.slot }));
    [this.steps, this.ended] = [snapshot.step, snapshot.ended];
    for (const action of Array.isArray(own.taken) ? own.taken : [graph.end]) {
      if (action !== graph.end && graph.mask[action] === 1) this.add(action);
      else {
        if (before) this.restore(before);
        throw new InputError("The snapshot is damaged: it has an edge that is not allowed.");
      }
    }
    return this.observe();
  }

  private endSlot(
    graph: EdgeGraph,
    isMasked: boolean,
  ): StepResult<ObservationOf<Inner> & EdgeFields, EdgeInfo> {
    const result = this.inner.step(
      powerSolverOf(this.base).solve(graph.observation, graph.beamUser, graph.channelMask()),
    );
    const info: StepInfo & EdgeInfo = { ...result.info, slotsEnded: 1 };
    info.costs = { ...info.costs, [MASKED_ACTION]: Number(isMasked) };
    if (isMasked) {
      info.violations++;
      info.violated = { ...info.violated, [MASKED_ACTION]: 1 };
    }
    this.steps++;
    this.ended = result.terminated || result.truncated;
    this.open(result.observation);
    return { ...result, observation: this.observe(), info };
  }

  private open(shown: unknown): { graph: EdgeGraph } {
    const graph = new EdgeGraph(this.base, ownObservation(this) as BeamFrequencyObservation);
    this.slot = { graph, shown, coupling: this.coupling(), heard: new Float32Array(graph.edges.length) };
    return this.slot;
  }

  private add(action: number): void {
    const { graph, coupling, heard } = this.requireSlot("step");
    const { users, channels } = this.base.facts;
    const aim = graph.userOf(action);
    const before = graph.edges.slice(aim * channels, (aim + 1) * channels);
    graph.add(action);
    for (let channel = 0; channel < channels; channel++) {
      if (before[channel] === graph.edges[aim * channels + channel]) continue;
      for (let victim = 0; victim < users; victim++)
        heard[victim * channels + channel] += coupling[victim * users + aim];
    }
  }

  private observe(): ObservationOf<Inner> & EdgeFields {
    const { graph, shown, heard } = this.requireSlot("step");
    const observation = this.observationSpace.zeros();
    for (const name of this.innerFields)
      (fieldOf(observation, name) as NumericArray).set(fieldOf(shown, name));
    observation.edges.set(graph.edges);
    observation.edgeCoupling.set(heard);
    observation.action_mask.set(graph.mask);
    return observation;
  }

  private requireSlot(method: string): NonNullable<EdgeAction<Inner>["slot"]> {
    if (!this.slot) throw new InputError(`Call reset() before ${method}().`);
    return this.slot;
  }
}
