// graph-gen: the queue values and the allocator make the whole action, with no search or solver after them.
import type { BeamFrequencyObservation, BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import type { EnvView } from "../../../env/core/types.js";
import { allocate } from "../../networks/allocator/allocate.js";
import { copyProblem, type Problem } from "../../networks/allocator/problem.js";
import type { AllocatorRunner } from "../../networks/allocator/runner.js";
import {
  type AllocatorSizes,
  allocatorTensors,
  checkedSizes,
  DEFAULT_SIZES,
} from "../../networks/allocator/weights.js";
import { threadMachine } from "../../networks/fusion/simd-machine.js";
import { TensorLayout, type TensorSpec } from "../../networks/tensors.js";
import type { NetworkDefinition, Sizes } from "../../networks/types.js";
import type { Policy } from "../../policy.js";
import { evolvedQueueTensors, QUEUE_TENSORS, QueueValues, REWARD_HEADS } from "./queue-values.js";
import { recipe, stagesOf } from "./recipe.js";
import { JITTER, SlotProblems } from "./slot-problem.js";

const tensors = (sizes: Sizes): TensorSpec[] => [...allocatorTensors(checkedSizes(sizes)), ...QUEUE_TENSORS];

class GraphGen implements AllocatorRunner {
  onProblem?: (copy: () => Problem) => void;
  private readonly layout: TensorLayout;
  private readonly weights: Float32Array;

  constructor(readonly sizes: AllocatorSizes) {
    this.layout = new TensorLayout(tensors(sizes));
    this.weights = new Float32Array(this.layout.size);
  }

  setWeights(weights: Float32Array): void {
    this.weights.set(weights);
  }

  policyFor(env: EnvView): Policy {
    const problems = new SlotProblems(env as BeamFrequencyView, this.sizes.messagePassing === 1);
    const values = new QueueValues(this.layout, this.weights, env.rewardName);
    return {
      act: (seen) => {
        const observation = seen as BeamFrequencyObservation;
        const problem = problems.describe(observation, values);
        if (!problem) return problems.action(observation, [], []);
        this.onProblem?.(() => copyProblem(problem));
        return problems.action(
          observation,
          problem.users,
          allocate(threadMachine(), this.sizes, this.weights, problem).beams(),
        );
      },
    };
  }

  evolvedWeights({ rewardName }: EnvView, { linearPrices }: { linearPrices?: unknown }): number[] {
    return evolvedQueueTensors(rewardName)
      .slice(linearPrices ? 2 : 0)
      .flatMap((name) => {
        const { offset, size } = this.layout.find(name);
        return Array.from({ length: size }, (_, index) => offset + index);
      });
  }
}

export const graphGen: NetworkDefinition = {
  name: "graph-gen",
  description: "A network that makes the whole allocation: the users, their channels and the power.",
  featureVersion: 1,
  sizes: DEFAULT_SIZES,
  rewards: ["latency", ...REWARD_HEADS],
  algorithms: ["pathwise", "evolution"],
  tensors,
  constants: { jitter: JITTER },
  load: (sizes) => new GraphGen(checkedSizes(sizes)),
  recipe: () => recipe,
  stagesOf,
  untrained: {
    description: "graph-gen with its initial weights, to show what training adds.",
    sizes: DEFAULT_SIZES,
    weights: (seed) => new TensorLayout(tensors(DEFAULT_SIZES)).initialWeights(seed),
  },
};
