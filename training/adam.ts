const [MEAN_DECAY, SQUARE_DECAY, EPSILON] = [0.9, 0.99, 1e-8];
const MAX_GRADIENT_NORM = 1;

/** The optimiser's whole state, as plain arrays, so that a resumed run continues bit for bit. */
export interface AdamState {
  steps: number;
  /** [weights] */
  mean: Float32Array;
  square: Float32Array;
}

export function newAdam(size: number): AdamState {
  return { steps: 0, mean: new Float32Array(size), square: new Float32Array(size) };
}

/** One step of Adam (Kingma and Ba) on a clipped gradient, in place. Gives the norm before clipping. */
export function adamStep(
  state: AdamState,
  weights: Float32Array,
  gradient: Float32Array,
  learningRate: number,
): number {
  const norm = Math.sqrt(gradient.reduce((sum, value) => sum + value * value, 0));
  if (!Number.isFinite(norm)) throw new Error("The gradient is not finite.");
  const scale = Math.min(1, MAX_GRADIENT_NORM / norm);
  const { mean, square } = state;
  state.steps++;
  const [meanBias, squareBias] = [1 - MEAN_DECAY ** state.steps, 1 - SQUARE_DECAY ** state.steps];
  for (let index = 0; index < weights.length; index++) {
    const slope = scale * gradient[index];
    mean[index] = MEAN_DECAY * mean[index] + (1 - MEAN_DECAY) * slope;
    square[index] = SQUARE_DECAY * square[index] + (1 - SQUARE_DECAY) * slope * slope;
    weights[index] -=
      (learningRate * mean[index]) / meanBias / (Math.sqrt(square[index] / squareBias) + EPSILON);
  }
  return norm;
}
