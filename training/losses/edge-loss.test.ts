import * as tf from "@tensorflow/tfjs-core";
import { beforeAll, describe, expect, test } from "vitest";
import { createPlainKernels, type Kernels } from "../../agents/networks/gnn/kernels.js";
import { initialWeights, type Layout, layoutOf as layoutAt } from "../../agents/networks/gnn/layout.js";
import { Network } from "../../agents/networks/gnn/network.js";
import { createKernels } from "../../agents/networks/gnn/simd-kernels.js";
import { type GraphShape, STOP } from "../../agents/networks/gnn/task.js";
import { Random } from "../../env/core/random.js";
import { useBackend } from "../backend.js";
import { RolloutBuffer } from "../rollouts/buffer.js";
import { Recorder } from "../rollouts/recorder.js";
import { lossGradient, scoresOf } from "./edge-loss.js";

const LINKED: GraphShape = { nodeFeatures: 5, neighbours: 3, linkFeatures: 2, edgeFeatures: [3, 7] };
const LOGIT_TOLERANCE = 2e-5;
const STEP_WEIGHTS = [1.5, -0.7, 0.4];

const sizesOf = (messagePassing: boolean) => ({
  encoder: 1,
  costs: 0,
  units: 0,
  messagePassing: +messagePassing,
});
const layoutOf = (shape: GraphShape, messagePassing: boolean) => layoutAt(shape, sizesOf(messagePassing));
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Larger than the initial ones, so that the heads are far from uniform. */
function weightsOf(layout: Layout): Float32Array {
  const random = new Random(1, "test");
  return initialWeights(layout.shape, sizesOf(layout.encoder!.layers.length > 0), 1).map(
    (weight) => weight + 0.2 * random.normal(),
  );
}

/** Makes decisions on random graphs, one a step, and keeps what the acting network made of each. */
function record(layout: Layout, kernels: Kernels, nodeCounts: number[], imitating = false) {
  const { shape } = layout;
  const random = new Random(2, "test");
  const draw = (count: number) => Float32Array.from({ length: count }, () => random.normal());
  const network = new Network(layout, layout.encoder!, kernels);
  network.setWeights(weightsOf(layout));
  const buffer = new RolloutBuffer(shape);
  const recorder = new Recorder(network, undefined, undefined, {
    buffer,
    random: new Random(0, "rollout"),
    imitates: imitating,
    decisionShare: 1,
  });
  const decisions = nodeCounts.flatMap((nodeCount, step) => {
    recorder.step = step;
    const links = nodeCount * shape.neighbours;
    // The first node attends to none, and the others have gaps.
    const neighbours = Int32Array.from({ length: links }, (_, link) =>
      link < shape.neighbours || random.next() < 0.3 ? -1 : random.integer(nodeCount),
    );
    const features = draw(nodeCount * shape.nodeFeatures);
    recorder.encode({ nodeCount, features, neighbours, links: draw(links * shape.linkFeatures) });
    return [true, false, true].flatMap((mayStop, round) =>
      shape.edgeFeatures.map((width, kind) => {
        const candidates = 2 + round * nodeCount;
        const taught = Array.from({ length: candidates }, (_, candidate) => round > 0 && candidate % 2 === 0);
        recorder.begin(kind, candidates);
        for (const isTaught of taught) {
          const offset = recorder.addCandidate(
            random.integer(nodeCount),
            random.integer(nodeCount),
            isTaught,
          );
          recorder.features.set(draw(width), offset);
        }
        const chosen = recorder.choose(mayStop);
        return {
          step,
          kind,
          mayStop,
          chosen,
          taught,
          scores: [...network.scores.subarray(0, 2 * candidates)],
        };
      }),
    );
  });
  return { buffer, decisions };
}

function largestGap(actual: ArrayLike<number>, expected: number[]): number {
  expect(actual.length).toBe(expected.length);
  return Math.max(...expected.map((value, at) => Math.abs(actual[at] - value) / (1 + Math.abs(value))));
}

beforeAll(async () => {
  await useBackend("wasm");
  expect(tf.getBackend()).toBe("wasm");
});

