// XML as a series of records, each parsed alone, so that damage costs only those it hits.

import { MAX_NESTING } from "../runtime/nesting.js";
import { library } from "./libraries.js";
import { pieces } from "./text.js";

export interface XmlRecord {
  line: number;
  element?: Record<string, unknown>;
  fault?: "cut short" | "malformed";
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
  const uncommented = text.replace(/<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)/gs, (part) =>
    part.startsWith("<!--") ? part.replace(/[^\n]/g, "") : part,
  );
  const end = new RegExp(String.raw`^<[^>]*/>|</(?:\w+:)?${tag}\s*>`);
  for (const [piece, line] of pieces(uncommented, new RegExp(String.raw`<(?:\w+:)?${tag}[\s/>]`, "g"))) {
    const close = end.exec(piece);
    let record: XmlRecord = { line, fault: "cut short" };
    try {
      if (close) record = { line, element: parser.parse(piece.slice(0, close.index + close[0].length)) };
    } catch {
      record = { line, fault: "malformed" };
    }
    yield record;
  }
}
