import { percentAbove } from "../statistics.js";
import {
  ENV,
  HIGH_FLOOR_DEG,
  type RevisitRuns,
  runRevisitExperiments,
  SATELLITE_RULES,
} from "./beam-revisit-runs.js";
import { above, average, below, claimBuilder, estimate, formatEstimate, percentBelow } from "./claims.js";
import { curvePoints, findRun, lineFigure, metricLabel, type Run, sweepPoints } from "./runs.js";
import type { Claim, Figure, FigurePoint, Reproduction } from "./types.js";
import { type Estimate, gain, level, noEffect, ordering } from "./verdict.js";

const PUBLISHED_REVISIT_MS = 15.3;
const PUBLISHED_SATELLITE_GAINS = [7.2, 10.39, 11.91];

const claim = claimBuilder(ENV);

function runClaims({ schemes, byV }: RevisitRuns): Claim[] {
  const [ours, genetic, swap, greedy] = ["topsis", "genetic", "swap", "greedy"].map((agent) =>
    findRun(schemes, agent),
  );
  const [lowV, highV] = [0.01, 100].map((v) => findRun(byV, "topsis", v));
  const geneticExcess = estimate((mean) =>
    percentAbove(
      mean(genetic, "backlogMbit"),
      Math.max(...[ours, swap, greedy].map((run) => mean(run, "backlogMbit"))),
    ),
  );
  const geneticShortfall = estimate((mean) =>
    percentBelow(
      mean(genetic, "serviceSlots"),
      Math.min(...[ours, swap, greedy].map((run) => mean(run, "serviceSlots"))),
    ),
  );
  return [
    claim("The revisit time is 14.8 to 15.8 ms", level([14.8, 15.8], "ms"), average(ours, "revisitMs")),
    claim("Revisit time is below the genetic scheme's", gain(20.8), below(ours, genetic, "revisitMs")),
    claim("Revisit time is below the greedy scheme's", gain(65.98), below(ours, greedy, "revisitMs")),
    claim("Revisit time is below the swap scheme's", ordering(), below(ours, swap, "revisitMs")),
    claim("Swapping shortens the greedy scheme's revisit time", ordering(), below(swap, greedy, "revisitMs")),
    claim("The queue is like the greedy scheme's", noEffect(), above(ours, greedy, "backlogMbit")),
    claim("Service is like the greedy scheme's", noEffect(), above(ours, greedy, "serviceSlots")),
    claim("The genetic scheme has the shortest service", ordering(), geneticShortfall),
    claim("The genetic scheme has the longest queue", ordering(), geneticExcess),
    claim("A larger V shortens the revisit time (0.01 to 100)", ordering(), below(highV, lowV, "revisitMs")),
    claim("V does not change the queue (0.01 to 100)", noEffect(), above(highV, lowV, "backlogMbit")),
  ];
}

function highFloorClaims({ highFloor }: RevisitRuns): Claim[] {
  const [ours, greedy] = ["topsis", "greedy"].map((agent) => findRun(highFloor, agent));
  const [carried, greedyCarried] = [ours, greedy].map((run) =>
    formatEstimate(
      estimate((mean) => mean(run, "throughputMbps") / 1000),
      "Gbit/s",
    ),
  );
  const atOurs = claimBuilder(ENV, "ours");
  const setting = `With a ${HIGH_FLOOR_DEG}° floor`;
  return [
    atOurs(
      `${setting}, the revisit time is 14.8 to 15.8 ms`,
      level([14.8, 15.8], "ms"),
      average(ours, "revisitMs"),
    ),
    atOurs(
      `${setting}, revisit time is below the greedy scheme's`,
      gain(65.98),
      below(ours, greedy, "revisitMs"),
      `Of the 30 Gbit/s offered, it carries ${carried}, and the greedy scheme ${greedyCarried}.`,
    ),
  ];
}

function satelliteClaims({ satellites }: RevisitRuns): Claim[] {
  const ours = findRun(satellites, "conflict-graph");
  const rules = SATELLITE_RULES.map((agent) => findRun(satellites, agent));
  rules.sort((a, b) => a.metrics.revisitMs - b.metrics.revisitMs);
  const belowAll = (name: string): Estimate =>
    estimate((mean) => percentBelow(mean(ours, name), Math.min(...rules.map((rule) => mean(rule, name)))));
  return [
    // Which published gain is whose is lost, so they are matched by rank.
    ...rules.map((rule, rank) =>
      claim(
        `Annealing's revisit time is below the ${["best", "second", "third"][rank]} rule's (${rule.label})`,
        gain(PUBLISHED_SATELLITE_GAINS[rank]),
        below(ours, rule, "revisitMs"),
      ),
    ),
    claim("Annealing has the shortest queue", ordering(), belowAll("backlogMbit")),
    claim("Annealing has the lowest objective", ordering(), belowAll("objectiveMs")),
    claim(
      "A cell is handed over every 501 epochs",
      level(501, "epochs"),
      estimate((mean) => 1 / mean(ours, "handoversPerEpoch")),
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
      claims: [...runClaims(runs), ...satelliteClaims(runs), ...highFloorClaims(runs)],
      figures: figures(runs),
      method: runs.method,
    };
  },
};
