// Colours that readers with any common colour blindness can tell apart. The replay runs this file in the browser.

export const INK = "#1b2430";
export const MUTED = "#5b6776";
export const RULE = "#d9dfe6";
export const FONT =
  "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif";

/** Okabe and Ito's set, with the yellow darkened to show on white, and grey for black. */
export const CATEGORY_COLOURS = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#d55e00",
  "#56b4e9",
  "#cc79a7",
  "#555555",
  "#d6c800",
];

export function categoryColour(index: number): string {
  return CATEGORY_COLOURS[index % CATEGORY_COLOURS.length];
}

/** Its lightness falls steadily, so that it also reads in grey. */
const RAMP = [
  [255, 255, 255],
  [253, 208, 190],
  [232, 112, 130],
  [140, 41, 129],
  [40, 11, 84],
];

/** Dark where `share` is 0, and at 1 pale, yet apart from the land. */
export function shortfallColour(share: number): string {
  return rampColour(1 - 0.8 * Math.max(0, Math.min(1, share)));
}

/** `share` runs from 0 to 1. */
export function rampColour(share: number): string {
  const place = Math.max(0, Math.min(1, share || 0)) * (RAMP.length - 1);
  const stop = Math.min(Math.floor(place), RAMP.length - 2);
  const levels = RAMP[stop].map((from, part) => from + (RAMP[stop + 1][part] - from) * (place - stop));
  return `#${levels.map((level) => Math.round(level).toString(16).padStart(2, "0")).join("")}`;
}
