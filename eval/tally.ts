import { quantileOf } from "../env/core/summaries.js";
import type { Distributions, Histogram, MetricSpec } from "../env/core/types.js";
import type { EpisodeResult } from "./episode.js";
import { mergeDistributions, mergeHistograms } from "./histogram.js";
import { meanInterval, pairedDifference } from "./statistics.js";
import type { AgentKind, AgentResult, BacklogSeries, Comparison, EpisodeScore } from "./types.js";

/** Gathers one agent's episodes. Add them in the order of their seeds: sums of floats depend on it. */
export class Tally {
  private readonly episodes: EpisodeScore[] = [];
  private readonly violated: Record<string, number> = {};
  private readonly backlogPoints: { elapsedMs: number; sumMbit: number; episodes: number }[] = [];
  private decisionMs: Histogram = { values: [], counts: [] };
  private distributions: Distributions = {};

  constructor(
    readonly agent: string,
    private readonly kind: AgentKind,
  ) {}

  add({ violated, decisionMs, distributions, backlog, ...score }: EpisodeResult): void {
    this.episodes.push(score);
    for (const [name, count] of Object.entries(violated))
      this.violated[name] = (this.violated[name] ?? 0) + count;
    this.decisionMs = mergeHistograms(this.decisionMs, decisionMs);
    this.distributions = mergeDistributions(this.distributions, distributions);
    for (const [index, elapsedMs] of backlog.elapsedMs.entries()) {
      this.backlogPoints[index] ??= { elapsedMs, sumMbit: 0, episodes: 0 };
      this.backlogPoints[index].sumMbit += backlog.backlogMbit[index];
      this.backlogPoints[index].episodes++;
    }
  }

  result(metricSpecs: readonly MetricSpec[]): AgentResult {
    const { episodes } = this;
    return {
      agent: this.agent,
      kind: this.kind,
      metrics: Object.fromEntries(
        metricSpecs.map(({ name }) => [name, meanInterval(column(episodes, name))]),
      ),
      return: meanInterval(episodes.map((episode) => episode.return)),
      violations: episodes.reduce((sum, { violations }) => sum + violations, 0),
      violated: this.violated,
      decisionMs: {
        median: quantileOf(this.decisionMs, 0.5),
        p99: quantileOf(this.decisionMs, 0.99),
      },
      distributions: this.distributions,
      backlog: this.meanBacklog(metricSpecs),
      episodes,
    };
  }

  private meanBacklog(metricSpecs: readonly MetricSpec[]): BacklogSeries | undefined {
    const hasQueues = metricSpecs.some(({ name }) => name === "backlogMbit");
    if (!hasQueues && !this.backlogPoints.some(({ sumMbit }) => sumMbit > 0)) return undefined;
    return {
      elapsedMs: this.backlogPoints.map(({ elapsedMs }) => elapsedMs),
      backlogMbit: this.backlogPoints.map(({ sumMbit, episodes }) => sumMbit / episodes),
    };
  }
}

function column(episodes: readonly EpisodeScore[], metric: string): number[] {
  return episodes.map(({ metrics }) => metrics[metric]);
}

/** The heuristic with the best mean of a metric; the first of equals. */
export function bestHeuristicOf(
  results: readonly AgentResult[],
  metric: MetricSpec,
): AgentResult | undefined {
  const sign = metric.better === "lower" ? 1 : -1;
  return results
    .filter(({ kind }) => kind === "heuristic")
    .sort((first, second) => sign * (first.metrics[metric.name].mean - second.metrics[metric.name].mean))[0];
}

export function compare(result: AgentResult, reference: AgentResult | undefined): Comparison | undefined {
  if (reference === undefined || reference === result) return undefined;
  const differences = Object.keys(result.metrics).map((name) => [
    name,
    pairedDifference(column(result.episodes, name), column(reference.episodes, name)),
  ]);
  return { agent: reference.agent, metrics: Object.fromEntries(differences) };
}
