import { InputError } from "../../runtime/errors.js";
import type { Frame } from "../core/frame.js";
import type { Space } from "../core/spaces.js";
import type { StepPlan } from "../core/step-plan.js";
import type {
  ActionInput,
  Distributions,
  Env,
  GroundResult,
  Metrics,
  ResetOptions,
  ResetResult,
  Snapshot,
  StepResult,
} from "../core/types.js";

export type ObservationOf<Of extends Env> = ReturnType<Of["observationSpace"]["sample"]>;
export type ActionOf<Of extends Env> = ReturnType<Of["actionSpace"]["sample"]>;
export type InfoOf<Of extends Env> = ReturnType<Of["step"]>["info"];

/** Passes every call on to `inner`. A subclass overrides what it changes. */
export class Wrapper<
  Inner extends Env,
  Observation = ObservationOf<Inner>,
  Action = ActionOf<Inner>,
  Info = InfoOf<Inner>,
> implements Env<Observation, Action, Inner["scenario"], Inner["facts"], Info>
{
  readonly id: string;
  readonly scenario: Inner["scenario"];
  readonly facts: Inner["facts"];
  readonly rewardName: string;
  readonly observationSpace: Space<Observation>;
  readonly actionSpace: Space<Action>;

  constructor(readonly inner: Inner) {
    if (typeof inner?.step !== "function") throw new InputError("A wrapper takes what make() gave.");
    this.id = inner.id;
    this.scenario = inner.scenario;
    this.facts = inner.facts;
    this.rewardName = inner.rewardName;
    this.observationSpace = inner.observationSpace as Space<Observation>;
    this.actionSpace = inner.actionSpace as Space<Action>;
  }

  get notices(): readonly string[] {
    return this.inner.notices;
  }

  reset(options?: ResetOptions): ResetResult<Observation> {
    return this.inner.reset(options) as ResetResult<Observation>;
  }

  step(action: Action | ActionInput<Action>): StepResult<Observation, Info> {
    return this.inner.step(action) as StepResult<Observation, Info>;
  }

  metrics(): Metrics {
    return this.inner.metrics();
  }

  distributions(): Distributions {
    return this.inner.distributions();
  }

  groundResults(): GroundResult[] {
    return this.inner.groundResults?.() ?? [];
  }

  stepPlan(): StepPlan | undefined {
    return this.inner.stepPlan?.();
  }

  coupling(): Float64Array {
    if (this.inner.coupling) return this.inner.coupling();
    throw new InputError(`${this.id} has no coupling of users. BeamFrequency-v0 has one.`);
  }

  snapshot(): Snapshot {
    return this.inner.snapshot();
  }

  restore(snapshot: Snapshot): Observation {
    return this.inner.restore(snapshot) as Observation;
  }

  frame(): Frame {
    return this.inner.frame();
  }

  render(): string {
    return this.inner.render();
  }

  close(): void {
    this.inner.close();
  }
}

/** Adds a wrapper's own state to a snapshot of what it wraps. */
export function withWrapperState(snapshot: Snapshot, wrapper: string, own: unknown): Snapshot {
  return { ...snapshot, state: { wrapper, own, inner: snapshot.state } };
}

/** Undoes `withWrapperState`. */
export function splitWrapperState<Own>(snapshot: Snapshot, wrapper: string): { own: Own; inner: Snapshot } {
  const state = snapshot?.state as { wrapper?: string; own?: Own; inner?: unknown } | undefined;
  if (state?.wrapper !== wrapper || !state.own) {
    throw new InputError(`The snapshot was taken without ${wrapper}. Restore it through the same wrappers.`);
  }
  return { own: state.own, inner: { ...snapshot, state: state.inner } };
}
