// Run as a worker thread, so that it acts even while the main thread is deep in a solver.
import { workerData } from "node:worker_threads";

const CHECK_INTERVAL_MS = 500;
const watchedPid: number = workerData.pid;

function isAlive(): boolean {
  // A parent that has died but is not yet reaped still takes signals, though its children have been adopted.
  if (workerData.isParent && process.ppid !== watchedPid) return false;
  try {
    return process.kill(watchedPid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

setInterval(() => {
  if (!isAlive()) process.kill(process.pid, "SIGKILL");
}, CHECK_INTERVAL_MS);
