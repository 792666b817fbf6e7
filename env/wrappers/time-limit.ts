import { InputError } from "../../runtime/errors.js";
import type { ActionInput, Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../core/types.js";
import { type ActionOf, type InfoOf, type ObservationOf, Wrapper } from "./wrapper.js";

/** Truncates episodes after `maxSteps`. The scenario's own `steps` still holds. */
export class TimeLimit<Inner extends Env> extends Wrapper<Inner> {
  private steps = 0;

  constructor(
    inner: Inner,
    readonly maxSteps: number,
  ) {
    super(inner);
    if (!Number.isInteger(maxSteps) || maxSteps < 1) {
      throw new InputError(`maxSteps is ${maxSteps}; it must be a whole number, 1 or more.`);
    }
  }

  override reset(options?: ResetOptions): ResetResult<ObservationOf<Inner>> {
    const result = super.reset(options);
    this.steps = 0;
    return result;
  }

  override step(
    action: ActionOf<Inner> | ActionInput<ActionOf<Inner>>,
  ): StepResult<ObservationOf<Inner>, InfoOf<Inner>> {
    if (this.steps >= this.maxSteps) {
      throw new InputError("The episode has reached its time limit. Call reset() before the next step().");
    }
    const result = super.step(action);
    if (++this.steps >= this.maxSteps && !result.terminated) {
      result.truncated = true;
      result.info.metrics ??= this.metrics();
    }
    return result;
  }

  override restore(snapshot: Snapshot): ObservationOf<Inner> {
    const observation = super.restore(snapshot);
    this.steps = snapshot.step;
    return observation;
  }
}
