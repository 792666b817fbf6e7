import { InputError } from "../../runtime/errors.js";
import { boxesOf, fieldOf, mapFields } from "../core/fields-of.js";
import { Box } from "../core/spaces.js";
import type { ActionInput, Env, StepResult } from "../core/types.js";
import { type ActionOf, type InfoOf, type ObservationOf, Wrapper } from "./wrapper.js";

/**
 * Takes the action as one array in [-1, 1], fields in their space's order. A real field is scaled to its
 * bounds; an integer field gives each value an equal part of the range. Numbers beyond the range are clipped.
 */
export class FlattenAction<Inner extends Env> extends Wrapper<Inner, ObservationOf<Inner>, Float64Array> {
  override readonly actionSpace: Box<"float64">;

  constructor(inner: Inner) {
    super(inner);
    let size = 0;
    for (const [name, box] of boxesOf(inner.actionSpace)) {
      if (!Number.isFinite(box.high - box.low)) {
        throw new InputError(`FlattenAction needs finite bounds, which action${name && `.${name}`} lacks.`);
      }
      size += box.size;
    }
    this.actionSpace = new Box("float64", [size], -1, 1);
  }

  override step(
    action: Float64Array | ActionInput<Float64Array>,
  ): StepResult<ObservationOf<Inner>, InfoOf<Inner>> {
    return this.inner.step(this.decode(action)) as StepResult<ObservationOf<Inner>, InfoOf<Inner>>;
  }

  /** The inner environment's action for a flat one. */
  decode(action: Float64Array | ActionInput<Float64Array>): ActionOf<Inner> {
    const flat = this.actionSpace.parse(action, "action");
    let at = 0;
    return mapFields(this.inner.actionSpace, (_, box) => {
      const { low, high, isInteger } = box;
      const values = box.zeros();
      for (let index = 0; index < box.size; index++) {
        const share = Math.max(0, (flat[at++] + 1) / 2);
        const offset = isInteger ? Math.floor(share * (high - low + 1)) : share * (high - low);
        values[index] = Math.min(high, low + offset);
      }
      return values;
    }) as ActionOf<Inner>;
  }

  /** The flat action for one of the inner environment's, such as a heuristic's to imitate. */
  encode(action: ActionOf<Inner> | ActionInput<ActionOf<Inner>>): Float64Array {
    const parsed = this.inner.actionSpace.parse(action, "action");
    const flat = this.actionSpace.zeros();
    let at = 0;
    for (const [name, { low, high, isInteger }] of boxesOf(this.inner.actionSpace)) {
      for (const value of fieldOf(parsed, name)) {
        const share = isInteger ? (value - low + 0.5) / (high - low + 1) : (value - low) / (high - low || 1);
        flat[at++] = Math.max(-1, Math.min(1, 2 * share - 1));
      }
    }
    return flat;
  }
}