test.each([
  ["links with features", LINKED, true],
  ["bare links", { ...LINKED, linkFeatures: 0, nodeFeatures: 41, edgeFeatures: [1] }, true],
  ["no message passing", LINKED, false],
])("SIMD, plain and TensorFlow.js give the same logits, with %s", async (_, shape, messagePassing) => {
  const layout = layoutOf(shape, messagePassing);
  const simd = createKernels();
  expect(simd.reserve(1).length).toBe(2 ** 14); // A page of WebAssembly memory.
  // The heap grows both for a graph's nodes and, between its decisions, for its edges.
  const [fast, plain] = [simd, createPlainKernels()].map((kernels) =>
    record(layout, kernels, [1, 6, 150, 3]),
  );
  for (const [kind, scores] of scoresOf(layout, weightsOf(layout), plain.buffer).entries()) {
    const [bySimd, byPlain] = [fast, plain].map(({ decisions }) =>
      decisions.flatMap((decision) => (decision.kind === kind ? decision.scores : [])),
    );
    expect(Math.max(...byPlain) - Math.min(...byPlain)).toBeGreaterThan(1);
    expect(largestGap(bySimd, byPlain)).toBe(0);
    expect(largestGap(scores, byPlain)).toBeLessThan(LOGIT_TOLERANCE);
  }
});

describe.each([
  ["the policy gradient", false, 0.3],
  ["imitation", true, 0],
])("the loss of %s", (_, imitating, entropyBonus) => {
  const layout = layoutOf(LINKED, true);
  const weights = weightsOf(layout);
  const { buffer, decisions } = record(layout, createPlainKernels(), [4, 5, 3], imitating);
  const lossAt = (at: Float32Array) => lossGradient(layout, at, buffer, STEP_WEIGHTS, entropyBonus);

  test("is what the acting network's probabilities give", () => {
    const entropyOf = (shares: number[]) => -sum(shares.map((share) => share * Math.log(share)));
    const terms = decisions.map(({ step, mayStop, chosen, taught, scores }) => {
      const odds = taught.map((_, candidate) => Math.exp(scores[2 * candidate]));
      const shares = odds.map((each) => each / sum(odds));
      const vote = sum(shares.map((share, candidate) => share * scores[2 * candidate + 1]));
      const add = mayStop ? 1 / (1 + Math.exp(-vote)) : 1;
      const picked = imitating ? sum(shares.filter((_, candidate) => taught[candidate])) : shares[chosen];
      const entropy = entropyOf(shares) + (mayStop ? entropyOf([add, 1 - add]) : 0);
      return (
        -STEP_WEIGHTS[step] * Math.log(chosen === STOP ? 1 - add : add * picked) - entropyBonus * entropy
      );
    });
    expect(new Set(decisions.map(({ chosen }) => chosen === STOP)).size).toBe(2);
    expect(lossAt(weights).loss).toBeCloseTo(sum(terms) / terms.length, 4);
  });

  test("has the gradient that finite differences give, in every matrix", () => {
    const { gradient } = lossAt(weights);
    const random = new Random(3, "test");
    const STEP = 2e-3;
    for (const { offset, rows, columns } of layout.matrices) {
      const own = gradient.subarray(offset, offset + rows * columns);
      const norm = Math.hypot(...own);
      expect(norm).toBeGreaterThan(2e-3);
      // Along the gradient, which shows its size, and askew, which shows what it lacks.
      const direction = own.map((slope) => slope / norm + random.normal() / Math.sqrt(own.length));
      const [up, down] = [STEP, -STEP].map(
        (by) => lossAt(weights.map((weight, at) => weight + by * (direction[at - offset] ?? 0))).loss,
      );
      const slope = sum([...own].map((each, at) => each * direction[at]));
      // A step can cross a ReLU's kink, and the loss is a float32.
      expect(Math.abs((up - down) / (2 * STEP) - slope)).toBeLessThan(0.04 * norm + 1e-4);
    }
  });
});

test("sampling follows the probabilities that the loss differentiates", () => {
  const shape = { nodeFeatures: 1, neighbours: 0, linkFeatures: 0, edgeFeatures: [2] };
  const layout = layoutOf(shape, true);
  // Only the linear path: an edge's two features are its logit and its vote.
  const weights = new Float32Array(layout.size);
  weights.set([1, 0, 0, 1], layout.skips[0].offset);
  const network = new Network(layout, layout.encoder!, createPlainKernels());
  network.setWeights(weights);
  const recording = {
    buffer: new RolloutBuffer(shape),
    random: new Random(0, "rollout"),
    imitates: false,
    decisionShare: 0,
  };
  const recorder = new Recorder(network, undefined, undefined, recording);
  const none = { neighbours: new Int32Array(0), links: new Float32Array(0) };
  recorder.encode({ nodeCount: 1, features: new Float32Array(1), ...none });
  recorder.begin(0, 2);
  for (const odds of [1, 3])
    recorder.features.set([Math.log(odds), Math.log(4)], recorder.addCandidate(0, 0));
  const draws = Array.from({ length: 4000 }, () => recorder.choose(true));
  for (const [choice, probability] of [
    [STOP, 0.2],
    [0, 0.2],
    [1, 0.6],
  ]) {
    expect(Math.abs(draws.filter((draw) => draw === choice).length / 4000 - probability)).toBeLessThan(0.025);
  }
});
