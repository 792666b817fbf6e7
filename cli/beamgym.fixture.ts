import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const DIST = fileURLToPath(new URL("../dist", import.meta.url));

export interface Ended {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Starts a process, which is killed after the test if it is still running. */
export function startProcess(command: string, args: string[], cwd: string) {
  // Its temporary files go with the test's folder, even if it is killed.
  const child = spawn(command, args, { cwd, env: { ...process.env, TMPDIR: cwd } });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => {
    output.stdout += chunk;
  });
  child.stderr.on("data", (chunk) => {
    output.stderr += chunk;
  });
  const ended = new Promise<Ended>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...output }));
  });
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await ended;
  });
  /** Resolves once either stream has printed something that matches. */
  const printed = (pattern: RegExp) =>
    new Promise<void>((resolve, reject) => {
      const look = () => pattern.test(output.stdout + output.stderr) && resolve();
      for (const stream of [child.stdout, child.stderr]) stream.on("data", look);
      look();
      ended.then(() => reject(new Error(`${command} never printed ${pattern}:\n${output.stderr}`)), reject);
    });
  return { child, ended, printed };
}

export function startBeamgym(args: string[], cwd: string, dist = DIST) {
  return startProcess(process.execPath, [`${dist}/cli/main.js`, ...args], cwd);
}

/** Runs the built command on words that hold no spaces. */
export function beamgym(line: string, cwd: string): Promise<Ended> {
  return startBeamgym(line.split(" ").filter(Boolean), cwd).ended;
}

/** The one document that a successful command printed. */
export function documentOf({ code, stdout, stderr }: Ended): any {
  if (code !== 0) throw new Error(`The command ended with ${code}:\n${stderr}`);
  return JSON.parse(stdout);
}
