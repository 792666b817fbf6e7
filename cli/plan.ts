import { type Command, Option } from "commander";
import type { Plan, PlanRequest, Proof } from "../tools/plan/types.js";
import { addOutputFlags, integerIn, numberIn, type OutputFlags, parseLatLon, parseSetting } from "./flags.js";
import { divertStandardOutput, print, printNotice, printStatus } from "./output.js";

interface PlanFlags extends OutputFlags, Omit<PlanRequest, "file" | "set"> {
  solver: string;
  set?: [path: string, value: unknown][];
  format?: "json" | "csv" | "geojson";
}

const POSITIONS_SHOWN = 40;

export function addPlanCommand(program: Command): void {
  const format = new Option("--format <name>", "print the plan in this format instead of the table");
  const command = program
    .command("plan")
    .description("cover terminals with beam positions, and give a hopping pattern")
    .argument("<users>", "terminals: CSV, .xlsx, JSON or KML")
    .option("--max-radius-km <r>", "the greatest radius of a position (default: 100)", numberIn(0.01, 2500))
    .option(
      "--min-radius-km <r>",
      "the least radius (default: 24, or --max-radius-km if that is less)",
      numberIn(0.01, 2500),
    )
    .option("--beams <n>", "positions lit at once (default: 4)", integerIn(1, 1024))
    .option(
      "--solver <name>",
      "density, p-center, user-grouping, ics, radius-search, greedy, exact, gnn, a checkpoint or a module",
      "density",
    )
    .option(
      "--time-limit-s <s>",
      "the time limit of exact, once for the positions and once for the slots (default: 30)",
      numberIn(0, 1e6),
    )
    .option("--demand-mbit <d>", "a terminal's mean demand in one period (default: 0.5)", numberIn(1e-6, 1e4))
    .option("--at <lat,lon>", "plan only for the terminals around this point", parseLatLon)
    .option("--area-radius-km <r>", "and within this distance (default with --at: 500)", numberIn(1, 20_016))
    .option("--elements <file>", "orbital elements, TLE or OMM (default: satellites straight overhead)")
    .option("--time <iso>", "when to look at the sky (default: the elements' own time)")
    .option("--set <path=value>", "any other setting of BeamPlacement-v0; repeatable", parseSetting)
    .addOption(format.choices(["json", "csv", "geojson"]).conflicts("json"));
  addOutputFlags(command).action(runPlan);
}

async function runPlan(file: string, flags: PlanFlags): Promise<void> {
  const { makePlan } = await import("../tools/plan/plan.js");
  const { planFiles } = await import("../tools/plan/formats.js");
  const { checkDestination, saveFiles } = await import("../runtime/results-folder.js");
  const { writeReport } = await import("./results.js");
  checkDestination(flags);
  divertStandardOutput();
  const plan = await makePlan({ ...flags, file, set: Object.fromEntries(flags.set ?? []) });
  for (const notice of plan.notices) printNotice(notice);
  const files = planFiles(plan);
  const format = flags.json ? "json" : flags.format;
  print(format ? files[`plan.${format}`].trimEnd() : await formatPlan(plan));
  const folder = saveFiles(flags, "plan", files);
  printStatus({ json: format !== undefined }, `\nResults: ${folder}`);
  await writeReport(folder, { ...flags, json: format !== undefined }, async () => {
    const { planReport } = await import("../tools/plan/page.js");
    const { shellLine } = await import("../eval/command.js");
    return planReport(plan, shellLine(["beamgym", "plan", file, ...requestWords(flags)]));
  });
}

/** The flags that decide the plan. */
function requestWords({ solver, at, set = [], ...flags }: PlanFlags): string[] {
  const names = [
    "maxRadiusKm",
    "minRadiusKm",
    "beams",
    "areaRadiusKm",
    "demandMbit",
    "timeLimitS",
    "elements",
    "time",
  ] as const;
  return [
    ...["--solver", solver],
    ...names.flatMap((name) =>
      flags[name] === undefined ? [] : [`--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`, `${flags[name]}`],
    ),
    ...(at ? ["--at", `${at.latDeg},${at.lonDeg}`] : []),
    ...set.flatMap(([path, value]) => ["--set", `${path}=${JSON.stringify(value)}`]),
  ];
}

function verdict(proof: Proof | undefined): string {
  if (!proof) return "";
  return proof.gap === 0 ? " (proven least)" : ` (at least ${proof.lowerBound} needed)`;
}

function describeFootprints({ footprints }: Plan): string[] {
  const [{ satelliteName, timeUtc }] = footprints;
  const when = timeUtc === null ? "" : ` at ${timeUtc}`;
  if (footprints.length > 1) return [`footprints   ${footprints.length}${when}`];
  return timeUtc === null ? [] : [`satellite    ${satelliteName}${when}`];
}

async function formatPlan(plan: Plan): Promise<string> {
  const { positions, pattern, proof, terminals, scenario, solver, footprints, unserved } = plan;
  const { formatNumber, formatTable } = await import("./table.js");
  const shown = positions.slice(0, POSITIONS_SHOWN);
  const table = formatTable(
    [{ title: "position", cells: shown.map((_, index) => String(index)) }],
    [
      { title: "latitude (°)", cells: shown.map(({ latDeg }) => latDeg.toFixed(4)) },
      { title: "longitude (°)", cells: shown.map(({ lonDeg }) => lonDeg.toFixed(4)) },
      { title: "radius (km)", cells: shown.map(({ radiusKm }) => radiusKm.toFixed(2)) },
      { title: "terminals", cells: shown.map(({ users }) => String(users.length)) },
      { title: "SNR (dB)", cells: shown.map(({ snrDb }) => snrDb.toFixed(1)) },
      { title: "slots", cells: shown.map(({ slots }) => String(slots)) },
    ],
  );
  const meanRadiusKm = positions.reduce((sum, { radiusKm }) => sum + radiusKm, 0) / positions.length;
  return [
    table,
    ...(positions.length > shown.length ? [`and ${positions.length - shown.length} more`] : []),
    "",
    `solver       ${solver}`,
    ...describeFootprints(plan),
    `terminals    ${terminals.length}${unserved.length > 0 ? `, ${unserved.length} unserved` : ""}`,
    `positions    ${positions.length}${verdict(proof?.positions)}`,
    `mean radius  ${formatNumber(meanRadiusKm)} km`,
    `slots        ${pattern.length} of ${scenario.slotMs} ms${verdict(proof?.slots)}`,
    ...(footprints.length > 1
      ? [`longest      ${Math.max(...footprints.map(({ slots }) => slots))} slots in one footprint`]
      : []),
  ].join("\n");
}
