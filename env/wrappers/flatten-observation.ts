import { boxesOf, fieldOf } from "../core/fields-of.js";
import { Box } from "../core/spaces.js";
import type { ActionInput, Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../core/types.js";
import { type ActionOf, type InfoOf, Wrapper } from "./wrapper.js";

const DAY_MS = 86_400_000;
/** No duration is this long, and every date since 1973 is later. */
const LEAST_UNIX_MS = 1e11;

/**
 * Joins the observation's fields, in their space's order, into one `Float32Array`. That would round a Unix `timeMs`
 * to two minutes, so it becomes the milliseconds since midnight UTC.
 */
export class FlattenObservation<Inner extends Env> extends Wrapper<Inner, Float32Array> {
  override readonly observationSpace: Box<"float32">;
  private readonly boxes: [string, Box][];

  constructor(inner: Inner) {
    super(inner);
    this.boxes = boxesOf(inner.observationSpace);
    this.observationSpace = new Box(
      "float32",
      [this.boxes.reduce((size, [, box]) => size + box.size, 0)],
      Math.fround(Math.min(...this.boxes.map(([, box]) => box.low))),
      Math.fround(Math.max(...this.boxes.map(([, box]) => box.high))),
    );
  }

  override reset(options?: ResetOptions): ResetResult<Float32Array> {
    const { observation, info } = super.reset(options);
    return { observation: this.flatten(observation), info };
  }

  override step(
    action: ActionOf<Inner> | ActionInput<ActionOf<Inner>>,
  ): StepResult<Float32Array, InfoOf<Inner>> {
    const result = super.step(action);
    return { ...result, observation: this.flatten(result.observation) };
  }

  override restore(snapshot: Snapshot): Float32Array {
    return this.flatten(super.restore(snapshot));
  }

  private flatten(observation: unknown): Float32Array {
    const flat = this.observationSpace.zeros();
    let offset = 0;
    for (const [name, box] of this.boxes) {
      const values = fieldOf(observation, name);
      flat.set(
        name === "timeMs" ? values.map((ms) => (ms < LEAST_UNIX_MS ? ms : ms % DAY_MS)) : values,
        offset,
      );
      offset += box.size;
    }
    return flat;
  }
}
