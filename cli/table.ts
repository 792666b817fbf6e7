import Table from "cli-table3";
import type { TextColumn, TextTable } from "../report/text-table.js";

export { formatNumber } from "../eval/figures.js";

export { columnsOf } from "../report/text-table.js";

export type Column = TextColumn;

const GAP = 2;
const PIPED_WIDTH = 110;
const BORDERS = ["top", "bottom", "left", "right", "mid"] as const;
const CORNERS = ["top-mid", "top-left", "top-right", "bottom-mid", "bottom-left", "bottom-right"] as const;
const JOINTS = ["left-mid", "mid-mid", "right-mid"] as const;

export function terminalWidth(): number {
  return process.stdout.columns || PIPED_WIDTH;
}

function widthOf({ title, cells }: Column): number {
  return [...title.split("\n"), ...cells].reduce((widest, text) => Math.max(widest, text.length), 0);
}

export function tableWidth(columns: Column[]): number {
  return columns.reduce((sum, column) => sum + GAP + widthOf(column), -GAP);
}

function render(columns: Column[], labelCount: number): string {
  const table = new Table({
    head: columns.map(({ title }) => title),
    colAligns: columns.map((_, index) => (index < labelCount ? "left" : "right")),
    chars: {
      ...Object.fromEntries([...BORDERS, ...CORNERS, ...JOINTS].map((part) => [part, ""])),
      middle: " ".repeat(GAP),
    },
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0, compact: true },
  });
  table.push(columns.map((column) => "-".repeat(widthOf(column))));
  for (const row of columns[0].cells.keys()) table.push(columns.map(({ cells }) => cells[row]));
  return table.toString().replace(/ +$/gm, "");
}

/** Columns that do not fit in `width` continue in further tables, each of which repeats the labels. */
export function formatTable(labels: Column[], columns: Column[], width = terminalWidth()): string {
  const parts: Column[][] = [];
  for (const column of columns) {
    const last = parts.at(-1);
    if (last && tableWidth([...last, column]) <= width) last.push(column);
    else parts.push([...labels, column]);
  }
  return parts.map((part) => render(part, labels.length)).join("\n\n");
}

export function formatTextTable({ title, labels, columns, caption }: TextTable): string {
  return [wrapText(title), formatTable(labels, columns), ...(caption ? [wrapText(caption)] : [])].join(
    "\n\n",
  );
}

/** Breaks text at spaces into lines of at most `width`, where it can. */
export function wrapText(text: string, indent = "", width = terminalWidth()): string {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(indent + word);
  }
  return lines.join("\n");
}
