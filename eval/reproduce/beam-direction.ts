import type { SchemeName } from "../../agents/beam-direction/heuristics/planner.js";
import { beamDirection } from "../../env/beam-direction/definition.js";
import { mean, percentAbove } from "../statistics.js";
import { runSweeps, SCHEME_NAMES, type SweepPoint, type Sweeps } from "./beam-direction-sweeps.js";
import type { Claim, Figure, Reproduction } from "./types.js";

type Verdict = Omit<Claim, "env" | "claim">;

const PROPOSAL = "matching-sca";
const [UTILITY, RATE, SERVED, JAIN] = ["alphaUtility", "throughputMbps", "servedUsers", "jainIndex"];

const NARROW_BEAMS =
  "The paper gives no beamwidth. Ours, 1.13° from its aperture, leaves little interference to manage.";
const FULL_POWER =
  "With few beams, equal power is each beam's cap, and SCA adds less than two local searches differ by.";
const ALL_SERVED =
  "Beams turn to whoever has had least, so every user is served at every point of the sweep.";
const FAIR_STEERING =
  "Fairness comes from the steering, which equal-power shares and the cap hardly affects.";
const WIDE_SPREAD =
  "Fourteen cluster centres cover a 50 km disc well, and their power control is the proposal's.";

function curve(points: SweepPoint[], metric: string, scheme: SchemeName = PROPOSAL): number[] {
  return points.map(({ metrics }) => metrics[scheme][metric]);
}

/** The proposal's lead over a baseline at each point, in percent. */
function leads(points: SweepPoint[], metric: string, baseline: SchemeName): number[] {
  return points.map(({ metrics }) => percentAbove(metrics[PROPOSAL][metric], metrics[baseline][metric]));
}

function gainOf(published: number, leadsPercent: number[]): Verdict {
  const measured = Math.max(...leadsPercent);
  const criterion = "At least three quarters of the published gain.";
  return { published, measured, unit: "%", holds: measured >= 0.75 * published, criterion };
}

function trend(values: number[], way: "rises" | "falls"): Verdict {
  const sign = way === "rises" ? 1 : -1;
  const measured = percentAbove(values[values.length - 1], values[0]);
  const isSteady = values.every((value, at) => at === 0 || sign * (value - values[at - 1]) >= 0);
  return {
    published: null,
    measured,
    unit: "% from first to last",
    holds: isSteady && sign * measured > 0,
    criterion: `It ${way} overall, and no step goes the other way.`,
  };
}

function aheadOfBoth(points: SweepPoint[], metric: string): Verdict {
  const measured = Math.min(
    ...leads(points, metric, "fixed-clusters"),
    ...leads(points, metric, "equal-power"),
  );
  const criterion = "Behind neither baseline at any point.";
  return { published: null, measured, unit: "% at the least", holds: measured >= 0, criterion };
}

function convergence({ progress }: SweepPoint): Verdict {
  // The last iteration only confirms that nothing more is gained.
  const measured = mean(progress.map((objectives) => objectives.length - 1));
  const criterion = "On average, fewer than 5 iterations add over 0.2% each.";
  return { published: 5, measured, unit: "iterations", holds: measured < 5, criterion };
}

function nearlyAllServed(point: SweepPoint): Verdict {
  const measured = Math.min(point.metrics[PROPOSAL][SERVED], point.metrics["equal-power"][SERVED]);
  const criterion = "matching-sca and equal-power each serve at least 45 of 50.";
  return { published: null, measured, unit: "users", holds: measured >= 45, criterion };
}

function level(values: number[]): Verdict {
  const measured = percentAbove(Math.max(...values), Math.min(...values));
  return { published: null, measured, unit: "% spread", holds: measured <= 5, criterion: "Within 5%." };
}

function peaksInside(points: SweepPoint[]): Verdict {
  const rates = curve(points, RATE);
  const peak = rates.indexOf(Math.max(...rates));
  return {
    published: null,
    measured: points[peak].x,
    unit: "beams at the peak",
    holds: peak > 0 && peak < points.length - 1,
    criterion: "The highest rate is at neither end of the sweep.",
  };
}

