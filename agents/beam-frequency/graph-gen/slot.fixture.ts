import { make } from "../../../env/make.js";
import { TensorLayout } from "../../networks/tensors.js";
import { graphGen } from "./network.js";
import { QueueValues } from "./queue-values.js";
import { SlotProblems } from "./slot-problem.js";

export const SMALL_SIZES = { width: 16, rounds: 5, wideRounds: 1, softRounds: 2, messagePassing: 1 };

/** A small slot in which most users wait, as the allocator's problem. */
export function slotOf(set: Record<string, unknown>) {
  const small = {
    beams: 3,
    "users.count": 20,
    "users.clusters": 1,
    "traffic.loadMbps": 20_000,
    "traffic.packetKbit": 400,
  };
  const env = make("BeamFrequency-v0", { scenario: "loaded", set: { ...small, ...set }, strict: true });
  const layout = new TensorLayout(graphGen.tensors(SMALL_SIZES));
  const weights = layout.initialWeights(1);
  const { observation } = env.reset({ seed: 3 });
  const problems = new SlotProblems(env);
  const problem = problems.describe(observation, new QueueValues(layout, weights, env.rewardName))!;
  return { env, observation, layout, weights, problems, problem };
}
