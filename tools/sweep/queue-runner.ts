// The sweep's side of the queue.
import { Queue, QueueEvents } from "bullmq";
import { InputError } from "../../runtime/errors.js";
import { buildVersion } from "./build.js";
import { describeJob, filesOfJob, idOfJob, type Job, type JobResult } from "./job.js";
import { channelOfBuild, FILE_LOST, KEEP_SECONDS, KEY_PREFIX, QUEUE_NAME, RedisLink } from "./redis.js";
import type { Runner } from "./runner.js";
import type { FileRef, Store } from "./store.js";

const JOB_OPTIONS = {
  attempts: 3,
  removeOnComplete: { age: KEEP_SECONDS },
  removeOnFail: { age: KEEP_SECONDS },
};
const NO_WORKER_NOTICE_MS = 5000;
/** Keys that are flushed or evicted send no event. */
const LOOK_INTERVAL_MS = 5000;
const MAX_LOSSES = 10;
const EVICTION_ADVICE = "Redis needs enough memory, and the maxmemory-policy noeviction.";

export class QueueRunner implements Runner {
  /** Far more than any cluster has cores, and few enough that Redis finds a job's state quickly. */
  readonly capacity = 4096;
  private readonly queue: Queue<Job, FileRef>;
  private readonly events: QueueEvents;
  /** For each job under way, what wakes it to look at its state again. */
  private readonly wakers = new Map<string, () => void>();
  private readonly uploads = new Map<FileRef, Promise<unknown>>();
  private readonly noticeTimer: NodeJS.Timeout;
  private readonly lookTimer = setInterval(() => this.lookAgain(), LOOK_INTERVAL_MS);
  private hasToldOfLoss = false;
  private closing: Promise<void> | undefined;

  private constructor(
    private readonly link: RedisLink,
    private readonly store: Store,
    startMs: number,
    private readonly onNotice: (message: string) => void,
  ) {
    const options = { connection: link.client, prefix: KEY_PREFIX };
    this.queue = new Queue(QUEUE_NAME, options);
    // Reading from a known time, not from "now", misses nothing that happens while it connects.
    this.events = new QueueEvents(QUEUE_NAME, { ...options, lastEventId: `${startMs - 1000}-0` });
    // A broken connection is retried, until the link gives up.
    this.queue.on("error", () => {});
    this.events.on("error", () => {});
    for (const event of ["completed", "failed", "removed"] as const) {
      this.events.on(event, ({ jobId }: { jobId: string }) => this.wakers.get(jobId)?.());
    }
    this.events.on("stalled", ({ jobId }) => {
      if (this.wakers.has(jobId)) onNotice("A worker stopped in the middle of a job, which will run again.");
    });
    // After a restart, Redis may have forgotten both the jobs and their files.
    link.client.on("ready", () => this.lookAgain());
    this.noticeTimer = setTimeout(async () => {
      if ((await this.queue.getWorkersCount().catch(() => 1)) > 0) return;
      onNotice(`No worker yet. Start some with: beamgym worker --redis ${link.address}`);
    }, NO_WORKER_NOTICE_MS);
  }

  static async open(url: string, store: Store, onNotice: (message: string) => void): Promise<QueueRunner> {
    const link = await RedisLink.open(url);
    try {
      const [[seconds]] = await link.within(
        Promise.all([link.client.time(), link.duplicate().subscribe(channelOfBuild(buildVersion()))]),
      );
      return new QueueRunner(link, store, Number(seconds) * 1000, onNotice);
    } catch (error) {
      await link.close(async () => {});
      throw error;
    }
  }

  run(job: Job): Promise<void> {
    return this.link.within(this.follow(idOfJob(job), job));
  }

  private lookAgain(): void {
    this.uploads.clear();
    for (const wake of this.wakers.values()) wake();
  }

  /** Eviction can take a job's record and leave its id in a list, or the reverse. Either way it is lost. */
  private async stateOf(id: string): Promise<string> {
    const [state, hasData] = await Promise.all([
      this.queue.getJobState(id),
      this.link.client.hexists(this.queue.toKey(id), "data"),
    ]);
    return hasData ? state : "unknown";
  }

  /** Acts on the job's state, whatever it is, so a new job and one left by a killed sweep go the same way. */
  private async follow(id: string, job: Job): Promise<void> {
    let sendings = 0;
    for (let isFirstLook = true; ; isFirstLook = false) {
      const changed = new Promise<void>((resolve) => this.wakers.set(id, resolve));
      const state = await this.stateOf(id);
      // Whoever closed the runner has stopped waiting for its jobs.
      if (this.closing) return new Promise(() => {});
      if (state === "completed" || state === "failed") {
        const finished = await this.queue.getJob(id);
        const isSaved =
          state === "completed" && finished && (await this.saveResult(id, finished.returnvalue));
        await this.queue.remove(id);
        if (isSaved) {
          this.wakers.delete(id);
          return;
        }
        // A failure from before this run gets another try, as does a result or a file that Redis has lost.
        if (state === "failed" && finished && !isFirstLook && finished.failedReason !== FILE_LOST) {
          throw new InputError(`A job failed (${describeJob(job)}): ${finished.failedReason}`);
        }
        for (const ref of filesOfJob(job)) this.uploads.delete(ref);
        continue;
      }
      await Promise.all(filesOfJob(job).map((ref) => this.upload(ref)));
      // What is left of a lost job would make it a duplicate, which the queue ignores. A worker's lock delays that.
      if (state === "unknown" && (await this.queue.remove(id))) await this.send(id, job, sendings++);
      await changed;
    }
  }

  private async send(id: string, job: Job, losses: number): Promise<void> {
    const { address } = this.link;
    if (losses > MAX_LOSSES) {
      throw new InputError(
        `Redis at ${address} keeps losing jobs. ${EVICTION_ADVICE} Finished work is kept.`,
      );
    }
    if (losses > 0 && !this.hasToldOfLoss) {
      this.hasToldOfLoss = true;
      this.onNotice(`Jobs have gone from Redis at ${address}, and are sent again. ${EVICTION_ADVICE}`);
    }
    if (!this.closing) await this.queue.add(job.kind, job, { ...JOB_OPTIONS, jobId: id });
  }

  private upload(ref: FileRef): Promise<unknown> {
    const upload =
      this.uploads.get(ref) ??
      this.link
        .touchFile(ref)
        .then(async (isThere) => isThere || this.link.putFile(this.store.readFile(ref), ref));
    this.uploads.set(ref, upload);
    return upload;
  }

  private async saveResult(id: string, ref: FileRef): Promise<boolean> {
    const bytes = await this.link.getFile(ref);
    if (!bytes) return false;
    const result: JobResult = JSON.parse(bytes.toString());
    if (result.checkpoint) {
      const checkpoint = await this.link.getFile(result.checkpoint);
      if (!checkpoint) return false;
      this.store.addFile(checkpoint, result.checkpoint);
    }
    this.store.writeResult(id, result);
    await this.link.dropFile(ref);
    return true;
  }

  /** Withdraws the jobs that still wait. Those that are running finish, and the next run collects them. */
  close(): Promise<void> {
    clearTimeout(this.noticeTimer);
    clearInterval(this.lookTimer);
    this.closing ??= this.link.close(async () => {
      const withdrawals = [...this.wakers.keys()].map(async (id) => {
        if ((await this.queue.getJobState(id)) !== "completed") await this.queue.remove(id);
      });
      await Promise.all([this.events.close(), ...withdrawals]);
      await this.queue.close();
    });
    return this.closing;
  }
}
