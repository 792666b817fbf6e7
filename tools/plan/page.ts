// The report of `plan`.
import { basename } from "node:path";
import { formatFigure } from "../../env/render/markup.js";
import { categoryColour } from "../../env/render/palette.js";
import { placeText } from "../../env/render/scene-builder.js";
import { counted } from "../../env/scenario/text.js";
import { type Chart, chartGrid, renderVegaLite } from "../../report/chart.js";
import {
  type Column,
  note,
  noticeList,
  provenance,
  renderPage,
  section,
  table,
  tiles,
} from "../../report/page.js";
import type { Report } from "../../report/save.js";
import { planMap } from "./map.js";
import type { Plan, PlannedFootprint, PlannedPosition, Proof } from "./types.js";

const MAX_RUNS = 5000;
const MAX_ROWS = 1000;

type Run = { position: number; firstSlot: number; slots: number };

/** Each unbroken run of slots in which a position is lit, up to the slot at which there are too many to draw. */
function runsOf(pattern: number[][]): { runs: Run[]; slots: number } {
  const runs: Run[] = [];
  const latest = new Map<number, Run>();
  let slot = 0;
  for (; slot < pattern.length && runs.length < MAX_RUNS; slot++) {
    for (const position of pattern[slot]) {
      const run = latest.get(position);
      if (run && run.firstSlot + run.slots === slot) run.slots++;
      else latest.set(position, runs[runs.push({ position, firstSlot: slot, slots: 1 }) - 1]);
    }
  }
  return { runs, slots: slot };
}

async function patternChart({ pattern, positions, scenario, footprints }: Plan): Promise<Chart> {
  const { runs, slots } = runsOf(pattern);
  const axis = (field: string, title: string, count: number, reverse: boolean): object => ({
    field,
    type: "quantitative",
    title,
    scale: { domain: [-0.5, count - 0.5], nice: false, zero: false, reverse },
    axis: { tickMinStep: 1, format: "d", tickCount: Math.min(count, 10) },
  });
  const values = runs.map(({ position, firstSlot, slots: length }) => ({
    left: firstSlot - 0.5,
    right: firstSlot + length - 0.5,
    top: position - 0.4,
    bottom: position + 0.4,
  }));
  const colour = categoryColour(0);
  const svg = await renderVegaLite({
    width: 580,
    height: 618,
    data: { values },
    // The stroke keeps a run visible where it is under a pixel.
    mark: { type: "rect", fill: colour, stroke: colour, strokeWidth: 0.8 },
    encoding: {
      x: axis("left", `Slot (${formatFigure(scenario.slotMs)} ms each)`, Math.max(1, slots), false),
      x2: { field: "right" },
      y: axis("top", "Position (number)", positions.length, true),
      y2: { field: "bottom" },
    },
  });
  const part = slots < pattern.length ? ` These are the first ${slots} of ${pattern.length} slots.` : "";
  return {
    id: "pattern",
    title: "Hopping pattern",
    caption: `A bar marks the slots in which a position is served.${footprints.length > 1 ? " The footprints follow each other." : ""}${part}`,
    svg,
    rows: runs,
  };
}

function verdict(proof: Proof | undefined): string | undefined {
  return proof && (proof.gap === 0 ? "proven least" : `at least ${proof.lowerBound} needed`);
}

const COLUMNS: Column<[number, PlannedPosition]>[] = [
  { title: "Position", isText: true, cell: ([index]) => index },
  { title: "Latitude (°)", cell: ([, { latDeg }]) => latDeg.toFixed(4) },
  { title: "Longitude (°)", cell: ([, { lonDeg }]) => lonDeg.toFixed(4) },
  { title: "Radius (km)", cell: ([, { radiusKm }]) => radiusKm.toFixed(2) },
  { title: "Terminals", cell: ([, { users }]) => users.length },
  { title: "Demand (Mbit)", cell: ([, { demandMbit }]) => formatFigure(demandMbit) },
  { title: "Worst SNR (dB)", cell: ([, { snrDb }]) => snrDb.toFixed(1) },
  { title: "Slots", cell: ([, { slots }]) => slots },
];

const FOOTPRINT_COLUMNS: Column<[number, PlannedFootprint]>[] = [
  { title: "Footprint", isText: true, cell: ([index]) => index },
  { title: "Satellite", isText: true, cell: ([, { satelliteName }]) => satelliteName },
  { title: "Above", isText: true, cell: ([, footprint]) => placeText(footprint) },
  { title: "Altitude (km)", cell: ([, { altitudeKm }]) => altitudeKm.toFixed(0) },
  { title: "Terminals", cell: ([, { terminals }]) => terminals },
  { title: "Positions", cell: ([, { positions }]) => positions },
  { title: "First slot", cell: ([, { firstSlot }]) => firstSlot },
  { title: "Slots", cell: ([, { slots }]) => slots },
];

export async function planReport(plan: Plan, command: string): Promise<Report> {
  const { positions, pattern, terminals, scenario, solver, proof, notices, footprints, unserved } = plan;
  const [{ timeUtc }] = footprints;
  const longest = Math.max(...footprints.map(({ slots }) => slots));
  const charts = [planMap(plan), await patternChart(plan)];
  const meanRadiusKm = positions.reduce((sum, { radiusKm }) => sum + radiusKm, 0) / positions.length;
  const html = renderPage({
    kind: "Plan",
    title: basename(scenario.users.file ?? ""),
    summary: `Solved by ${solver}, for ${counted(scenario.beams.count, "beam")} of at most ${formatFigure(scenario.beams.maxRadiusKm)} km in radius${footprints.length > 1 ? " on each satellite" : ""}.`,
    style: ".charts { grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr)); }",
    body: [
      noticeList(notices, scenario),
      tiles([
        {
          label: "Terminals",
          value: formatFigure(terminals.length),
          detail: unserved.length > 0 ? `${formatFigure(unserved.length)} unserved` : undefined,
        },
        { label: "Positions", value: formatFigure(positions.length), detail: verdict(proof?.positions) },
        { label: "Mean radius", value: `${formatFigure(meanRadiusKm)} km` },
        { label: "Slots", value: formatFigure(pattern.length), detail: verdict(proof?.slots) },
        ...(footprints.length > 1
          ? [
              {
                label: "Footprints",
                value: formatFigure(footprints.length),
                detail: `the longest takes ${formatFigure(longest)} slots`,
              },
            ]
          : []),
      ]),
      section("Plan", chartGrid(charts)),
      section(
        "Satellites",
        note(
          timeUtc
            ? `Where they are at ${timeUtc}.`
            : "With no --elements, a satellite is assumed to be directly overhead.",
        ),
        table("Satellites", [...footprints.entries()], FOOTPRINT_COLUMNS),
      ),
      section(
        "Positions",
        positions.length > MAX_ROWS && note(`These are the first ${MAX_ROWS}. plan.csv has them all.`),
        table("Positions", [...positions.slice(0, MAX_ROWS).entries()], COLUMNS),
      ),
      provenance(command, { Solver: solver }, scenario),
    ],
  });
  return { html, charts };
}
