// What the benchmarks report, and how they time it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface Measurement {
  what: string;
  measured: number;
  unit: string;
  target?: string;
  met?: boolean;
}

export function atMost(what: string, measured: number, unit: string, limit: number): Measurement {
  return { what, measured, unit, target: `at most ${limit}`, met: measured <= limit };
}

export function atLeast(what: string, measured: number, unit: string, limit: number): Measurement {
  return { what, measured, unit, target: `at least ${limit}`, met: measured >= limit };
}

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

/** The median wall-clock time of `work` over some rounds, after one round to warm up. */
export function medianMs(work: () => void, rounds = 5): number {
  work();
  const times = Array.from({ length: rounds }, () => {
    const startMs = performance.now();
    work();
    return performance.now() - startMs;
  });
  return median(times);
}

/** The JavaScript heap and array buffers that outlive a collection. bench/main.ts exposes the collector. */
export function heldMb(): number {
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

/** What one more environment holds after a reset. A first one fills the caches that all share, such as the shell's. */
export function environmentMb(create: () => { reset(options: { seed: number }): unknown }): number {
  const started = (): unknown => {
    const env = create();
    env.reset({ seed: 0 });
    return env;
  };
  started();
  const beforeMb = heldMb();
  const envs = Array.from({ length: 10 }, started);
  return (heldMb() - beforeMb) / envs.length;
}

export function withFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "beamgym-bench-"));
  return use(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}
