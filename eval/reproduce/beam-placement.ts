import { loadMilpSolver } from "../../agents/solvers/milp.js";
import { percentAbove } from "../statistics.js";
import { type Means, meanPositions, meanRadiiKm, meanSlots, type Setting } from "./beam-placement-runs.js";
import type { Claim, Figure, FigurePoint, Reproduction } from "./types.js";

const ENV = "BeamPlacement-v0";
const BASE: Setting = { users: 150, maxRadiusKm: 100, beams: 4 };
const USERS = [25, 50, 75, 100, 125, 150, 175, 200];
const RADII_KM = [100, 150, 200, 250, 300, 350, 400, 500];
const BEAMS = [1, 2, 3, 4, 5];

/** By the swept value. */
type Sweep = Record<number, Means>;

interface Sweeps {
  positionsByUsers: Sweep;
  positionsByRadius: Sweep;
  radiusByUsers: Sweep;
  slotsByUsers: Sweep;
  slotsByBeams: Sweep;
  narrowSlotsByBeams: Sweep;
}

function claim(
  text: string,
  published: number | null,
  measured: number,
  unit: string,
  [holds, criterion]: [boolean, string],
  note?: string,
): Claim {
  return {
    env: ENV,
    claim: text,
    published,
    measured,
    unit,
    holds,
    criterion,
    ...(!holds && note && { note }),
  };
}

function near(
  text: string,
  published: number,
  measured: number,
  unit: string,
  within: number,
  note?: string,
): Claim {
  const criterion = `within ${Number(within.toFixed(2))} ${unit === "%" ? "points" : unit} of the published`;
  return claim(text, published, measured, unit, [Math.abs(measured - published) <= within, criterion], note);
}

function excessPercent(means: Means, method: string, other: string): number {
  return percentAbove(means[method].value, means[other].value);
}

/** Every method's change from each swept value to the next. */
function changes(sweep: Sweep): number[] {
  const rows = Object.values(sweep);
  return rows
    .slice(1)
    .flatMap((row, at) => Object.keys(row).map((name) => row[name].value - rows[at][name].value));
}

function rises(text: string, sweep: Sweep, unit: string): Claim {
  const least = Math.min(...changes(sweep));
  return claim(
    text,
    null,
    least,
    unit,
    [least > 0, "every method rises at every step; the least rise is shown"],
    "The curves flatten, and their last steps are within the noise of the seeds.",
  );
}

function falls(text: string, sweep: Sweep, unit: string): Claim {
  const most = Math.max(...changes(sweep));
  return claim(text, null, most, unit, [
    most <= 0,
    "no method rises at any step; the greatest change is shown",
  ]);
}

function timeSaved(text: string, published: number, means: Means, other: string, note: string): Claim {
  const saved = 100 * (1 - means.density.cpuMs / means[other].cpuMs);
  return claim(text, published, saved, "%", [saved >= 95, "at least 95% less processor time"], note);
}

