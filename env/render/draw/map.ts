import { type Content, formatFigure, type Markup, markup, shorten } from "../markup.js";
import { categoryColour, INK, MUTED, rampColour, shortfallColour } from "../palette.js";
import type { Box, EpisodeLayout, MapPoint, Viewport } from "../types.js";
import { type Drawing, drawEarth, framed, type MapWindow, openWindow } from "./map-window.js";
import {
  channelRing,
  GLYPH_WIDTH,
  haloLabel,
  handoverDots,
  handoverMark,
  polygonPath,
  satelliteShape,
  siteShape,
} from "./symbols.js";

/** More cells are drawn in one path for each shade while a replay plays, which is much quicker. */
const MOST_PLAYED_SINGLY = 500;
const SHADES = 32;

function satelliteName({ layout }: Drawing, id: number | null): string {
  return id === null ? "none" : (layout.satelliteNames[id] ?? `${id}`);
}

function groundPixel({ layout, scene, toPixels }: MapWindow, ground: number): MapPoint {
  return toPixels((scene.groundAt ?? layout.groundAt)[ground]);
}

function groundTip(drawing: Drawing, ground: number): string {
  const { layout, scene } = drawing;
  const sinrDb = scene.sinrDb[ground];
  return [
    layout.groundNames[ground],
    `SINR: ${sinrDb === null ? "no signal" : `${formatFigure(sinrDb)} dB`}`,
    `Delivered: ${formatFigure(scene.rateMbps[ground], 4)} Mbit/s`,
    scene.offeredMbps
      ? `Offered: ${formatFigure(scene.offeredMbps[ground], 4)} Mbit/s`
      : `Queue: ${formatFigure(scene.backlogMbit[ground], 4)} Mbit`,
    `Satellite: ${satelliteName(drawing, scene.satelliteId[ground])}`,
  ].join("\n");
}

const HEXAGON = [0, 1, 2, 3, 4, 5].map((corner) => [
  Math.sin((corner * Math.PI) / 3),
  Math.cos((corner * Math.PI) / 3),
]);

function cellOutline(
  { layout, toPixels }: MapWindow,
  ground: number,
  [x, y]: MapPoint,
  radius: number,
): string {
  return polygonPath(
    layout.cellCorners?.[ground].map(toPixels) ??
      HEXAGON.map(([east, south]) => [x + radius * east, y + radius * south]),
  );
}

/** [ground] from 0 for the palest to 1 for the darkest. */
function depthsOf({ layout: { shade }, scene }: Drawing): number[] {
  if (shade.by !== "servedShare") return scene[shade.by].map((amount) => Math.sqrt(amount / shade.most) || 0);
  return scene.rateMbps.map((mbps, ground) => 1 - mbps / (scene.offeredMbps?.[ground] ?? 0) || 0);
}

function drawGround(map: MapWindow, dotRadius: number): Markup {
  const { layout, hover, pixelsPerUnit, isPlaying } = map;
  const depths = depthsOf(map);
  const isShare = layout.shade.by === "servedShare";
  const fillOf = (depth: number): string => (isShare ? shortfallColour(1 - depth) : rampColour(depth));
  const isMerged = isPlaying && depths.length > MOST_PLAYED_SINGLY;
  const shades = new Array<string>(SHADES + 1).fill("");
  // The darkest go on top.
  const order = [...depths.keys()].sort((a, b) => depths[a] - depths[b]);
  const shapes = order.map((ground) => {
    const at = groundPixel(map, ground);
    const cellRadius = layout.cellRadius[ground] * pixelsPerUnit;
    if (!map.shows(at, cellRadius + dotRadius)) return null;
    const outline = cellRadius > dotRadius ? cellOutline(map, ground, at, cellRadius) : null;
    if (outline && isMerged) {
      shades[Math.round(SHADES * Math.max(0, Math.min(1, depths[ground])))] += outline;
      return null;
    }
    const [fill, tip] = [fillOf(depths[ground]), groundTip(map, ground)];
    return outline
      ? hover("path", markup`d="${outline}" fill="${fill}" fill-opacity=".85"`, tip)
      : hover("circle", markup`cx="${at[0]}" cy="${at[1]}" r="${dotRadius}" fill="${fill}"`, tip);
  });
  const merged = shades.map(
    (path, shade) => path && markup`<path d="${path}" fill="${fillOf(shade / SHADES)}" fill-opacity=".85"/>`,
  );
  return markup`<g class="ground" stroke="#46505c" stroke-width="${isShare ? 0 : dotRadius < 2.5 ? 0.4 : 0.7}">${shapes}${merged}</g>`;
}

