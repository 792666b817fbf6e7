// A sweep's trainings. Each takes one thread and the WASM backend, so any machine gives the same weights.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { checkpointText, readCheckpoint } from "../../agents/networks/checkpoint.js";
import { agentsOf } from "../../agents/registry.js";
import { mapFiles } from "../../env/scenario/settings.js";
import { InputError, lookUp } from "../../runtime/errors.js";
import { RUN_FILES } from "../../training/run/log.js";
import { requireSameSettings } from "../../training/run/resume.js";
import { runStateOf } from "../../training/run/state.js";
import { resolveSettings } from "../../training/settings.js";
import { train } from "../../training/train.js";
import type { TrainingSettings } from "../../training/types.js";
import { idOfJob, type JobResult, type TrainingJob } from "./job.js";
import type { Store } from "./store.js";

/** Throws for what `train` would refuse. The scenario is checked where the job is planned. */
export function checkTrainingJob({ env, reward, policy, seed, recipe }: TrainingJob): void {
  const { teacher } = resolveSettings({ env, reward: reward ?? undefined, policy, seed, recipe });
  // A path would be code or a file that the job's hash does not cover.
  if (teacher !== undefined) lookUp("teacher", teacher, agentsOf(env));
}

/** Whether a stopped sweep left this training half done. */
function canResume(folder: string, settings: TrainingSettings): boolean {
  try {
    requireSameSettings(settings, readCheckpoint(folder).settings as TrainingSettings, folder);
    return true;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    for (const file of RUN_FILES) rmSync(join(folder, file), { force: true });
    return false;
  }
}

export async function runTrainingJob(job: TrainingJob, store: Store): Promise<JobResult> {
  checkTrainingJob(job);
  const { env, policy, seed, messagePassing, iterations, recipe } = job;
  const scenario = (mapFiles(job.scenario, (ref) => store.pathOf(ref)) as object | null) ?? undefined;
  const request = { env, policy, reward: job.reward ?? undefined, seed, messagePassing, recipe, scenario };
  const out = join(store.folder, "trainings", idOfJob(job));
  const resume = canResume(out, resolveSettings(request));
  await train({ ...request, iterations, out, resume, workers: 1, backend: "wasm", curves: false });

  const trained = readCheckpoint(out);
  // Without this machine's paths and times, equal weights make equal files.
  const settings = { ...(trained.settings as TrainingSettings), scenario: job.scenario };
  const text = checkpointText({ ...trained, settings, state: null });
  const result = {
    checkpoint: store.addFile(Buffer.from(text), "checkpoint.json"),
    curve: runStateOf(trained, out).log.map(({ iteration, steps, validation }) => ({
      iteration,
      steps,
      validation,
    })),
  };
  rmSync(out, { recursive: true, force: true });
  return result;
}
