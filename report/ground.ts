// An evaluation's sections on where and when the load was served.
import { type Content, markup, shorten } from "../env/render/markup.js";
import { ranked } from "../eval/tally.js";
import type { AgentResult, Evaluation, GroundRow } from "../eval/types.js";
import { type Chart, chartGrid } from "./chart.js";
import { GroundMaps, type MappedFigure } from "./ground-maps.js";
import { sinrName } from "./labels.js";
import { note, section } from "./page.js";
import { drawPlots, type Plot, type Point } from "./plots.js";

/** Keep a page to a few megabytes. Two agents are mapped however many the places are. */
const MOST_MAPPED = { agents: 6, places: 15_000 };
const CURVE_POINTS = 120;
/** On a narrower scale, a trifle would look like a hole in the coverage. */
const LEAST_SPAN_DB = 6;
const OFFERED = "offered load";

type Placed = AgentResult & { ground: GroundRow[] };

function valuesOf({ ground }: Placed, figure: string): Float64Array {
  return Float64Array.from(ground.flatMap(({ figures }) => figures[figure] ?? [])).sort();
}

/** One scale for all agents. That of the SINR leaves out the extreme hundredths, which would pale the rest. */
function figuresOf(results: readonly Placed[], sinrName: string): MappedFigure[] {
  const figures: MappedFigure[] = [];
  if (results.some((result) => valuesOf(result, "servedShare").length > 0))
    figures.push({
      name: "servedShare",
      id: "served-share",
      label: "Served share",
      absent: "No demand",
      low: 0,
      high: 1,
    });
  const sinrDb = Float64Array.from(results.flatMap((result) => [...valuesOf(result, "meanSinrDb")])).sort();
  // A scenario that fixes the SNR leaves nothing to map.
  if (!(sinrDb[sinrDb.length - 1] - sinrDb[0] > 0.01)) return figures;
  const cut = Math.floor(sinrDb.length / 100);
  // Even, so that the legend's middle is a whole number.
  const high = 2 * Math.ceil(sinrDb[sinrDb.length - 1 - cut] / 2);
  const low = Math.min(high - LEAST_SPAN_DB, 2 * Math.floor(sinrDb[cut] / 2));
  return [
    ...figures,
    { name: "meanSinrDb", id: "sinr", label: `Mean ${sinrName} (dB)`, absent: "Never lit", low, high },
  ];
}

function distributionPlot(results: readonly Placed[], { name, id, label }: MappedFigure, noun: string): Plot {
  const points = results.flatMap((result): Point[] => {
    const values = valuesOf(result, name);
    const stride = Math.ceil(values.length / CURVE_POINTS);
    const kept = [...values.keys()].filter((at) => at % stride === 0 || at === values.length - 1);
    // Of equal values, the last stands for all.
    const shares = new Map(
      kept.map((at) => [values[at], (values.lastIndexOf(values[at]) + 1) / values.length]),
    );
    return [...shares].map(([x, y]) => ({ series: result.agent, x, y }));
  });
  return {
    id: `${id}-by-place`,
    title: `${label}, over the ${noun}`,
    caption: `A lower curve is better. The ${noun} are not weighted by demand.${name === "meanSinrDb" ? " Those that were never served are not included." : ""}`,
    kind: "steps",
    fromZero: true,
    xLabel: label,
    yLabel: `Share of ${noun} at or below`,
    points,
  };
}

