// Numbers, as people and spreadsheets write them.
export type DecimalMark = "." | ",";

export const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/,
};
const NO_VALUE = /^(|-|n\/?a|#n\/a|nan|null|none)$/i;

export function isBlank(text = ""): boolean {
  return NO_VALUE.test(text);
}

/** With plain digits, signs and spaces, and without what a spreadsheet adds to keep a cell as text. */
export function tidy(text: string): string {
  return text
    .replace(/^'|^="(.*)"$/g, "$1")
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–—‐‑]/g, "-")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^\(([\d., ]+)\)$|^([\d., ]+)-$/, "-$1$2");
}

/** The number under one decimal mark, with any thousands separators. */
export function readNumber(text: string, mark: DecimalMark): number | undefined {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  let digits = tidy(text).replace(/(?<=\d)[ '’_](?=\d{3}(?!\d))/g, "");
  const groupMark = mark === "." ? "," : ".";
  if (GROUPED[mark].test(digits)) digits = digits.replaceAll(groupMark, "");
  if (digits.includes(groupMark)) return undefined;
  digits = digits.replace(",", ".");
  return PLAIN.test(digits) && Number.isFinite(Number(digits)) ? Number(digits) : undefined;
}
