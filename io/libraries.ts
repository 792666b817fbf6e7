// The readers' parsers. Node loads each when a file first needs it, and a browser's bundle holds them all.
import { host } from "../env/host.js";

export interface Libraries {
  chardet: Pick<typeof import("chardet"), "analyse">;
  "csv-parse/sync": typeof import("csv-parse/sync");
  "fast-xml-parser": Pick<typeof import("fast-xml-parser"), "XMLParser">;
  fflate: Pick<typeof import("fflate"), "unzipSync">;
  yaml: typeof import("yaml");
}

export function library<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  return host().load(name) as Libraries[Name];
}
