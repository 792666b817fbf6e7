// Figures 4 to 10 of Yuan, Sun, Peng and Yuan.
import { PeriodPlanner, SCHEMES } from "../../agents/beam-direction/heuristics/planner.js";
import { make } from "../../env/make.js";
import { mean, percentAbove } from "../statistics.js";
import { atLeast, atMost, type Check, check, claimBuilder } from "./claims.js";
import { findRun, lineFigure, metricLabel, play, type Run, sweepPoints } from "./runs.js";
import type { Claim, Figure, ReproduceOptions, Reproduction } from "./types.js";

const ENV = "BeamDirection-v0";
const PERIOD_MS = 100_000;
const BEAMS = [1, 2, 3, 5, 7];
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

interface SchemeRun extends Run {
  /** [seeds][iterations] the α-utility of the plan after each outer iteration. */
  progress: number[][];
}

type Sweeps = Record<"paper" | "dense" | "clusters" | "subchannels" | "cap", SchemeRun[]>;

async function runSweeps(seeds: number, slots: number, { onProgress }: ReproduceOptions): Promise<Sweeps> {
  const known = new Map<string, SchemeRun>();
  const sweep = async (scenario: string, path: string, values: number[]): Promise<SchemeRun[]> => {
    const runs: SchemeRun[] = [];
    for (const x of values) {
      onProgress(`${scenario}, ${path} = ${x}`);
      const set = { steps: slots, periodSlots: slots, slotMs: PERIOD_MS / slots, [path]: x };
      const env = make(ENV, { scenario, set, strict: true });
      for (const [name, scheme] of Object.entries(SCHEMES)) {
        const key = JSON.stringify([name, env.scenario]);
        const progress: number[][] = [];
        const planner = new PeriodPlanner(env, scheme, (objectives) => progress.push(objectives));
        const run = known.get(key) ?? { ...(await play(name, env, planner, { seeds })), progress };
        known.set(key, run);
        runs.push({ ...run, x });
      }
    }
    return runs;
  };
  return {
    paper: await sweep("paper", "satellites.beams", BEAMS),
    subchannels: await sweep("paper", "spectrum.subchannels", [2, 4, 6, 10, 20, 30]),
    cap: await sweep("paper", "spectrum.maxPerUser", [2, 4, 6, 10, 20]),
    dense: await sweep("dense", "satellites.beams", BEAMS),
    clusters: await sweep("clusters", "satellites.beams", BEAMS),
  };
}

function proposals(runs: SchemeRun[]): SchemeRun[] {
  return runs.filter(({ label }) => label === PROPOSAL);
}

function curve(runs: SchemeRun[], metric: string): number[] {
  return proposals(runs).map(({ metrics }) => metrics[metric]);
}

/** The proposal's lead over a baseline at each point, in percent. */
function leads(runs: SchemeRun[], metric: string, baseline: string): number[] {
  return proposals(runs).map(({ x, metrics }) =>
    percentAbove(metrics[metric], findRun(runs, baseline, x).metrics[metric]),
  );
}

function gainOf(published: number, leadsPercent: number[]): Check {
  return atLeast(0.75 * published, Math.max(...leadsPercent), "%", published);
}

function trend(values: number[], way: "rises" | "falls"): Check {
  const sign = way === "rises" ? 1 : -1;
  const measured = percentAbove(values[values.length - 1], values[0]);
  const isSteady = values.every((value, at) => at === 0 || sign * (value - values[at - 1]) >= 0);
  const criterion = `it ${way} overall, and no step goes the other way`;
  return check(measured, "% from first to last", isSteady && sign * measured > 0, criterion);
}

function aheadOfBoth(runs: SchemeRun[], metric: string): Check {
  const both = ["fixed-clusters", "equal-power"].flatMap((baseline) => leads(runs, metric, baseline));
  return atLeast(0, Math.min(...both), "% at the least");
}

function level(values: number[]): Check {
  return atMost(5, percentAbove(Math.max(...values), Math.min(...values)), "% spread");
}

