// Ctrl-C and SIGTERM, for the commands that have something to do before they end.
const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;
/** npm passes on a signal that the terminal has delivered already, so one that follows this soon is the same. */
const ECHO_MS = 500;

/**
 * On the first signal, sets the exit code and calls `stop`. A later one calls `insist`, if there is one.
 * Gives a function that stops listening.
 */
export function onStopSignal(stop: () => void, insist?: () => void): () => void {
  let state: "running" | "echoing" | "stopping" = "running";
  const listener = (signal: keyof typeof EXIT_CODES): void => {
    if (state === "echoing") return;
    process.exitCode = EXIT_CODES[signal];
    if (state === "stopping") {
      insist?.();
      return;
    }
    state = "echoing";
    // If this thread is busy meanwhile, timers run before waiting signals do, but immediates after them.
    const settle = (): void => {
      state = "stopping";
    };
    setTimeout(() => setImmediate(settle), ECHO_MS).unref();
    stop();
  };
  for (const signal of Object.keys(EXIT_CODES)) process.on(signal, listener);
  return () => {
    // Once stopping, an echo must not cut the last output short.
    if (state === "running") for (const signal of Object.keys(EXIT_CODES)) process.off(signal, listener);
  };
}
