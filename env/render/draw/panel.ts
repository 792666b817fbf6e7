// One agent's picture: the map, the allocation beside it, and the smaller maps, laid out for a width.
import { type Drawn, formatFigure } from "../markup.js";
import type { Box, EpisodeLayout, Scene, Viewport } from "../types.js";
import { drawAllocation } from "./allocation.js";
import { drawMap, drawSky } from "./map.js";
import type { Drawing } from "./map-window.js";

export const WHOLE_AREA: Viewport = { x: 0, y: 0, radius: 1070 };
const GAP = 10;

interface PanelBoxes {
  map: Box;
  allocation: Box;
  insets: Box[];
}

function box(left: number, top: number, width: number, height: number): Box {
  return {
    left: Math.round(left),
    top: Math.round(top),
    width: Math.floor(width),
    height: Math.round(height),
  };
}

function insetRow(count: number, top: number, width: number): Box[] {
  const each = (width - GAP * (count - 1)) / count;
  return Array.from({ length: count }, (_, at) =>
    box(at * (each + GAP), top, each, Math.max(170, 0.6 * each)),
  );
}

/** No inset is more than twice as long as it is broad, which is all that its basemap covers. */
function layOut(width: number, insets: number): PanelBoxes {
  if (width < 520) {
    const allocation = box(0, width + GAP, width, 260);
    return {
      map: box(0, 0, width, width),
      allocation,
      insets: insetRow(insets, width + 260 + 2 * GAP, width),
    };
  }
  const isWide = width >= 900;
  const side = Math.round(width * (isWide ? 0.5 : 0.62));
  const map = box(0, 0, side, side);
  const [left, rest] = [side + GAP, width - side - GAP];
  if (insets === 1) {
    const split = Math.round((isWide ? 0.52 : 0.6) * side);
    return {
      map,
      allocation: box(left, 0, rest, split - GAP / 2),
      insets: [box(left, split, rest, side - split)],
    };
  }
  if (!isWide || insets === 0)
    return { map, allocation: box(left, 0, rest, side), insets: insetRow(insets, side + GAP, width) };
  const [insetWidth, each] = [0.27 * width, (side - GAP) / 2];
  return {
    map,
    allocation: box(left, 0, rest - insetWidth - GAP, side),
    insets: [0, each + GAP].map((top) => box(width - insetWidth, top, insetWidth, each)),
  };
}

export function drawPanel(drawing: Drawing, width: number, view = WHOLE_AREA): Drawn & { map: Box } {
  const { closeUp, sky, place } = drawing.layout;
  const { map, allocation, insets } = layOut(width, Number(closeUp !== null) + Number(sky !== null));
  return {
    content: [
      drawMap(drawing, map, view, `Around ${place}`, insets[0]),
      drawAllocation(drawing, allocation),
      closeUp && drawMap(drawing, insets[0], closeUp, "Close-up"),
      sky && drawSky(drawing, insets[insets.length - 1], sky),
    ],
    height: Math.max(...[map, allocation, ...insets].map(({ top, height }) => top + height)),
    map,
  };
}

export function clockText({ step, elapsedMs }: Pick<Scene, "step" | "elapsedMs">): string {
  const time =
    elapsedMs < 1000 ? `${formatFigure(elapsedMs, 4)} ms` : `${formatFigure(elapsedMs / 1000, 5)} s`;
  return `Step ${step} · ${time}`;
}

export function totalsText({ shade }: EpisodeLayout, scene: Scene): string {
  const { totalBacklogMbit, totalRateMbps, totalOfferedMbps } = scene;
  const offered = totalOfferedMbps ? ` of ${formatFigure(totalOfferedMbps)}` : "";
  const rate = `delivered ${formatFigure(totalRateMbps)}${offered} Mbit/s`;
  return shade.by === "backlogMbit" ? `total backlog ${formatFigure(totalBacklogMbit)} Mbit · ${rate}` : rate;
}
