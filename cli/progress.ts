import { SingleBar } from "cli-progress";

export interface Progress {
  update(done: number, total: number): void;
  stop(): void;
}

const PLAIN_LINE_INTERVAL_MS = 10_000;

/** A bar on a terminal; elsewhere a plain line now and then. Always on standard error. */
export function showProgress(unit: string): Progress {
  if (!process.stderr.isTTY) {
    let lastLineMs = Date.now();
    return {
      update(done, total) {
        if (Date.now() - lastLineMs < PLAIN_LINE_INTERVAL_MS) return;
        lastLineMs = Date.now();
        console.error(`${done} of ${total} ${unit}`);
      },
      stop() {},
    };
  }
  const bar = new SingleBar({
    format: `[{bar}] {value}/{total} ${unit}, {duration_formatted} gone, {eta_formatted} left`,
    barsize: 24,
    etaBuffer: 200,
    clearOnComplete: true,
    // Cuts long lines itself. The default turns the terminal's wrapping off, and Ctrl-C would leave it so.
    linewrap: true,
  });
  return {
    update(done, total) {
      if (bar.isActive) bar.update(done);
      else bar.start(total, done);
    },
    stop: () => bar.stop(),
  };
}
