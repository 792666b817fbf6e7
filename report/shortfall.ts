// What binds, as a table and in words.
import { CAUSES, SHORTFALL_CAUSES } from "../env/core/shortfall.js";
import { largestCityNear } from "../env/scenario/cities.js";
import { counted } from "../env/scenario/text.js";
import { type Shortfall, shortfallOf, WORST_CELLS_SHARE } from "../eval/shortfall.js";
import { ranked } from "../eval/tally.js";
import type { Evaluation, GroundRow } from "../eval/types.js";
import { columnsOf, type TextTable } from "./text-table.js";

const NEAR_KM = 25;
/** A cause with less of every agent's shortfall gets no column. */
const LEAST_SHOWN = 0.005;

export interface AgentShortfall extends Shortfall {
  agent: string;
  ground?: GroundRow[];
}

export function percent(share: number): string {
  return `${share > 0 && share < 0.095 ? Number((100 * share).toPrecision(2)) : Math.round(100 * share)}%`;
}

export function rateText(mbps: number): string {
  const [value, unit] = mbps >= 1000 ? [mbps / 1000, "Gbit/s"] : [mbps, "Mbit/s"];
  return `${value.toLocaleString("en-US", { maximumSignificantDigits: 3 })} ${unit}`;
}

/** The best agent first. */
export function shortfallsOf(evaluation: Evaluation): AgentShortfall[] {
  return ranked(evaluation).flatMap((result) => {
    const shortfall = shortfallOf(result);
    return shortfall ? { ...shortfall, agent: result.agent, ground: result.ground } : [];
  });
}

export function mainCauseText({ agent, binds, causes }: AgentShortfall): string {
  if (binds === null) return `${agent} serves all the demand.`;
  const { label, relief } = SHORTFALL_CAUSES[binds];
  return `Main cause of unserved demand with ${agent}: ${label[0].toLowerCase()}${label.slice(1)} (${percent(causes[binds])}). It calls for ${relief}.`;
}

function bindingText(shortfall: AgentShortfall): string {
  const { binds, worstCells, worstCell } = shortfall;
  const text = mainCauseText(shortfall);
  if (binds === null || !worstCells || !worstCell) return text;
  const city = largestCityNear(worstCell, NEAR_KM);
  return (
    `${text} ${percent(WORST_CELLS_SHARE)} of the unserved demand is in ${counted(worstCells, "cell")}. ` +
    `The worst, ${worstCell.name}${city ? ` near ${city}` : ""}, asks for ${rateText(worstCell.offeredMbps)} and gets ${rateText(worstCell.throughputMbps)}.`
  );
}

/** The caption explains the first row. There is no table where nothing is unserved. */
export function shortfallTable(
  rows: readonly AgentShortfall[],
  title = "Unserved demand by cause",
): TextTable | undefined {
  if (rows.every(({ binds }) => binds === null)) return undefined;
  const column = columnsOf(rows);
  const shown = CAUSES.filter((cause) => rows.some(({ causes }) => causes[cause] >= LEAST_SHOWN)).sort(
    (a, b) => rows[0].causes[b] - rows[0].causes[a],
  );
  return {
    title,
    labels: [column("Agent", ({ agent }) => agent)],
    columns: [
      column("Unserved", ({ unservedShare }) => percent(unservedShare)),
      ...shown.map((cause) =>
        column(SHORTFALL_CAUSES[cause].label, ({ causes }) => `${Math.round(100 * causes[cause])}%`),
      ),
    ],
    caption: `The causes are shares of the unserved demand. ${bindingText(rows[0])}`,
  };
}
