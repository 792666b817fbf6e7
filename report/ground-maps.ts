// Maps of what each user or cell got.
import { cornersOf } from "../env/render/cell-shapes.js";
import { ramp, symbol } from "../env/render/draw/legend.js";
import { hoverByTitle, polygonPath } from "../env/render/draw/symbols.js";
import { type Content, formatFigure, markup, shorten } from "../env/render/markup.js";
import { shortfallColour } from "../env/render/palette.js";
import type { GroundRow } from "../eval/types.js";
import type { Chart } from "./chart.js";
import { ReportMap } from "./map.js";

/** More places than this are drawn in one path for each shade, and tell nothing when pointed at. */
const MOST_HOVERED = 1500;
const SHADES = 24;
/** A smaller cell is drawn as a dot, which takes a fifth of the bytes. */
const LEAST_CELL_PIXELS = 2;
const NO_VALUE = "#9aa5b1";

/** A figure of the rows, and the ends of its scale. Higher is better. */
export interface MappedFigure {
  name: string;
  id: string;
  label: string;
  /** What a place with no value lacks. */
  absent: string;
  low: number;
  high: number;
}

/** Lays the places out once, for any number of agents and figures. */
export class GroundMaps {
  private readonly map: ReportMap;
  /** [places] path data in pixels. A dot is a line of no length. */
  private readonly paths: string[];
  private readonly strokePixels: number;

  constructor(places: readonly GroundRow[]) {
    this.map = new ReportMap(places.map((place) => ({ ...place, radiusKm: place.cellRadiusKm ?? 10 })));
    const radiusPixels = (places[0].cellRadiusKm ?? 0) * this.map.pixelsPerKm;
    const isDots = radiusPixels < LEAST_CELL_PIXELS;
    // A dot of its cell's area, unless that is too small to see.
    const dotPixels = Math.max(1.5, 1.82 * radiusPixels, Math.min(8, 120 / Math.sqrt(places.length)));
    this.strokePixels = isDots ? dotPixels : 0.4;
    this.paths = places.map((place) =>
      polygonPath((isDots ? [place] : cornersOf(place)).map((at) => this.map.pixelOf(at))),
    );
  }

  draw(heading: Pick<Chart, "id" | "title">, rows: readonly GroundRow[], figure: MappedFigure): Chart {
    const { name, label, absent, low, high } = figure;
    const values = rows.map(({ figures }) => figures[name] ?? null);
    const colourOf = (value: number | null): string =>
      value === null
        ? NO_VALUE
        : shortfallColour(Math.round((SHADES * (value - low)) / (high - low)) / SHADES);
    const svg = this.paint(
      heading.title,
      // The worst go on top.
      [...rows.keys()].sort((a, b) => (values[b] ?? high) - (values[a] ?? high)),
      (place) => colourOf(values[place]),
      (place) =>
        `${shorten(rows[place].name, 80)}: ${values[place] === null ? absent.toLowerCase() : formatFigure(values[place])}`,
      [
        ramp(
          label,
          (share) => low + share * (high - low),
          (share) => markup`fill="${shortfallColour(share)}"`,
        ),
        values.includes(null) && symbol(absent, markup`<circle cx="16" r="5" fill="${NO_VALUE}"/>`),
      ],
    );
    const rounded = (value: number | null): number | null => value && Number(value.toPrecision(4));
    return {
      ...heading,
      svg,
      rows: rows.map((row, place) => ({ name: row.name, [name]: rounded(values[place]) })),
    };
  }

  /** Draws the places in this order, as an SVG document. */
  paint(
    title: string,
    order: readonly number[],
    colourOf: (place: number) => string,
    tipOf: (place: number) => string,
    legend: Parameters<ReportMap["toSvg"]>[2],
  ): string {
    const paint = (colour: string): Content => markup`fill="${colour}" stroke="${colour}"`;
    const shades = new Map<string, string>();
    const hovered = order.flatMap((place) => {
      const [colour, path] = [colourOf(place), this.paths[place]];
      if (order.length <= MOST_HOVERED)
        return hoverByTitle("path", markup`d="${path}" ${paint(colour)}`, tipOf(place));
      shades.set(colour, (shades.get(colour) ?? "") + path);
      return [];
    });
    const merged = [...shades].map(([colour, path]) => markup`<path d="${path}" ${paint(colour)}/>`);
    const layer = markup`<g class="places" stroke-width="${this.strokePixels}" stroke-linecap="round">${hovered}${merged}</g>`;
    return this.map.toSvg(title, layer, legend);
  }
}
