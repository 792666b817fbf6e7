// The entry of every thread of a pool.
import { writeSync } from "node:fs";
import { workerData } from "piscina";
import { importModules } from "./imports.js";
import { type Outcome, toOutcome } from "./outcome.js";
import { claimProcess } from "./user-code.js";

export interface ThreadSetup {
  moduleUrl: string;
  factoryName: string;
  setup: unknown;
  ownModules: string[];
  imports: string[];
}

const STANDARD_ERROR = 2;

// What users' modules print must not mix with results, nor be lost in a buffer when the pool closes.
for (const stream of [process.stdout, process.stderr]) {
  stream.write = (chunk: string | Uint8Array): boolean => {
    try {
      writeSync(STANDARD_ERROR, Buffer.from(chunk));
    } catch {
      // A full or closed pipe is no reason to fail an episode.
    }
    return true;
  };
}

claimProcess();

let runner: ((task: unknown) => Promise<unknown>) | undefined;

export default function runTask(task: unknown): Promise<Outcome<unknown>> {
  return toOutcome(async () => {
    const { moduleUrl, factoryName, setup, ownModules, imports } = workerData as ThreadSetup;
    for (const url of ownModules) await import(url);
    await importModules(imports);
    runner ??= (await import(moduleUrl))[factoryName](setup);
    return runner?.(task);
  });
}
