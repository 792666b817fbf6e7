// Results go to standard output; progress, notices and whatever users' modules print go to standard error.
import { fstatSync, writeFileSync } from "node:fs";
import { writeFailure } from "../runtime/write-file.js";

const STANDARD_OUTPUT = 1;
const writeResult = process.stdout.write.bind(process.stdout);
let resultsAreDiverted = false;

/** Fails the command, but lets it go on to save its results. */
export function reportOutputFailure(error: unknown): void {
  if (process.exitCode !== 2)
    console.error(`error: ${writeFailure("Standard output is incomplete", error).message}`);
  process.exitCode = 2;
}

export function print(text: string): void {
  try {
    if (resultsAreDiverted) console.error(text);
    // Node's stream to a file passes over a short write.
    else if (fstatSync(STANDARD_OUTPUT).isFile()) writeFileSync(STANDARD_OUTPUT, `${text}\n`);
    else writeResult(`${text}\n`);
  } catch (error) {
    reportOutputFailure(error);
  }
}

export function printJson(document: object): void {
  print(JSON.stringify(document, null, 2));
}

export function printNotice(message: string): void {
  console.error(`note: ${message}`);
}

/** Sends all but `print` to standard error, until the function that it gives is called. */
export function divertStandardOutput(): () => void {
  const before = process.stdout.write;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return () => {
    process.stdout.write = before;
  };
}

/** Sends `print` to standard error too, as the server's standard output is its client's. */
export function divertResults(): void {
  resultsAreDiverted = true;
}

/** A line that follows a table, such as where the results are. It gives way to a JSON document. */
export function printStatus({ json }: { json?: boolean }, text: string): void {
  if (json) console.error(text.trimStart());
  else print(text);
}
