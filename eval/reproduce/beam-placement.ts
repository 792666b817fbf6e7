import { coverByDensity } from "../../agents/beam-placement/solver/density.js";
import { loadMilpSolver } from "../../agents/solvers/milp.js";
import { percentAbove } from "../statistics.js";
import {
  countPositions,
  countSlots,
  type Episodes,
  measureRadiiKm,
  type Setting,
} from "./beam-placement-runs.js";
import { above, average, below, claimBuilder, estimate, formatEstimate, percentBelow } from "./claims.js";
import { findRun, lineFigure, type Run, runOf, sweepPoints } from "./runs.js";
import type { Claim, Figure, FigurePoint, Reproduction } from "./types.js";
import { type Estimate, gain, level, noEffect, ordering, within } from "./verdict.js";

const ENV = "BeamPlacement-v0";
const BASE: Setting = { users: 150, maxRadiusKm: 100, beams: 4 };
const SIZES = {
  full: {
    seeds: 100,
    users: [25, 50, 100, 150, 200],
    radiiKm: [100, 200, 300, 400, 500],
    beams: [1, 2, 3, 4, 5],
  },
  quick: { seeds: 5, users: [25, 50, 200], radiiKm: [100, 400, 500], beams: [1, 3, 4, 5] },
};
const COVERS = ["density", "p-center", "user-grouping"];
const VALUE = "value";

type Sweeps = Record<
  "positions" | "positionsByRadius" | "radius" | "slots" | "byBeams" | "narrow" | "unremoved",
  Run[]
>;

const claim = claimBuilder(ENV);

function excess(runs: Run[], x: number, method: string, other: string): Estimate {
  return above(findRun(runs, method, x), findRun(runs, other, x), VALUE);
}

/** Of the methods, the least change in percent from one swept value to another. */
function leastChange(runs: Run[], from: number, to: number, change: typeof percentAbove): Estimate {
  const pairs = runs.filter(({ x }) => x === from).map((run) => [findRun(runs, run.label, to), run]);
  return estimate((mean) =>
    Math.min(...pairs.map(([last, first]) => change(mean(last, VALUE), mean(first, VALUE)))),
  );
}

function speedUp(runs: Run[], other: string): Estimate {
  const { mean, low, high, seeds } = above(findRun(runs, other, 200), findRun(runs, "density", 200), "cpuMs");
  return { mean: 1 + mean / 100, low: 1 + low / 100, high: 1 + high / 100, seeds };
}

function positionClaims({ positions, positionsByRadius: byRadius }: Sweeps): Claim[] {
  const leastLead = estimate((mean) =>
    Math.min(
      ...positions
        .filter(({ label }) => label !== "user-grouping")
        .map((run) =>
          percentAbove(mean(findRun(positions, "user-grouping", run.x), VALUE), mean(run, VALUE)),
        ),
    ),
  );
  const narrowing = estimate((mean) => {
    const [wide, narrow] = [400, 100].map((x) =>
      COVERS.map((method) => mean(findRun(byRadius, method, x), VALUE)),
    );
    return percentBelow(Math.max(...wide) - Math.min(...wide), Math.max(...narrow) - Math.min(...narrow));
  });
  const atWidest = estimate((mean) =>
    Math.max(...COVERS.map((method) => mean(findRun(byRadius, method, 500), VALUE))),
  );
  return [
    claim(
      "user-grouping needs more positions than density and p-center (the least excess)",
      ordering(),
      leastLead,
    ),
    claim("Positions rise from 25 to 200 users", ordering(), leastChange(positions, 25, 200, percentAbove)),
    claim(
      "density's positions above p-center's, 50 users",
      gain(4.13),
      excess(positions, 50, "density", "p-center"),
    ),
    claim(
      "density's positions above p-center's, 200 users",
      gain(7.07),
      excess(positions, 200, "density", "p-center"),
    ),
    claim("density is faster than p-center, 200 users", gain(525, "×"), speedUp(positions, "p-center")),
    claim(
      "Positions for 50 users (the paper shows one draw)",
      level(14, "positions"),
      average(findRun(positions, "density", 50), VALUE),
    ),
    claim(
      "Positions fall as the greatest radius grows to 500 km",
      ordering(),
      leastChange(byRadius, 100, 500, percentBelow),
    ),
    claim("The methods differ less at 400 km than at 100 km", ordering(), narrowing),
    claim("One position covers all at 500 km", within([1, 1], "positions", 1), atWidest),
  ];
}

