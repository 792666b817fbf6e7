import { formatWithUnit } from "../eval/figures.js";
import { describeCounts, formatEstimate, PARAMETER_LABELS } from "../eval/reproduce/claims.js";
import type { Claim, Reproduction, ReproductionResult } from "../eval/reproduce/types.js";
import { formatTable, terminalWidth, wrapText } from "./table.js";

const INDENT = " ".repeat("  direction-only  ".length);

/** Claims are sentences, so each gets a few lines where a table's cell would be too narrow. */
function formatClaim(
  { claim, published, measured, low, high, unit, verdict, criterion, note }: Claim,
  width: number,
): string {
  const stated = published === null ? "no figure" : formatWithUnit(published, unit);
  const lines = [
    claim,
    `Published: ${stated}. Measured: ${formatEstimate({ mean: measured, low, high }, unit)}.`,
    `Criterion: ${criterion}`,
    ...(note ? [`Note: ${note}`] : []),
  ].map((line) => wrapText(line, INDENT, width));
  return `  ${verdict}`.padEnd(INDENT.length) + lines.join("\n").slice(INDENT.length);
}

export function formatCounts(claims: readonly Claim[], width = terminalWidth()): string {
  return describeCounts(claims)
    .map((line) => wrapText(line, "", width))
    .join("\n");
}

function formatSummary([titles, ...rows]: string[][], width: number): string {
  const [label, ...columns] = titles.map((title, at) => ({ title, cells: rows.map((row) => row[at]) }));
  return formatTable([label], columns, width);
}

export function formatClaims(
  { env, paper }: Reproduction,
  { claims, method, summary }: ReproductionResult,
  width = terminalWidth(),
): string {
  return [
    `${wrapText(`${env}: ${paper}`, "", width)}\n${wrapText(method, "", width)}`,
    ...(summary ? [formatSummary(summary, width)] : []),
    ...Object.entries(PARAMETER_LABELS).flatMap(([at, label]) => {
      const lines = claims
        .filter(({ parameters, holds }) => parameters === at && !(summary && holds))
        .map((claim) => formatClaim(claim, width));
      return lines.length > 0 ? [`${label}:`, ...lines] : [];
    }),
    formatCounts(claims, width),
  ].join("\n\n");
}
