// A plan's discs, terminals and satellites on a map.
import { ramp, symbol } from "../../env/render/draw/legend.js";
import { dots, haloLabel, hoverByTitle, satelliteShape } from "../../env/render/draw/symbols.js";
import { type Content, formatFigure, markup, shorten } from "../../env/render/markup.js";
import { categoryColour, INK, rampColour } from "../../env/render/palette.js";
import { evenSample } from "../../env/render/scene.js";
import type { Chart } from "../../report/chart.js";
import { ReportMap } from "../../report/map.js";
import type { Plan, PlannedTerminal } from "./types.js";

const MOST_DRAWN = { terminals: 20_000, named: 200, discs: 5000, numbered: 60 };
const UNSERVED = categoryColour(0);
/** A smaller disc is drawn at this size, or it could not be seen. */
const LEAST_RADIUS_PIXELS = 1.8;

/** Many terminals go under the discs, and small, so that they do not bury them. */
function drawTerminals(
  map: ReportMap,
  served: readonly PlannedTerminal[],
): { under?: Content; over?: Content } {
  if (served.length > MOST_DRAWN.named) {
    const pixels = evenSample(served, MOST_DRAWN.terminals).map((terminal) => map.pixelOf(terminal));
    return { under: dots(pixels, markup`stroke="${INK}" stroke-width="${served.length > 5000 ? 1 : 1.6}"`) };
  }
  const over = served.map((terminal) => {
    const [x, y] = map.pixelOf(terminal);
    const tip = `${shorten(terminal.name, 80)}\nPosition ${terminal.position}`;
    return hoverByTitle("circle", markup`cx="${x}" cy="${y}" r="2.2" fill="${INK}"`, tip);
  });
  return { over };
}

function drawSatellites(map: ReportMap, footprints: Plan["footprints"]): Content {
  const scale = footprints.length > 12 ? 0.55 : 1;
  return footprints.map((footprint, index) => {
    const [x, y] = map.pixelOf(footprint);
    const tip = `Footprint ${index}: ${footprint.satelliteName}\nTerminals: ${footprint.terminals}\nSlots: ${footprint.slots}`;
    return hoverByTitle("path", satelliteShape(x, y, true, scale), tip);
  });
}

export function planMap({ positions, terminals, footprints }: Plan): Chart {
  const served = terminals.filter(({ position }) => position !== null);
  const unserved = terminals.filter(({ position }) => position === null);
  const map = new ReportMap([...positions, ...unserved]);
  // Even, so that the legend's middle is a whole number.
  const mostSlots = positions.reduce((most, { slots }) => Math.max(most, slots + (slots % 2)), 2);
  const paint = (share: number): Content =>
    markup`fill="${rampColour(0.15 + 0.6 * share)}" fill-opacity=".6"`;
  const leastKm = LEAST_RADIUS_PIXELS / map.pixelsPerKm;
  const numbered = positions.map((position, index) => ({ ...position, index }));
  const discs = evenSample(numbered, MOST_DRAWN.discs).map((disc) =>
    hoverByTitle(
      "path",
      markup`d="${map.projection.outline({ ...disc, radiusKm: Math.max(leastKm, disc.radiusKm) })}" ${paint(disc.slots / mostSlots)}`,
      `Position ${disc.index}\nRadius: ${formatFigure(disc.radiusKm)} km\nTerminals: ${disc.users.length}\nSlots: ${disc.slots}`,
    ),
  );
  const numbers = (positions.length > MOST_DRAWN.numbered ? [] : numbered).map((disc) => {
    const [x, y] = map.pixelOf(disc);
    return haloLabel(x, y - 5, `${disc.index}`, "middle");
  });
  const { under, over } = drawTerminals(map, served);
  const isSplit = footprints.length > 1;
  const layers = [
    under,
    map.inMapUnits(markup`<g class="discs" stroke="#8c2981">${discs}</g>`, positions.length > 300 ? 0.5 : 1),
    over,
    dots(
      evenSample(unserved, MOST_DRAWN.terminals).map((at) => map.pixelOf(at)),
      markup`stroke="${UNSERVED}" stroke-width="3"`,
    ),
    numbers,
    isSplit && drawSatellites(map, footprints),
  ];
  const remarks = [
    "Distances are true from the map's centre.",
    (discs.length < positions.length || terminals.length > MOST_DRAWN.terminals) &&
      "Only an even sample is drawn.",
    positions.some(({ radiusKm }) => radiusKm < leastKm) &&
      `Discs under ${formatFigure(leastKm, 2)} km in radius are drawn at that size.`,
  ];
  return {
    id: "positions",
    title: "Beam positions",
    caption: remarks.filter(Boolean).join(" "),
    svg: map.toSvg("Beam positions", layers, [
      ramp("Time lit (slots)", (share) => share * mostSlots, paint),
      symbol("Terminal", markup`<circle cx="18" r="2.2" fill="${INK}"/>`),
      unserved.length > 0 && symbol("Unserved", markup`<circle cx="18" r="2.2" fill="${UNSERVED}"/>`),
      isSplit && symbol("Satellite", markup`<path ${satelliteShape(12, 0, true)}/>`),
    ]),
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
