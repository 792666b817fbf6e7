import * as tf from "@tensorflow/tfjs-core";
import { beforeAll, describe, expect, test } from "vitest";
import { SMALL_SIZES, slotOf } from "../../agents/beam-frequency/graph-gen/slot.fixture.js";
import { allocate } from "../../agents/networks/allocator/allocate.js";
import { formulasOf, roundShapeOf } from "../../agents/networks/allocator/kernels.js";
import { transmit } from "../../agents/networks/allocator/physics.js";
import { nodeFields, type Problem } from "../../agents/networks/allocator/problem.js";
import { PlainMachine } from "../../agents/networks/fusion/plain-machine.js";
import { backwardProgram, type Formula, forwardProgram } from "../../agents/networks/fusion/program.js";
import { threadMachine } from "../../agents/networks/fusion/simd-machine.js";
import { Random } from "../../env/core/random.js";
import { useBackend } from "../backend.js";
import { slotLossGradient } from "./slot-loss.js";
import { type Buffers, inTensorFlow, onMachine } from "./tensorflow-formula.fixture.js";

const NODES = 8;
const random = new Random(0, "test");
const draw = (rows: number, low = -1, high = 1) =>
  Array.from({ length: rows }, () =>
    Array.from({ length: NODES }, () => Math.fround(random.uniform(low, high))),
  );

/** Eight nodes of a real problem as two groups, with a coupling that is not symmetric. */
function graphOf(problem: Problem) {
  const { rows, at } = nodeFields(problem);
  const nodes = Array.from({ length: rows }, (_, row) =>
    Array.from({ length: NODES }, (_, node) => problem.nodes[node * rows + row]),
  );
  nodes[at.isUser] = [1, 1, 1, 1, 1, 1, 1, 0];
  nodes[at.users] = [4, 4, 4, 4, 3, 3, 3, 3];
  nodes[at.firstCut].fill(0);
  nodes[at.beams].fill(2);
  const coupling = draw(NODES, 0, 0.2).map((row, aim) => row.with(aim, 0));
  const transposed = coupling.map((row, aim) => row.map((_, victim) => coupling[victim][aim]));
  const rivalry = coupling.map((row, aim) =>
    row.map((one, victim) => Math.fround(one + transposed[aim][victim])),
  );
  return {
    nodes,
    graph: { groups: [1, 1], matrices: [coupling, transposed, rivalry], table: [...problem.table] },
  };
}

function largestGap(actual: Buffers, expected: Buffers): number {
  const [found, wanted] = [actual.flat(2), expected.flat(2)];
  expect(found).toHaveLength(wanted.length);
  return found.reduce(
    (most, value, at) => Math.max(most, Math.abs(value - wanted[at]) / (1 + Math.abs(wanted[at]))),
    0,
  );
}

beforeAll(() => useBackend("wasm"));

test("this machine runs the kernels as SIMD", () => {
  expect(threadMachine()).not.toBeInstanceOf(PlainMachine);
});

describe.each([
  ["Shannon's rate", { "band.channels": 2 }, ["soft", "update", "finish"]],
  [
    "MODCODs, a cap and errors",
    { "band.channels": 3, "band.channelsPerBeam": 2, rateModel: "dvb-s2x", "csi.errorDb": 1 },
    ["whole", "finish"],
  ],
] as const)("with %s", (_, set, names) => {
  const { problem } = slotOf({ ...set, "protectedSites.telescopeLimitDbwM2": -172 });
  const { nodes, graph } = graphOf(problem);

  test.each(names)("%s and its gradient are the same in SIMD, plain and TensorFlow.js", (name) => {
    const formula = formulasOf(roundShapeOf(problem, SMALL_SIZES))[name];
    const inputs = [nodes, ...formula.inputs.slice(1).map((rows) => draw(rows, 0.05, 0.9))];
    const forward = forwardProgram(formula);
    const outputs = onMachine(threadMachine(), forward, graph, inputs);
    const seeds = outputs.map(({ length }) => draw(length));
    const backward = backwardProgram(formula);
    const gradients = onMachine(threadMachine(), backward, graph, [...inputs, ...seeds]);
    expect(onMachine(new PlainMachine(), forward, graph, inputs)).toEqual(outputs);
    expect(onMachine(new PlainMachine(), backward, graph, [...inputs, ...seeds])).toEqual(gradients);

    tf.tidy(() => {
      let found: Buffers = [];
      const weighted = (...varied: tf.Tensor[]) => {
        const results = inTensorFlow(formula, graph, [tf.tensor(nodes), ...varied]);
        found = results.map((result) => result.arraySync() as number[][]);
        return tf.addN(results.map((result, at) => tf.sum(tf.mul(result, tf.tensor(seeds[at])))));
      };
      const slopes = tf.grads(weighted)(inputs.slice(1).map((rows) => tf.tensor(rows)));
      expect(largestGap(outputs, found)).toBeLessThan(2e-4);
      expect(
        largestGap(
          gradients,
          slopes.map((slope) => slope.arraySync() as number[][]),
        ),
      ).toBeLessThan(2e-3);
    });
  });
});