function positionClaims({ positionsByUsers: byUsers, positionsByRadius: byRadius }: Sweeps): Claim[] {
  const lead = Math.min(
    ...Object.values(byUsers).flatMap((means) =>
      ["density", "p-center"].map((method) => excessPercent(means, "user-grouping", method)),
    ),
  );
  const spread = (means: Means): number => {
    const values = Object.values(means).map(({ value }) => value);
    return Math.max(...values) - Math.min(...values);
  };
  const atFullRadius = Math.max(...Object.values(byRadius[500]).map(({ value }) => value));
  const ownPCenter = "The paper only names its p-center method, so ours may be stronger or weaker.";
  return [
    claim("user-grouping needs more positions than density and p-center", null, lead, "%", [
      lead > 0,
      "true for every number of users; the least excess is shown",
    ]),
    rises("Positions rise with the users", byUsers, "positions"),
    near(
      "density's positions above p-center's, 50 users",
      4.13,
      excessPercent(byUsers[50], "density", "p-center"),
      "%",
      3,
      ownPCenter,
    ),
    near(
      "density's positions above p-center's, 200 users",
      7.07,
      excessPercent(byUsers[200], "density", "p-center"),
      "%",
      3,
      ownPCenter,
    ),
    timeSaved(
      "density's running time below p-center's, 200 users",
      99.8,
      byUsers[200],
      "p-center",
      "Our p-center takes milliseconds where the paper's took 10.8 s.",
    ),
    near(
      "Positions for 50 users (the paper shows one draw)",
      14,
      byUsers[50].density.value,
      "positions",
      1.4,
    ),
    falls("Positions fall as the greatest radius grows", byRadius, "positions"),
    claim(
      "The methods' spread at 400 km, as a share of that at 100 km",
      null,
      (100 * spread(byRadius[400])) / spread(byRadius[100]),
      "%",
      [spread(byRadius[400]) < spread(byRadius[100]), "below 100%"],
    ),
    claim("One position covers all at 500 km", 1, atFullRadius, "positions", [
      atFullRadius === 1,
      "exactly 1 for every method",
    ]),
  ];
}

function radiusClaims({ radiusByUsers: byUsers }: Sweeps): Claim[] {
  const savedKm = (users: number): number =>
    byUsers[users]["without removal"].value - byUsers[users]["with removal"].value;
  const growthKm = savedKm(200) - savedKm(25);
  return [
    near(
      "Mean radius for 50 users (the paper shows one draw)",
      70.81,
      byUsers[50]["with removal"].value,
      "km",
      7.08,
    ),
    near(
      "Radius saved by duplicate removal, 25 users",
      2.97,
      savedKm(25),
      "km",
      1.5,
      "So few discs seldom share a user. The paper may also move users to a nearer centre whose disc does not hold them, which can break the greatest radius.",
    ),
    near("Radius saved by duplicate removal, 200 users", 5.02, savedKm(200), "km", 1.5),
    claim("The saving grows from 25 to 200 users", 2.05, growthKm, "km", [growthKm > 0, "above 0"]),
  ];
}

function slotClaims({ slotsByUsers: byUsers, slotsByBeams: byBeams, narrowSlotsByBeams }: Sweeps): Claim[] {
  const icsExcess = excessPercent(byUsers[200], "ics", "density");
  const lastGain = 100 * (1 - byBeams[5].density.value / byBeams[4].density.value);
  const [wide, narrow] = [byBeams[3].density.value, narrowSlotsByBeams[3].density.value];
  const fewerSlots =
    "Ours are about 10% fewer at both radii. The paper does not say how it draws users, or whether it removes duplicates here; either can add a slot.";
  return [
    rises("Slots rise with the users", byUsers, "slots"),
    near(
      "Priority hopping's slots above the optimum, 25 users",
      0.06,
      excessPercent(byUsers[25], "density", "exact"),
      "%",
      1,
    ),
    near(
      "Priority hopping's slots above the optimum, 200 users",
      1.02,
      excessPercent(byUsers[200], "density", "exact"),
      "%",
      1,
    ),
    claim(
      "ics needs many more slots than priority hopping, 200 users",
      null,
      icsExcess,
      "%",
      [icsExcess >= 5, "at least 5% more"],
      "The paper only names ICS. Ours searches over priorities and fills every slot, which comes near the optimum.",
    ),
    timeSaved(
      "Priority hopping's running time below the integer program's, 200 users",
      99.9,
      byUsers[200],
      "exact",
      "Our integer program takes milliseconds where the paper's took 19.8 s.",
    ),
    falls("Slots fall as beams are added", byBeams, "slots"),
    claim("Slots saved by a fifth beam: the curve is flat", null, lastGain, "%", [lastGain < 2, "under 2%"]),
    near("Slots with 3 beams and radii up to 100 km", 24.505, wide, "slots", 2.45, fewerSlots),
    near("Slots with 3 beams and radii up to 80 km", 22.847, narrow, "slots", 2.28, fewerSlots),
    claim("Slots saved by the narrower radius", 1.658, wide - narrow, "slots", [wide > narrow, "above 0"]),
  ];
}

