// What a handle stands for: one environment or a vector of them, with the agents that were asked to act.
import { makeAgent } from "../../agents/registry.js";
import type { Agent } from "../../agents/types.js";
import { Random } from "../../env/core/random.js";
import type { Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../../env/core/types.js";
import { type AutoresetMode, stack, type VectorEnv } from "../../env/core/vector-env.js";
import { make } from "../../env/make.js";
import { makeVec } from "../../env/make-vec.js";
import { type InfoOf, Wrapper } from "../../env/wrappers/wrapper.js";
import { InputError } from "../../runtime/errors.js";
import { changesOf, columnsOf } from "./batches.js";
import { packerOf } from "./framing.js";
import type { RequestOf } from "./requests.js";
import { applyView, describeSpaces, type View } from "./views.js";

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

interface Member extends View {
  advised: Advised;
}

export class Hosted {
  readonly target: Env | VectorEnv;
  private readonly members: Member[] = [];
  private readonly isVector: boolean;
  private pack: ((observation: unknown) => Uint8Array) | undefined;
  private changes: ReturnType<typeof changesOf> | undefined;

  constructor(request: RequestOf<"make">) {
    const { env: id, scenario, set, reward, strict, count } = request;
    const wrap = (env: Env): Env => {
      const advised = new Advised(env);
      const view = applyView(advised, request);
      this.members.push({ advised, ...view });
      return view.outer;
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
    return describeSpaces(this.members[0]);
  }

  facts(): unknown {
    return this.members[0].outer.facts;
  }

  reset({ seed, mask, columns }: RequestOf<"reset">): object {
    if (!this.isVector) {
      if (mask || columns || Array.isArray(seed))
        throw new InputError('A mask, columns or a list of seeds needs a "count" in make.');
      return this.target.reset({ seed: seed ?? undefined });
    }
    const { observation, info } = (this.target as VectorEnv).reset({ seed: seed ?? undefined, mask });
    return { observation, info: columns ? columnsOf(info) : info };
  }

  step({ action, packed, columns, changesSince }: RequestOf<"step">): object {
    if (!this.isVector) {
      if (columns || changesSince !== undefined)
        throw new InputError('"columns" and "changesSince" need a "count" in make.');
      const result = this.target.step(action);
      return packed ? { ...result, observation: this.packed(result.observation) } : result;
    }
    const vector = this.target as VectorEnv;
    const { observation: each, info, ...rest } = vector.stepEach(action);
    const result = { ...rest, info: columns ? columnsOf(info) : info };
    if (changesSince !== undefined) {
      this.changes ??= changesOf(vector.singleObservationSpace, vector.count);
      return { ...this.changes(each, changesSince), ...result };
    }
    const observation = stack(vector.observationSpace, each);
    return { observation: packed ? this.packed(observation) : observation, ...result };
  }

  async act(agent: string): Promise<unknown> {
    const actions: unknown[] = [];
    for (const { advised, encode } of this.members) {
      // An environment that waits for its autoreset ignores its action, but the batch needs one.
      const waits = this.isVector && advised.ended;
      const action = waits ? advised.actionSpace.sample(new Random(0, "ignored")) : await advised.act(agent);
      actions.push(encode(action));
    }
    return this.isVector ? stack(this.target.actionSpace, actions) : actions[0];
  }

  /** One answer, or a list of them for a vector. */
  ofEach<Answer>(ask: (env: Env) => Answer): Answer | Answer[] {
    const answers = this.members.map(({ outer }) => ask(outer));
    return this.isVector ? answers : answers[0];
  }

  private packed(observation: unknown): Uint8Array {
    this.pack ??= packerOf(this.target.observationSpace);
    return this.pack(observation);
  }
}
