import { type ZodType, z } from "zod";
import { InputError } from "../../runtime/errors.js";
import { BaseEnv, type ReportViolation } from "./base-env.js";
import type { BaseScenario, EnvDefinition, EnvSetup } from "./definition.js";
import type { Frame } from "./frame.js";
import { isRecord, isTypedArray } from "./plain-data.js";
import { Random, type RandomState } from "./random.js";
import { ARRAY_TYPES, type Dtype, type Space } from "./spaces.js";
import type { ActionInput, Env, MetricSpec, Metrics, RewardFunction } from "./types.js";

/** What every function of an `EnvSpec` may use besides the state. */
export interface EpisodeContext<Scenario> {
  readonly scenario: Scenario;
  /** Steps finished in this episode. */
  readonly step: number;
  /** The episode's stream of this name. It is seeded, and kept in snapshots. */
  random(stream: string): Random;
}

export interface MetricDefinition<Scenario, State> extends Pick<MetricSpec, "better"> {
  /** With its unit; the metric's name by default. */
  label?: string;
  compute(state: State, context: EpisodeContext<Scenario>): number;
}

/** An environment as plain functions over a state of JSON data and typed arrays. */
export interface EnvSpec<Scenario, Observation, Action, State, Outcome> {
  id: string;
  description?: string;
  /** Every setting with its default. A scenario may change a value, but not its type. */
  settings: Scenario;
  /** Named scenarios besides "default", as what differs from `settings`. */
  presets?: Record<string, object>;
  observationSpace(scenario: Scenario): Space<Observation>;
  actionSpace(scenario: Scenario): Space<Action>;
  start(context: EpisodeContext<Scenario>): State;
  /** The names that `repair` may report, so that `info.costs` has them all in every step. */
  constraints?: readonly string[];
  /** Gives a feasible action and reports each breach. It changes neither `state` nor `action`. */
  repair?(state: State, action: Action, report: ReportViolation, context: EpisodeContext<Scenario>): Action;
  /** Takes one step by changing `state`. What it returns goes to the reward and into `info`. */
  advance(state: State, action: Action, context: EpisodeContext<Scenario>): Outcome;
  /** Plain arrays will do, and the result is copied. */
  observe(state: State, context: EpisodeContext<Scenario>): NoInfer<ActionInput<Observation>>;
  isTerminal?(state: State, context: EpisodeContext<Scenario>): boolean;
  /** The first is the default. */
  rewards: Record<string, RewardFunction<Outcome>>;
  /** The first is the headline. */
  metrics: Record<string, MetricDefinition<Scenario, State>>;
  /** The picture for replays; an empty one by default. */
  frame?(state: State, context: EpisodeContext<Scenario>): Omit<Frame, "step">;
}

interface SavedState {
  state: unknown;
  streams: Record<string, RandomState>;
}

const REQUIRED_FUNCTIONS = ["observationSpace", "actionSpace", "start", "advance", "observe"] as const;

function emptyFrame(): Omit<Frame, "step"> {
  return {
    elapsedMs: 0,
    area: { latDeg: 0, lonDeg: 0, radiusKm: 1 },
    satellites: [],
    ground: [],
    beams: [],
    protectedSites: [],
    allocation: {
      rowLabel: "",
      columnLabel: "",
      valueLabel: "",
      scale: "amount",
      rows: 0,
      columns: 0,
      values: [],
    },
  };
}

/** Tags what JSON would lose, and refuses what it cannot hold. */
function tagForJson(key: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  if (Object.getPrototypeOf(value) === Object.prototype) return value;
  const dtype = Object.entries(ARRAY_TYPES).find(([, type]) => value instanceof type)?.[0];
  if (dtype && isTypedArray(value)) return { $dtype: dtype, values: Array.from(value) };
  const types = Object.values(ARRAY_TYPES).map(({ name }) => name);
  throw new InputError(
    `The state's "${key}" is a ${value.constructor?.name}. A state holds JSON data, ${types.join(", ")}.`,
  );
}

function untag(_key: string, value: unknown): unknown {
  if (!isRecord(value)) return value;
  if ("$number" in value) return Number(value.$number);
  return "$dtype" in value ? new ARRAY_TYPES[value.$dtype as Dtype](value.values as number[]) : value;
}

/** A schema that keeps the type of each default. */
function schemaOf(setting: unknown): ZodType {
  if (isRecord(setting)) {
    const fields = Object.entries(setting).map(([name, value]) => [name, schemaOf(value)]);
    return z.strictObject(Object.fromEntries(fields)).prefault({});
  }
  if (typeof setting === "number") return z.number().default(setting);
  if (typeof setting === "string") return z.string().default(setting);
  if (typeof setting === "boolean") return z.boolean().default(setting);
  const type: ZodType = Array.isArray(setting) ? z.array(z.json()) : z.json();
  return type.default(() => structuredClone(setting));
}

