// A table of plain text, and its forms in Markdown, LaTeX and HTML.
import { type Content, markup } from "../env/render/markup.js";
import { note, table } from "./page.js";

export interface TextColumn {
  /** May have a second line. */
  title: string;
  /** [rows] */
  cells: string[];
  /** The rows to set in bold. */
  best?: number[];
}

export interface TextTable {
  title: string;
  /** Set to the left, before the figures. */
  labels: TextColumn[];
  columns: TextColumn[];
  caption?: string;
}

/** Gives a maker of columns over `rows`. */
export function columnsOf<Row>(
  rows: readonly Row[],
): (title: string, cell: (row: Row) => string) => TextColumn {
  return (title, cell) => ({ title, cells: rows.map(cell) });
}

/** [1 + rows][columns], the titles first, each padded to its column's width. */
function grid(
  { labels, columns }: TextTable,
  escaped: (text: string) => string,
  bold: (text: string) => string,
): string[][] {
  const texts = [...labels, ...columns].map(({ title, cells, best = [] }, at) => {
    const column = [
      escaped(title),
      ...cells.map((cell, row) => (best.includes(row) ? bold(escaped(cell)) : escaped(cell))),
    ];
    const width = Math.max(3, ...column.map(({ length }) => length));
    return column.map((text) => (at < labels.length ? text.padEnd(width) : text.padStart(width)));
  });
  return texts[0].map((_, row) => texts.map((column) => column[row]));
}

function escapeMarkdown(text: string): string {
  return text
    .replace(/\s*[\r\n]\s*/g, " ")
    .replace(/[\\`*_|<>&$~]/g, "\\$&")
    .replaceAll("](", "]\\(");
}

export function toMarkdown(tables: readonly TextTable[]): string {
  const parts = tables.flatMap((each) => {
    const [head, ...rows] = grid(each, escapeMarkdown, (text) => `**${text}**`);
    const rule = head.map(({ length }, at) => "-".repeat(length - 1) + (at < each.labels.length ? "-" : ":"));
    const lines = [head, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`);
    const caption = each.caption ? [escapeMarkdown(each.caption)] : [];
    return [`### ${escapeMarkdown(each.title)}`, lines.join("\n"), ...caption];
  });
  return `${parts.join("\n\n")}\n`;
}

const LATEX: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // After a row's end, a bare [ or * would be read as its argument.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
  α: "$\\alpha$",
  "²": "$^2$",
  "†": "$^\\dagger$",
  "°": "$^\\circ$",
  "≤": "$\\le$",
  "≥": "$\\ge$",
  "–": "--",
  "“": "``",
  "”": "''",
};

function escapeLatex(text: string): string {
  return text
    .replace(/\s*[\r\n]\s*/g, " ")
    .replace(/"([^"]*)"/g, "“$1”")
    .replace(/./g, (glyph) => LATEX[glyph] ?? ("#$%&_{}".includes(glyph) ? `\\${glyph}` : glyph))
    .replace(/(?<![\w-])-(?=\d)/g, "$-$");
}

/** Floats in the style of the package booktabs, shrunk by adjustbox if they are wider than the text. */
export function toLatex(tables: readonly TextTable[]): string {
  const floats = tables.map((each) => {
    const [head, ...rows] = grid(each, escapeLatex, (text) => `\\textbf{${text}}`).map(
      (cells) => `    ${cells.join(" & ")} \\\\`,
    );
    return [
      "\\begin{table}[tb]",
      "  \\centering",
      `  \\caption{${escapeLatex(`${each.title}. ${each.caption ?? ""}`.trim())}}`,
      "  \\adjustbox{max width=\\linewidth}{%",
      `  \\begin{tabular}{${"l".repeat(each.labels.length)}${"r".repeat(each.columns.length)}}`,
      ...["    \\toprule", head, "    \\midrule", ...rows, "    \\bottomrule"],
      "  \\end{tabular}}",
      "\\end{table}",
    ].join("\n");
  });
  return `% Needs \\usepackage{booktabs} and \\usepackage{adjustbox}.\n${floats.join("\n\n")}\n`;
}

/** Puts an interval in brackets, or a title's second line, in small type below. */
export function stacked(text: string, after?: Content): Content {
  const [first, ...rest] = text.split(/ (?=\[)|\n/);
  return markup`${first}${after}${rest.length > 0 && markup`<small>${rest.join(" ")}</small>`}`;
}

export function toHtml({ title, labels, columns, caption }: TextTable): Content {
  const shown = [...labels, ...columns].map((column, at) => ({
    title: stacked(column.title),
    isText: at < labels.length,
    cell: (row: number): Content => {
      const text = column.cells[row];
      if (at < labels.length) return at === 0 ? markup`<span class="name">${text}</span>` : text;
      return column.best?.includes(row) ? markup`<b>${stacked(text)}</b>` : stacked(text);
    },
  }));
  return [table(title, [...labels[0].cells.keys()], shown), caption && note(caption)];
}
