import { addToRecord, chooseReproductions, countedClaims, emptyRecord } from "../eval/reproduce/run.js";
import type { Reproduction } from "../eval/reproduce/types.js";
import { checkDestination } from "../runtime/results-folder.js";
import { formatClaims, formatCounts } from "./claims-table.js";
import type { OutputFlags } from "./flags.js";
import { print, printJson } from "./output.js";
import { publish } from "./results.js";

export interface ReproduceFlags extends OutputFlags {
  quick?: boolean;
}

/** Prints each paper's claims as it finishes. A claim that fails is a finding, not an error. */
export async function runReproduction(
  target: string,
  known: readonly Reproduction[],
  flags: ReproduceFlags,
): Promise<void> {
  const chosen = chooseReproductions(target, known);
  checkDestination(flags);
  const record = emptyRecord(target, flags.quick ?? false);
  try {
    for (const reproduction of chosen) {
      const result = await reproduction.run({
        quick: record.quick,
        onProgress: (message) => console.error(`${reproduction.env}: ${message}`),
      });
      addToRecord(record, reproduction, result);
      if (!flags.json) print(`${formatClaims(reproduction, result)}\n`);
    }
    if (flags.json) printJson(record);
    else if (chosen.length > 1) print(`All papers.\n${formatCounts(countedClaims(record))}\n`);
  } finally {
    // One paper's crash does not lose those before it.
    if (record.papers.length > 0) await publish(record, flags);
  }
}
