import type { Metrics } from "../../env/core/types.js";
import {
  ENV,
  OVERLOAD_MBPS,
  type RevisitRuns,
  runRevisitExperiments,
  SATELLITE_RULES,
} from "./beam-revisit-runs.js";
import { above, atLeast, type Check, claimBuilder, near, percentBelow } from "./claims.js";
import { curvePoints, findRun, lineFigure, metricLabel, type Run, sweepPoints } from "./runs.js";
import type { Claim, Figure, FigurePoint, Reproduction } from "./types.js";

/** A published gain holds if we measure this share of it; a published level, if we are within the rest. */
const AGREEMENT = 0.75;
const PUBLISHED_REVISIT_MS = 15.3;
const PUBLISHED_SATELLITE_GAINS = [7.2, 10.39, 11.91];

const claim = claimBuilder(ENV);

function gain(published: number | null, measured: number): Check {
  return published === null ? above(0, measured) : atLeast(AGREEMENT * published, measured, "%", published);
}

function level(published: number, measured: number, unit: string): Check {
  return near(published, measured, unit, (1 - AGREEMENT) * published);
}

function metricsOf(runs: Run[], agent: string, x = 0): Metrics {
  return findRun(runs, agent, x).metrics;
}

function runClaims({ schemes, byLoadGbps, byV }: RevisitRuns): Claim[] {
  const [ours, genetic, swap, greedy] = ["topsis", "genetic", "swap", "greedy"].map((agent) =>
    metricsOf(schemes, agent),
  );
  const overloaded = (agent: string): number => metricsOf(byLoadGbps, agent, OVERLOAD_MBPS / 1000).revisitMs;
  const revisitAtV = (v: number): number => metricsOf(byV, "topsis", v).revisitMs;
  const queueRatio = ours.backlogMbit / greedy.backlogMbit;
  const geneticRatio = genetic.backlogMbit / Math.max(ours.backlogMbit, swap.backlogMbit, greedy.backlogMbit);
  return [
    claim(
      "The revisit time is 14.8 to 15.8 ms",
      level(PUBLISHED_REVISIT_MS, ours.revisitMs, "ms"),
      "It follows from how many satellites are in view, and the site and the elevation floor are lost.",
    ),
    claim(
      "Revisit time is below the genetic scheme's",
      gain(20.8, percentBelow(ours.revisitMs, genetic.revisitMs)),
      "Our genetic scheme keeps every beam lit, where the paper's has the shortest service of all.",
    ),
    claim(
      "Revisit time is below the greedy scheme's",
      gain(65.98, percentBelow(ours.revisitMs, greedy.revisitMs)),
      "Greedy skips cells only on an overloaded satellite, and the paper's load is lost. At " +
        `${OVERLOAD_MBPS / 1000} Gbit/s the gain is ` +
        `${percentBelow(overloaded("topsis"), overloaded("greedy")).toFixed(0)}%.`,
    ),
    claim(
      "Revisit time is below the swap scheme's",
      gain(null, percentBelow(ours.revisitMs, swap.revisitMs)),
      "Without overload both serve every cell in every epoch.",
    ),
    claim(
      "Swapping shortens the greedy scheme's revisit time",
      gain(null, percentBelow(swap.revisitMs, greedy.revisitMs)),
      "An exchange of runs lights no more slots and serves no more cells.",
    ),
    claim(
      "The queue is like the greedy scheme's",
      { ...level(1, queueRatio, "times"), published: null },
      "The queues of an overloaded satellite dominate both means, and the paper's load is lost.",
    ),
    claim(
      "The genetic scheme has the longest queue",
      above(1, geneticRatio, "times"),
      "Our genetic search starts from the last slot's choice, which steadies it.",
    ),
    claim(
      "A larger V shortens the revisit time (0.01 to 100)",
      gain(null, percentBelow(revisitAtV(100), revisitAtV(0.01))),
      "V moves the boundaries between runs, which lights no more slots and serves no more cells.",
    ),
  ];
}