/** Footprints and the lines to their satellites go under the ground, and their edges over it. */
function drawBeams(map: MapWindow, leastRadius: number): { under: Content; over: Content } {
  const { layout, scene, hover, pixelsPerUnit, toPixels } = map;
  const isOnCells = layout.cellRadius.some((radius) => radius > 0);
  const [links, footprints, rings]: Markup[][] = [[], [], []];
  for (const [mapX, mapY, mapRadius, satelliteId, channels] of scene.beams) {
    const [x, y] = toPixels([mapX, mapY]);
    // Inside its cell, a ring does not hide its neighbours'.
    const radius = Math.max(leastRadius, mapRadius * pixelsPerUnit * (isOnCells ? 0.66 : 1));
    if (!map.shows([x, y], radius)) continue;
    rings.push(channelRing(x, y, radius, channels));
    const source = channels.length > 0 && scene.satellites.find(({ id }) => id === satelliteId);
    if (source) links.push(markup`M${x} ${y}L${toPixels(source.at).map(Math.round).join(" ")}`);
    if (isOnCells) continue;
    const tip = [
      "Beam",
      `Channels: ${channels.join(", ") || "none"}`,
      `Radius: ${formatFigure(mapRadius * layout.kmPerUnit)} km`,
      `Satellite: ${satelliteName(map, satelliteId)}`,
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

function drawTracks({ layout, scene, toPixels }: MapWindow): Markup {
  const line = (points: MapPoint[]): Content => points.map(toPixels).map(([x, y]) => markup`${x},${y} `);
  const tracks = scene.satellites.map(({ track, serving }) => {
    if (!track || layout.isCrowded) return null;
    const middle = (track.length - 1) / 2;
    return markup`<g class="track" stroke-opacity="${serving ? 0.7 : 0.3}">
<polyline points="${line(track.slice(0, middle + 1))}"/>
<polyline points="${line(track.slice(middle))}" stroke-dasharray="4 4"/></g>`;
  });
  return markup`<g fill="none" stroke="#27496d" stroke-width="1.2" pointer-events="none">${tracks}</g>`;
}

/** Serving satellites are named, where the name covers no other. */
function drawSatellites(map: MapWindow): Content {
  const { isCrowded } = map.layout;
  const named: MapPoint[] = [];
  const [shapes, names]: Markup[][] = [[], []];
  for (const { id, at, serving, altitudeKm } of map.scene.satellites) {
    const [x, y] = map.toPixels(at);
    if (!map.shows([x, y], 0)) continue;
    const name = satelliteName(map, id);
    const tip = `${name}\nAltitude: ${altitudeKm} km\n${serving ? "Serving" : "Not serving"}`;
    shapes.unshift(map.hover("path", satelliteShape(x, y, serving, isCrowded ? 0.5 : 1), tip));
    const text = shorten(name, 20);
    const half = (GLYPH_WIDTH * text.length) / 2;
    if (
      isCrowded ||
      !serving ||
      named.some((other) => Math.abs(other[0] - x) < 2 * half && Math.abs(other[1] - y) < 14)
    )
      continue;
    named.push([x, y]);
    names.push(haloLabel(Math.max(half + 2, Math.min(map.box.width - half - 2, x)), y + 22, text, "middle"));
  }
  return [shapes, names];
}

function drawSitesAndHandovers(map: MapWindow): Content {
  const { layout, scene, hover, toPixels, pixelsPerUnit } = map;
  const size = layout.sites.length > 12 ? 4 : 7;
  return [
    layout.isCrowded
      ? handoverDots(
          scene.handovers.map((ground) => groundPixel(map, ground)),
          Math.max(1.2, 0.6 * (layout.cellRadius[0] ?? 0) * pixelsPerUnit),
        )
      : scene.handovers.map((ground) =>
          handoverMark(
            ...groundPixel(map, ground),
            Math.max(7, 0.36 * layout.cellRadius[ground] * pixelsPerUnit),
          ),
        ),
    layout.sites.map(({ name, at }) =>
      hover("path", siteShape(...toPixels(at), size), `${name}\nProtected site`),
    ),
  ];
}

function drawWindow({ toPixels, pixelsPerUnit }: MapWindow, view: Viewport, box: Box): Markup {
  const scale = (2 * view.radius * pixelsPerUnit) / Math.min(box.width, box.height);
  const [x, y] = toPixels([view.x, view.y]);
  const [width, height] = [box.width * scale, box.height * scale];
  return markup`<rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}"
fill="none" stroke="${INK}" stroke-opacity=".7"/>`;
}

/** `inset` is the box of the close-up, whose window is then outlined. */
export function drawMap(drawing: Drawing, box: Box, view: Viewport, title: string, inset?: Box): Markup {
  const map = openWindow(drawing, box, view);
  const { layout } = drawing;
  const spacing = (1000 * map.pixelsPerUnit) / Math.sqrt(Math.max(1, layout.groundAt.length));
  const dotRadius = Math.max(1.5, Math.min(4.5, 0.14 * spacing));
  const beams = drawBeams(map, dotRadius + 2);
  return framed(map, view === layout.closeUp ? "close-up" : "map", title, [
    drawEarth(map, layout.basemap),
    drawTracks(map),
    beams.under,
    drawGround(map, dotRadius),
    beams.over,
    drawSitesAndHandovers(map),
    inset && layout.closeUp && drawWindow(map, layout.closeUp, inset),
    drawSatellites(map),
  ]);
}

/** The area from far enough away to show every satellite. */
export function drawSky(
  drawing: Drawing,
  box: Box,
  { view, basemap }: NonNullable<EpisodeLayout["sky"]>,
): Markup {
  const map = openWindow(drawing, box, view);
  const [x, y] = map.toPixels([0, 0]);
  const radius = Math.max(3, drawing.layout.areaRadius * map.pixelsPerUnit);
  return framed(map, "sky", "Satellites", [
    drawEarth(map, basemap),
    markup`<circle cx="${x}" cy="${y}" r="${radius}" fill="#e87082" fill-opacity=".22" stroke="#8c2981"/>`,
    drawTracks(map),
    drawSatellites(map),
  ]);
}
