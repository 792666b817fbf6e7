// Runs jobs against a store, alike for a sweep's own threads and for a worker's.
import type { Env } from "../../env/core/types.js";
import { mapFiles } from "../../env/scenario/settings.js";
import type { EpisodeResult } from "../../eval/episode.js";
import { makeChosenEnv, playEpisode } from "../../eval/play.js";
import { openThreadPool, type Pool } from "../../runtime/pool.js";
import type { AgentSource, EvaluationJob, Job, JobResult } from "./job.js";
import { Store } from "./store.js";

function agentName(agent: AgentSource, store: Store): string {
  if ("checkpoint" in agent) return store.pathOf(agent.checkpoint);
  return "name" in agent ? agent.name : agent.module;
}

export function createJobRunner(storeFolder: string): (job: Job) => Promise<JobResult> {
  const store = new Store(storeFolder);
  // Neighbouring jobs share a scenario, and making its environment can mean reading large files.
  let latest: { key: string; env: Env } | undefined;

  function envOf({ env, reward, scenario }: EvaluationJob): Env {
    const key = JSON.stringify([env, reward, scenario]);
    if (latest?.key === key) return latest.env;
    const local = mapFiles(scenario, (ref) => store.pathOf(ref)) as object;
    const made = makeChosenEnv({ env, reward, scenario: local });
    latest?.env.close();
    latest = { key, env: made };
    return made;
  }

  return async (job) => {
    if (job.kind === "train") {
      const { runTrainingJob } = await import("./train-job.js");
      return runTrainingJob(job, store);
    }
    const env = envOf(job);
    const agent = agentName(job.agent, store);
    const episodes: EpisodeResult[] = [];
    for (let index = 0; index < job.episodes; index++) {
      episodes.push(await playEpisode(env, { agent, seed: job.seed + index }));
    }
    return { episodes };
  };
}

export function openJobThreads(store: Store, threads: number): Promise<Pool<Job, JobResult>> {
  return openThreadPool(import.meta.url, createJobRunner, store.folder, threads);
}
