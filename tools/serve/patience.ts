// Whether to poll for the next request. That saves waking a sleeping core, but holds one meanwhile.
import { readFileSync } from "node:fs";

/** A client that takes longer is at work, and may need the core. Waking is then a small part of its step. */
export const POLL_MS = 0.3;
const CHECK_MS = 50;
const REST_MS = 1000;
/** The cores are busy if this thread spends more of its time ready, but waiting for one. */
const BUSY_SHARE = 0.2;

/** Linux's count of the time that this thread has waited for a core; 0 where there is none. */
function queuedMs(): number {
  try {
    return Number(readFileSync("/proc/thread-self/schedstat", "latin1").split(" ")[1]) / 1e6;
  } catch {
    return 0;
  }
}

export class Patience {
  private wasPrompt = false;
  private checkedMs = 0;
  private nextCheckMs = 0;
  private queuedMs = 0;
  private isBusy = false;

  constructor(private readonly readQueuedMs = queuedMs) {}

  shouldPoll(nowMs: number): boolean {
    if (this.wasPrompt && nowMs >= this.nextCheckMs) {
      const queued = this.readQueuedMs();
      this.isBusy = queued - this.queuedMs > BUSY_SHARE * (nowMs - this.checkedMs);
      this.queuedMs = queued;
      this.checkedMs = nowMs;
      this.nextCheckMs = nowMs + (this.isBusy ? REST_MS : CHECK_MS);
    }
    return this.wasPrompt && !this.isBusy;
  }

  noteWait(waitedMs: number): void {
    this.wasPrompt = waitedMs < POLL_MS;
  }
}
