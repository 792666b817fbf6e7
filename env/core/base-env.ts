import { ConstraintError, InputError } from "../../runtime/errors.js";
import { renderFrameSvg } from "../render/svg.js";
import { scenarioHash } from "../scenario/identity.js";
import type { BaseScenario, EnvSetup } from "./definition.js";
import type { Frame } from "./frame.js";
import { registeredSchema } from "./registry.js";
import type { ServiceLog, ServiceLogState } from "./service-log.js";
import { Dict, type Space } from "./spaces.js";
import type {
  ActionInput,
  Distributions,
  Env,
  GroundResult,
  Metrics,
  ResetOptions,
  ResetResult,
  RewardFunction,
  Snapshot,
  StepInfo,
  StepResult,
} from "./types.js";

/**
 * Notes one breach of the named constraint. `detail` is called only for the error of `strict` mode. `cost` is how
 * far a limit was passed, as a share of that limit; a breach that has no size costs 1.
 */
export type ReportViolation = (constraint: string, detail: () => string, cost?: number) => void;

const SNAPSHOT_FORMAT = "leo-beam-gym/snapshot";
const DRAWN_SEED_LIMIT = 2 ** 31;

/** The contract that all environments share. A subclass supplies the problem itself. */
export abstract class BaseEnv<
  Observation,
  Action,
  Scenario extends BaseScenario,
  Facts,
  Outcome extends object,
  State,
