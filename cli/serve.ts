import { isatty } from "node:tty";
import { Worker } from "node:worker_threads";
import type { Command } from "commander";
import { standardInput, writeOutput } from "../tools/serve/stdio.js";
import { addImportFlag, integerIn, numberIn } from "./flags.js";
import { divertResults, divertStandardOutput } from "./output.js";
import { runners } from "./serve-runners.js";

// A line becomes one string, and V8's longest has about 512 million characters.
const LARGEST_REQUEST_MB = 500;

export function addServeCommand(program: Command): void {
  addImportFlag(
    program
      .command("serve")
      .description("step environments from any language, over standard input and output")
      .option("--max-request-mb <n>", "refuse larger requests", numberIn(0.001, LARGEST_REQUEST_MB), 64)
      .option("--exit-with <pid>", "exit when that process ends, even in mid-request", integerIn(1)),
  ).action(async ({ maxRequestMb, exitWith }: { maxRequestMb: number; exitWith?: number }) => {
    const { stdout } = process;
    const write = stdout.write.bind(stdout);
    divertStandardOutput();
    divertResults();
    if (exitWith !== undefined) {
      const workerData = { pid: exitWith, isParent: exitWith === process.ppid };
      new Worker(new URL("../tools/serve/parent-watch.js", import.meta.url), { workerData }).unref();
    }
    if (isatty(0)) console.error('Waiting for requests, one a line, such as {"op": "list"}. Ctrl-D ends.');
    const { serve } = await import("../tools/serve/server.js");
    await serve(
      standardInput(),
      (reply) => writeOutput(reply, write),
      Math.floor(maxRequestMb * 1e6),
      runners,
    );
    // A user's module may hold a timer or a socket that would keep the process alive.
    write("", () => process.exit());
  });
}