/** Each claim, its verdict, and the likely reason should it fail. */
function judge({ paper, dense, clusters, subchannels, cap }: Sweeps): [string, Verdict, string?][] {
  const belowCap = subchannels.filter(({ x }) => x <= 6);
  const aboveCap = subchannels.filter(({ x }) => x >= 6);
  return [
    ["The outer iteration converges in under 5 rounds with 7 beams", convergence(paper[paper.length - 1])],
    ["α-utility rises with the number of beams", trend(curve(paper, UTILITY), "rises")],
    ["Sum rate rises with the number of beams", trend(curve(paper, RATE), "rises")],
    [
      "α-utility is at least both baselines' for any number of beams",
      aheadOfBoth(paper, UTILITY),
      FULL_POWER,
    ],
    [
      "Three beams a satellite serve nearly all users",
      nearlyAllServed(paper[paper.findIndex(({ x }) => x === 3)]),
    ],
    ["Steering adds up to 25% to the sum rate", gainOf(25, leads(paper, RATE, "fixed-clusters"))],
    [
      "Power control adds up to 5% to the sum rate",
      gainOf(5, leads(paper, RATE, "equal-power")),
      NARROW_BEAMS,
    ],
    ["Sum rate is level while there are fewer subchannels than the cap", level(curve(belowCap, RATE))],
    ["Sum rate falls with more subchannels than the cap", trend(curve(aboveCap, RATE), "falls")],
    [
      "Users served rise with the number of subchannels",
      trend(curve(subchannels, SERVED), "rises"),
      ALL_SERVED,
    ],
    [
      "Up to twice the users of fixed-clusters are served",
      gainOf(100, leads(subchannels, SERVED, "fixed-clusters")),
    ],
    ["Sum rate rises with the subchannel cap", trend(curve(cap, RATE), "rises")],
    ["Users served fall with the subchannel cap", trend(curve(cap, SERVED), "falls"), ALL_SERVED],
    ["Jain's index falls with the subchannel cap", trend(curve(cap, JAIN), "falls"), FAIR_STEERING],
    ["Jain's index is above both baselines' for any cap", aheadOfBoth(cap, JAIN), FAIR_STEERING],
    [
      "Dense users, 7 beams: 68% more rate than fixed-clusters",
      gainOf(68, leads(dense.slice(-1), RATE, "fixed-clusters")),
      WIDE_SPREAD,
    ],
    [
      "Dense users, 7 beams: 40% more rate than equal-power",
      gainOf(40, leads(dense.slice(-1), RATE, "equal-power")),
      NARROW_BEAMS,
    ],
    [
      "Dense users: sum rate falls with the number of beams",
      trend(curve(dense, RATE), "falls"),
      NARROW_BEAMS,
    ],
    [
      "Clustered users: sum rate rises, then falls, with the number of beams",
      peaksInside(clusters),
      NARROW_BEAMS,
    ],
  ];
}

function drawFigures(sweeps: Sweeps): Figure[] {
  const beams = "Beams of each satellite";
  const plots: [Exclude<keyof Sweeps, "method">, string, string, string[]][] = [
    ["paper", "Uniform users", beams, [UTILITY, RATE, SERVED]],
    ["subchannels", "Subchannels", "Subchannels of each beam", [RATE, SERVED]],
    ["cap", "Subchannel cap", "Most subchannels of one user", [RATE, SERVED, JAIN, "utilityJainIndex"]],
    ["dense", "Dense users", beams, [RATE, SERVED]],
    ["clusters", "Clustered users", beams, [RATE, SERVED]],
  ];
  const figures = plots.flatMap(([sweep, title, xLabel, metrics]) =>
    beamDirection.metrics
      .filter(({ name }) => metrics.includes(name))
      .map(
        ({ name, label }): Figure => ({
          id: `${sweep}-${name}`,
          title: `${title}: ${label}`,
          xLabel,
          yLabel: label,
          kind: "line",
          points: SCHEME_NAMES.flatMap((series) =>
            sweeps[sweep].map((point) => ({ series, x: point.x, y: point.metrics[series][name] })),
          ),
          published: [],
        }),
      ),
  );
  const converging: Figure = {
    id: "convergence",
    title: "Convergence of matching-sca, on seed 0",
    xLabel: "Outer iteration",
    yLabel: "Total α-utility",
    kind: "line",
    points: sweeps.paper.flatMap(({ x, progress }) =>
      progress[0].map((y, iteration) => ({ series: `L = ${x}`, x: iteration + 1, y })),
    ),
    published: [],
  };
  return [converging, ...figures];
}

export const beamDirectionReproduction: Reproduction = {
  env: beamDirection.id,
  paper:
    "Yuan, Sun, Peng and Yuan: Joint Beam Direction Control and Radio Resource Allocation in Dynamic Multi-beam LEO Satellite Networks",
  async run(options) {
    const sweeps = await runSweeps(options);
    const claims = judge(sweeps).map(
      ([claim, verdict, note]): Claim => ({
        env: beamDirection.id,
        claim,
        ...verdict,
        ...(note && !verdict.holds ? { note } : {}),
      }),
    );
    return { claims, figures: drawFigures(sweeps), method: sweeps.method };
  },
};
