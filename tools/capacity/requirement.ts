import type { MetricSpec } from "../../env/core/types.js";
import { figuresOf } from "../../report/evaluation-tables.js";
import { InputError, lookUp } from "../../runtime/errors.js";
import type { Probe, Requirement } from "./types.js";

const REQUIREMENT = /^\s*([^<>=\s]+)\s*([<>]=?)\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*$/i;

export function parseRequirements(
  given: string | readonly string[],
  specs: readonly MetricSpec[],
): Requirement[] {
  const texts = [given].flat().flatMap((text) => `${text}`.split(","));
  if (texts.length === 0) throw new InputError('Give a requirement, such as "latencyP99Ms<=10".');
  return texts.map((text) => {
    const [, metric, relation, limit] = REQUIREMENT.exec(text) ?? [];
    if (metric === undefined || !Number.isFinite(Number(limit))) {
      throw new InputError(
        `--require: "${text}" is not a metric, then <=, <, >= or >, then a number with no unit. ` +
          'Write it in quotes, such as "latencyP99Ms<=10".',
      );
    }
    lookUp("metric", metric, Object.fromEntries(specs.map((spec) => [spec.name, spec])));
    return { metric, relation: relation as Requirement["relation"], limit: Number(limit) };
  });
}

export function requirementText({ metric, relation, limit }: Requirement): string {
  return `${metric}${relation}${limit}`;
}

/** The mean, or the end of its interval that is the worse or the better for a requirement. */
export type Reading = "mean" | "cautious" | "hopeful";

/** How far within its limit a metric is. One that is itself a limit is read at its worst episode. */
export function slackOf(
  { metric, relation, limit }: Requirement,
  specs: readonly MetricSpec[],
  result: Pick<Probe, "metrics" | "worst">,
  reading: Reading = "mean",
): number {
  const [figure] = specs.filter(({ name }) => name === metric).flatMap(figuresOf);
  const { mean, low, high } = figure.of(result);
  // No delay is measured where nothing is sent, and that must not pass for a short one.
  if (mean === figure.noValue) return -Infinity;
  const [atMean, ...atEnds] = [mean, low, high].map((value) =>
    relation[0] === "<" ? limit - value : value - limit,
  );
  return { mean: atMean, cautious: Math.min(...atEnds), hopeful: Math.max(...atEnds) }[reading];
}

export function meetsAll(
  requirements: readonly Requirement[],
  specs: readonly MetricSpec[],
  result: Pick<Probe, "metrics" | "worst">,
  reading?: Reading,
): boolean {
  // With no traffic at all, every delay is 0.
  if (result.metrics.throughputMbps?.mean === 0) return false;
  return requirements.every((requirement) => {
    const slack = slackOf(requirement, specs, result, reading);
    return requirement.relation.endsWith("=") ? slack >= 0 : slack > 0;
  });
}
