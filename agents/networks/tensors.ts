// A network's weights: named tensors that follow one another in one array, which is what an optimiser steps.
import { Random } from "../../env/core/random.js";

export interface TensorSpec {
  name: string;
  shape: number[];
  /** The tensor starts as `mean` plus normal noise with this σ. Both are 0 by default. */
  sigma?: number;
  mean?: readonly number[];
}

export interface PlacedTensor extends TensorSpec {
  offset: number;
  size: number;
}

export class TensorLayout {
  readonly tensors: PlacedTensor[] = [];
  readonly size: number = 0;

  constructor(specs: readonly TensorSpec[]) {
    for (const spec of specs) {
      const size = spec.shape.reduce((product, length) => product * length, 1);
      this.tensors.push({ ...spec, offset: this.size, size });
      this.size += size;
    }
  }

  find(name: string): PlacedTensor {
    const found = this.tensors.find((tensor) => tensor.name === name);
    if (!found) throw new Error(`The network has no tensor "${name}".`);
    return found;
  }

  /** A view of one tensor's part of `weights`. */
  view(weights: Float32Array, name: string): Float32Array {
    const { offset, size } = this.find(name);
    return weights.subarray(offset, offset + size);
  }

  initialWeights(seed: number): Float32Array {
    const random = new Random(seed, "weights");
    const weights = new Float32Array(this.size);
    for (const { offset, size, sigma, mean } of this.tensors) {
      for (let index = 0; index < size; index++)
        weights[offset + index] = (mean?.[index] ?? 0) + (sigma ? sigma * random.normal() : 0);
    }
    return weights;
  }
}