function radiusClaims({ radius }: Sweeps): Claim[] {
  /** Each term is a number of users, and its sign. */
  const savedKm = (...terms: [number, number][]): Estimate =>
    estimate((mean) =>
      terms.reduce((sum, [users, sign]) => {
        const [before, after] = ["without removal", "with removal"].map((name) =>
          findRun(radius, name, users),
        );
        return sum + sign * (mean(before, VALUE) - mean(after, VALUE));
      }, 0),
    );
  return [
    claim(
      "Mean radius for 50 users (the paper shows one draw)",
      level(70.81, "km"),
      average(findRun(radius, "with removal", 50), VALUE),
    ),
    claim("Radius saved by duplicate removal, 25 users", gain(2.97, "km"), savedKm([25, 1])),
    claim("Radius saved by duplicate removal, 200 users", gain(5.02, "km"), savedKm([200, 1])),
    claim("The saving grows from 25 to 200 users", gain(2.05, "km"), savedKm([200, 1], [25, -1])),
  ];
}

function slotClaims({ slots, byBeams, narrow, unremoved }: Sweeps): Claim[] {
  const [at100Km, at80Km] = [byBeams, narrow].map((runs) => findRun(runs, "density", 3));
  const [five, four] = [5, 4].map((beams) => findRun(byBeams, "density", beams));
  const withDuplicates = (radiusKm: number): string =>
    `Without duplicate removal it is ${formatEstimate(average(findRun(unremoved, "density", radiusKm), VALUE), "slots")}.`;
  return [
    claim("Slots rise from 25 to 200 users", ordering(), leastChange(slots, 25, 200, percentAbove)),
    claim(
      "Priority hopping's slots above the optimum, 25 users",
      gain(0.06),
      excess(slots, 25, "density", "exact"),
    ),
    claim(
      "Priority hopping's slots above the optimum, 200 users",
      gain(1.02),
      excess(slots, 200, "density", "exact"),
    ),
    claim(
      "ics needs more slots than priority hopping, 200 users",
      ordering(),
      excess(slots, 200, "ics", "density"),
      `The paper only names ICS, and ours is ${formatEstimate(excess(slots, 200, "ics", "exact"))} above the optimum.`,
    ),
    claim(
      "Priority hopping is faster than the integer program, 200 users",
      gain(1436, "×"),
      speedUp(slots, "exact"),
    ),
    claim("Slots fall from 1 to 5 beams", ordering(), leastChange(byBeams, 1, 5, percentBelow)),
    claim("A fifth beam saves no slots", noEffect(), below(five, four, VALUE)),
    claim(
      "Slots with 3 beams and radii up to 100 km",
      level(24.505, "slots"),
      average(at100Km, VALUE),
      withDuplicates(100),
    ),
    claim(
      "Slots with 3 beams and radii up to 80 km",
      level(22.847, "slots"),
      average(at80Km, VALUE),
      withDuplicates(80),
    ),
    claim(
      "Slots saved by the narrower radius",
      gain(1.658, "slots"),
      estimate((mean) => mean(at100Km, VALUE) - mean(at80Km, VALUE)),
    ),
  ];
}

function figures({ positions, positionsByRadius, radius, slots, byBeams, narrow }: Sweeps): Figure[] {
  const points = (runs: Run[]): FigurePoint[] => sweepPoints(runs, VALUE);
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
    const { seeds, users, radiiKm, beams } = quick ? SIZES.quick : SIZES.full;
    const solve = await loadMilpSolver();
    const sweep = (field: keyof Setting, values: number[], run: (setting: Setting) => Episodes): Run[] =>
      values.flatMap((x) => {
        onProgress(`${field} = ${x}`);
        return Object.entries(run({ ...BASE, [field]: x })).map(([method, all]) => runOf(method, x, all));
      });
    const sweeps: Sweeps = {
      positions: sweep("users", users, (setting) => countPositions(setting, seeds)),
      positionsByRadius: sweep("maxRadiusKm", radiiKm, (setting) => countPositions(setting, seeds)),
      radius: sweep("users", users, (setting) => measureRadiiKm(setting, seeds)),
      slots: sweep("users", users, (setting) => countSlots(setting, seeds, solve)),
      byBeams: sweep("beams", beams, (setting) => countSlots(setting, seeds, solve)),
      narrow: sweep("beams", beams, (setting) => countSlots({ ...setting, maxRadiusKm: 80 }, seeds)),
      unremoved: sweep("maxRadiusKm", [80, 100], (setting) =>
        countSlots({ ...setting, beams: 3 }, seeds, undefined, coverByDensity),
      ),
    };
    return {
      claims: [...positionClaims(sweeps), ...radiusClaims(sweeps), ...slotClaims(sweeps)],
      figures: figures(sweeps),
      method: `Seeds 0 to ${seeds - 1}. As in the paper, each position needs 1, 2 or 3 slots at random.`,
    };
  },
};
