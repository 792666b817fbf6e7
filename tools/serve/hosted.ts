// What a handle stands for: one environment or a vector of them, with the agents that were asked to act.
import { makeAgent } from "../../agents/registry.js";
import type { Agent } from "../../agents/types.js";
import { describeSpace } from "../../env/core/fields-of.js";
import { Random } from "../../env/core/random.js";
import type { Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../../env/core/types.js";
import { type AutoresetMode, stack, type VectorEnv } from "../../env/core/vector-env.js";
import { make } from "../../env/make.js";
import { makeVec } from "../../env/make-vec.js";
import { FlattenAction } from "../../env/wrappers/flatten-action.js";
import { FlattenObservation } from "../../env/wrappers/flatten-observation.js";
import { type InfoOf, Wrapper } from "../../env/wrappers/wrapper.js";
import { InputError } from "../../runtime/errors.js";
import { packerOf } from "./framing.js";
import type { RequestOf } from "./requests.js";

/** Follows an environment beneath its wrappers, so that an agent sees the observation that it knows. */
class Advised extends Wrapper<Env> {
  ended = false;
  private latest: unknown;
  private seed: number | undefined;
  private readonly agents = new Map<string, Agent>();
  /** The agents that have been reset for this episode. */
  private readonly started = new Set<string>();

  override reset(options?: ResetOptions): ResetResult<unknown> {
    const result = super.reset(options);
    this.begin(result.observation, result.info.seed, false);
    return result;
  }

  override step(action: unknown): StepResult<unknown, InfoOf<Env>> {
    const result = super.step(action);
    this.latest = result.observation;
    this.ended = result.terminated || result.truncated;
    return result;
  }

  override restore(snapshot: Snapshot): unknown {
    this.begin(super.restore(snapshot), snapshot.seed, snapshot.ended);
    return this.latest;
  }

  async act(name: string): Promise<unknown> {
    if (this.seed === undefined || this.ended)
      throw new InputError("No episode is running. Call reset() first.");
    const agent = this.agents.get(name) ?? (await makeAgent(name, this.inner));
    this.agents.set(name, agent);
    if (!this.started.has(name)) agent.reset?.(this.seed);
    this.started.add(name);
    return this.actionSpace.parse(agent.act(this.latest), "action");
  }

  private begin(observation: unknown, seed: number, ended: boolean): void {
    this.latest = observation;
    this.seed = seed;
    this.ended = ended;
    this.started.clear();
  }
}

interface Member {
  advised: Advised;
  flatAction?: FlattenAction<Env>;
  outer: Env;
}

export class Hosted {
  readonly target: Env | VectorEnv;
  private readonly members: Member[] = [];
  private readonly isVector: boolean;
  private pack: ((observation: unknown) => Uint8Array) | undefined;

  constructor(request: RequestOf<"make">) {
    const { env: id, scenario, set, reward, strict, count } = request;
    const wrap = (env: Env): Env => {
      const advised = new Advised(env);
      const flatAction = request.flatAction ? new FlattenAction<Env>(advised) : undefined;
      const inner: Env = flatAction ?? advised;
      const outer = request.flatObservation ? new FlattenObservation(inner) : inner;
      this.members.push({ advised, flatAction, outer });
      return outer;
    };
    const options = { scenario, set, reward, strict };
    const autoreset = request.autoreset as AutoresetMode | undefined;
    if (count === undefined && autoreset)
      throw new InputError('"autoreset" needs a "count" of environments.');
    this.isVector = count !== undefined;
    this.target =
      count === undefined ? wrap(make(id, options)) : makeVec(id, { ...options, count, autoreset, wrap });
  }

  describe(): object {
    const { scenario, rewardName, notices } = this.members[0].outer;
    return { scenario, reward: rewardName, notices, ...this.spaces() };
  }

  /** Of one environment, also in a vector. */
  spaces(): object {
    const { observationSpace, actionSpace } = this.members[0].outer;
    return { observationSpace: describeSpace(observationSpace), actionSpace: describeSpace(actionSpace) };
  }

  reset({ seed, mask }: RequestOf<"reset">): object {
    if (this.isVector) return (this.target as VectorEnv).reset({ seed: seed ?? undefined, mask });
    if (mask || Array.isArray(seed))
      throw new InputError('A mask or a list of seeds needs a "count" in make.');
    return this.target.reset({ seed: seed ?? undefined });
  }

  step({ action, packed }: RequestOf<"step">): object {
    const result = this.target.step(action);
    if (!packed) return result;
    this.pack ??= packerOf(this.target.observationSpace);
    return { ...result, observation: this.pack(result.observation) };
  }

  async act(agent: string): Promise<unknown> {
    const actions: unknown[] = [];
    for (const { advised, flatAction } of this.members) {
      // An environment that waits for its autoreset ignores its action, but the batch needs one.
      const waits = this.isVector && advised.ended;
      const action = waits ? advised.actionSpace.sample(new Random(0, "ignored")) : await advised.act(agent);
      actions.push(flatAction ? flatAction.encode(action) : action);
    }
    return this.isVector ? stack(this.target.actionSpace, actions) : actions[0];
  }

  /** One answer, or a list of them for a vector. */
  ofEach<Answer>(ask: (env: Env) => Answer): Answer | Answer[] {
    const answers = this.members.map(({ outer }) => ask(outer));
    return this.isVector ? answers : answers[0];
  }
}
