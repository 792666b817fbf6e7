import { InputError } from "../../env/core/errors.js";
import type { TrainingJob } from "./job.js";
import type { FileRef, Store } from "./store.js";

export function checkTrainingJob(_job: TrainingJob): never {
  throw new InputError("This build cannot train. Remove the sweep's `train` field.");
}

export async function runTrainingJob(job: TrainingJob, _store: Store): Promise<FileRef> {
  return checkTrainingJob(job);
}
