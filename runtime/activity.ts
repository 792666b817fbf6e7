// Counters that all threads share, so that one of them can show progress while the others are busy.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const KEY = "leo-beam-gym/activity";
const [STEPS, REPORTS] = [0, 1];
/** Threads that added every step would wait on one another. */
const FLUSH_INTERVAL_MS = 100;

const counters =
  (getEnvironmentData(KEY) as BigInt64Array | undefined) ?? new BigInt64Array(new SharedArrayBuffer(16));
setEnvironmentData(KEY, counters);

let pendingSteps = 0;
let flushedMs = 0;

/** `nowMs` is `performance.now()`. */
export function countStep(nowMs: number): void {
  pendingSteps++;
  if (nowMs - flushedMs < FLUSH_INTERVAL_MS) return;
  Atomics.add(counters, STEPS, BigInt(pendingSteps));
  [pendingSteps, flushedMs] = [0, nowMs];
}

/** Notes that the user has just been shown some progress. */
export function countReport(): void {
  Atomics.add(counters, REPORTS, 1n);
}

export function activity(): { steps: number; reports: number } {
  return { steps: Number(Atomics.load(counters, STEPS)), reports: Number(Atomics.load(counters, REPORTS)) };
}
