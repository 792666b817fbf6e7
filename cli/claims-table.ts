import { formatWithUnit } from "../eval/figures.js";
import type { Claim, Reproduction, ReproductionResult } from "../eval/reproduce/types.js";
import { terminalWidth, wrapText } from "./table.js";

const INDENT = " ".repeat("  holds  ".length);

/** Claims are sentences, so each gets a few lines where a table's cell would be too narrow. */
function formatClaim(
  { claim, published, measured, unit, holds, criterion, note }: Claim,
  width: number,
): string {
  const stated = published === null ? "no figure" : formatWithUnit(published, unit);
  const lines = [
    claim,
    `Published: ${stated}. Measured: ${formatWithUnit(measured, unit)}.`,
    `Criterion: ${criterion}`,
    ...(note ? [`Note: ${note}`] : []),
  ].map((line) => wrapText(line, INDENT, width));
  return `  ${holds ? "holds" : "FAILS"}  ${lines.join("\n").slice(INDENT.length)}`;
}

export function countClaims(claims: readonly Claim[]): string {
  return `Claims that hold: ${claims.filter(({ holds }) => holds).length} of ${claims.length}.`;
}

export function formatClaims(
  { env, paper }: Reproduction,
  { claims, method }: ReproductionResult,
  width = terminalWidth(),
): string {
  return [
    `${wrapText(`${env}: ${paper}`, "", width)}\n${wrapText(method, "", width)}`,
    ...claims.map((claim) => formatClaim(claim, width)),
    countClaims(claims),
  ].join("\n\n");
}