function peaksInside(rates: number[]): Check {
  const peak = rates.indexOf(Math.max(...rates));
  return check(BEAMS[peak], "beams at the peak", peak > 0 && peak < rates.length - 1, "at neither end");
}

function claimsOf({ paper, dense, clusters, subchannels, cap }: Sweeps): Claim[] {
  const belowCap = subchannels.filter(({ x }) => x <= 6);
  const aboveCap = subchannels.filter(({ x }) => x >= 6);
  const densest = dense.filter(({ x }) => x === 7);
  // The last iteration only confirms that nothing more is gained.
  const rounds = mean(proposals(paper)[BEAMS.length - 1].progress.map(({ length }) => length - 1));
  const served = Math.min(
    ...[PROPOSAL, "equal-power"].map((name) => findRun(paper, name, 3).metrics[SERVED]),
  );
  const rows: [string, Check, string?][] = [
    [
      "The outer iteration converges in under 5 rounds with 7 beams",
      check(rounds, "iterations", rounds < 5, "below 5", 5),
    ],
    ["α-utility rises with the number of beams", trend(curve(paper, UTILITY), "rises")],
    ["Sum rate rises with the number of beams", trend(curve(paper, RATE), "rises")],
    [
      "α-utility is at least both baselines' for any number of beams",
      aheadOfBoth(paper, UTILITY),
      FULL_POWER,
    ],
    ["Three beams a satellite serve nearly all users", atLeast(45, served, "users")],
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
      gainOf(68, leads(densest, RATE, "fixed-clusters")),
      WIDE_SPREAD,
    ],
    [
      "Dense users, 7 beams: 40% more rate than equal-power",
      gainOf(40, leads(densest, RATE, "equal-power")),
      NARROW_BEAMS,
    ],
    [
      "Dense users: sum rate falls with the number of beams",
      trend(curve(dense, RATE), "falls"),
      NARROW_BEAMS,
    ],
    [
      "Clustered users: sum rate rises, then falls, with the number of beams",
      peaksInside(curve(clusters, RATE)),
      NARROW_BEAMS,
    ],
  ];
  return rows.map((row) => claimBuilder(ENV)(...row));
}

function drawFigures(sweeps: Sweeps): Figure[] {
  const beams = "Beams of each satellite";
  const plots: [keyof Sweeps, string, string, string[]][] = [
    ["paper", "Uniform users", beams, [UTILITY, RATE, SERVED]],
    ["subchannels", "Subchannels", "Subchannels of each beam", [RATE, SERVED]],
    ["cap", "Subchannel cap", "Most subchannels of one user", [RATE, SERVED, JAIN, "utilityJainIndex"]],
    ["dense", "Dense users", beams, [RATE, SERVED]],
    ["clusters", "Clustered users", beams, [RATE, SERVED]],
  ];
  const figures = plots.flatMap(([sweep, title, xLabel, metrics]) =>
    metrics.map((name) => {
      const label = metricLabel(ENV, name);
      return lineFigure(
        `${sweep}-${name}`,
        `${title}: ${label}`,
        [xLabel, label],
        sweepPoints(sweeps[sweep], name),
      );
    }),
  );
  const converging = proposals(sweeps.paper).flatMap(({ x, progress }) =>
    progress[0].map((y, iteration) => ({ series: `L = ${x}`, x: iteration + 1, y })),
  );
  const title = `Convergence of ${PROPOSAL}, on seed 0`;
  return [lineFigure("convergence", title, ["Outer iteration", "Total α-utility"], converging), ...figures];
}

export const beamDirectionReproduction: Reproduction = {
  env: ENV,
  paper:
    "Yuan, Sun, Peng and Yuan: Joint Beam Direction Control and Radio Resource Allocation in Dynamic Multi-beam LEO Satellite Networks",
  async run(options) {
    const [seeds, slots] = options.quick ? [2, 16] : [3, 100];
    const sweeps = await runSweeps(seeds, slots, options);
    const method = `Means over seeds 0 to ${seeds - 1}, each one 100 s period of ${slots} slots.`;
    return { claims: claimsOf(sweeps), figures: drawFigures(sweeps), method };
  },
};
