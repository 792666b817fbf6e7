import { type Content, formatFigure, type Markup, markup, shorten } from "../markup.js";
import { categoryColour, INK, MUTED, rampColour } from "../palette.js";
import type { Box, MapPoint, Stage, Viewport } from "../types.js";
import { type Drawing, drawEarth, framed, openSheet, type Sheet } from "./sheet.js";
import { channelRing, GLYPH_WIDTH, haloLabel, handoverMark, satelliteShape, siteShape } from "./symbols.js";

function satelliteName({ stage }: Drawing, id: number | null): string {
  return id === null ? "none" : (stage.satelliteNames[id] ?? `${id}`);
}

function groundPixel({ stage, scene, toPixels }: Sheet, ground: number): MapPoint {
  return toPixels((scene.groundAt ?? stage.groundAt)[ground]);
}

function groundTip(drawing: Drawing, ground: number): string {
  const { stage, scene } = drawing;
  const sinrDb = scene.sinrDb[ground];
  return [
    stage.groundNames[ground],
    `SINR: ${sinrDb === null ? "no signal" : `${formatFigure(sinrDb)} dB`}`,
    `Rate: ${formatFigure(scene.rateMbps[ground], 4)} Mbit/s`,
    `Queue: ${formatFigure(scene.backlogMbit[ground], 4)} Mbit`,
    `Satellite: ${satelliteName(drawing, scene.satelliteId[ground])}`,
  ].join("\n");
}

function hexagon([x, y]: MapPoint, radius: number): Markup {
  const [across, half] = [(radius * Math.sqrt(3)) / 2, radius / 2];
  return markup`d="M${x} ${y - radius}l${across} ${half}v${radius}l${-across} ${half}l${-across} ${-half}v${-radius}z"`;
}

function drawGround(sheet: Sheet, dotRadius: number): Markup {
  const { stage, scene, hover, pixelsPerUnit } = sheet;
  const amounts = scene[stage.shade.by];
  // The longest queues go on top.
  const order = [...amounts.keys()].sort((a, b) => amounts[a] - amounts[b]);
  const shapes = order.map((ground) => {
    const at = groundPixel(sheet, ground);
    const cellRadius = stage.cellRadius[ground] * pixelsPerUnit;
    if (!sheet.shows(at, cellRadius + dotRadius)) return null;
    const fill = rampColour(Math.sqrt(amounts[ground] / stage.shade.most));
    const tip = groundTip(sheet, ground);
    return cellRadius > dotRadius
      ? hover("path", markup`${hexagon(at, cellRadius)} fill="${fill}" fill-opacity=".85"`, tip)
      : hover("circle", markup`cx="${at[0]}" cy="${at[1]}" r="${dotRadius}" fill="${fill}"`, tip);
  });
  return markup`<g class="ground" stroke="#46505c" stroke-width="${dotRadius < 2.5 ? 0.4 : 0.7}">${shapes}</g>`;
}

/** Footprints and the lines to their satellites go under the ground, and their edges over it. */
function drawBeams(sheet: Sheet, leastRadius: number): { under: Content; over: Content } {
  const { stage, scene, hover, pixelsPerUnit, toPixels } = sheet;
  const isOnCells = stage.cellRadius.some((radius) => radius > 0);
  const [links, footprints, rings]: Markup[][] = [[], [], []];
  for (const [mapX, mapY, mapRadius, satelliteId, channels] of scene.beams) {
    const [x, y] = toPixels([mapX, mapY]);
    // Inside its cell, a ring does not hide its neighbours'.
    const radius = Math.max(leastRadius, mapRadius * pixelsPerUnit * (isOnCells ? 0.66 : 1));
    if (!sheet.shows([x, y], radius)) continue;
    rings.push(channelRing(x, y, radius, channels));
    const source = channels.length > 0 && scene.satellites.find(({ id }) => id === satelliteId);
    if (source) links.push(markup`M${x} ${y}L${toPixels(source.at).map(Math.round).join(" ")}`);
    if (isOnCells) continue;
    const tip = [
      "Beam",
      `Channels: ${channels.join(", ") || "none"}`,
      `Radius: ${formatFigure(mapRadius * stage.kmPerUnit)} km`,
      `Satellite: ${satelliteName(sheet, satelliteId)}`,
    ].join("\n");
    const fill = channels.length === 1 ? categoryColour(channels[0]) : MUTED;
    const paint = markup`fill="${fill}" fill-opacity="${channels.length > 0 ? 0.2 : 0.07}"`;
    footprints.push(hover("circle", markup`cx="${x}" cy="${y}" r="${radius}" ${paint}`, tip));
  }
  return {
    under: markup`<path d="${links}" stroke="${INK}" stroke-opacity=".2" stroke-width=".8" fill="none"/>
<g class="beams">${footprints}</g>`,
    over: markup`<g pointer-events="none">${rings}</g>`,
  };
}

