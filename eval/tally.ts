import { quantileOf } from "../env/core/summaries.js";
import type { Distributions, Histogram, MetricSpec } from "../env/core/types.js";
import type { EpisodeResult } from "./episode.js";
import { GroundTally } from "./ground.js";
import { isGrowing } from "./growth.js";
import { mergeDistributions, mergeHistograms } from "./histogram.js";
import { meanInterval, metricInterval, pairedDifference } from "./statistics.js";
import type { AgentKind, AgentResult, BacklogSeries, Comparison, EpisodeScore, Evaluation } from "./types.js";

/** Gathers one agent's episodes. Add them in the order of their seeds: sums of floats depend on it. */
export class Tally {
  private readonly episodes: EpisodeScore[] = [];
  private readonly violated: Record<string, number> = {};
  private readonly backlogPoints: { elapsedMs: number; sumMbit: number; episodes: number }[] = [];
  private decisionMs: Histogram = { values: [], counts: [] };
  private distributions: Distributions = {};
  private nodes: number | undefined;
  private readonly ground = new GroundTally();

  constructor(
    readonly agent: string,
    private readonly kind: AgentKind,
  ) {}

  add({ violated, decisionMs, distributions, backlog, ground, ...score }: EpisodeResult): void {
    if (ground) this.ground.add(score.seed, ground);
    this.nodes ??= backlog.nodes;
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
    const backlog = this.meanBacklog(metricSpecs);
    const ground = this.ground.rows();
    const metrics = meansOf(episodes, metricSpecs);
    return {
      agent: this.agent,
      kind: this.kind,
      metrics,
      worst: worstOf(episodes, metricSpecs),
      return: meanInterval(episodes.map((episode) => episode.return)),
      violations: episodes.reduce((sum, { violations }) => sum + violations, 0),
      violated: this.violated,
      decisionMs: {
        median: quantileOf(this.decisionMs, 0.5),
        p99: quantileOf(this.decisionMs, 0.99),
      },
      distributions: this.distributions,
      backlog,
      queuesGrowing: backlog && isGrowing(backlog, metrics.servedShare?.mean),
      episodes,
      ...(ground && { ground }),
    };
  }

  private meanBacklog(metricSpecs: readonly MetricSpec[]): BacklogSeries | undefined {
    const hasQueues = metricSpecs.some(({ name }) => name === "backlogMbit");
    if (!hasQueues && !this.backlogPoints.some(({ sumMbit }) => sumMbit > 0)) return undefined;
    return {
      elapsedMs: this.backlogPoints.map(({ elapsedMs }) => elapsedMs),
      backlogMbit: this.backlogPoints.map(({ sumMbit, episodes }) => sumMbit / episodes),
      nodes: this.nodes,
    };
  }
}

/** [agents][seeds] a metric, on the seeds where all had something to measure; on every seed if there is none. */
function measured({ name, noValue }: MetricSpec, ...agents: (readonly EpisodeScore[])[]): number[][] {
  const columns = agents.map((episodes) => episodes.map(({ metrics }) => metrics[name]));
  const kept = columns.map((column) =>
    column.filter((_, at) => columns.every((each) => each[at] !== noValue)),
  );
  return kept[0].length > 0 ? kept : columns;
}

export function meansOf(
  episodes: readonly EpisodeScore[],
  specs: readonly MetricSpec[],
): AgentResult["metrics"] {
  return Object.fromEntries(
    specs.map((spec) => [spec.name, metricInterval(spec.name, measured(spec, episodes)[0])]),
  );
}

export function worstOf(
  episodes: readonly EpisodeScore[],
  specs: readonly MetricSpec[],
): AgentResult["worst"] {
  const entries = specs
    .filter(({ showWorst }) => showWorst)
    .map((spec) => {
      const worse = spec.better === "lower" ? Math.max : Math.min;
      return [spec.name, measured(spec, episodes)[0].reduce((worst, value) => worse(worst, value))];
    });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function headlineOf({ metricSpecs, headlineMetric }: Evaluation): MetricSpec {
  return metricSpecs.find(({ name }) => name === headlineMetric) ?? metricSpecs[0];
}

/** The best mean first. Equals keep their order. */
function byMetric(results: readonly AgentResult[], { name, better }: MetricSpec): AgentResult[] {
  const sign = better === "lower" ? 1 : -1;
  return results.toSorted((first, second) => sign * (first.metrics[name].mean - second.metrics[name].mean));
}

/** By the headline metric, and among equals by the load carried. */
export function ranked(evaluation: Evaluation): AgentResult[] {
  const served = evaluation.metricSpecs.filter(({ name }) => name === "servedShare");
  return [...served, headlineOf(evaluation)].reduce(byMetric, evaluation.results);
}

/** Picks the best heuristic, and compares every agent with it and with the baseline. */
export function withComparisons(evaluation: Evaluation): Evaluation {
  const { results, metricSpecs } = evaluation;
  const bestHeuristic = byMetric(results, headlineOf(evaluation)).find(({ kind }) => kind === "heuristic");
  const baseline = results.find(({ agent }) => agent === evaluation.baseline);
  const compare = (result: AgentResult, reference: AgentResult | undefined): Comparison | undefined => {
    if (reference === undefined || reference === result) return undefined;
    const differences = metricSpecs.map((spec) => {
      const [own, other] = measured(spec, result.episodes, reference.episodes);
      return [spec.name, pairedDifference(own, other)];
    });
    return { agent: reference.agent, metrics: Object.fromEntries(differences) };
  };
  return {
    ...evaluation,
    bestHeuristic: bestHeuristic?.agent ?? null,
    baseline: baseline?.agent ?? null,
    results: results.map((result) => ({
      ...result,
      versusBestHeuristic: compare(result, bestHeuristic),
      versusBaseline: compare(result, baseline),
    })),
  };
}
