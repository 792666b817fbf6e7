import { Worker } from "node:worker_threads";
import { SingleBar } from "cli-progress";
import { countReport } from "../runtime/activity.js";

export interface Progress {
  /** Without a unit, `text` is shown in place of the count and the times. */
  update(done: number, total: number, text?: string): void;
  stop(): void;
}

const FIRST_LINE_MS = 2000;
const PLAIN_LINE_INTERVAL_MS = 10_000;

/** From now on, no long silence passes without a line on standard error. */
export function startHeartbeat(): void {
  // Small, so that it starts under `ulimit -v`.
  const options = { resourceLimits: { codeRangeSizeMb: 8, maxOldGenerationSizeMb: 32 }, execArgv: [] };
  new Worker(new URL("./heartbeat-thread.js", import.meta.url), options).on("error", () => {}).unref();
}

/** A bar on a terminal; elsewhere a plain line now and then. Always on standard error. */
export function showProgress(unit?: string): Progress {
  const counts = `{value}/{total} ${unit}, {duration_formatted} gone, {eta_formatted} left`;
  const bar = new SingleBar({
    format: `[{bar}] ${unit ? counts : "{text}"}`,
    barsize: unit ? 24 : 16,
    etaBuffer: 200,
    clearOnComplete: true,
    // Cuts long lines itself. The default turns the terminal's wrapping off, and Ctrl-C would leave it so.
    linewrap: true,
  });
  let lastLineMs = unit ? Date.now() - PLAIN_LINE_INTERVAL_MS + FIRST_LINE_MS : 0;
  return {
    update(done, total, text = `${done} of ${total} ${unit}`) {
      if (process.stderr.isTTY) countReport();
      if (bar.isActive) bar.update(done, { text });
      else if (process.stderr.isTTY) bar.start(total, done, { text });
      else if (Date.now() - lastLineMs >= PLAIN_LINE_INTERVAL_MS) {
        lastLineMs = Date.now();
        countReport();
        console.error(text);
      }
    },
    stop: () => bar.stop(),
  };
}