async function placeSection(
  evaluation: Evaluation,
  series: string[],
): Promise<{ body: Content; charts: Chart[] }> {
  const results = ranked(evaluation).filter(
    (result): result is Placed => (result.ground?.length ?? 0) > 1 && result.ground?.[0].seed === undefined,
  );
  const figures = figuresOf(results, sinrName(evaluation));
  if (figures.length === 0) return { body: null, charts: [] };
  const places = results[0].ground;
  const noun = places[0].cellRadiusKm === undefined ? "users" : "cells";
  const mapped = Math.max(2, Math.min(MOST_MAPPED.agents, Math.floor(MOST_MAPPED.places / places.length)));
  const maps = new GroundMaps(places);
  const [best, ...others] = results.slice(0, mapped).map(({ agent, ground }) =>
    figures.map((figure) => {
      const id = `${figure.id}-map-${series.indexOf(agent)}`;
      return maps.draw({ id, title: `${figure.label}: ${shorten(agent, 40)}` }, ground, figure);
    }),
  );
  const curves = await drawPlots(
    figures.map((figure) => distributionPlot(results, figure, noun)),
    series,
  );
  const body = section(
    noun === "cells" ? "Cells" : "Users",
    note(
      `Means over the episodes; darker is worse. ${results.length > mapped ? `Only the best ${mapped} agents are mapped. ` : ""}The best agent comes first. ` +
        "ground.csv and ground.geojson have every agent's figures." +
        (noun === "cells" ? " beamgym time-plan writes where each beam was, and when." : ""),
    ),
    markup`<div class="pairs">${chartGrid([...best, ...curves])}${
      others.length > 0 &&
      markup`<details><summary>Maps of the other agents</summary>${chartGrid(others.flat())}</details>`
    }</div>`,
  );
  return { body, charts: [...best, ...curves, ...others.flat()] };
}

/** Means over the episodes and over runs of steps, against the time at the middle of each run. */
function curveOf(series: string, sums: readonly number[], episodes: number, stepMs: number): Point[] {
  const stride = Math.ceil(sums.length / (2 * CURVE_POINTS));
  return Array.from({ length: Math.ceil(sums.length / stride) }, (_, point) => {
    const run = sums.slice(point * stride, (point + 1) * stride);
    const y = run.reduce((a, b) => a + b) / run.length / episodes;
    return { series, x: ((point * stride + run.length / 2) * stepMs) / 60_000, y };
  });
}

function timePlots({ results, scenario }: Evaluation): Plot[] {
  const { stepMs, traffic, warmUpSteps } = scenario as {
    stepMs?: number;
    traffic?: { busyHour?: boolean };
    warmUpSteps?: number;
  };
  if (stepMs === undefined || !results.every(({ distributions }) => distributions.sums?.servedMbps))
    return [];
  const curves = (name: string, scale = 1, of = results, series?: string): Point[] =>
    of.flatMap(({ agent, distributions, episodes }) =>
      curveOf(series ?? agent, distributions.sums?.[name] ?? [], episodes.length / scale, stepMs),
    );
  const shared = {
    kind: "curve",
    fromZero: true,
    xLabel: `Time ${warmUpSteps ? "since the warm-up" : "into the episode"} (minutes)`,
  } as const;
  return [
    {
      ...shared,
      id: "load-over-time",
      title: "Served against offered load",
      caption: `Summed over all cells.${traffic?.busyHour ? "" : " Each episode starts at its own time of day, so their mean flattens the daily profile."}`,
      yLabel: "Load (Gbit/s)",
      points: [...curves("servedMbps", 1e-3), ...curves("offeredMbps", 1e-3, results.slice(0, 1), OFFERED)],
      references: [OFFERED],
    },
    {
      ...shared,
      id: "handovers-over-time",
      title: "Handovers",
      caption:
        "Summed over all cells. A handover is counted when a cell gets a satellite that it did not have in the previous step.",
      yLabel: "Handovers in a step",
      points: curves("handovers"),
    },
  ];
}

export async function groundSections(evaluation: Evaluation): Promise<{ body: Content; charts: Chart[] }> {
  const series = evaluation.results.map(({ agent }) => agent);
  const places = await placeSection(evaluation, series);
  const overTime = await drawPlots(timePlots(evaluation), series);
  return {
    body: [
      places.body,
      overTime.length > 0 && section("Over time", markup`<div class="pairs">${chartGrid(overTime)}</div>`),
    ],
    charts: [...places.charts, ...overTime],
  };
}
