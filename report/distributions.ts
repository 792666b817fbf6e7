// Charts of what happened within the episodes: latency, backlog, links and EPFD.
import { totalOf } from "../env/core/summaries.js";
import type { EpfdRecord, Histogram } from "../env/core/types.js";
import { allowedLevelDbwM2, marginDb } from "../env/physics/article22.js";
import { formatFigure, shorten } from "../env/render/markup.js";
import type { AgentResult, Evaluation } from "../eval/types.js";
import { type Plot, type Point, suitedScale } from "./plots.js";

const MAX_POINTS = 150;
const MAX_SITES = 6;
const LIMIT = "EPFD limit";
const SUM_REMARK =
  "This is the sum over all satellites, neighbours included, so it can exceed the limit even if the agent has no violations.";

/** The running share of `outOf`, in per cent, from the least value up or from the greatest down. */
export function runningShares(
  series: string,
  { values, counts }: Histogram,
  outOf: number,
  from: "least" | "greatest",
): Point[] {
  const bins = [...values.keys()].filter((bin) => counts[bin] > 0);
  let seen = 0;
  const points = (from === "least" ? bins : bins.reverse()).map((bin) => {
    seen += counts[bin];
    return { series, x: values[bin], y: (100 * seen) / outOf };
  });
  // The first few stay, since a log scale spreads them out.
  const stride = Math.ceil(points.length / MAX_POINTS);
  return points.filter((_, index) => index < 20 || index % stride === 0 || index === points.length - 1);
}

export function latencyPlots(results: readonly AgentResult[]): Plot[] {
  const shares = (from: "least" | "greatest"): Point[] =>
    results.flatMap(({ agent, distributions: { latencyMs } }) =>
      latencyMs ? runningShares(agent, latencyMs, totalOf(latencyMs), from) : [],
    );
  const points = shares("least");
  const common = {
    kind: "steps",
    xLabel: "Queueing delay (ms)",
    xScale: suitedScale(points.map(({ x }) => Number(x))),
  } as const;
  return [
    {
      ...common,
      id: "latency",
      title: "Distribution of queueing delay",
      caption:
        "All packets are included. A dropped packet counts with its time to live, and one still queued with its age.",
      yLabel: "Packets within this delay (%)",
      points,
    },
    {
      ...common,
      id: "latency-tail",
      title: "Tail of queueing delay",
      yLabel: "Packets this late or later (%)",
      yScale: "log",
      points: shares("greatest"),
    },
  ];
}

/** None where a preset fixes the SNR. */
export function linkPlots(results: readonly AgentResult[], sinrName: string): Plot[] {
  const plot = (name: "sinrDb" | "spectralEfficiency", id: string, title: string, xLabel: string): Plot => ({
    ...{ id, title, xLabel, kind: "steps", yLabel: "Samples at or below this value (%)" },
    caption: "One sample for each active channel in each slot. Unserved users are not included.",
    points: results.flatMap(({ agent, distributions: { [name]: histogram } }) =>
      histogram ? runningShares(agent, histogram, totalOf(histogram), "least") : [],
    ),
  });
  return [
    plot("sinrDb", "sinr", `Distribution of ${sinrName}`, `${sinrName} (dB)`),
    plot(
      "spectralEfficiency",
      "spectral-efficiency",
      "Distribution of spectral efficiency",
      "Spectral efficiency (bit/s/Hz)",
    ),
  ].filter(({ points }) => points.some(({ x }) => x !== points[0].x));
}

