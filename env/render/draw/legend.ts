import { type Content, type Drawn, formatFigure, type Markup, markup, shorten } from "../markup.js";
import { CATEGORY_COLOURS, categoryColour, INK, MUTED, rampColour, shortfallColour } from "../palette.js";
import type { EpisodeLayout, Scene } from "../types.js";
import { amountOpacity } from "./allocation.js";
import {
  capitalise,
  GLYPH_WIDTH,
  handoverDots,
  handoverMark,
  label,
  satelliteShape,
  siteShape,
} from "./symbols.js";

/** Drawn about the line y = 0, from x = 0. */
interface Entry {
  width: number;
  content: Content;
}

const ROW_HEIGHT = 34;
const GAP = 18;
const RAMP_WIDTH = 120;
const RAMP_STEPS = 24;

function titled(title: string, width: number, content: Content): Entry {
  const text = shorten(title, 24);
  const indent = GLYPH_WIDTH * text.length + 10;
  return {
    width: indent + width,
    content: markup`${label(0, 4, text, "start", INK)}<g transform="translate(${indent})">${content}</g>`,
  };
}

/** `valueAt` and `paintAt` take a share of the ramp's length. */
export function ramp(
  title: string,
  valueAt: (share: number) => number,
  paintAt: (share: number) => Content,
): Entry {
  const stepWidth = RAMP_WIDTH / RAMP_STEPS;
  const steps = Array.from(
    { length: RAMP_STEPS },
    (_, step) =>
      markup`<rect x="${step * stepWidth}" y="-5" width="${stepWidth}" height="10" ${paintAt(step / (RAMP_STEPS - 1))}/>`,
  );
  const ticks = (valueAt(1) > valueAt(0) ? [0, 0.5, 1] : [0]).map((share) =>
    label(share * RAMP_WIDTH, 17, formatFigure(valueAt(share), 2), "middle"),
  );
  const content = markup`<g shape-rendering="crispEdges">${steps}
<rect y="-5" width="${RAMP_WIDTH}" height="10" fill="none" stroke="#aab4c0"/></g><g font-size="10">${ticks}</g>`;
  return titled(title, RAMP_WIDTH + 10, content);
}

function swatches(title: string, count: number, shape: (x: number, colour: string) => Markup): Entry {
  const shown = Math.min(count, CATEGORY_COLOURS.length);
  const marks = Array.from({ length: shown }, (_, index) => [
    shape(8 + 17 * index, categoryColour(index)),
    markup`<g font-size="10">${label(8 + 17 * index, 19, index, "middle")}</g>`,
  ]);
  const repeats = count > shown && label(17 * shown + 4, 4, "repeating");
  return titled(title, 17 * shown + (repeats ? 60 : 0), [marks, repeats]);
}

export function symbol(text: string, shape: Markup): Entry {
  return { width: 28 + GLYPH_WIDTH * text.length, content: [shape, label(28, 4, text, "start", INK)] };
}

function allocationEntry({ valueLabel, isAmount, most }: EpisodeLayout["allocation"]): Entry {
  const title = capitalise(valueLabel);
  if (isAmount)
    return ramp(
      title,
      (share) => most * share ** 2,
      (share) => markup`fill="${INK}" fill-opacity="${amountOpacity(share)}"`,
    );
  // A remark in brackets is too long for a legend; hovering tells it.
  return swatches(
    title.replace(/ \(.*/, ""),
    most,
    (x, colour) => markup`<rect x="${x - 7}" y="-7" width="14" height="14" fill="${colour}"/>`,
  );
}

function shadeEntry({ by, most }: EpisodeLayout["shade"]): Entry {
  if (by === "servedShare")
    return ramp(
      "Served share",
      (share) => share,
      (share) => markup`fill="${shortfallColour(share)}"`,
    );
  return ramp(
    by === "backlogMbit" ? "Backlog (Mbit)" : "Delivered (Mbit/s)",
    (share) => most * share ** 2,
    (share) => markup`fill="${rampColour(share)}"`,
  );
}

function entriesOf(
  { shade, channels, allocation, sky, sites, isCrowded }: EpisodeLayout,
  hasMotion: boolean,
): (Entry | false | null)[] {
  const ring = (x: number, colour: string): Markup =>
    markup`<circle cx="${x}" r="5.5" fill="none" stroke="${colour}" stroke-width="3"/>`;
  const track = markup`<path d="M0 0h22" stroke="${MUTED}" stroke-width="1.4" stroke-dasharray="4 4"/>`;
  return [
    shadeEntry(shade),
    channels > 1
      ? swatches("Beam's channel", channels, ring)
      : channels > 0 && symbol("Lit beam", ring(14, categoryColour(0))),
    allocation.most > 0 && allocationEntry(allocation),
    sky && symbol("Serving", markup`<path ${satelliteShape(12, 0, true)}/>`),
    sky && !isCrowded && symbol("Not serving", markup`<path ${satelliteShape(12, 0, false)}/>`),
    sky && hasMotion && !isCrowded && symbol("Track ahead", track),
    sites.length > 0 && symbol("Protected site", markup`<path ${siteShape(14, 0)}/>`),
    sky && hasMotion && symbol("Handover", isCrowded ? handoverDots([[14, 0]], 5) : handoverMark(14, 0, 7)),
  ];
}

export function layOutLegend(entries: (Entry | false | null)[], width: number): Drawn {
  let [x, y] = [0, 12];
  const content = entries.map((entry) => {
    if (!entry) return null;
    if (x > 0 && x + entry.width > width) [x, y] = [0, y + ROW_HEIGHT];
    const placed = markup`<g transform="translate(${x} ${y})">${entry.content}</g>`;
    x += entry.width + GAP;
    return placed;
  });
  return { content, height: y + ROW_HEIGHT - 12 };
}

export function showsMotion({ satellites, handovers }: Scene): boolean {
  return satellites.some(({ track }) => track) || handovers.length > 0;
}

/** `hasMotion` adds the marks that a lone frame never has. */
export function drawLegend(layout: EpisodeLayout, width: number, hasMotion: boolean): Drawn {
  return layOutLegend(entriesOf(layout, hasMotion), width);
}
