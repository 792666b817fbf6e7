// From seeded runs to claims: estimates with paired intervals, their verdicts, and both as text.
import { formatInterval, formatWithUnit } from "../figures.js";
import {
  mean,
  metricInterval,
  pairedDifference,
  percentAbove,
  signedInterval,
  sumInterval,
} from "../statistics.js";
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

const valuesOf = (run: Sample, metric: string): number[] => run.episodes.map((episode) => episode[metric]);

/** Any function of means, by the jackknife. Runs of as many seeds lose the same one, which keeps them paired. */
export function estimate(statistic: (meanOf: MeanOf) => number): Estimate {
  const counts = new Set<number>();
  const value = statistic((run, metric) => {
    counts.add(run.episodes.length);
    return mean(valuesOf(run, metric));
  });
  const errors = [...counts].map((count) => {
    const without = (left: number): number =>
      statistic((run, metric) =>
        mean(valuesOf(run, metric).filter((_, at, all) => all.length !== count || at !== left)),
      );
    const influences = Array.from({ length: count }, (_, at) => (count - 1) * (value - without(at)) || 0);
    return signedInterval(influences, 0);
  });
  const { low, high } = sumInterval(errors);
  return { mean: value, low: value + low, high: value + high, seeds: Math.min(...counts) };
}

/** A figure in which nothing is drawn. */
export function exactly(value: number): Estimate {
  return { mean: value, low: value, high: value, seeds: null };
}

export function average(run: Sample, metric: string): Estimate {
  return { ...metricInterval(metric, valuesOf(run, metric)), seeds: run.episodes.length };
}

export function percentBelow(value: number, reference: number): number {
  return 100 * (1 - value / reference);
}

/** By how many percent `run` has more of a metric than `reference`. */
export function above(run: Sample, reference: Sample, metric: string): Estimate {
  const [own, other] = [valuesOf(run, metric), valuesOf(reference, metric)];
  const change = own.length === other.length && mean(other) > 0 && pairedDifference(own, other).relative;
  if (!change) return estimate((meanOf) => percentAbove(meanOf(run, metric), meanOf(reference, metric)));
  const value = percentAbove(mean(own), mean(other));
  const end = (fraction: number): number => value + 100 * (fraction - change.mean);
  return { mean: value, low: end(change.low), high: end(change.high), seeds: own.length };
}

/** By how many percent `run` has less of a metric than `reference`. */
export function below(run: Sample, reference: Sample, metric: string): Estimate {
  const { mean, low, high, seeds } = above(run, reference, metric);
  return { mean: 0 - mean, low: 0 - high, high: 0 - low, seeds };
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