/** In the terms of the metric `backlogMbit`, which is the curve's mean. */
export function backlogPlot({ results, metricSpecs }: Pick<Evaluation, "results" | "metricSpecs">): Plot {
  const isPerNode = metricSpecs.some((spec) => spec.name === "backlogMbit" && spec.isPerNode);
  // Version 0.1.0 did not count the nodes, and its curve for users took in the next slot's arrivals.
  const isCounted = results.every(({ backlog }) => backlog?.nodes !== undefined);
  const isMean = isPerNode && isCounted;
  const remark =
    isCounted || isPerNode
      ? ""
      : " Curves from version 0.1.0 include the next slot's arrivals, unlike the table.";
  const isLong = results.some(({ backlog }) => (backlog?.elapsedMs.at(-1) ?? 0) >= 5000);
  const points = results.flatMap(
    ({ agent, backlog }) =>
      backlog?.elapsedMs.map((ms, at) => ({
        series: agent,
        x: isLong ? ms / 1000 : ms,
        y: backlog.backlogMbit[at] / (isMean ? (backlog.nodes ?? 1) : 1),
      })) ?? [],
  );
  return {
    id: "backlog",
    title: "Backlog over time",
    caption: `${isMean ? "Averaged over cells and" : "Summed over all users or cells, and averaged over"} episodes.${remark}`,
    kind: "curve",
    xLabel: `Time (${isLong ? "s" : "ms"})`,
    yLabel: isMean ? "Queue of a cell (Mbit)" : "Total backlog (Mbit)",
    yScale: suitedScale(points.map(({ y }) => y)),
    points,
  };
}

/** The limit's curve, from all the time down to `leastPercent` of it. */
function limitPoints({ limit }: EpfdRecord, leastPercent: number): Point[] {
  const end = (percent: number): Point => ({
    series: LIMIT,
    x: allowedLevelDbwM2(limit, percent),
    y: percent,
  });
  const corners = limit
    .map(({ levelDbwM2, percentNotExceeded }) => ({
      series: LIMIT,
      x: levelDbwM2,
      y: Number((100 - percentNotExceeded).toPrecision(8)),
    }))
    .filter(({ y }) => y > leastPercent && y < 100);
  return [end(100), ...corners, end(leastPercent)];
}

function bandwidthText(hertz: number): string {
  return hertz >= 1e6 ? `${formatFigure(hertz / 1e6)} MHz` : `${formatFigure(hertz / 1e3)} kHz`;
}

/** One chart for each site and limit, those with the least margin first. */
export function epfdPlots(results: readonly AgentResult[]): { plots: Plot[]; sitesLeftOut: number } {
  // Every agent meets the same sites in the same order.
  const sites = (results[0].distributions.epfd ?? []).map((_, site) =>
    results.flatMap(({ agent, distributions: { epfd } }) => (epfd?.[site] ? { ...epfd[site], agent } : [])),
  );
  const leastMarginDb = (records: EpfdRecord[]): number =>
    Math.min(
      Number.MAX_VALUE,
      ...records.map(({ levelsDbwM2, slots, limit }) => marginDb(levelsDbwM2, slots, limit)),
    );
  const ranked = sites.sort((a, b) => leastMarginDb(a) - leastMarginDb(b));
  const plots = ranked.slice(0, MAX_SITES).map((records, index): Plot => {
    const [first] = records;
    const spared = records.filter(({ levelsDbwM2 }) => totalOf(levelsDbwM2) === 0).map(({ agent }) => agent);
    const remark = spared.length > 0 ? ` No flux reaches the site with ${spared.join(", ")}.` : "";
    return {
      id: `epfd-${index + 1}`,
      title: `EPFD at ${shorten(first.site, 60)}`,
      caption: `A curve to the left of the limit (${first.limitName}) complies. ${SUM_REMARK}${remark}`,
      kind: "steps",
      xLabel: `EPFD (dBW/m² in ${bandwidthText(first.referenceBandwidthHz)})`,
      yLabel: "Time at or above this level (%)",
      yScale: "log",
      references: [LIMIT],
      points: [
        ...records.flatMap(({ agent, levelsDbwM2, slots }) =>
          runningShares(agent, levelsDbwM2, slots, "greatest"),
        ),
        ...limitPoints(first, Math.min(1, 100 / first.slots)),
      ],
    };
  });
  return { plots, sitesLeftOut: ranked.length - plots.length };
}
