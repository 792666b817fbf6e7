// Guesses the code page of text that is not Unicode. A few names are too little for statistics alone, so
// the pages under which the words are well formed are found first, and chardet chooses among those.

import { library } from "./libraries.js";

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Some Node versions decode it as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const SAMPLED_BYTES = 400_000;
const SAMPLED_WORDS = 300;
const SIGNS = "°º´‘’“”„–—…€µ×§©®«»\xa0";

/** `bytes` is the word as Latin-1, and `text` as the code page has it. */
type WordTest = (bytes: string, text: string) => boolean;

/** One script, in lower case, upper case or with a capital. */
function alphabet(script: string): WordTest {
  const letters = new RegExp(String.raw`^[\p{Script=${script}}\p{M}]*$`, "u");
  return (_, text) =>
    text
      .split(new RegExp(`[${SIGNS}_]`))
      .every(
        (word) =>
          letters.test(word) &&
          !/\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}|^\p{M}/u.test(word.replace("ß", "")) &&
          (script !== "Latin" || !/[^a-z]{4}|^[^a-z]{2,}$/i.test(word)),
      );
}

/** Only the characters of daily use, which each double-byte standard keeps in a block of its own. */
function common(pairs: string): WordTest {
  const pattern = new RegExp(`^(?:[@-~]|${pairs})*$`);
  return (bytes, text) => pattern.test(bytes) && !text.includes("\ufffd");
}

/** Of equally good ones, the first is taken. */
const PAGES: [label: string, isWellFormed: WordTest][] = [
  ["windows-1252", alphabet("Latin")],
  ["windows-1250", alphabet("Latin")],
  ["windows-1254", alphabet("Latin")],
  ["windows-1251", alphabet("Cyrillic")],
  ["euc-kr", common("[\xa1\xb0-\xc8][\xa1-\xfe]")],
  ["gb18030", common("[\xa1\xa3\xb0-\xd7][\xa1-\xfe]")],
  ["shift_jis", common("[\x81-\x83\x88-\x98][\x40-\xfc]")],
  ["big5", common("[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]")],
  ["euc-jp", common("[\xa1\xa4\xa5\xb0-\xcf][\xa1-\xfe]")],
  ["windows-1253", alphabet("Greek")],
  ["koi8-r", alphabet("Cyrillic")],
  ["ibm866", alphabet("Cyrillic")],
  ["windows-1256", alphabet("Arabic")],
  ["windows-1255", alphabet("Hebrew")],
  ["windows-874", alphabet("Thai")],
];
const ALIASES: Record<string, string> = {
  "iso-8859-1": "windows-1252",
  "iso-8859-2": "windows-1250",
  "iso-8859-9": "windows-1254",
  "iso-8859-7": "windows-1253",
  "iso-8859-8": "windows-1255",
};

/** One character for each byte. */
export function latin1Of(bytes: Uint8Array): string {
  return new TextDecoder("utf-16le").decode(new Uint16Array(bytes));
}

function bytesOf(latin1: string): Uint8Array {
  const bytes = new Uint8Array(latin1.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = latin1.charCodeAt(at);
  return bytes;
}

/** Nothing if the bytes are not UTF-8. */
export function utf8Of(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeAs(label: string, latin1: string): string {
  if (label !== "windows-1252") return new TextDecoder(label).decode(bytesOf(latin1));
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/** The standard name of a code page that this Node can decode. */
function supported(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function guessPage(words: string[]): string {
  const scored = PAGES.filter(([label]) => label === "windows-1252" || supported(label)).map(
    ([label, isWellFormed]) => ({
      label,
      count: words.filter((word) => isWellFormed(word, decodeAs(label, word))).length,
    }),
  );
  const most = Math.max(...scored.map(({ count }) => count));
  const best = scored.filter(({ count }) => count === most).map(({ label }) => label);
  if (best.length === 1 || (best[0] === "windows-1252" && words.length < 20)) return best[0];
  const { analyse } = library("chardet");
  const matches = analyse(bytesOf(` ${words.join(" ")} `)).filter(({ confidence }) => confidence > 20);
  const labels = matches.map(({ name }) => ALIASES[name.toLowerCase()] ?? name.toLowerCase());
  return labels.find((label) => best.includes(label)) ?? best[0];
}

/** `guess` names the code page and a word in it, unless the file declares its page or has only signs such as °. */
export function decodeLegacy(bytes: Uint8Array): { text: string; guess?: { page: string; word: string } } {
  const latin1 = latin1Of(bytes);
  const declared = supported(/^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(latin1)?.[1] ?? "");
  if (declared && !declared.startsWith("utf")) return { text: decodeAs(declared, latin1) };
  const all = new Set(
    latin1
      .slice(0, SAMPLED_BYTES)
      .match(/[@-z\x80-\xff][@-z\x80-\xff]*(?:(?<=[\x81-\xff])[{}~][@-z\x80-\xff]*)*/g),
  );
  const words = [...all].filter((word) => /[\x80-\xff]/.test(word)).slice(0, SAMPLED_WORDS);
  const isUnicode = (run: string): boolean => utf8Of(bytesOf(run)) !== undefined;
  // A stray character pasted into UTF-8 leaves the other words whole.
  const isMostlyUtf8 = 2 * words.filter(isUnicode).length >= words.length;
  const page = isMostlyUtf8 ? "windows-1252" : guessPage(words);
  const text = isMostlyUtf8
    ? latin1.replace(/[\x80-\xff]+/g, (run) => utf8Of(bytesOf(run)) ?? decodeAs(page, run))
    : decodeAs(page, latin1);
  const word = words
    .filter((each) => !isMostlyUtf8 || !isUnicode(each))
    .map((each) => decodeAs(page, each))
    .find((each) => !new RegExp(`^[@-~${SIGNS}]*$`).test(each));
  return { text, guess: word === undefined ? undefined : { page, word } };
}
