// A report's section on what binds: the causes, where they lie, and how full the satellites were.
import {
  CAUSES,
  type SatelliteLoad,
  type SatelliteLoads,
  SHORTFALL_CAUSES,
  type ShortfallCause,
  unservedFigure,
} from "../env/core/shortfall.js";
import { symbol } from "../env/render/draw/legend.js";
import { hoverByTitle } from "../env/render/draw/symbols.js";
import { type Content, markup, shorten } from "../env/render/markup.js";
import { INK, MUTED } from "../env/render/palette.js";
import { formatTime } from "../env/scenario/time.js";
import { unservedMbpsOf } from "../eval/shortfall.js";
import type { GroundRow } from "../eval/types.js";
import { type Chart, chartGrid } from "./chart.js";
import { GroundMaps } from "./ground-maps.js";
import { ReportMap } from "./map.js";
import { note, section, table } from "./page.js";
import { type AgentShortfall, percent, rateText, shortfallTable } from "./shortfall.js";
import { toHtml } from "./text-table.js";

/** Okabe and Ito's colours, with three more that differ from them in lightness. */
const COLOURS: Record<ShortfallCause, string> = {
  coverage: "#1b2430",
  signal: "#7a4b00",
  channels: "#d55e00",
  satellitesPerCell: "#d6c800",
  beams: "#0072b2",
  power: "#e69f00",
  feeder: "#009e73",
  handovers: "#56b4e9",
  interference: "#cc79a7",
  neighbours: "#5b3a9e",
  plan: "#777777",
};
const SERVED = "#dcead9";
/** A cell that lacks less of its demand is drawn as served. */
const LEAST_LACK = 0.02;
const MOST_RADIUS_PIXELS = 15;
const GROUND_DOTS = 2000;

function swatch(text: string, colour: string): ReturnType<typeof symbol> {
  return symbol(text, markup`<circle cx="16" r="5" fill="${colour}" stroke="${MUTED}" stroke-width=".5"/>`);
}

function causeOf(row: GroundRow): ShortfallCause | undefined {
  if (!(unservedMbpsOf(row) > LEAST_LACK * (row.figures.offeredMbps ?? 0))) return undefined;
  const mbps = (cause: ShortfallCause): number => row.figures[unservedFigure(cause)] ?? 0;
  return CAUSES.reduce((most, cause) => (mbps(cause) > mbps(most) ? cause : most));
}

function causeMap(agent: string, ground: GroundRow[]): Chart {
  const causes = ground.map(causeOf);
  const unserved = ground.map(unservedMbpsOf);
  const heading = {
    id: "binding-limit-map",
    title: `Each cell's main cause of unserved demand: ${shorten(agent, 40)}`,
  };
  const svg = new GroundMaps(ground).paint(
    heading.title,
    [...ground.keys()].sort((a, b) => unserved[a] - unserved[b]),
    (place) => (causes[place] ? COLOURS[causes[place]] : SERVED),
    (place) => {
      const [{ name, figures }, cause] = [ground[place], causes[place]];
      const lack = `lacks ${rateText(unserved[place])} of ${rateText(figures.offeredMbps ?? 0)}`;
      return `${name}: ${cause ? `${lack}; ${SHORTFALL_CAUSES[cause].label}` : "served"}`;
    },
    [
      ...CAUSES.filter((cause) => causes.includes(cause)).map((cause) =>
        swatch(SHORTFALL_CAUSES[cause].label, COLOURS[cause]),
      ),
      causes.includes(undefined) && swatch(`${percent(1 - LEAST_LACK)} or more served`, SERVED),
    ],
  );
  const rows = ground.map(({ name }, place) => ({
    name,
    cause: causes[place] ?? null,
    unservedMbps: Number(unserved[place].toPrecision(4)),
  }));
  return { ...heading, svg, rows };
}

function fullestOf({ beamsUsed, powerUsed, feederUsed }: SatelliteLoad): {
  cause: ShortfallCause;
  used: number;
} {
  const used = Math.max(beamsUsed, powerUsed, feederUsed);
  return { cause: used === beamsUsed ? "beams" : used === powerUsed ? "power" : "feeder", used };
}

