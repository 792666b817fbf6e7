// The worker's side of the queue. Jobs run on threads, so that this one is free to renew their locks.
import { mkdtempSync, rmSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { type Job as QueuedJob, UnrecoverableError, Worker } from "bullmq";
import { InputError } from "../../runtime/errors.js";
import type { Pool } from "../../runtime/pool.js";
import { writeFailure } from "../../runtime/write-file.js";
import { buildVersion } from "./build.js";
import { describeJob, filesOfJob, type Job, type JobResult, parseRemoteJob } from "./job.js";
import { channelOfBuild, FILE_LOST, KEY_PREFIX, QUEUE_NAME, RedisLink } from "./redis.js";
import { openJobThreads } from "./run-job.js";
import { type FileRef, Store } from "./store.js";

export interface WorkerOptions {
  redisUrl: string;
  /** Jobs at a time, each on a thread. */
  threads: number;
  /** Ends the worker once its running jobs are done. */
  signal: AbortSignal;
  log(message: string): void;
}

// A killed worker's job goes to another within about 15 s, and is given up after killing four.
const LOCK_OPTIONS = { lockDuration: 10_000, stalledInterval: 2500, maxStalledCount: 3 };

async function fetchFiles(job: Job, link: RedisLink, store: Store): Promise<void> {
  for (const ref of filesOfJob(job)) {
    await link.touchFile(ref);
    if (store.hasFile(ref)) continue;
    const bytes = await link.getFile(ref);
    if (!bytes) throw new InputError(FILE_LOST);
    store.addFile(bytes, ref);
  }
}

/** Gives the result as a file, which keeps the queue's own records small. */
async function doJob(job: Job, link: RedisLink, store: Store, pool: Pool<Job, JobResult>): Promise<FileRef> {
  await fetchFiles(job, link, store);
  const result = await pool.run(job);
  if (result.checkpoint) await link.putFile(store.readFile(result.checkpoint), result.checkpoint);
  return link.putFile(Buffer.from(JSON.stringify(result)), "result.json");
}

function openTemporaryStore(): Store {
  try {
    const folder = mkdtempSync(join(tmpdir(), "beamgym-worker-"));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    return new Store(folder);
  } catch (error) {
    throw writeFailure(`The worker cannot keep its files in ${tmpdir()} (TMPDIR)`, error);
  }
}

/** Serves jobs until `signal`. Throws if Redis is lost, or if a live sweep is of another version. */
export async function runWorker({ redisUrl, threads, signal, log }: WorkerOptions): Promise<void> {
  const build = buildVersion();
  const store = openTemporaryStore();
  const link = await RedisLink.open(redisUrl);
  const pool = await openJobThreads(store, threads);
  const mismatch = new AbortController();

  async function checkBuild(jobBuild: unknown): Promise<void> {
    if (jobBuild === build) return;
    const error = new InputError(
      `The worker on ${hostname()} runs leo-beam-gym version ${build}, but the sweep runs ${jobBuild}. ` +
        "Install the same version on every machine, and run the sweep again.",
    );
    // What a dead sweep left in the queue is no reason to stop.
    if ((await link.client.publish(channelOfBuild(`${jobBuild}`), build)) > 0) mismatch.abort(error);
    throw error;
  }

  async function processJob({ id, data }: QueuedJob): Promise<FileRef> {
    const tag = `job ${id?.slice(0, 8)}`;
    try {
      await checkBuild(data?.build);
      const job = parseRemoteJob(data);
      log(`${tag} started: ${describeJob(job)}`);
      const ref = await doJob(job, link, store, pool);
      log(`${tag} finished`);
      return ref;
    } catch (error) {
      const isInput = error instanceof InputError;
      if (!mismatch.signal.aborted)
        log(`${tag} failed: ${isInput ? error.message : (error as Error)?.stack}`);
      throw isInput ? new UnrecoverableError(error.message) : error;
    }
  }

  const options = { connection: link.client, prefix: KEY_PREFIX, concurrency: threads, ...LOCK_OPTIONS };
  const worker = new Worker(QUEUE_NAME, processJob, options);
  // A broken connection is retried until the link gives up, so each kind of trouble is told once.
  const told = new Set<string>();
  worker.on("error", ({ message }) => {
    if (told.size < told.add(message).size) log(`warning: ${message}`);
  });
  log(`Worker ${build} takes ${threads} at a time from ${link.address}.`);
  try {
    const stop = AbortSignal.any([signal, mismatch.signal]);
    await link.within(
      new Promise((resolve) => (stop.aborted ? resolve(0) : stop.addEventListener("abort", resolve))),
    );
    await link.within(worker.close());
    mismatch.signal.throwIfAborted();
  } finally {
    await link.close(() => worker.close(true));
    await pool.close();
  }
}
