import type { Command } from "commander";
import { VERBOSE_HELP } from "./eval.js";
import { parsePositiveNumber } from "./flags.js";
import { print } from "./output.js";

const SCENARIO = "loaded";
/** The shipped network, the solver with learned costs, and the published methods, of which the first is the best. */
const RIVALS = ["graph-gen", "gnn", "matching-sca", "gnn-kmeans", "conflict-graph", "full-reuse"];
const BASELINE = "matching-sca";
const REPLAY_RIVAL = "full-reuse";
const EPISODES = 10;
const MINUTES = 1.5;
/** About what two cores manage. The learning rate has to fall within the run, or the powers stay rough. */
const ITERATIONS_PER_MINUTE = 30;
/** One of the evaluated episodes that has a coast to show. */
const REPLAY_SEED = 8;

export function addDemoCommand(program: Command): void {
  program
    .command("demo")
    .description(
      "train graph-gen from scratch, then compare it with the shipped weights and the published methods",
    )
    .option("--minutes <n>", "how long to train", parsePositiveNumber, MINUTES)
    .option("--verbose", VERBOSE_HELP)
    .action(async ({ minutes, verbose }: { minutes: number; verbose?: boolean }) => {
      const { runTraining } = await import("./run-training.js");
      const { runEvaluation } = await import("./run-evaluation.js");
      const iterations = Math.ceil(ITERATIONS_PER_MINUTE * minutes);
      const recipe = {
        iterations,
        episodeSteps: 100,
        episodesPerLane: 6,
        slotsPerLane: 8,
        validationEpisodes: 2,
      };
      const request = { policy: "graph-gen", scenario: SCENARIO, minutes, iterations, recipe };
      const { env, out, interrupted } = await runTraining(request, verbose ? "summary" : "line");
      if (interrupted) return;
      print("");
      const folder = await runEvaluation(
        {
          env,
          scenario: SCENARIO,
          agents: [out, ...RIVALS],
          episodes: EPISODES,
          baseline: BASELINE,
        },
        { verbose },
      );
      const { runReplay } = await import("./run-replay.js");
      await runReplay(
        { env, scenario: SCENARIO, agents: [out, REPLAY_RIVAL], seed: REPLAY_SEED },
        { out: folder },
      );
    });
}
