// What a training thread can be asked to do.
import { networkOf } from "../../agents/networks/registry.js";
import type { ScenarioChoice } from "../../agents/networks/types.js";
import { makeAgent } from "../../agents/registry.js";
import { runEpisode } from "../../eval/episode.js";
import { algorithmOf } from "../algorithms/registry.js";
import type { ChosenBackend } from "../backend.js";
import type { BackendChoice, TrainingSettings } from "../types.js";
import { type EpisodeValue, episodeValue } from "./episode-value.js";
import { ThreadWorker, type WorkerState } from "./rollout-worker.js";

export interface JobSetup {
  settings: TrainingSettings;
  backend: BackendChoice;
}

export interface Jobs {
  backend(): ChosenBackend;
  /** A rollout worker's part of an iteration. `seed` decides all that it draws. */
  work(job: {
    algorithm: string;
    weights: Float32Array;
    state: WorkerState;
    seed: number;
    input: unknown;
  }): Promise<{ output: unknown; state: WorkerState; steps: number }>;
  /** One whole episode, by an agent's name or greedily by weights. */
  episode(job: {
    player: string | Float32Array;
    choice: ScenarioChoice;
    seed: number;
  }): Promise<EpisodeValue>;
}

export type Job = { [Name in keyof Jobs]: { name: Name; input: Parameters<Jobs[Name]>[0] } }[keyof Jobs];

async function prepare({ settings, backend }: JobSetup): Promise<Jobs> {
  // TensorFlow.js loads here, so that a thread which only hands out jobs never pays for it.
  const { useBackend } = await import("../backend.js");
  const chosen = await useBackend(backend);
  const network = networkOf(settings.env, settings.policy);
  const worker = new ThreadWorker(settings, network, network.load(settings.network));
  return {
    backend: () => chosen,
    async work({ algorithm, weights, state, seed, input }) {
      worker.runner.setWeights(weights);
      worker.load(state, seed);
      const output = await algorithmOf(algorithm).work(worker, settings, weights, input);
      return { output, state: worker.save(), steps: worker.steps };
    },
    async episode({ player, choice, seed }) {
      const { env, policy } = worker.envOf(choice, player !== "random");
      if (typeof player !== "string") worker.runner.setWeights(player);
      runEpisode(env, typeof player === "string" ? await makeAgent(player, env) : policy, seed, {
        backlogPoints: 0,
      });
      return episodeValue(env, worker.recipe);
    },
  };
}

export function createJobRunner(
  settings: TrainingSettings,
): (job: Job & Pick<JobSetup, "backend">) => Promise<unknown> {
  let jobs: Promise<Jobs> | undefined;
  return async ({ name, input, backend }) => {
    jobs ??= prepare({ settings, backend });
    return (await jobs)[name](input as never);
  };
}