> implements Env<Observation, Action, Scenario, Facts, Outcome>
{
  readonly id: string;
  readonly scenario: Scenario;
  readonly rewardName: string;
  readonly notices: string[] = [];
  readonly strict: boolean;
  /** `info.costs` of a feasible action. */
  readonly noCosts: Readonly<Record<string, number>>;
  abstract readonly facts: Facts;
  abstract readonly observationSpace: Space<Observation>;
  abstract readonly actionSpace: Space<Action>;

  /** Steps finished in this episode. During `advance`, the index of the step being taken. */
  protected stepCount = 0;
  /** If a subclass keeps one, its metrics, distributions and rows are added to the subclass's own. */
  protected serviceLog: ServiceLog | undefined;
  private seed: number | undefined;
  private ended = false;
  private closed = false;
  private violated: Record<string, number> | undefined;
  private violations = 0;
  private costs: Record<string, number> = {};
  private cachedScenarioHash: string | undefined;
  private readonly rewardOf: RewardFunction<Outcome>;
  private readonly report: ReportViolation;

  constructor(setup: EnvSetup<Scenario, Outcome>) {
    this.id = setup.id;
    this.scenario = setup.scenario;
    this.rewardName = setup.rewardName;
    this.rewardOf = setup.reward;
    this.strict = setup.strict;
    this.noCosts = Object.fromEntries((setup.constraints ?? []).map((name) => [name, 0]));
    this.report = (constraint, detail, cost = 1) => {
      if (setup.strict) throw new ConstraintError(`The action breaks "${constraint}": ${detail()}.`);
      this.violated ??= {};
      this.violated[constraint] = (this.violated[constraint] ?? 0) + 1;
      this.violations++;
      // An absurd action must not overflow to a number that JSON cannot hold.
      this.costs[constraint] = Math.min(Number.MAX_VALUE, (this.costs[constraint] ?? 0) + cost);
    };
  }

  /** Draws all that the seed decides, and sets the state of step 0. */
  protected abstract startEpisode(seed: number): void;
  /** Gives a feasible action. It changes neither `action` nor the episode's state, as `report` may throw. */
  protected abstract repair(action: Action, report: ReportViolation): Action;
  /** Takes one step with a feasible action. The outcome is a fresh object, which becomes `info`. */
  protected abstract advance(action: Action): Outcome;
  /** A fresh observation that shares no memory with the state. */
  protected abstract observe(): Observation;
  /** A JSON-safe copy of all that changes within an episode, random streams included. */
  protected abstract saveState(): State;
  /** Called once `startEpisode` has run for the snapshot's seed, perhaps many steps ago. Copies `state`. */
  protected abstract loadState(state: State): void;
  protected abstract episodeMetrics(): Metrics;
  protected abstract episodeFrame(): Frame;

  /** Whether the problem itself is over, as opposed to the time limit. */
  protected isTerminal(): boolean {
    return false;
  }

  protected episodeDistributions(): Distributions {
    return {};
  }

  protected episodeGroundResults(): GroundResult[] {
    const rows = this.serviceLog?.rows(this.episodeFrame().ground) ?? [];
    if (!this.wholeLog()) for (const { figures } of rows) for (const name in figures) figures[name] = null;
    return rows;
  }

  reset(options: ResetOptions = {}): ResetResult<Observation> {
    this.requireOpen();
    if (typeof options !== "object" || options === null) {
      throw new InputError("reset takes an object, such as reset({ seed: 7 }).");
    }
    // A misspelt seed would otherwise give a random episode without a word.
    const stray = "seed" in options ? undefined : Object.keys(options)[0];
    if (stray) throw new InputError(`reset has no option "${stray}". Write reset({ seed: 7 }).`);
    const seed = options.seed ?? this.nextSeed();
    if (!Number.isSafeInteger(seed) || seed < 0) {
      const found = typeof seed === "number" ? seed : `the ${typeof seed} "${seed}"`;
      throw new InputError(`seed is ${found}; it must be a whole number, 0 or more.`);
    }
    this.begin(seed);
    return { observation: this.observe(), info: { seed } };
  }

  step(action: Action | ActionInput<Action>): StepResult<Observation, Outcome> {
    this.requireEpisode("step");
    if (this.ended) throw new InputError("The episode has ended. Call reset() before the next step().");
    this.violated = undefined;
    this.violations = 0;
    this.costs = { ...this.noCosts };
    const feasible = this.repair(this.actionSpace.parse(action, "action"), this.report);
    const info = this.advance(feasible) as Outcome & StepInfo;
    this.stepCount++;
    if (this.serviceLog) this.serviceLog.steps++;
    const terminated = this.isTerminal();
    const truncated = !terminated && this.stepCount >= this.scenario.steps;
    this.ended = terminated || truncated;
    info.violations = this.violations;
    // An outcome of a user's environment may have had that name first.
    info.costs ??= this.costs;
    if (this.violated) info.violated = this.violated;
    if (this.ended) info.metrics = this.metrics();
    const reward = this.rewardOf(info);
    if (!Number.isFinite(reward)) {
      throw new InputError(`The reward "${this.rewardName}" gave ${reward}; it must give a finite number.`);
    }
    return { observation: this.observe(), reward, terminated, truncated, info };
  }

  /** What the latest `reset`, `step` or `restore` gave, anew. */
  observation(): Observation {
    this.requireEpisode("step");
    return this.observe();
  }

  metrics(): Metrics {
    this.requireEpisode("metrics");
    return { ...this.episodeMetrics(), ...this.wholeLog()?.metrics() };
  }

  distributions(): Distributions {
    this.requireEpisode("distributions");
    return { ...this.episodeDistributions(), ...this.wholeLog()?.distributions() };
  }

  groundResults(): GroundResult[] {
    this.requireEpisode("groundResults");
    return this.episodeGroundResults();
  }

  frame(): Frame {
    this.requireEpisode("frame");
    return this.episodeFrame();
  }

  render(): string {
    this.requireEpisode("render");
    return renderFrameSvg(this.episodeFrame());
  }

  snapshot(): Snapshot {
    return {
      format: SNAPSHOT_FORMAT,
      version: 1,
      env: this.id,
      scenarioHash: this.scenarioHash(),
      seed: this.requireEpisode("snapshot"),
      step: this.stepCount,
      ended: this.ended,
      state: this.saveState(),
      ...(this.serviceLog && { serviceLog: this.serviceLog.save() }),
    };
  }

  restore(snapshot: Snapshot): Observation {
    this.requireOpen();
    this.checkEnvelope(snapshot);
    const before = this.seed === undefined ? undefined : this.snapshot();
    try {
      this.load(snapshot);
      const observation = this.observe();
      if (!this.observationSpace.contains(observation)) throw new Error("its state is out of range");
      this.noteLostMetrics();
      return observation;
    } catch (error) {
      this.seed = undefined;
      if (before) this.load(before);
      throw new InputError(`The snapshot is damaged: ${(error as Error).message}`, { cause: error });
    }
  }

  close(): void {
    this.closed = true;
  }

  private begin(seed: number): void {
    this.seed = undefined;
    this.stepCount = 0;
    this.ended = false;
    this.serviceLog?.clear();
    if (this.observationSpace instanceof Dict) this.observationSpace.renewBuffer();
    this.startEpisode(seed);
    this.seed = seed;
  }

  private load(snapshot: Snapshot): void {
    if (snapshot.seed !== this.seed) this.begin(snapshot.seed);
    this.stepCount = snapshot.step;
    this.ended = snapshot.ended;
    this.loadState(snapshot.state as State);
    if (snapshot.serviceLog) this.serviceLog?.load(snapshot.serviceLog as ServiceLogState);
    else this.serviceLog?.clear();
  }

  /** The first release's snapshots hold no log, and sums over a part of the episode would pass for the whole's. */
  private wholeLog(): ServiceLog | undefined {
    return this.serviceLog && this.serviceLog.steps >= this.stepCount ? this.serviceLog : undefined;
  }

  private noteLostMetrics(): void {
    if (!this.serviceLog || this.wholeLog()) return;
    const lost = Object.keys(this.serviceLog.metrics()).join(", ");
    const notice = `A snapshot of an earlier release cannot give ${lost}, or each user's or cell's results. They are left out until the next reset().`;
    if (!this.notices.includes(notice)) this.notices.push(notice);
  }

  private checkEnvelope(snapshot: Snapshot): void {
    if (snapshot?.format !== SNAPSHOT_FORMAT) throw new InputError("restore() takes what snapshot() gave.");
    if (snapshot.version !== 1) {
      throw new InputError(`The snapshot has format version ${snapshot.version}. Upgrade leo-beam-gym.`);
    }
    if (snapshot.env !== this.id) throw new InputError(`The snapshot is of ${snapshot.env}, not ${this.id}.`);
    if (snapshot.scenarioHash !== this.scenarioHash()) {
      throw new InputError(
        "The snapshot is of another scenario. Make the environment with the same settings.",
      );
    }
    if (![snapshot.seed, snapshot.step].every((count) => Number.isSafeInteger(count) && count >= 0)) {
      throw new InputError("The snapshot is damaged: its seed and step must be whole numbers.");
    }
  }

  private scenarioHash(): string {
    this.cachedScenarioHash ??= scenarioHash(this.id, this.scenario, registeredSchema(this.id));
    return this.cachedScenarioHash;
  }

  private nextSeed(): number {
    if (this.seed === undefined) return crypto.getRandomValues(new Uint32Array(1))[0] % DRAWN_SEED_LIMIT;
    // A full-period congruential step: no seed repeats, and none leaves its range of test or training seeds.
    const low = this.seed % 2 ** 32;
    return this.seed - low + ((Math.imul(low, 1_664_525) + 1_013_904_223) >>> 0);
  }

  private requireOpen(): void {
    if (this.closed) throw new InputError("The environment is closed. Make a new one.");
  }

  private requireEpisode(method: string): number {
    this.requireOpen();
    if (this.seed === undefined) throw new InputError(`Call reset() before ${method}().`);
    return this.seed;
  }
}
