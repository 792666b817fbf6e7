import { alternatives, InputError } from "../../runtime/errors.js";
import { boxesOf, fieldOf, mapBoxes, mapFields } from "./fields-of.js";
import { isRecord } from "./plain-data.js";
import { Box, type Dict, type Space } from "./spaces.js";
import type { ActionInput, Env, Metrics, Snapshot, StepInfo } from "./types.js";

const AUTORESET_MODES = ["next-step", "same-step", "disabled"] as const;

/** When an environment whose episode has ended is reset. The modes are Gymnasium's. */
export type AutoresetMode = (typeof AUTORESET_MODES)[number];

export interface VectorResetOptions {
  /** One seed for each environment, or the first of consecutive ones. */
  seed?: number | readonly (number | null | undefined)[];
  /** Resets only the environments marked here. */
  mask?: ArrayLike<boolean | number>;
}

/** One environment's `info`: its step's, or `seed` where it was reset. */
export type VectorInfo<Observation, Info> = Partial<Info> & {
  seed?: number;
  /** Under "same-step", the last observation and `info` of the episode that has just ended. */
  finalObservation?: Observation;
  finalInfo?: Info;
};

export interface VectorStepResult<Observation, Info> {
  /** Every array has the environments as its first axis. */
  observation: Observation;
  /** [count] */
  reward: Float64Array;
  /** [count], 0 or 1 */
  terminated: Uint8Array;
  /** [count], 0 or 1 */
  truncated: Uint8Array;
  /** [count] */
  info: VectorInfo<Observation, Info>[];
}

export interface VectorSnapshot {
  format: "leo-beam-gym/vector-snapshot";
  version: 1;
  envs: Snapshot[];
  ended: boolean[];
}

function batchSpace<Value>(space: Space<Value>, count: number): Space<Value> {
  const batched: Space = mapBoxes(
    space,
    (box) => new Box(box.dtype, [count, ...box.shape], box.low, box.high),
  );
  return batched as Space<Value>;
}

/** Joins one value for each environment into one of the space `batched`. */
export function stack<Value>(batched: Space<Value>, values: readonly unknown[]): Value {
  const batch = (batched as Space as Box | Dict).zeros();
  for (const [name, box] of boxesOf(batched)) {
    const target = fieldOf(batch, name);
    const size = box.size / values.length;
    for (let index = 0; index < values.length; index++)
      target.set(fieldOf(values[index], name), index * size);
  }
  return batch as Value;
}

/** Environments of one id and scenario, stepped together. `makeVec` makes one. */
export class VectorEnv<Observation = unknown, Action = unknown, Info = StepInfo> {
  readonly count: number;
  readonly singleObservationSpace: Space<Observation>;
  readonly singleActionSpace: Space<Action>;
  readonly observationSpace: Space<Observation>;
  readonly actionSpace: Space<Action>;
  private latest: Observation[] = [];
  private ended: boolean[] = [];

  /** With `strict`, a step that one environment refuses is undone in the others. */
  constructor(
    readonly envs: readonly Env<Observation, Action>[],
    readonly autoreset: AutoresetMode,
    private readonly strict: boolean,
  ) {
    if (!AUTORESET_MODES.includes(autoreset)) {
      throw new InputError(
        `Unknown autoreset "${autoreset}". ${alternatives(`${autoreset}`, AUTORESET_MODES)}`,
      );
    }
    this.count = envs.length;
    this.singleObservationSpace = envs[0].observationSpace;
    this.singleActionSpace = envs[0].actionSpace;
    this.observationSpace = batchSpace(this.singleObservationSpace, this.count);
    this.actionSpace = batchSpace(this.singleActionSpace, this.count);
  }

  reset(options: VectorResetOptions = {}): { observation: Observation; info: { seed?: number }[] } {
    if (!isRecord(options as unknown))
      throw new InputError("reset takes an object, such as reset({ seed: 7 }).");
    const { seed, mask } = options;
    const seeds = this.seedsFrom(seed);
    if (mask) {
      this.requireEpisodes("a reset with a mask");
      this.requireOneEach(mask, "mask");
    }
    const info = this.envs.map((_, index) =>
      !mask || mask[index] ? this.resetOne(index, seeds[index]) : {},
    );
    return { observation: stack(this.observationSpace, this.latest), info };
  }

  /** Takes one batched action, or a list of one action for each environment. */
  step(
    actions: Action | ActionInput<Action> | readonly (Action | ActionInput<Action>)[],
  ): VectorStepResult<Observation, Info> {
    const result = this.stepEach(actions);
    return { ...result, observation: stack(this.observationSpace, result.observation) };
  }

