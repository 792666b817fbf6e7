// Text for SVG and HTML. The replay runs this file in the browser.

/** Markup that is safe to insert as it stands. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

/** A part of a picture, and the pixels that it takes from top to bottom. */
export interface Drawn {
  content: Content;
  height: number;
}

const ENTITIES: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "#39" };
const NOT_IN_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Replaces the characters that no XML document may hold, even escaped. */
export function printable(text: string): string {
  return text.replace(NOT_IN_XML, "\ufffd");
}

function serialise(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "number") return `${Math.round(content * 100) / 100}`;
  if (Array.isArray(content)) return content.map(serialise).join("");
  if (content === false || content === null || content === undefined) return "";
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&${ENTITIES[character]};`);
}

/** A template in which every string is escaped, and every number is a coordinate, kept to two decimals. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  let text = parts[0];
  for (const [index, content] of contents.entries()) text += serialise(content) + parts[index + 1];
  return new Markup(text);
}

/** A figure for people to read: `digits` significant digits, but every digit before the point. */
export function formatFigure(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(value)) return `${value}`;
  const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  const text = size >= 1e9 || size < 1e-4 ? value.toExponential(digits - 1) : `${rounded}`;
  return text.replace(/(?<=^-?\d+)(?=(\d{3})+$)/g, size >= 1e4 ? "," : "").replace(/^-/, "−");
}

/** A long name loses its middle, since paths differ at the end and places at the start. */
export function shorten(name: string, length: number): string {
  const characters = [...name];
  if (characters.length <= length) return name;
  const head = Math.floor(length / 2);
  return `${characters.slice(0, head).join("")}…${characters.slice(head + 1 - length).join("")}`;
}
