// From seeded runs to claims: estimates with paired intervals, their verdicts, and both as text.
import { formatInterval, formatWithUnit } from "../figures.js";
import { mean, percentAbove, percentileInterval, resampledMeans } from "../statistics.js";
import type { Run } from "./runs.js";
import type { Claim } from "./types.js";
import {
  countVerdicts,
  type Estimate,
  type Expectation,
  LEAST_SEEDS,
  VERDICTS,
  verdictOf,
} from "./verdict.js";

type Sample = Pick<Run, "episodes">;
/** A metric's mean over a run's seeds. */
export type MeanOf = (run: Sample, metric: string) => number;

/** Bootstraps any function of means. Runs of as many seeds are resampled alike, which keeps them paired. */
export function estimate(statistic: (meanOf: MeanOf) => number): Estimate {
  const resampled = new Map<Sample, Record<string, Float64Array>>();
  let [seeds, resamples] = [Infinity, 0];
  const valuesOf = (run: Sample, metric: string): number[] => run.episodes.map((episode) => episode[metric]);
  const meansOf = (run: Sample, metric: string): Float64Array => {
    const known = resampled.get(run) ?? {};
    resampled.set(run, known);
    known[metric] ??= resampledMeans(valuesOf(run, metric));
    return known[metric];
  };
  const value = statistic((run, metric) => {
    seeds = Math.min(seeds, run.episodes.length);
    resamples = meansOf(run, metric).length;
    return mean(valuesOf(run, metric));
  });
  const values = new Float64Array(resamples).map((_, at) =>
    statistic((run, metric) => meansOf(run, metric)[at]),
  );
  return { ...percentileInterval(value, values, seeds), seeds };
}

/** A figure in which nothing is drawn. */
export function exactly(value: number): Estimate {
  return { mean: value, low: value, high: value, seeds: null };
}

export function average(run: Sample, metric: string): Estimate {
  return estimate((meanOf) => meanOf(run, metric));
}

export function percentBelow(value: number, reference: number): number {
  return 100 * (1 - value / reference);
}

/** By how many percent `run` has more of a metric than `reference`. */
export function above(run: Sample, reference: Sample, metric: string): Estimate {
  return estimate((meanOf) => percentAbove(meanOf(run, metric), meanOf(reference, metric)));
}

/** By how many percent `run` has less of a metric than `reference`. */
export function below(run: Sample, reference: Sample, metric: string): Estimate {
  return estimate((meanOf) => percentBelow(meanOf(run, metric), meanOf(reference, metric)));
}

export function formatEstimate(figure: Omit<Estimate, "seeds">, unit = "%"): string {
  if (figure.low === figure.high) return formatWithUnit(figure.mean, unit);
  return formatInterval(figure).replace(" [", `${formatWithUnit(0, unit).slice(1)} [`);
}

function criterionOf({ band: [low, high], unit }: Expectation, { seeds }: Estimate): string {
  const [least, most] = [low, high].map((limit) => formatWithUnit(limit, unit));
  const band =
    high === Infinity
      ? `at least ${least}`
      : low === -Infinity
        ? `at most ${most}`
        : `from ${least} to ${most}`;
  if (seeds === null) return `The figure is ${band}.`;
  return `The 95% interval over ${seeds} seeds is ${band}.${seeds < LEAST_SEEDS ? ` A verdict needs ${LEAST_SEEDS}.` : ""}`;
}

/** `note` is what a further run shows, never a guess. */
export function claimBuilder(
  env: string,
  parameters: Claim["parameters"] = "paper",
): (claim: string, expected: Expectation, measured: Estimate, note?: string) => Claim {
  return (claim, expected, measured, note) => {
    const verdict = verdictOf(expected, measured);
    const { published, unit } = expected;
    const { low, high, seeds } = measured;
    const criterion = criterionOf(expected, measured);
    const holds = verdict === "reproduced";
    return {
      env,
      claim,
      published,
      measured: measured.mean,
      unit,
      holds,
      criterion,
      ...(note ? { note } : {}),
      verdict,
      parameters,
      low,
      high,
      seeds,
    };
  };
}

export const PARAMETER_LABELS = { paper: "At the paper's parameters", ours: "At our parameters" } as const;

/** A sentence for each kind of parameters that has claims. The two are never added up. */
export function describeCounts(claims: readonly Claim[]): string[] {
  const counts = countVerdicts(claims);
  return (["paper", "ours"] as const).flatMap((parameters) => {
    const total = claims.filter((claim) => claim.parameters === parameters).length;
    const parts = VERDICTS.map((verdict) => `${counts[parameters][verdict]} ${verdict}`);
    return total === 0 ? [] : `${PARAMETER_LABELS[parameters]}, of ${total}: ${parts.join(", ")}.`;
  });
}
