// Results go to standard output; progress, notices and whatever users' modules print go to standard error.
const writeResult = process.stdout.write.bind(process.stdout);

export function print(text: string): void {
  writeResult(`${text}\n`);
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

/** A line that follows a table, such as where the results are. It gives way to a JSON document. */
export function printStatus({ json }: { json?: boolean }, text: string): void {
  if (json) console.error(text.trimStart());
  else print(text);
}
