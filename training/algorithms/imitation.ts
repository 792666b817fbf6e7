// Three ways to learn a teacher's edges, which differ in who plays and who teaches. The loss is minus the
// log-probability of taking one of the taught edges.
import { z } from "zod";
import { makeAgent } from "../../agents/registry.js";
import type { Agent } from "../../agents/types.js";
import { builderOf, graphRunnerOf, recordingSettings, startRecording } from "../rollouts/edge-rollouts.js";
import type { Algorithm, Episode } from "../types.js";

const settings = {
  ...recordingSettings,
  imitationIterations: z.int().min(0).default(0),
  distillationIterations: z.int().min(0).default(0),
  imitationLearningRate: z.number().positive().max(1),
};

type Imitation = Algorithm<typeof settings>;

function imitating(
  player: "teacher" | "policy",
  labels: "teacher" | "search",
): Pick<Imitation, "settings" | "learningRate" | "work"> {
  return {
    settings,
    learningRate: "imitationLearningRate",
    async work(
      worker,
      { branchesPerLane, horizonSteps, leadInSteps, decisionShare, teacher: name },
      weights,
    ) {
      const { recorder, gradient } = startRecording(worker, decisionShare, true);
      const teachers = new Map<Episode, Agent>();
      for (let branch = 0; branch < branchesPerLane; branch++) {
        const episode =
          labels === "search" ? worker.episodeUnderWay(leadInSteps) : (worker.episode ?? worker.newEpisode());
        if (labels === "teacher" && !teachers.has(episode)) {
          const teacher = await makeAgent(name as string, episode.env);
          teacher.reset?.(worker.seed);
          teachers.set(episode, teacher);
        }
        for (let step = 0; step < horizonSteps && worker.episode; step++) {
          const { env, observation } = episode;
          const taught =
            labels === "search"
              ? builderOf(worker, env, "createSearch")(observation, graphRunnerOf(worker).decoder)
              : // A user's teacher may edit what it is given.
                teachers.get(episode)?.act(structuredClone(observation));
          builderOf(worker, env, "createBuilder")(observation, recorder, taught);
          worker.step(episode, player === "teacher" ? taught : undefined);
        }
      }
      return gradient(weights, [1]);
    },
  };
}

/** Behaviour cloning: the teacher plays. */
export const imitation: Imitation = {
  name: "imitation",
  phase: "imitate",
  ...imitating("teacher", "teacher"),
};

/** DAgger (Ross, Gordon and Bagnell, 2011): the policy plays, and the teacher says what it would have done. */
export const dagger: Imitation = {
  name: "dagger",
  phase: "correct",
  keepsLoss: true,
  ...imitating("policy", "teacher"),
};

/** DAgger whose teacher is a search that is too slow to run live. It starts from the policy's own action. */
export const distillation: Imitation = {
  name: "distillation",
  phase: "distil",
  ...imitating("policy", "search"),
};
