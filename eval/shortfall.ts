// An agent's unserved demand by cause, where the environment tells it.
import { CAUSES, type SatelliteLoads, type ShortfallCause, unservedFigure } from "../env/core/shortfall.js";
import { sumOf } from "../env/core/summaries.js";
import type { AgentResult, GroundRow } from "./types.js";

/** The share of the shortfall for which the worst cells are counted. */
export const WORST_CELLS_SHARE = 0.8;

export interface Shortfall {
  /** Of the total offered. */
  unservedShare: number;
  /** The cause with the largest part; null if all is served. */
  binds: ShortfallCause | null;
  /** Each cause's part of the unserved demand. */
  causes: Record<ShortfallCause, number>;
  /** The fewest cells that make four fifths of it, and the worst of them. Both need the cells' results. */
  worstCells?: number;
  worstCell?: { name: string; latDeg: number; lonDeg: number; offeredMbps: number; throughputMbps: number };
  satelliteLoads?: SatelliteLoads;
}

export function unservedMbpsOf({ figures }: GroundRow): number {
  return sumOf(CAUSES.map((cause) => figures[unservedFigure(cause)] ?? 0));
}

function worstCellsOf(ground: readonly GroundRow[]): Pick<Shortfall, "worstCells" | "worstCell"> {
  const rows = ground.map((row) => ({ row, mbps: unservedMbpsOf(row) })).sort((a, b) => b.mbps - a.mbps);
  let leftMbps = WORST_CELLS_SHARE * sumOf(rows.map(({ mbps }) => mbps));
  let worstCells = 0;
  while (leftMbps > 0 && worstCells < rows.length) leftMbps -= rows[worstCells++].mbps;
  const { name, latDeg, lonDeg, figures } = rows[0].row;
  const rates = { offeredMbps: figures.offeredMbps ?? 0, throughputMbps: figures.throughputMbps ?? 0 };
  return { worstCells, worstCell: { name, latDeg, lonDeg, ...rates } };
}

export function shortfallOf({
  distributions,
  ground,
}: Pick<AgentResult, "distributions" | "ground">): Shortfall | undefined {
  const { unservedMbit, satelliteLoads, sums } = distributions;
  if (!unservedMbit || !sums) return undefined;
  const total = sumOf(CAUSES.map((cause) => unservedMbit[cause]));
  const unservedShare = Math.max(0, 1 - sumOf(sums.servedMbps) / sumOf(sums.offeredMbps)) || 0;
  // Rounding alone leaves less than this.
  const isShort = unservedShare > 1e-9;
  const parts = CAUSES.map((cause) => [cause, isShort ? unservedMbit[cause] / total : 0]);
  return {
    unservedShare,
    binds: isShort
      ? CAUSES.reduce((most, cause) => (unservedMbit[cause] > unservedMbit[most] ? cause : most))
      : null,
    causes: Object.fromEntries(parts),
    ...(isShort && ground?.length && worstCellsOf(ground)),
    satelliteLoads,
  };
}