test("the gradient of the rates is that of finite differences of the SINR formula", () => {
  const { problem } = slotOf({ "band.channels": 3 });
  const { nodes, graph } = graphOf(problem);
  const fields = nodeFields(problem);
  const rates: Formula = {
    inputs: [fields.rows, 3],
    compute: (given, power) => [
      transmit(problem, fields.unpack(given), power, fields.unpack(given).isUser).rate,
    ],
  };
  const [power, [seeds]] = [draw(3, 0.1, 2), draw(1)];
  const weightedRate = (watts: number[][]) => {
    let sum = 0;
    for (const [channel, row] of watts.entries()) {
      for (const [node, own] of row.entries()) {
        const heard = row.reduce(
          (all, other, aim) => all + other * nodes[fields.at.isUser][aim] * graph.matrices[0][aim][node],
          0,
        );
        sum +=
          seeds[node] *
          nodes[fields.at.dataPerNat][node] *
          Math.log1p(own / (nodes[fields.at.noise + channel][node] + heard));
      }
    }
    return sum;
  };
  const moved = (channel: number, node: number, by: number) =>
    weightedRate(power.with(channel, power[channel].with(node, power[channel][node] + by)));
  const differences = power.map((row, channel) =>
    row.map((_, node) => (moved(channel, node, 1e-6) - moved(channel, node, -1e-6)) / 2e-6),
  );
  expect(
    largestGap(onMachine(threadMachine(), backwardProgram(rates), graph, [nodes, power, [seeds]]), [
      differences,
    ]),
  ).toBeLessThan(1e-5);
});

describe("the whole network", () => {
  const slots = [
    {},
    { servingSatellites: 2, "band.channels": 2 },
    { "band.channels": 2, "users.count": 3 },
  ].map((set) => slotOf({ "band.channels": 2, ...set }));
  const problems = slots.map(({ problem }) => problem);
  const { weights, layout } = slots[0];
  const actingLoss = (at: Float32Array, machine = threadMachine()) =>
    problems.reduce(
      (sum, problem) =>
        sum -
        allocate(machine, SMALL_SIZES, at, problem).finish() / problem.beams / problem.groups.length / 3,
      0,
    );

  test("acts in SIMD and plainly as it is trained in TensorFlow.js, and leaves no tensor", () => {
    const tensors = tf.memory().numTensors;
    const { loss } = slotLossGradient(SMALL_SIZES, weights, problems, { swaps: 0, throughChoice: 1, random });
    expect(loss).toBeLessThan(-0.5);
    expect(actingLoss(weights)).toBeCloseTo(loss, 4);
    expect(actingLoss(weights, new PlainMachine())).toBe(actingLoss(weights));
    expect(tf.memory().numTensors).toBe(tensors);
  });

  test.each(["round0.answer", "round2.hidden", "round4.answer"])(
    "has the gradient of finite differences at %s",
    (name) => {
      const { gradient } = slotLossGradient(SMALL_SIZES, weights, problems, {
        swaps: 0,
        throughChoice: 1,
        random,
      });
      const norm = Math.hypot(...layout.view(gradient, name));
      const lossAt = (step: number) => {
        const moved = weights.slice();
        layout
          .view(moved, name)
          .set(
            layout
              .view(weights, name)
              .map((weight, at) => weight + (step * layout.view(gradient, name)[at]) / norm),
          );
        return actingLoss(moved);
      };
      expect(norm).toBeGreaterThan(1e-3);
      expect((lossAt(0.002) - lossAt(-0.002)) / 0.004 / norm).toBeCloseTo(1, 1);
    },
  );
});
