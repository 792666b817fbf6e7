import { availableParallelism } from "node:os";
import { join, parse } from "node:path";
import { counted } from "../env/scenario/text.js";
import { onStopSignal } from "../runtime/signals.js";
import { readSweepFile } from "../tools/sweep/file.js";
import { planSweep, refuseModules, type SweepPlan } from "../tools/sweep/plan.js";
import { openLocalRunner, type Runner } from "../tools/sweep/runner.js";
import type { Store } from "../tools/sweep/store.js";
import { checkSweepFolder, countJobs, runSweep } from "../tools/sweep/sweep.js";
import { sweepTable } from "../tools/sweep/table.js";
import type { OutputFlags } from "./flags.js";
import { divertStandardOutput, print, printJson, printNotice } from "./output.js";
import { showProgress } from "./progress.js";
import { publish } from "./results.js";
import { formatTextTable } from "./table.js";

export interface SweepFlags extends OutputFlags {
  workers?: number;
  redis?: string;
  dryRun?: boolean;
}

async function openRunner(
  plan: SweepPlan,
  flags: SweepFlags,
  store: Store,
  jobCount: number,
): Promise<Runner> {
  if (flags.redis === undefined) {
    return openLocalRunner(store, plan.env, Math.min(flags.workers ?? availableParallelism(), jobCount));
  }
  const { QueueRunner } = await import("../tools/sweep/queue-runner.js");
  const runner = await QueueRunner.open(flags.redis, store, printNotice);
  // Otherwise the workers would go on with a sweep that its user has stopped.
  onStopSignal(async () => {
    await runner.close();
    console.error("\nStopped. Run the same command to resume.");
    process.exit();
  });
  return runner;
}

export async function runSweepFile(path: string, flags: SweepFlags): Promise<void> {
  divertStandardOutput();
  if (flags.redis !== undefined) (await import("../tools/sweep/redis.js")).addressOf(flags.redis);
  const checking = showProgress("points checked");
  const plan = await planSweep(readSweepFile(path), checking.update).finally(checking.stop);
  if (flags.redis !== undefined) refuseModules(plan);
  for (const notice of new Set(plan.points.flatMap(({ env }) => env.notices))) printNotice(notice);
  const folder = flags.out ?? join("results", `${parse(path).name}-${plan.hash.slice(0, 8)}`);
  checkSweepFolder(plan, { ...flags, out: folder });
  const jobs = countJobs(plan);
  const outline =
    `${counted(plan.points.length, "point")}, ${counted(plan.points[0].agents.length, "agent")}, ` +
    `${counted(plan.file.episodes, "episode")}: ${counted(jobs.training, "training job")} and ` +
    `${counted(jobs.evaluation, "evaluation job")}, kept in ${folder}`;
  if (flags.dryRun) {
    if (flags.json) printJson({ points: plan.points.length, jobs, folder });
    else print(outline);
    return;
  }
  console.error(outline);
  const progress = showProgress("jobs");
  const run = await runSweep(plan, {
    folder,
    openRunner: (store, jobCount) => openRunner(plan, flags, store, jobCount),
    onProgress: progress.update,
  }).finally(progress.stop);
  console.error(`Ran ${counted(run.jobs.ran, "job")}, and reused ${run.jobs.reused} from an earlier run.`);
  if (flags.json) printJson(run.result);
  else print(formatTextTable(sweepTable(run.result)));
  await publish(run.result, { ...flags, out: folder, overwrite: true });
}
