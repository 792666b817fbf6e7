// Pieces of messages.

/** On one line, without what would steer a terminal. */
export function printable(text: string): string {
  return text.replace(/(\p{Cc}\[[\d;]+m|[\s\p{Cc}])+/gu, " ").trim();
}

/** A short piece of a user's text, in quotes. */
export function excerpt(text: string, maxLength = 60): string {
  const flat = printable(text.trimStart().slice(0, 4 * maxLength));
  return `"${flat.length > maxLength ? `${flat.slice(0, maxLength)}...` : flat}"`;
}

/** "1 row", "1,200 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}
