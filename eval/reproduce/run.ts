import { alternatives, InputError } from "../../runtime/errors.js";
import { jsonText } from "../../runtime/results-folder.js";
import { PACKAGE_VERSION } from "../../runtime/version.js";
import { toCsv } from "../csv.js";
import { CALIBRATION, type Claim, type Reproduction, type ReproductionResult } from "./types.js";
import { countVerdicts } from "./verdict.js";

export interface ReproducedPaper extends Omit<ReproductionResult, "claims"> {
  env: string;
  paper: string;
}

export interface ReproductionRecord {
  format: "leo-beam-gym/reproduction";
  version: 1;
  packageVersion: string;
  command: string;
  quick: boolean;
  /** Of all the papers, in their order. */
  claims: Claim[];
  papers: ReproducedPaper[];
  counts: ReturnType<typeof countVerdicts>;
}

/** `target` is an environment's id, "3gpp" or "all". */
export function chooseReproductions(target: string, known: readonly Reproduction[]): Reproduction[] {
  const chosen = known.filter(({ env }) => target === "all" || target === env);
  if (chosen.length > 0) return chosen;
  const choices = alternatives(target, [...known.map(({ env }) => env), "all"]);
  throw new InputError(`There is no paper to reproduce for "${target}". ${choices}`);
}

export function emptyRecord(target: string, quick: boolean): ReproductionRecord {
  return {
    format: "leo-beam-gym/reproduction",
    version: 1,
    packageVersion: PACKAGE_VERSION,
    command: `beamgym reproduce ${target}${quick ? " --quick" : ""}`,
    quick,
    claims: [],
    papers: [],
    counts: countVerdicts([]),
  };
}

/** The claims of a total. Beside papers, the calibration's are left out, as they would swamp them. */
export function countedClaims({ claims, papers }: ReproductionRecord): Claim[] {
  return papers.length > 1 ? claims.filter(({ env }) => env !== CALIBRATION) : claims;
}

export function addToRecord(
  record: ReproductionRecord,
  { env, paper }: Reproduction,
  { claims, figures, method, summary }: ReproductionResult,
): void {
  record.claims.push(...claims);
  record.papers.push({ env, paper, method, figures, summary });
  record.counts = countVerdicts(countedClaims(record));
}

export function reproductionFiles(record: ReproductionRecord): Record<string, string> {
  const rows = record.claims.map(({ note, verdict, parameters, low, high, seeds, ...first }) => ({
    ...first,
    note,
    verdict,
    parameters,
    low,
    high,
    seeds,
  }));
  return { "claims.json": jsonText(record), "claims.csv": toCsv(rows) };
}
