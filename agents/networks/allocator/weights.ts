// The allocator's sizes and tensors. Each round has two dense layers of its own.
import { InputError } from "../../../runtime/errors.js";
import type { TensorSpec } from "../tensors.js";
import type { Sizes } from "../types.js";
import { answerFields, featureFields } from "./state.js";

export type AllocatorSizes = {
  /** Hidden units, a multiple of 8. A node remembers half as many numbers from round to round. */
  width: number;
  rounds: number;
  /** The first rounds, on every node. After them only a shortlist goes on. */
  wideRounds: number;
  /** The rounds before the beams are given out, the wide ones included. */
  softRounds: number;
  /** With 0, a node learns nothing of the others: no messages, and no harm that it does them. */
  messagePassing: number;
};

export const DEFAULT_SIZES: AllocatorSizes = {
  width: 24,
  rounds: 20,
  wideRounds: 2,
  softRounds: 12,
  messagePassing: 1,
};

export function checkedSizes(given: Sizes): AllocatorSizes {
  const sizes = given as AllocatorSizes;
  const ranges = {
    width: [16, 256],
    rounds: [1, 64],
    softRounds: [0, sizes.rounds - 1],
    wideRounds: [0, 64],
    messagePassing: [0, 1],
  };
  for (const [name, [least, most]] of Object.entries(ranges)) {
    const step = name === "width" ? 8 : 1;
    if (given[name] % step === 0 && given[name] >= least && given[name] <= most) continue;
    const kind = step === 1 ? "a whole number" : `a multiple of ${step}`;
    const why = name === "softRounds" ? ", which is below rounds" : "";
    throw new InputError(
      `The network's ${name} is ${given[name]}; it must be ${kind} from ${least} to ${most}${why}.`,
    );
  }
  return sizes;
}

export const memoryOf = ({ width }: AllocatorSizes): number => width / 2;

const WIDTHS = new Map<number, readonly number[]>();

/** The features, the hidden units and the answer. */
export function layerWidths(sizes: AllocatorSizes): readonly number[] {
  const known = WIDTHS.get(sizes.width);
  const widths = known ?? [
    featureFields(memoryOf(sizes)).rows,
    sizes.width,
    answerFields(memoryOf(sizes)).rows,
  ];
  WIDTHS.set(sizes.width, widths);
  return widths;
}

export function allocatorTensors(sizes: AllocatorSizes): TensorSpec[] {
  const [features, hidden, answers] = layerWidths(sizes);
  return Array.from({ length: sizes.rounds }, (_, round) => [
    { name: `round${round}.hidden`, shape: [features, hidden], sigma: 1 / Math.sqrt(features) },
    { name: `round${round}.answer`, shape: [hidden, answers], sigma: 0.05 / Math.sqrt(hidden) },
  ]).flat();
}
