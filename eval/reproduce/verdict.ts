// The one rule by which every paper's claims are judged. docs/evaluation.md states it for readers.
import type { Claim, Verdict } from "./types.js";

export const VERDICTS: readonly Verdict[] = ["reproduced", "direction-only", "inconclusive", "contradicted"];
/** Fewer seeds are too likely to miss a rare kind of episode altogether. */
export const LEAST_SEEDS = 5;

const GAIN_TOLERANCE = 0.25;
const LEVEL_TOLERANCE = 0.1;
/** In percent: a smaller difference confirms no ordering, and no band about a gain is narrower. */
const LEAST_EFFECT = 1;
const NO_EFFECT = 5;

/** A measured figure with its 95% interval. `seeds` is null where nothing is drawn. */
export interface Estimate {
  mean: number;
  low: number;
  high: number;
  seeds: number | null;
}

/** What a paper's statement leads one to expect of a figure. */
export interface Expectation {
  published: number | null;
  unit: string;
  /** The figures that agree with the statement. */
  band: [low: number, high: number];
  /** For an effect, the figure that means none. An effect is measured so that the paper's lies above this. */
  neutral?: number;
}

/** An effect of a stated size, be it "about", "up to" or "over". The unit "×" is a ratio. */
export function gain(published: number, unit = "%"): Expectation {
  const neutral = unit === "×" ? 1 : 0;
  const margin = Math.max(GAIN_TOLERANCE * (published - neutral), unit === "%" ? LEAST_EFFECT : 0);
  return { published, unit, band: [published - margin, published + margin], neutral };
}

/** An ordering or a trend with no stated size, measured in percent. */
export function ordering(): Expectation {
  return { published: null, unit: "%", band: [LEAST_EFFECT, Infinity], neutral: 0 };
}

/** "Level", "alike" or "marginal", measured as a difference in percent. */
export function noEffect(): Expectation {
  return { published: null, unit: "%", band: [-NO_EFFECT, NO_EFFECT] };
}

/** A stated value, or range of values. */
export function level(published: number | [number, number], unit: string): Expectation {
  const [low, high] = typeof published === "number" ? [published, published] : published;
  const band: Expectation["band"] = [
    low - LEVEL_TOLERANCE * Math.abs(low),
    high + LEVEL_TOLERANCE * Math.abs(high),
  ];
  return { published: (low + high) / 2, unit, band };
}

/** For a source that gives its own limits, such as a constraint or a calibration's tolerance. */
export function within(
  band: Expectation["band"],
  unit: string,
  published: number | null = null,
): Expectation {
  return { published, unit, band };
}

export function verdictOf(
  { band: [least, most], neutral }: Expectation,
  { low, high, seeds }: Estimate,
): Verdict {
  if ((seeds ?? Infinity) < LEAST_SEEDS) return "inconclusive";
  if (low >= least && high <= most) return "reproduced";
  if (neutral !== undefined && low > neutral) return "direction-only";
  return high < least || low > most ? "contradicted" : "inconclusive";
}

/** How many claims have each verdict, apart for the papers' parameters and for ours. */
export function countVerdicts(
  claims: readonly Claim[],
): Record<Claim["parameters"], Record<Verdict, number>> {
  const countAt = (at: Claim["parameters"]): Record<Verdict, number> => {
    const counts = { reproduced: 0, "direction-only": 0, inconclusive: 0, contradicted: 0 };
    for (const { parameters, verdict } of claims) if (parameters === at) counts[verdict]++;
    return counts;
  };
  return { paper: countAt("paper"), ours: countAt("ours") };
}