  /** As `step`, but gives each environment's own observation, which saves joining them. */
  stepEach(
    actions: Action | ActionInput<Action> | readonly (Action | ActionInput<Action>)[],
  ): Omit<VectorStepResult<Observation, Info>, "observation"> & { observation: Observation[] } {
    this.requireEpisodes("step()");
    if (this.autoreset === "disabled" && this.ended.includes(true)) {
      throw new InputError(`Environment ${this.ended.indexOf(true)} has ended. Call reset({ mask }) first.`);
    }
    const split = this.split(actions);
    const before = this.strict ? this.snapshot() : undefined;
    try {
      return this.stepAll(split);
    } catch (error) {
      if (before) this.load(before);
      throw error;
    }
  }

  /** One environment's part of a batched observation, sharing its memory: what an agent takes. */
  observationAt(batch: Observation, index: number): Observation {
    return this.slice(this.singleObservationSpace, batch, index);
  }

  metrics(): Metrics[] {
    return this.envs.map((env) => env.metrics());
  }

  snapshot(): VectorSnapshot {
    const envs = this.envs.map((env) => env.snapshot());
    return { format: "leo-beam-gym/vector-snapshot", version: 1, envs, ended: [...this.ended] };
  }

  restore(snapshot: VectorSnapshot): Observation {
    if (snapshot?.format !== "leo-beam-gym/vector-snapshot" || snapshot.version !== 1) {
      throw new InputError("restore() takes what a vector environment's snapshot() gave.");
    }
    this.requireOneEach(snapshot.envs, "snapshot.envs");
    this.requireOneEach(snapshot.ended, "snapshot.ended");
    const before = this.latest.length === this.count ? this.snapshot() : undefined;
    try {
      this.load(snapshot);
    } catch (error) {
      if (before) this.load(before);
      throw error;
    }
    return stack(this.observationSpace, this.latest);
  }

  close(): void {
    for (const env of this.envs) env.close();
  }

  private stepAll(actions: Action[]): ReturnType<VectorEnv<Observation, Action, Info>["stepEach"]> {
    const reward = new Float64Array(this.count);
    const terminated = new Uint8Array(this.count);
    const truncated = new Uint8Array(this.count);
    const info = this.envs.map((env, index): object => {
      if (this.ended[index]) return this.resetOne(index);
      const result = env.step(actions[index]);
      reward[index] = result.reward;
      terminated[index] = Number(result.terminated);
      truncated[index] = Number(result.truncated);
      this.latest[index] = result.observation;
      this.ended[index] = result.terminated || result.truncated;
      if (!this.ended[index] || this.autoreset !== "same-step") return result.info;
      return { ...this.resetOne(index), finalObservation: result.observation, finalInfo: result.info };
    }) as VectorInfo<Observation, Info>[];
    return { observation: [...this.latest], reward, terminated, truncated, info };
  }

  private resetOne(index: number, seed?: number): { seed: number } {
    const { observation, info } = this.envs[index].reset({ seed });
    this.latest[index] = observation;
    this.ended[index] = false;
    return info;
  }

  private load(snapshot: VectorSnapshot): void {
    this.latest = this.envs.map((env, index) => env.restore(snapshot.envs[index]));
    this.ended = snapshot.ended.map(Boolean);
  }

  /** Checks all the actions before any is taken, so that a malformed one changes nothing. */
  private split(actions: unknown): Action[] {
    if (Array.isArray(actions) && typeof actions[0] === "object") {
      this.requireOneEach(actions, "actions");
      return actions.map((action, index) => this.singleActionSpace.parse(action, `actions[${index}]`));
    }
    const batch = this.actionSpace.parse(actions, "actions");
    return this.envs.map((_, index) => this.slice(this.singleActionSpace, batch, index));
  }

  private slice<Value>(single: Space<Value>, batch: Value, index: number): Value {
    return mapFields(single, (name, { size }) =>
      fieldOf(batch, name).subarray(index * size, (index + 1) * size),
    ) as Value;
  }

  private seedsFrom(seed: VectorResetOptions["seed"]): (number | undefined)[] {
    if (seed === undefined || seed === null) return [];
    const seeds = typeof seed === "number" ? this.envs.map((_, index) => seed + index) : seed;
    this.requireOneEach(seeds, "seed");
    return Array.from(seeds, (one) => {
      if (one === undefined || one === null) return undefined;
      if (Number.isSafeInteger(one) && one >= 0) return one;
      throw new InputError(`seed is ${one}; it must be a whole number, 0 or more.`);
    });
  }

  private requireOneEach(list: ArrayLike<unknown>, name: string): void {
    if (list?.length === this.count) return;
    throw new InputError(`${name} must have ${this.count} entries, one for each environment.`);
  }

  private requireEpisodes(what: string): void {
    if (this.latest.length < this.count) throw new InputError(`Call reset() before ${what}.`);
  }
}
