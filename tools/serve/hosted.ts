// What a handle stands for: one environment or a vector of them.
import { innermost } from "../../agents/learner/innermost.js";
import { solvePower } from "../../agents/learner/power.js";
import type { BaseScenario } from "../../env/core/definition.js";
import { describeSpace } from "../../env/core/fields-of.js";
import { Random } from "../../env/core/random.js";
import type { Env, MakeOptions } from "../../env/core/types.js";
import { type AutoresetMode, stack, type VectorEnv } from "../../env/core/vector-env.js";
import { definitionOf, make } from "../../env/make.js";
import { makeVec } from "../../env/make-vec.js";
import { resolveScenario } from "../../env/scenario/resolve.js";
import { TimeLimit } from "../../env/wrappers/time-limit.js";
import { InputError } from "../../runtime/errors.js";
import { Advised, MEMORY_BYTES } from "./advised.js";
import { changesOf, columnsOf } from "./batches.js";
import { blankInfo } from "./blank-info.js";
import { packerOf } from "./framing.js";
import type { RequestOf } from "./requests.js";
import { describeSpaces, type Situation } from "./views.js";

/** A time limit above the scenario's own lengthens the scenario. */
function optionsOf({ env: id, scenario, set, reward, strict, maxSteps }: RequestOf<"make">): MakeOptions {
  const isLonger =
    maxSteps !== undefined &&
    maxSteps > (resolveScenario(definitionOf(id), scenario, set) as BaseScenario).steps;
  return { scenario, set: isLonger ? { ...set, steps: maxSteps } : set, reward, strict };
}

export class Hosted {
  readonly target: Env | VectorEnv;
  private readonly members: Advised[] = [];
  private readonly isVector: boolean;
  private readonly options: MakeOptions;
  private pack: ((observation: unknown) => Uint8Array) | undefined;
  private changes: ReturnType<typeof changesOf> | undefined;

  constructor(private readonly request: RequestOf<"make">) {
    const { env: id, count, maxSteps } = request;
    const limit = (env: Env): Env => (maxSteps === undefined ? env : new TimeLimit(env, maxSteps));
    const wrap = (env: Env): Env => {
      const member = Advised.of(env, request, limit, MEMORY_BYTES / (count ?? 1));
      this.members.push(member);
      return member;
    };
    const options = optionsOf(request);
    this.options = options;
    const autoreset = request.autoreset as AutoresetMode | undefined;
    if (count === undefined && autoreset)
      throw new InputError('"autoreset" needs a "count" of environments.');
    this.isVector = count !== undefined;
    this.target =
      count === undefined ? wrap(make(id, options)) : makeVec(id, { ...options, count, autoreset, wrap });
  }

  describe(): object {
    const { scenario, rewardName, notices } = this.members[0];
    return { scenario, reward: rewardName, notices, ...this.spaces() };
  }

  /** Of one environment, also in a vector. */
  spaces(): object {
    return describeSpaces(this.members[0].view);
  }

  /** Of the observation beneath the view. */
  ownSpace(): object {
    return describeSpace(innermost(this.members[0]).observationSpace);
  }

  facts(): unknown {
    return this.members[0].facts;
  }

  reset({ seed, mask, columns, blankInfo: wantsBlank }: RequestOf<"reset">): object {
    if (!this.isVector) {
      if (mask || columns || Array.isArray(seed))
        throw new InputError('A mask, columns or a list of seeds needs a "count" in make.');
      return wantsBlank
        ? this.resetWithBlank(seed ?? undefined)
        : this.target.reset({ seed: seed ?? undefined });
    }
    if (wantsBlank) throw new InputError('"blankInfo" is for a single environment.');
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

  async act({ agent, observation }: RequestOf<"act">): Promise<unknown> {
    const given = observation === undefined ? [] : this.oneEach(observation, "observation");
    const actions: unknown[] = [];
    for (const [at, member] of this.members.entries()) {
      // An environment that waits for its autoreset ignores its action, but the batch needs one.
      const waits = this.isVector && member.ended && observation === undefined;
      const situation = observation === undefined ? undefined : this.recall(given[at], member);
      actions.push(
        waits ? member.actionSpace.sample(new Random(0, "ignored")) : await member.act(agent, situation),
      );
    }
    return this.isVector ? stack(this.target.actionSpace, actions) : actions[0];
  }

  /** In the environment's own form, but for a flat action. */
  solvePower({ beamUser, channelMask }: RequestOf<"solvePower">): unknown {
    const users = this.oneEach(beamUser, "beamUser");
    const masks = channelMask === undefined ? [] : this.oneEach(channelMask, "channelMask");
    return this.ofEach((env, at) => {
      const action = solvePower(env, users[at] as never, masks[at] as never);
      const { flatAction, priorityAction, satelliteAgents } = this.request;
      return flatAction && !priorityAction && !satelliteAgents
        ? env.view.encode(action, { observation: undefined })
        : action;
    });
  }

  actionMasks(): unknown {
    return this.ofEach(({ view }) => {
      if (view.edges) return view.edges.actionMasks();
      throw new InputError("Only edge actions have masks. Make the environment with them.");
    });
  }

  /** One answer, or a list of them for a vector. */
  ofEach<Answer>(ask: (env: Advised, at: number) => Answer): Answer | Answer[] {
    const answers = this.members.map(ask);
    return this.isVector ? answers : answers[0];
  }

  private oneEach(given: unknown, field: string): unknown[] {
    if (!this.isVector) return [given];
    if (Array.isArray(given) && given.length === this.members.length) return given;
    throw new InputError(`${field} must have ${this.members.length} entries, one for each environment.`);
  }

  /** A batch drawn from a buffer may hold any member's observations in any place. */
  private recall(observation: unknown, likeliest: Advised): Situation {
    for (const member of new Set([likeliest, ...this.members])) {
      const situation = member.recall(observation);
      if (situation) return situation;
    }
    throw new InputError(
      "An agent needs more than a graph or a flat observation holds, and this is none of the latest that the " +
        "environment gave. Keep the environment's own observation, as own_observation() gives it, and pass that.",
    );
  }

  /** The probe's step may break a constraint, so a strict environment needs a lenient twin. */
  private resetWithBlank(seed: number | undefined): object {
    const [member] = this.members;
    const { info } = member.reset({ seed });
    const probed = this.options.strict ? make(this.request.env, { ...this.options, strict: false }) : member;
    const blank = blankInfo(probed, info.seed, member.view.edges !== undefined);
    return { ...member.reset(info), blankInfo: blank };
  }

  private packed(observation: unknown): Uint8Array {
    this.pack ??= packerOf(this.target.observationSpace);
    return this.pack(observation);
  }
}
