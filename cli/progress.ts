import { SingleBar } from "cli-progress";

export interface Progress {
  /** Without a unit, `text` is shown in place of the count and the times. */
  update(done: number, total: number, text?: string): void;
  stop(): void;
}

const PLAIN_LINE_INTERVAL_MS = 10_000;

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
  let lastLineMs = unit ? Date.now() : 0;
  return {
    update(done, total, text = `${done} of ${total} ${unit}`) {
      if (bar.isActive) bar.update(done, { text });
      else if (process.stderr.isTTY) bar.start(total, done, { text });
      else if (Date.now() - lastLineMs >= PLAIN_LINE_INTERVAL_MS) {
        lastLineMs = Date.now();
        console.error(text);
      }
    },
    stop: () => bar.stop(),
  };
}