function pointsOf(sweep: Sweep, suffix = ""): FigurePoint[] {
  return Object.entries(sweep).flatMap(([x, means]) =>
    Object.entries(means).map(([method, { value }]) => ({ series: method + suffix, x: Number(x), y: value })),
  );
}

function figures(sweeps: Sweeps): Figure[] {
  const line = (
    id: string,
    xLabel: string,
    yLabel: string,
    title: string,
    points: FigurePoint[],
    published: FigurePoint[] = [],
  ): Figure => ({
    id,
    title,
    xLabel,
    yLabel,
    kind: "line",
    points,
    published,
  });
  const narrow = ", 80 km";
  return [
    line(
      "positions-users",
      "Users",
      "Beam positions",
      "Positions against users (Figure 6)",
      pointsOf(sweeps.positionsByUsers),
      [{ series: "density", x: 50, y: 14 }],
    ),
    line(
      "positions-radius",
      "Greatest radius (km)",
      "Beam positions",
      "Positions against radius (Figure 7)",
      pointsOf(sweeps.positionsByRadius),
      [{ series: "density", x: 500, y: 1 }],
    ),
    line(
      "radius-users",
      "Users",
      "Mean radius (km)",
      "Duplicate removal (Figure 8)",
      pointsOf(sweeps.radiusByUsers),
      [{ series: "with removal", x: 50, y: 70.81 }],
    ),
    line("slots-users", "Users", "Slots", "Slots against users (Figure 10)", pointsOf(sweeps.slotsByUsers)),
    line(
      "slots-beams",
      "Beams",
      "Slots",
      "Slots against beams (Figure 11)",
      [...pointsOf(sweeps.slotsByBeams), ...pointsOf(sweeps.narrowSlotsByBeams, narrow)],
      [
        { series: "density", x: 3, y: 24.505 },
        { series: `density${narrow}`, x: 3, y: 22.847 },
      ],
    ),
  ];
}

export const beamPlacementReproduction: Reproduction = {
  env: ENV,
  paper: "Lyu and Qi, Beam Position and Beam Hopping Design for LEO Satellite Communications",
  async run({ quick, onProgress }) {
    const seeds = quick ? 20 : 200;
    const solve = await loadMilpSolver();
    const sweep = (
      what: string,
      field: keyof Setting,
      values: number[],
      run: (at: Setting) => Means,
    ): Sweep => {
      onProgress(what);
      return Object.fromEntries(values.map((value) => [value, run({ ...BASE, [field]: value })]));
    };
    const sweeps: Sweeps = {
      positionsByUsers: sweep("positions against users", "users", USERS, (at) => meanPositions(at, seeds)),
      positionsByRadius: sweep("positions against radius", "maxRadiusKm", RADII_KM, (at) =>
        meanPositions(at, seeds),
      ),
      radiusByUsers: sweep("duplicate removal", "users", USERS, (at) => meanRadiiKm(at, seeds)),
      slotsByUsers: sweep("slots against users", "users", USERS, (at) => meanSlots(at, seeds, solve)),
      slotsByBeams: sweep("slots against beams", "beams", BEAMS, (at) => meanSlots(at, seeds, solve)),
      narrowSlotsByBeams: sweep("slots against beams, 80 km", "beams", BEAMS, (at) =>
        meanSlots({ ...at, maxRadiusKm: 80 }, seeds),
      ),
    };
    return {
      claims: [...positionClaims(sweeps), ...radiusClaims(sweeps), ...slotClaims(sweeps)],
      figures: figures(sweeps),
      method: `Means over seeds 0 to ${seeds - 1}. As in the paper, each position needs 1, 2 or 3 slots at random.`,
    };
  },
};
