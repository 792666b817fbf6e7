import { InputError } from "../../runtime/errors.js";
import { boxesOf, fieldOf, mapBoxes, mapFields } from "../core/fields-of.js";
import { Box, type Space } from "../core/spaces.js";
import type { ActionInput, Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../core/types.js";
import {
  type ActionOf,
  type InfoOf,
  type ObservationOf,
  splitWrapperState,
  Wrapper,
  withWrapperState,
} from "./wrapper.js";

/** An observation of the same form, with every array as 32-bit floats. */
export type Normalised<Observation> =
  Observation extends ArrayLike<number> ? Float32Array : { [Name in keyof Observation]: Float32Array };

/** The moments of every number of the observation, fields in their space's order. Plain JSON. */
export interface ObservationStatistics {
  version: 1;
  count: number;
  mean: number[];
  /** The sum of squared deviations from the mean. */
  squares: number[];
}

export interface NormaliseOptions {
  /** The largest size of a normalised number: 10 by default. */
  clip?: number;
  /** What `statistics()` gave earlier, to start from. */
  statistics?: ObservationStatistics;
  frozen?: boolean;
}

const NAME = "NormaliseObservation";
// Relative, because a fixed epsilon would flatten channel gains, which are of the order of 1e-12.
const CONSTANT_BELOW = 1e-9;

/** Scales each number by its running mean and standard deviation, which carry over between episodes. */
export class NormaliseObservation<Inner extends Env> extends Wrapper<
  Inner,
  Normalised<ObservationOf<Inner>>
> {
  override readonly observationSpace: Space<Normalised<ObservationOf<Inner>>>;
  /** While true, the statistics are used but not updated, as evaluation needs. */
  frozen: boolean;
  private readonly clip: number;
  private readonly size: number;
  private moments: ObservationStatistics;

  constructor(inner: Inner, { clip = 10, statistics, frozen = false }: NormaliseOptions = {}) {
    super(inner);
    if (!(clip > 0)) throw new InputError(`clip is ${clip}; it must be above 0.`);
    this.clip = Math.fround(clip);
    this.frozen = frozen;
    this.size = boxesOf(inner.observationSpace).reduce((size, [, box]) => size + box.size, 0);
    const zeros = (): number[] => new Array(this.size).fill(0);
    this.moments = this.checkedCopy(statistics ?? { version: 1, count: 0, mean: zeros(), squares: zeros() });
    const space: Space = mapBoxes(
      inner.observationSpace,
      (box) => new Box("float32", box.shape, -this.clip, this.clip),
    );
    this.observationSpace = space as typeof this.observationSpace;
  }

  statistics(): ObservationStatistics {
    return structuredClone(this.moments);
  }

  override reset(options?: ResetOptions): ResetResult<Normalised<ObservationOf<Inner>>> {
    const { observation, info } = super.reset(options);
    return { observation: this.normalise(observation, !this.frozen), info };
  }

  override step(
    action: ActionOf<Inner> | ActionInput<ActionOf<Inner>>,
  ): StepResult<Normalised<ObservationOf<Inner>>, InfoOf<Inner>> {
    const result = super.step(action);
    return { ...result, observation: this.normalise(result.observation, !this.frozen) };
  }

  override snapshot(): Snapshot {
    return withWrapperState(super.snapshot(), NAME, this.statistics());
  }

  override restore(snapshot: Snapshot): Normalised<ObservationOf<Inner>> {
    const { own, inner } = splitWrapperState<ObservationStatistics>(snapshot, NAME);
    const moments = this.checkedCopy(own);
    const observation = super.restore(inner);
    this.moments = moments;
    return this.normalise(observation, false);
  }

  private checkedCopy(statistics: ObservationStatistics): ObservationStatistics {
    const { version, count, mean, squares } = statistics;
    const fits = (values: number[]): boolean => values?.length === this.size && values.every(Number.isFinite);
    if (version === 1 && count >= 0 && fits(mean) && fits(squares)) return structuredClone(statistics);
    throw new InputError(
      `The statistics must be what statistics() gave for observations of ${this.size} numbers.`,
    );
  }

  /** Welford's update, then the scaling. */
  private normalise(observation: unknown, update: boolean): Normalised<ObservationOf<Inner>> {
    if (update) this.moments.count++;
    const { count, mean, squares } = this.moments;
    let at = 0;
    return mapFields(this.inner.observationSpace, (name, box) => {
      const values = fieldOf(observation, name);
      const scaled = new Float32Array(box.size);
      for (let index = 0; index < box.size; index++, at++) {
        if (update) {
          const change = values[index] - mean[at];
          mean[at] += change / count;
          squares[at] += change * (values[index] - mean[at]);
        }
        const deviation = Math.sqrt(squares[at] / count);
        if (!(deviation > CONSTANT_BELOW * Math.abs(mean[at]))) continue;
        scaled[index] = Math.max(-this.clip, Math.min(this.clip, (values[index] - mean[at]) / deviation));
      }
      return scaled;
    }) as Normalised<ObservationOf<Inner>>;
  }
}
