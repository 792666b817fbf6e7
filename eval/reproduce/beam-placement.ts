import { loadMilpSolver } from "../../agents/solvers/milp.js";
import { percentAbove } from "../statistics.js";
import {
  countPositions,
  countSlots,
  type Episodes,
  measureRadiiKm,
  type Setting,
} from "./beam-placement-runs.js";
import { above, atLeast, atMost, type Check, check, claimBuilder, near, percentBelow } from "./claims.js";
import { findRun, lineFigure, type Run, runOf, sweepPoints } from "./runs.js";
import type { Claim, Figure, FigurePoint, Reproduction } from "./types.js";

const ENV = "BeamPlacement-v0";
const BASE: Setting = { users: 150, maxRadiusKm: 100, beams: 4 };
const USERS = [25, 50, 75, 100, 125, 150, 175, 200];
const RADII_KM = [100, 150, 200, 250, 300, 350, 400, 500];
const BEAMS = [1, 2, 3, 4, 5];

const FLAT = "The curves flatten, and their last steps are within the noise of the seeds.";

type Sweeps = Record<"positions" | "positionsByRadius" | "radius" | "slots" | "byBeams" | "narrow", Run[]>;

const claim = claimBuilder(ENV);

function at(runs: Run[], method: string, x: number): number {
  return findRun(runs, method, x).metrics.value;
}

function valuesAt(runs: Run[], x: number): number[] {
  return runs.filter((run) => run.x === x).map(({ metrics }) => metrics.value);
}

function excess(runs: Run[], x: number, method: string, other: string): number {
  return percentAbove(at(runs, method, x), at(runs, other, x));
}

/** Every method's change from each swept value to the next. */
function changes(runs: Run[]): number[] {
  return runs.flatMap(({ label, x, metrics }) => {
    const next = runs.find((run) => run.label === label && run.x > x);
    return next ? [next.metrics.value - metrics.value] : [];
  });
}

function timeSaved(published: number, runs: Run[], other: string): Check {
  const [ours, theirs] = ["density", other].map((method) => findRun(runs, method, 200).metrics.cpuMs);
  return atLeast(95, percentBelow(ours, theirs), "%", published);
}

function positionClaims({ positions, positionsByRadius: byRadius, radius }: Sweeps): Claim[] {
  const leads = USERS.flatMap((x) =>
    ["density", "p-center"].map((method) => excess(positions, x, "user-grouping", method)),
  );
  const spread = (x: number): number =>
    Math.max(...valuesAt(byRadius, x)) - Math.min(...valuesAt(byRadius, x));
  const savedKm = (users: number): number =>
    at(radius, "without removal", users) - at(radius, "with removal", users);
  const ownPCenter = "The paper only names its p-center method, so ours may be stronger or weaker.";
  return [
    claim("user-grouping needs more positions than density and p-center", above(0, Math.min(...leads))),
    claim("Positions rise with the users", above(0, Math.min(...changes(positions)), "positions"), FLAT),
    ...[
      [50, 4.13],
      [200, 7.07],
    ].map(([users, published]) =>
      claim(
        `density's positions above p-center's, ${users} users`,
        near(published, excess(positions, users, "density", "p-center"), "%", 3),
        ownPCenter,
      ),
    ),
    claim(
      "density's running time below p-center's, 200 users",
      timeSaved(99.8, positions, "p-center"),
      "Our p-center takes milliseconds where the paper's took 10.8 s.",
    ),
    claim(
      "Positions for 50 users (the paper shows one draw)",
      near(14, at(positions, "density", 50), "positions", 1.4),
    ),
    claim(
      "Positions fall as the greatest radius grows",
      atMost(0, Math.max(...changes(byRadius)), "positions"),
    ),
    claim(
      "The methods' spread at 400 km, as a share of that at 100 km",
      check((100 * spread(400)) / spread(100), "%", spread(400) < spread(100), "below 100"),
    ),
    claim(
      "One position covers all at 500 km",
      atMost(1, Math.max(...valuesAt(byRadius, 500)), "positions", 1),
    ),
    claim(
      "Mean radius for 50 users (the paper shows one draw)",
      near(70.81, at(radius, "with removal", 50), "km", 7.08),
    ),
    claim(
      "Radius saved by duplicate removal, 25 users",
      near(2.97, savedKm(25), "km", 1.5),
      "So few discs seldom share a user. The paper may also move users to a nearer centre whose disc does not hold them, which can break the greatest radius.",
    ),
    claim("Radius saved by duplicate removal, 200 users", near(5.02, savedKm(200), "km", 1.5)),
    claim("The saving grows from 25 to 200 users", above(0, savedKm(200) - savedKm(25), "km", 2.05)),
  ];
}