function drawTracks({ scene, toPixels }: Sheet): Markup {
  const line = (points: MapPoint[]): Content => points.map(toPixels).map(([x, y]) => markup`${x},${y} `);
  const tracks = scene.satellites.map(({ track, serving }) => {
    if (!track) return null;
    const middle = (track.length - 1) / 2;
    return markup`<g class="track" stroke-opacity="${serving ? 0.7 : 0.3}">
<polyline points="${line(track.slice(0, middle + 1))}"/>
<polyline points="${line(track.slice(middle))}" stroke-dasharray="4 4"/></g>`;
  });
  return markup`<g fill="none" stroke="#27496d" stroke-width="1.2" pointer-events="none">${tracks}</g>`;
}

/** Serving satellites are named, where the name covers no other. */
function drawSatellites(sheet: Sheet): Content {
  const named: MapPoint[] = [];
  const [shapes, names]: Markup[][] = [[], []];
  for (const { id, at, serving, altitudeKm } of sheet.scene.satellites) {
    const [x, y] = sheet.toPixels(at);
    if (!sheet.shows([x, y], 0)) continue;
    const name = satelliteName(sheet, id);
    const tip = `${name}\nAltitude: ${altitudeKm} km\n${serving ? "Serving" : "Not serving"}`;
    shapes.unshift(sheet.hover("path", satelliteShape(x, y, serving), tip));
    const text = shorten(name, 20);
    const half = (GLYPH_WIDTH * text.length) / 2;
    if (!serving || named.some((other) => Math.abs(other[0] - x) < 2 * half && Math.abs(other[1] - y) < 14))
      continue;
    named.push([x, y]);
    names.push(
      haloLabel(Math.max(half + 2, Math.min(sheet.box.width - half - 2, x)), y + 22, text, "middle"),
    );
  }
  return [shapes, names];
}

function drawSitesAndHandovers(sheet: Sheet): Content {
  const { stage, scene, hover, toPixels, pixelsPerUnit } = sheet;
  const size = stage.sites.length > 12 ? 4 : 7;
  return [
    scene.handovers.map((ground) =>
      handoverMark(
        ...groundPixel(sheet, ground),
        Math.max(7, 0.36 * stage.cellRadius[ground] * pixelsPerUnit),
      ),
    ),
    stage.sites.map(({ name, at }) =>
      hover("path", siteShape(...toPixels(at), size), `${name}\nProtected site`),
    ),
  ];
}

function drawWindow({ toPixels, pixelsPerUnit }: Sheet, view: Viewport, box: Box): Markup {
  const scale = (2 * view.radius * pixelsPerUnit) / Math.min(box.width, box.height);
  const [x, y] = toPixels([view.x, view.y]);
  const [width, height] = [box.width * scale, box.height * scale];
  return markup`<rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}"
fill="none" stroke="${INK}" stroke-opacity=".7"/>`;
}

/** `inset` is the box of the close-up, whose window is then outlined. */
export function drawMap(drawing: Drawing, box: Box, view: Viewport, title: string, inset?: Box): Markup {
  const sheet = openSheet(drawing, box, view);
  const { stage } = drawing;
  const spacing = (1000 * sheet.pixelsPerUnit) / Math.sqrt(Math.max(1, stage.groundAt.length));
  const dotRadius = Math.max(1.5, Math.min(4.5, 0.14 * spacing));
  const beams = drawBeams(sheet, dotRadius + 2);
  return framed(sheet, view === stage.closeUp ? "close-up" : "map", title, [
    drawEarth(sheet, stage.basemap),
    drawTracks(sheet),
    beams.under,
    drawGround(sheet, dotRadius),
    beams.over,
    drawSitesAndHandovers(sheet),
    inset && stage.closeUp && drawWindow(sheet, stage.closeUp, inset),
    drawSatellites(sheet),
  ]);
}

/** The area from far enough away to show every satellite. */
export function drawSky(drawing: Drawing, box: Box, { view, basemap }: NonNullable<Stage["sky"]>): Markup {
  const sheet = openSheet(drawing, box, view);
  const [x, y] = sheet.toPixels([0, 0]);
  const radius = Math.max(3, drawing.stage.areaRadius * sheet.pixelsPerUnit);
  return framed(sheet, "sky", "Satellites", [
    drawEarth(sheet, basemap),
    markup`<circle cx="${x}" cy="${y}" r="${radius}" fill="#e87082" fill-opacity=".22" stroke="#8c2981"/>`,
    drawTracks(sheet),
    drawSatellites(sheet),
  ]);
}
