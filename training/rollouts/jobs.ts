// What a training thread can be asked to do.
import { Network } from "../../agents/gnn/network.js";
import { graphTaskOf } from "../../agents/gnn/policy.js";
import { createKernels } from "../../agents/gnn/simd-kernels.js";
import type { ScenarioChoice } from "../../agents/gnn/task.js";
import { makeAgent } from "../../agents/registry.js";
import { runEpisode } from "../../eval/episode.js";
import type { ChosenBackend } from "../backend.js";
import { type BackendChoice, layoutOfRun, type TrainingSettings } from "../settings.js";
import { type LaneJob, type LaneResult, laneGradient } from "../update.js";
import { type EpisodeValue, episodeValue } from "../validation.js";
import { Lane } from "./lane.js";

export interface JobSetup {
  settings: TrainingSettings;
  backend: BackendChoice;
}

export interface Jobs {
  backend(): ChosenBackend;
  lane(job: LaneJob): Promise<LaneResult>;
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
  const task = graphTaskOf(settings.env, settings.policy);
  const layout = layoutOfRun(task, settings);
  const network = new Network(layout, await createKernels(), new Float32Array(layout.size));
  const lane = new Lane(settings, task, network);
  return {
    backend: () => chosen,
    lane: (job) => laneGradient(lane, job),
    async episode({ player, choice, seed }) {
      const { env, build } = lane.envOf(choice, player !== "random");
      if (typeof player !== "string") network.setWeights(player);
      const agent =
        typeof player === "string"
          ? await makeAgent(player, env)
          : { act: (observation: unknown) => build(observation, lane.decoder) };
      runEpisode(env, agent, seed, { backlogPoints: 0 });
      return episodeValue(env, settings, lane.recipe);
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
