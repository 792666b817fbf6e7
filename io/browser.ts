// What a browser's bundle has in place of node.ts. Each dynamic import becomes a file that is fetched on demand.
import { analyse } from "chardet";
import * as csvParse from "csv-parse/browser/esm/sync";
import { XMLParser } from "fast-xml-parser";
import { unzipSync } from "fflate";
import * as yaml from "yaml";
import { setHost } from "../env/host.js";
import { browserHost } from "./browser-host.js";
import type { Libraries } from "./libraries.js";
import { PACKED } from "./packed-data.js";
import { TOWNS, unpackTowns } from "./towns.js";

const libraries: Record<keyof Libraries, object> = {
  chardet: { analyse },
  "csv-parse/sync": csvParse,
  "fast-xml-parser": { XMLParser },
  fflate: { unzipSync },
  yaml,
};

async function packed(name: string): Promise<unknown> {
  return (await PACKED[name]()).default;
}

setHost(
  browserHost(libraries, {
    "d3-geo": () => import("d3-geo"),
    "h3-js": () => import("h3-js"),
    "topojson-client": () => import("topojson-client"),
    "#atlas/countries-50m.json": () => packed("countries-50m"),
    "#atlas/countries-110m.json": () => packed("countries-110m"),
    "city-timezones": async () => ({ cityMapping: await packed("cities") }),
    [TOWNS]: async () => unpackTowns(await packed("towns")),
  }),
);
