// Cells of the H3 grid (https://h3geo.org), as places at their centres.

import type * as H3 from "h3-js";
import { host } from "../../host.js";

/** The library, loaded on first use. */
export function h3(): typeof H3 {
  return host().load("h3-js") as typeof H3;
}

/** The index in lower-case hexadecimal, if the text has the form of one: that, or the same number in decimal. */
export function h3IndexOf(text: string): string | undefined {
  const index = /^[56]\d{17}$/.test(text)
    ? BigInt(text).toString(16)
    : text.toLowerCase().replace(/^(0x)?0?/, "");
  return /^8[0-9a-f]{14}$/.test(index) ? index : undefined;
}

/** Nothing if the grid has no such cell. */
export function h3Centre(index: string): [latDeg: number, lonDeg: number] | undefined {
  return h3().isValidCell(index) ? h3().cellToLatLng(index) : undefined;
}