function satelliteMap(agent: string, { satellites }: SatelliteLoads, ground: GroundRow[]): Chart {
  const map = new ReportMap(
    [...ground, ...satellites].map(({ latDeg, lonDeg }) => ({ latDeg, lonDeg, radiusKm: 60 })),
  );
  const stride = Math.ceil(ground.length / GROUND_DOTS);
  const land = ground.flatMap((place, at) => (at % stride === 0 ? `M${map.pixelOf(place).join(" ")}h0` : []));
  const mostPixels = Math.min(MOST_RADIUS_PIXELS, 130 / Math.sqrt(satellites.length));
  const marks = satellites.map((satellite) => {
    const [x, y] = map.pixelOf(satellite);
    const { cause, used } = fullestOf(satellite);
    const radius = (share: number): string => (mostPixels * Math.sqrt(share)).toFixed(1);
    const tip =
      `${satellite.name}: ${rateText(satellite.carriedMbps)}. Neighbours leave ${percent(satellite.share)} of it. Of that share, the served cells use ` +
      `${percent(satellite.beamsUsed)} of the beams, ${percent(satellite.powerUsed)} of the power and ${percent(satellite.feederUsed)} of the feeder link`;
    const at = markup`cx="${x}" cy="${y}"`;
    return markup`<circle ${at} r="${radius(satellite.share)}" fill="#fff" stroke="${MUTED}" stroke-width=".6"/><circle ${at} r="${radius(satellite.share * used)}" fill="${COLOURS[cause]}"/>${hoverByTitle(
      "circle",
      markup`${at} r="${radius(1)}" fill="none" pointer-events="all" stroke="${INK}" stroke-opacity=".5"`,
      tip,
    )}`;
  });
  const heading = { id: "satellite-load-map", title: `Each satellite's load: ${shorten(agent, 40)}` };
  const causes = new Set(satellites.map((satellite) => fullestOf(satellite).cause));
  const svg = map.toSvg(
    heading.title,
    markup`<path d="${land.join("")}" stroke="#8fae88" stroke-width="3" stroke-linecap="round"/>${marks}`,
    [
      symbol(
        "A whole satellite",
        markup`<circle cx="16" r="7" fill="none" stroke="${INK}" stroke-opacity=".5"/>`,
      ),
      swatch("Available to the cells, but idle", "#fff"),
      causes.has("beams") && swatch("Used; beams are the fullest", COLOURS.beams),
      causes.has("power") && swatch("Used; power is the fullest", COLOURS.power),
      causes.has("feeder") && swatch("Used; the feeder link is the fullest", COLOURS.feeder),
    ],
  );
  return { ...heading, svg, rows: satellites.map((satellite) => ({ ...satellite })) };
}

function satelliteTable({ satellites }: SatelliteLoads): Content {
  const rows = satellites.toSorted((a, b) => b.carriedMbps - a.carriedMbps);
  return markup`<details><summary>Each satellite's load</summary>${table("Each satellite's load", rows, [
    { title: "Satellite", isText: true, cell: ({ name }) => name },
    { title: "Carried", cell: ({ carriedMbps }) => rateText(carriedMbps) },
    { title: "Share left by neighbours", cell: ({ share }) => percent(share) },
    { title: "Beams used", cell: ({ beamsUsed }) => percent(beamsUsed) },
    { title: "Power used", cell: ({ powerUsed }) => percent(powerUsed) },
    { title: "Feeder link used", cell: ({ feederUsed }) => percent(feederUsed) },
  ])}</details>`;
}

/** The first agent is mapped. */
export function shortfallSection(
  rows: readonly AgentShortfall[],
  title?: string,
): { body: Content; charts: Chart[] } {
  if (rows.length === 0) return { body: null, charts: [] };
  const [{ agent, ground = [], satelliteLoads }] = rows;
  const causes = shortfallTable(rows, title);
  const loads = satelliteLoads?.satellites.length ? satelliteLoads : undefined;
  const charts = [
    ...(causes && ground.length > 0 ? [causeMap(agent, ground)] : []),
    ...(loads ? [satelliteMap(agent, loads, ground)] : []),
  ];
  const body = section(
    "What limits the service",
    causes ? toHtml(causes) : note("All the demand is served."),
    markup`<div class="pairs">${chartGrid(charts)}</div>`,
    loads &&
      note(
        `The map shows the satellites in the step with the most unserved demand, at ${formatTime(Math.round(loads.timeMs))}. Areas are to scale.`,
      ),
    loads && satelliteTable(loads),
  );
  return { body, charts };
}
