// An environment in a view, with the built-in agents that may be asked what they would do there.
import { ownObservation } from "../../agents/learner/innermost.js";
import { agentsOf, makeAgent } from "../../agents/registry.js";
import type { Agent } from "../../agents/types.js";
import { boxesOf, fieldOf, mapFields } from "../../env/core/fields-of.js";
import { firstDifference, isRecord, isSame } from "../../env/core/plain-data.js";
import { ARRAY_TYPES, Box, Dict, type Space } from "../../env/core/spaces.js";
import type { Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../../env/core/types.js";
import { type InfoOf, Wrapper } from "../../env/wrappers/wrapper.js";
import { InputError } from "../../runtime/errors.js";
import type { ViewFlags } from "./requests.js";
import { applyView, type Situation, type View } from "./views.js";

/** Of the observations that one handle keeps, to know what a graph or a flat array was made from. */
export const MEMORY_BYTES = 64 * 2 ** 20;

function bytesOf(space: Space): number {
  return boxesOf(space).reduce(
    (sum, [, { dtype, size }]) => sum + size * ARRAY_TYPES[dtype].BYTES_PER_ELEMENT,
    0,
  );
}

/** Notes the environment's own observation, beneath the view. */
class Followed extends Wrapper<Env> {
  latest: unknown;

  override reset(options?: ResetOptions): ResetResult<unknown> {
    const result = super.reset(options);
    this.latest = result.observation;
    return result;
  }

  override step(action: unknown): StepResult<unknown, InfoOf<Env>> {
    const result = super.step(action);
    this.latest = result.observation;
    return result;
  }

  override restore(snapshot: Snapshot): unknown {
    this.latest = super.restore(snapshot);
    return this.latest;
  }
}

export class Advised extends Wrapper<Env> {
  ended = false;
  private seed: number | undefined;
  /** Those that follow the episode, and those that are asked about other observations. */
  private readonly agents = { following: new Map<string, Agent>(), asked: new Map<string, Agent>() };
  /** The following agents that have been reset for this episode. */
  private readonly started = new Set<string>();
  /** A ring of the latest observations, where the view hides the environment's own. */
  private readonly memory: (Situation & { shown: unknown })[] = [];
  private remembered = 0;
  private readonly capacity: number;
  /** All the edges of a slot lead to one action, which is worked out once. */
  private target: { name: string; observation: unknown; action: unknown } | undefined;

  static of(
    env: Env,
    flags: ViewFlags,
    limit = (outer: Env): Env => outer,
    memoryBytes = MEMORY_BYTES,
  ): Advised {
    const own = new Followed(env);
    const view = applyView(own, flags);
    return new Advised(limit(view.outer), own, view, memoryBytes);
  }

  private constructor(
    outer: Env,
    private readonly own: Followed,
    readonly view: View,
    memoryBytes: number,
  ) {
    super(outer);
    const bytes = bytesOf(own.observationSpace) + bytesOf(outer.observationSpace);
    this.capacity = view.hidesObservation ? Math.max(2, Math.floor(memoryBytes / bytes)) : 0;
  }

  override reset(options?: ResetOptions): ResetResult<unknown> {
    const result = super.reset(options);
    this.begin(result.observation, result.info.seed, false);
    return result;
  }

  override step(action: unknown): StepResult<unknown, InfoOf<Env>> {
    const result = super.step(action);
    this.remember(result.observation);
    this.ended = result.terminated || result.truncated;
    return result;
  }

  override restore(snapshot: Snapshot): unknown {
    const observation = super.restore(snapshot);
    this.begin(observation, snapshot.seed, snapshot.ended);
    return observation;
  }

  /** What an agent would do now, or in a `situation`, in the view's form. */
  async act(name: string, situation?: Situation): Promise<unknown> {
    if (!situation && (this.seed === undefined || this.ended))
      throw new InputError("No episode is running. Call reset() first.");
    const { observation, mask } = situation ?? { observation: this.own.latest };
    const { target, view } = this;
    const isKnown =
      view.edges &&
      target?.name === name &&
      firstDifference(target.observation, observation, "") === undefined;
    const action = isKnown ? target.action : await this.decide(name, observation, situation !== undefined);
    if (view.edges) this.target = { name, observation, action };
    return view.encode(action, { observation, mask });
  }

  /** For an observation of the environment's own form, or one that this view gave lately. */
  recall(given: unknown): Situation | undefined {
    const { own, memory, view } = this;
    const space = own.observationSpace;
    const hasOwnFields =
      space instanceof Dict && isRecord(given) && boxesOf(space).every(([name]) => name in given);
    if (hasOwnFields || !view.hidesObservation) {
      const observation = space.parse(
        hasOwnFields ? mapFields(space, (name) => fieldOf(given, name)) : given,
        "observation",
      );
      return { observation, mask: view.edges && this.maskOf(given, observation) };
    }
    const shown = this.observationSpace.parse(given, "observation");
    const names = boxesOf(this.observationSpace).map(([name]) => name);
    for (let age = 1; age <= memory.length; age++) {
      const entry = memory[(this.remembered - age) % this.capacity];
      if (names.every((name) => isSame(fieldOf(shown, name), fieldOf(entry.shown, name)))) return entry;
    }
    return undefined;
  }

  ownObservation(): unknown {
    return ownObservation(this);
  }

  /** Without the edges' own fields, an observation stands for the start of its slot. */
  private maskOf(given: unknown, observation: unknown): Uint8Array | undefined {
    const { edges } = this.view;
    const mask = fieldOf(given, "action_mask");
    if (!edges || mask === undefined) return edges?.firstMask(observation as never);
    return new Box("uint8", [edges.actionSpace.n], 0, 1).parse(mask, "observation.action_mask");
  }

  private async decide(name: string, observation: unknown, isAside: boolean): Promise<unknown> {
    const agents = this.agents[isAside ? "asked" : "following"];
    const isNew = !agents.has(name);
    const agent = agents.get(name) ?? (await makeAgent(name, this.own.inner));
    agents.set(name, agent);
    // A plan made for one observation must not carry over to an unrelated one, but `random` must not repeat itself.
    if (isAside ? isNew || name !== "random" : !this.started.has(name)) await agent.reset?.(this.seed ?? 0);
    if (!isAside) this.started.add(name);
    // The observation is kept for other agents, and a user's may edit it.
    const given = Object.hasOwn(agentsOf(this.id), name) ? observation : structuredClone(observation);
    return this.own.actionSpace.parse(await agent.act(given), "action");
  }

  private begin(shown: unknown, seed: number, ended: boolean): void {
    this.remember(shown);
    this.seed = seed;
    this.ended = ended;
    this.target = undefined;
    this.started.clear();
  }

  private remember(shown: unknown): void {
    if (this.capacity === 0) return;
    const mask = this.view.edges?.actionMasks();
    this.memory[this.remembered++ % this.capacity] = { shown, observation: this.own.latest, mask };
  }
}