function satelliteClaims({ satellites }: RevisitRuns): Claim[] {
  const ours = metricsOf(satellites, "conflict-graph");
  const rules = SATELLITE_RULES.map((agent) => ({ agent, metrics: metricsOf(satellites, agent) }));
  rules.sort((a, b) => a.metrics.revisitMs - b.metrics.revisitMs);
  const belowAll = (name: string): number =>
    percentBelow(ours[name], Math.min(...rules.map(({ metrics }) => metrics[name])));
  return [
    // Which published gain is whose is lost, so they are matched by rank.
    ...rules.map(({ agent, metrics }, rank) =>
      claim(
        `Annealing's revisit time is below the ${["best", "second", "third"][rank]} rule's (${agent})`,
        gain(PUBLISHED_SATELLITE_GAINS[rank], percentBelow(ours.revisitMs, metrics.revisitMs)),
        "This rule already spreads the cells over nearly every satellite in view.",
      ),
    ),
    claim(
      "Annealing has the shortest queue",
      gain(null, belowAll("backlogMbit")),
      "It fits the satellites to one epoch's queues.",
    ),
    claim(
      "Annealing has the lowest objective",
      gain(null, belowAll("objectiveMs")),
      "It fits the satellites to one epoch's queues.",
    ),
    claim(
      "A cell is handed over every 501 epochs",
      level(501, 1 / ours.handoversPerEpoch, "epochs"),
      "It depends on V and on the annealing schedule, which are both lost.",
    ),
  ];
}

function figure(id: string, title: string, xLabel: string, metric: string, points: FigurePoint[]): Figure {
  const yScale = metric === "backlogMbit" ? "log" : "linear";
  return { ...lineFigure(id, title, [xLabel, metricLabel(ENV, metric)], points), yScale };
}

function overTime(id: string, title: string, runs: Run[], metric: string): Figure {
  return figure(id, title, "Time (epochs)", metric, curvePoints(runs, metric));
}

function swept(id: string, title: string, xLabel: string, runs: Run[], metric: string): Figure {
  return figure(id, title, xLabel, metric, sweepPoints(runs, metric));
}

function figures({ schemes, byLoadGbps, byV, satellites }: RevisitRuns): Figure[] {
  const byLogV = byV.map((run) => ({ ...run, x: Math.log10(run.x) }));
  const lastEpoch = Math.max(...schemes[0].curve.map(({ step }) => step));
  return [
    {
      ...overTime("revisit", "Fig. 5(b): revisit time by scheme", schemes, "revisitMs"),
      published: [{ series: "topsis", x: lastEpoch, y: PUBLISHED_REVISIT_MS }],
    },
    overTime("service", "Fig. 6(a): service by scheme", schemes, "serviceSlots"),
    overTime("queue", "Fig. 6(b): queue by scheme", schemes, "backlogMbit"),
    swept("revisit-by-v", "Figs. 7(a) and 9(a): revisit time by V", "V (log10)", byLogV, "revisitMs"),
    swept("queue-by-v", "Figs. 7(b) and 9: queue by V", "V (log10)", byLogV, "backlogMbit"),
    overTime("satellites-revisit", "Fig. 8(a): revisit time by satellite rule", satellites, "revisitMs"),
    overTime("satellites-queue", "Fig. 8(b): queue by satellite rule", satellites, "backlogMbit"),
    overTime(
      "satellites-handovers",
      "Fig. 8(c): handovers by satellite rule",
      satellites,
      "handoversPerEpoch",
    ),
    overTime("satellites-objective", "Fig. 8(d): objective by satellite rule", satellites, "objectiveMs"),
    swept(
      "revisit-by-load",
      "Not in the paper: revisit time by load",
      "Load (Gbit/s)",
      byLoadGbps,
      "revisitMs",
    ),
  ];
}

export const beamRevisitReproduction: Reproduction = {
  env: ENV,
  paper:
    "Zhu, Sun and Peng: Beam Management in Low Earth Orbit Satellite Networks with Random Traffic Arrival " +
    "and Time-varying Topology",
  async run(options) {
    const runs = await runRevisitExperiments(options);
    return {
      claims: [...runClaims(runs), ...satelliteClaims(runs)],
      figures: figures(runs),
      method: runs.method,
    };
  },
};