function slotClaims({ slots, byBeams, narrow }: Sweeps): Claim[] {
  const lastGain = percentBelow(at(byBeams, "density", 5), at(byBeams, "density", 4));
  const [at100Km, at80Km] = [byBeams, narrow].map((runs) => at(runs, "density", 3));
  const fewerSlots =
    "Ours are about 10% fewer at both radii. The paper does not say how it draws users, or whether it removes duplicates here; either can add a slot.";
  return [
    claim("Slots rise with the users", above(0, Math.min(...changes(slots)), "slots"), FLAT),
    ...[
      [25, 0.06],
      [200, 1.02],
    ].map(([users, published]) =>
      claim(
        `Priority hopping's slots above the optimum, ${users} users`,
        near(published, excess(slots, users, "density", "exact"), "%", 1),
      ),
    ),
    claim(
      "ics needs many more slots than priority hopping, 200 users",
      atLeast(5, excess(slots, 200, "ics", "density")),
      "The paper only names ICS. Ours searches over priorities and fills every slot, which comes near the optimum.",
    ),
    claim(
      "Priority hopping's running time below the integer program's, 200 users",
      timeSaved(99.9, slots, "exact"),
      "Our integer program takes milliseconds where the paper's took 19.8 s.",
    ),
    claim("Slots fall as beams are added", atMost(0, Math.max(...changes(byBeams)), "slots")),
    claim("Slots saved by a fifth beam: the curve is flat", check(lastGain, "%", lastGain < 2, "below 2")),
    claim("Slots with 3 beams and radii up to 100 km", near(24.505, at100Km, "slots", 2.45), fewerSlots),
    claim("Slots with 3 beams and radii up to 80 km", near(22.847, at80Km, "slots", 2.28), fewerSlots),
    claim("Slots saved by the narrower radius", above(0, at100Km - at80Km, "slots", 1.658)),
  ];
}

function figures({ positions, positionsByRadius, radius, slots, byBeams, narrow }: Sweeps): Figure[] {
  const points = (runs: Run[]): FigurePoint[] => sweepPoints(runs, "value");
  const narrower = narrow.map((run) => ({ ...run, label: "density, 80 km" }));
  return [
    lineFigure(
      "positions-users",
      "Positions against users (Figure 6)",
      ["Users", "Beam positions"],
      points(positions),
      [{ series: "density", x: 50, y: 14 }],
    ),
    lineFigure(
      "positions-radius",
      "Positions against radius (Figure 7)",
      ["Greatest radius (km)", "Beam positions"],
      points(positionsByRadius),
      [{ series: "density", x: 500, y: 1 }],
    ),
    lineFigure(
      "radius-users",
      "Duplicate removal (Figure 8)",
      ["Users", "Mean radius (km)"],
      points(radius),
      [{ series: "with removal", x: 50, y: 70.81 }],
    ),
    lineFigure("slots-users", "Slots against users (Figure 10)", ["Users", "Slots"], points(slots)),
    lineFigure(
      "slots-beams",
      "Slots against beams (Figure 11)",
      ["Beams", "Slots"],
      points([...byBeams, ...narrower]),
      [
        { series: "density", x: 3, y: 24.505 },
        { series: "density, 80 km", x: 3, y: 22.847 },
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
    const sweep = (field: keyof Setting, values: number[], run: (setting: Setting) => Episodes): Run[] =>
      values.flatMap((x) => {
        onProgress(`${field} = ${x}`);
        return Object.entries(run({ ...BASE, [field]: x })).map(([method, all]) => runOf(method, x, all));
      });
    const sweeps: Sweeps = {
      positions: sweep("users", USERS, (setting) => countPositions(setting, seeds)),
      positionsByRadius: sweep("maxRadiusKm", RADII_KM, (setting) => countPositions(setting, seeds)),
      radius: sweep("users", USERS, (setting) => measureRadiiKm(setting, seeds)),
      slots: sweep("users", USERS, (setting) => countSlots(setting, seeds, solve)),
      byBeams: sweep("beams", BEAMS, (setting) => countSlots(setting, seeds, solve)),
      narrow: sweep("beams", BEAMS, (setting) => countSlots({ ...setting, maxRadiusKm: 80 }, seeds)),
    };
    return {
      claims: [...positionClaims(sweeps), ...slotClaims(sweeps)],
      figures: figures(sweeps),
      method: `Means over seeds 0 to ${seeds - 1}. As in the paper, each position needs 1, 2 or 3 slots at random.`,
    };
  },
};
