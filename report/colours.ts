import { CATEGORY_COLOURS } from "../env/render/palette.js";

/** After Okabe and Ito's eight, darker and paler ones that stand apart from those. */
export const SERIES_COLOURS = [
  ...CATEGORY_COLOURS,
  ...["#332288", "#882255", "#8c510a", "#9be0c8", "#aa44ee", "#11552a", "#ffb3a7", "#a9b0b8"],
];

/** No two series share one. Past the list, hues are a golden angle apart. */
export function seriesColour(index: number): string {
  return (
    SERIES_COLOURS[index] ?? `hsl(${((index * 137.508) % 360).toFixed(1)}, 65%, ${35 + 12 * (index % 3)}%)`
  );
}
