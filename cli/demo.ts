import type { Command } from "commander";
import { parsePositiveNumber } from "./flags.js";
import { print } from "./output.js";

const SCENARIO = "loaded";
/** The shipped weights, the control, the benchmark's reference, and the paper's method and baselines. */
const RIVALS = ["gnn", "decoder-only", "tuned-search", "gnn-kmeans", "full-reuse", "single-channel"];
const BASELINE = "decoder-only";
const REPLAY_RIVAL = "full-reuse";
const EPISODES = 10;
/** About what two cores manage. The learning rate has to fall within the run, or the values stay noisy. */
const ITERATIONS_PER_MINUTE = 150;
/** One of the evaluated episodes that has a coast to show. */
const REPLAY_SEED = 8;

export function addDemoCommand(program: Command): void {
  program
    .command("demo")
    .description("train a new policy for a minute, then compare it with the shipped one and the heuristics")
    .option("--minutes <n>", "how long to train", parsePositiveNumber, 1)
    .action(async ({ minutes }: { minutes: number }) => {
      const { runTraining } = await import("./run-training.js");
      const { runEvaluation } = await import("./run-evaluation.js");
      const recipe = { iterations: Math.ceil(ITERATIONS_PER_MINUTE * minutes) };
      const { env, out, interrupted } = await runTraining({ scenario: SCENARIO, minutes, recipe });
      if (interrupted) return;
      print("");
      const folder = await runEvaluation({
        env,
        scenario: SCENARIO,
        agents: [out, ...RIVALS],
        episodes: EPISODES,
        baseline: BASELINE,
      });
      const { runReplay } = await import("./run-replay.js");
      await runReplay(
        { env, scenario: SCENARIO, agents: [out, REPLAY_RIVAL], seed: REPLAY_SEED },
        { out: folder },
      );
    });
}
