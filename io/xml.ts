// XML as a series of records, each parsed alone, so that damage costs only those it hits.

import { MAX_NESTING } from "../runtime/nesting.js";
import { library } from "./libraries.js";
import { pieces } from "./text.js";

export interface XmlRecord {
  line: number;
  element?: Record<string, unknown>;
  fault?: "cut short" | "malformed";
}

/** The text with its comments, CDATA and instructions blanked, as a tag inside those is no tag. */
function markupOf(text: string): string {
  return text.replace(/<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)/gs, (part) =>
    part.replaceAll("<", " "),
  );
}

function startsOf(tag: string): RegExp {
  return new RegExp(String.raw`<(?:\w+:)?${tag}[\s/>]`, "g");
}

/** Counting takes a hundredth of the time of parsing. */
export function hasMoreThan(limit: number, text: string, tag: string): boolean {
  const [markup, start] = [markupOf(text), startsOf(tag)];
  for (let count = 1; start.test(markup); count++) if (count > limit) return true;
  return false;
}

/** Every element with a tag, whatever its namespace, with only the given attributes. */
export function* xmlElements(text: string, tag: string, attributes: string[]): Generator<XmlRecord> {
  const { XMLParser } = library("fast-xml-parser");
  const parser = new XMLParser({
    ignoreAttributes: (name: string): boolean => !attributes.includes(name),
    parseTagValue: false,
    jPath: false,
    removeNSPrefix: true,
    htmlEntities: true,
    maxNestedTags: MAX_NESTING,
  });
  const end = new RegExp(String.raw`^<[^>]*/>|</(?:\w+:)?${tag}\s*>`);
  for (const [piece, line, offset] of pieces(markupOf(text), startsOf(tag))) {
    const close = end.exec(piece);
    let record: XmlRecord = { line, fault: "cut short" };
    try {
      if (close)
        record = { line, element: parser.parse(text.slice(offset, offset + close.index + close[0].length)) };
    } catch {
      record = { line, fault: "malformed" };
    }
    yield record;
  }
}