class SpecifiedEnv<
  Scenario extends BaseScenario,
  Observation,
  Action,
  State,
  Outcome extends object,
> extends BaseEnv<Observation, Action, Scenario, object, Outcome, SavedState> {
  readonly facts = {};
  readonly observationSpace: Space<Observation>;
  readonly actionSpace: Space<Action>;
  private state!: State;
  private episodeSeed = 0;
  private readonly streams = new Map<string, Random>();

  constructor(
    private readonly spec: EnvSpec<Scenario, Observation, Action, State, Outcome>,
    setup: EnvSetup<Scenario, Outcome>,
  ) {
    super(setup);
    this.observationSpace = spec.observationSpace(this.scenario);
    this.actionSpace = spec.actionSpace(this.scenario);
  }

  private readonly random = (name: string): Random => {
    const stream = this.streams.get(name) ?? new Random(this.episodeSeed, name);
    this.streams.set(name, stream);
    return stream;
  };

  private get context(): EpisodeContext<Scenario> {
    return { scenario: this.scenario, step: this.stepCount, random: this.random };
  }

  protected startEpisode(seed: number): void {
    this.episodeSeed = seed;
    this.streams.clear();
    this.state = this.spec.start(this.context);
  }

  protected repair(action: Action, report: ReportViolation): Action {
    return this.spec.repair ? this.spec.repair(this.state, action, report, this.context) : action;
  }

  protected advance(action: Action): Outcome {
    return { ...this.spec.advance(this.state, action, this.context) };
  }

  protected observe(): Observation {
    const given = this.spec.observe(this.state, this.context);
    return structuredClone(this.observationSpace.parse(given, "observation"));
  }

  protected override isTerminal(): boolean {
    return this.spec.isTerminal?.(this.state, this.context) ?? false;
  }

  protected saveState(): SavedState {
    const streams = Object.fromEntries([...this.streams].map(([name, stream]) => [name, stream.save()]));
    return JSON.parse(JSON.stringify({ state: this.state, streams }, tagForJson));
  }

  protected loadState(saved: SavedState): void {
    this.state = JSON.parse(JSON.stringify(saved.state), untag);
    this.streams.clear();
    for (const [name, stream] of Object.entries(saved.streams)) this.random(name).load(stream);
  }

  protected episodeMetrics(): Metrics {
    const metrics = Object.entries(this.spec.metrics);
    return Object.fromEntries(
      metrics.map(([name, metric]) => [name, metric.compute(this.state, this.context)]),
    );
  }

  protected episodeFrame(): Frame {
    return { ...(this.spec.frame?.(this.state, this.context) ?? emptyFrame()), step: this.stepCount };
  }
}

/** Builds a definition for `register`. Seeding, snapshots, action checks and the time limit come with it. */
export function defineEnv<Scenario extends BaseScenario, Observation, Action, State, Outcome extends object>(
  spec: EnvSpec<Scenario, Observation, Action, State, Outcome>,
): EnvDefinition<Scenario, Outcome, Env<Observation, Action, Scenario, object, Outcome>> {
  for (const name of REQUIRED_FUNCTIONS) {
    if (typeof spec[name] !== "function") throw new InputError(`${spec.id} needs the function "${name}".`);
  }
  if (!Number.isInteger(spec.settings?.steps)) {
    throw new InputError(`${spec.id} needs its time limit in "settings", such as { steps: 100 }.`);
  }
  const metrics = Object.entries(spec.metrics ?? {}).map(([name, { label = name, better, compute }]) => {
    if (typeof compute === "function" && ["lower", "higher"].includes(better)) return { name, label, better };
    throw new InputError(`The metric "${name}" must be { better: "lower" or "higher", compute(state) }.`);
  });
  const { steps, ...others } = spec.settings;
  const fields = Object.entries(others).map(([name, value]) => [name, schemaOf(value)]);
  const presets = Object.entries({ default: {}, ...spec.presets });
  const rewards = Object.entries(spec.rewards ?? {});
  return {
    id: spec.id,
    description: spec.description ?? "",
    schema: z.strictObject({
      steps: z.int().min(1).default(steps),
      ...Object.fromEntries(fields),
    }) as unknown as ZodType<Scenario>,
    presets: Object.fromEntries(presets.map(([name, settings]) => [name, { description: "", settings }])),
    rewards: Object.fromEntries(
      rewards.map(([name, compute]) => [name, { description: "", metric: metrics[0]?.name, compute }]),
    ),
    metrics,
    constraints: spec.constraints,
    create: (setup) => new SpecifiedEnv(spec, setup),
  };
}
