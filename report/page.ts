// The shell and the building blocks of every page.
import { createHash } from "node:crypto";
import { type Content, Markup, markup } from "../env/render/markup.js";
import { mapFiles } from "../env/scenario/settings.js";
import { PACKAGE_VERSION } from "../runtime/version.js";
import { fileName, withoutFolders } from "./paths.js";
import { PAGE_STYLE } from "./style.js";

/** A table with more rows scrolls within the page. */
const LONG_TABLE_ROWS = 40;

export interface Page {
  /** Such as "Evaluation". */
  kind: string;
  title: string;
  summary: string;
  body: Content;
  /** Our own code and styles, never a user's text. */
  script?: string;
  style?: string;
  refreshSeconds?: number;
  /** Lets the script start workers from its own text, which may run WebAssembly. */
  runsWorkers?: boolean;
}

/** A whole document. Its policy lets the browser fetch nothing, and run no script but ours. */
export function renderPage({
  kind,
  title,
  summary,
  body,
  script,
  style = "",
  refreshSeconds,
  runsWorkers,
}: Page): string {
  const scriptSource = script ? `'sha256-${createHash("sha256").update(script).digest("base64")}'` : "'none'";
  const workers = runsWorkers ? " 'wasm-unsafe-eval'; worker-src blob:" : "";
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src ${new Markup(scriptSource + workers)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
${refreshSeconds !== undefined && markup`<meta http-equiv="refresh" content="${refreshSeconds}">`}
<link rel="icon" href="data:,">
<title>${kind}: ${title}</title>
<style>${new Markup(PAGE_STYLE + style)}</style>
</head>
<body>
<header><div><p class="kind">leo-beam-gym · ${kind}</p><h1>${title}</h1><p class="summary">${summary}</p></div></header>
<main>${body}</main>
${script && markup`<script type="module">${new Markup(script)}</script>`}
</body>
</html>
`.text;
}

export function section(title: string, ...body: Content[]): Markup {
  return markup`<section><h2>${title}</h2>${body}</section>\n`;
}

export function note(text: Content): Markup {
  return markup`<p class="note">${text}</p>`;
}

/** `settings` holds the paths of the files that the notices name. */
export function noticeList(notices: readonly string[], settings?: object): Content {
  const items = notices.map((notice) => markup`<li>${withoutFolders(notice, settings)}</li>`);
  return items.length > 0 && markup`<ul class="card notices">${items}</ul>`;
}

export interface Tile {
  label: string;
  value: string;
  detail?: string;
}

/** The few figures that a reader should see first. */
export function tiles(items: readonly Tile[]): Markup {
  const cards = items.map(
    ({ label, value, detail }) =>
      markup`<div class="card"><dt>${label}</dt><dd>${value}<small>${detail}</small></dd></div>`,
  );
  return markup`<dl class="tiles">${cards}</dl>`;
}

export interface Column<Row> {
  title: Content;
  /** Set to the left, unlike figures. */
  isText?: boolean;
  cell(row: Row): Content;
}

export function table<Row>(label: string, rows: readonly Row[], columns: readonly Column<Row>[]): Markup {
  const align = ({ isText }: Column<Row>): Content => isText && markup` class="text"`;
  const head = columns.map((column) => markup`<th scope="col"${align(column)}>${column.title}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${columns.map((column) => markup`<td${align(column)}>${column.cell(row)}</td>`)}</tr>\n`,
  );
  return markup`<div class="card scroll${rows.length > LONG_TABLE_ROWS && " long"}" role="region" aria-label="${label}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function badge(tone: "good" | "bad" | "plain", text: string): Markup {
  return markup`<span class="badge ${tone}">${text}</span>`;
}

/** The command and the facts that regenerate a page. `settings` is shown in full, folded away. */
export function provenance(command: string, facts: Record<string, string>, settings?: object): Markup {
  const rows = Object.entries({ ...facts, Version: facts.Version ?? `leo-beam-gym ${PACKAGE_VERSION}` }).map(
    ([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`,
  );
  const details =
    settings &&
    markup`<details><summary>All settings</summary><pre>${JSON.stringify(mapFiles(settings, fileName), null, 2)}</pre></details>`;
  return section(
    "Run it again",
    markup`<div class="card"><pre>${command}</pre><dl class="facts">${rows}</dl>${details}</div>`,
  );
}
