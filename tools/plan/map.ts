// A plan's discs and terminals on a map.
import { groundDistanceKm, pointOfUpVector, upVector, type Vec3 } from "../../env/physics/geometry.js";
import { Projection } from "../../env/render/basemap.js";
import { svgDocument } from "../../env/render/draw/document.js";
import { layOutLegend, ramp, symbol } from "../../env/render/draw/legend.js";
import {
  drawDefinitions,
  drawEarth,
  framed,
  type MapWindow,
  openWindow,
} from "../../env/render/draw/map-window.js";
import { haloLabel, hoverByTitle } from "../../env/render/draw/symbols.js";
import { type Content, formatFigure, markup, shorten } from "../../env/render/markup.js";
import { INK, rampColour } from "../../env/render/palette.js";
import { evenSample } from "../../env/render/scene.js";
import { placeText } from "../../env/render/scene-builder.js";
import type { Chart } from "../../report/chart.js";
import type { Plan } from "./types.js";

const BOX = { left: 1, top: 1, width: 640, height: 640 };
const AREA_UNITS = 1000;
const MOST_DRAWN = { terminals: 20_000, named: 1000, discs: 5000, numbered: 60 };
/** The map's rim is the centre's antipode, which no path may touch. */
const GREATEST_REACH_KM = 19_000;

function projectionOf({ positions }: Plan): Projection {
  const sum = positions.map(upVector).reduce((a, b) => a.map((part, axis) => part + b[axis]) as Vec3);
  const centre = Math.hypot(...sum) > 1e-6 ? pointOfUpVector(sum) : positions[0];
  const reachKm = positions.reduce(
    (far, disc) => Math.max(far, groundDistanceKm(centre, disc) + disc.radiusKm),
    0,
  );
  return new Projection(centre, Math.min(GREATEST_REACH_KM, reachKm) / AREA_UNITS);
}

function drawTerminals({ terminals }: Plan, projection: Projection, mapWindow: MapWindow<object>): Content {
  const shown = evenSample(terminals, MOST_DRAWN.terminals);
  const pixels = shown.map((terminal) => mapWindow.toPixels(projection.project(terminal)));
  if (shown.length > MOST_DRAWN.named) {
    const dots = pixels.map(([x, y]) => markup`M${x} ${y}h0`);
    return markup`<path d="${dots}" stroke="${INK}" stroke-width="1.4" stroke-linecap="round" pointer-events="none"/>`;
  }
  return shown.map(({ name, position }, at) =>
    hoverByTitle(
      "circle",
      markup`cx="${pixels[at][0]}" cy="${pixels[at][1]}" r="2.2" fill="${INK}"`,
      `${shorten(name, 80)}\nPosition ${position}`,
    ),
  );
}

export function planMap(plan: Plan): Chart {
  const { positions, terminals } = plan;
  const projection = projectionOf(plan);
  const basemap = projection.basemap(1.1 * AREA_UNITS, 3);
  const layout = { kmPerUnit: projection.kmPerUnit, areaRadius: 0 };
  const mapWindow = openWindow({ layout }, BOX, { x: 0, y: 0, radius: 1.06 * AREA_UNITS });
  // Even, so that the legend's middle is a whole number.
  const mostSlots = positions.reduce((most, { slots }) => Math.max(most, slots + (slots % 2)), 2);
  const paint = (share: number): Content =>
    markup`fill="${rampColour(0.15 + 0.6 * share)}" fill-opacity=".6"`;
  const numbered = positions.map((position, index) => ({ ...position, index }));
  const discs = evenSample(numbered, MOST_DRAWN.discs).map((disc) =>
    hoverByTitle(
      "path",
      markup`d="${projection.outline(disc)}" ${paint(disc.slots / mostSlots)}`,
      `Position ${disc.index}\nRadius: ${formatFigure(disc.radiusKm)} km\nTerminals: ${disc.users.length}\nSlots: ${disc.slots}`,
    ),
  );
  const numbers = (positions.length > MOST_DRAWN.numbered ? [] : numbered).map((disc) => {
    const [x, y] = mapWindow.toPixels(projection.project(disc));
    return haloLabel(x, y - 5, `${disc.index}`, "middle");
  });
  const { pixelsPerUnit } = mapWindow;
  const map = framed(mapWindow, "map", `Around ${placeText(projection.centre)}`, [
    drawEarth(mapWindow, basemap),
    markup`<g class="discs" transform="translate(${BOX.width / 2} ${BOX.height / 2}) scale(${pixelsPerUnit.toPrecision(6)})"
stroke="#8c2981" stroke-width="${1 / pixelsPerUnit}">${discs}</g>`,
    drawTerminals(plan, projection, mapWindow),
    numbers,
  ]);
  const legend = layOutLegend(
    [
      ramp("Time lit (slots)", (share) => share * mostSlots, paint),
      symbol("Terminal", markup`<circle cx="18" r="2.2" fill="${INK}"/>`),
    ],
    BOX.width,
  );
  const content = markup`${drawDefinitions({ basemap, sky: null })}${map}<g transform="translate(4 ${BOX.height + 8})">${legend.content}</g>`;
  const isSample = discs.length < positions.length || terminals.length > MOST_DRAWN.terminals;
  return {
    id: "positions",
    title: "Beam positions",
    caption: `Distances are true from the map's centre.${isSample ? " Only an even sample is drawn." : ""}`,
    svg: svgDocument(BOX.width + 2, BOX.height + legend.height + 12, "Beam positions", content),
    rows: numbered.map(({ index, latDeg, lonDeg, radiusKm, users, slots }) => ({
      position: index,
      latDeg,
      lonDeg,
      radiusKm,
      terminals: users.length,
      slots,
    })),
  };
}
