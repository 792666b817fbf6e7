// Figures 4 to 10 of Yuan, Sun, Peng and Yuan.
import { PaperPlanner } from "../../agents/beam-direction/heuristics/paper-planner.js";
import { SCHEMES, type Scheme } from "../../agents/beam-direction/heuristics/planner.js";
import { make } from "../../env/make.js";
import { percentAbove } from "../statistics.js";
import { above, average, below, claimBuilder, estimate } from "./claims.js";
import { findRun, lineFigure, metricLabel, play, type Run, sweepPoints } from "./runs.js";
import type { Claim, Figure, ReproduceOptions, Reproduction } from "./types.js";
import { type Estimate, gain, level, noEffect, ordering, within } from "./verdict.js";

const ENV = "BeamDirection-v0";
const PERIOD_MS = 100_000;
const SIZES = {
  full: {
    seeds: 8,
    slots: 100,
    beams: [1, 2, 3, 5, 7],
    subchannels: [2, 6, 20, 30],
    caps: [2, 6, 20],
  },
  quick: { seeds: 5, slots: 2, beams: [1, 3, 7], subchannels: [2, 6, 20], caps: [2, 6, 20] },
};
const WIDE_BEAM_DEG = 3;

const [PROPOSAL, FIXED, EQUAL] = ["paper-matching", "fixed directions", "equal power"];
/** The baselines differ from the proposal in one step each. */
const METHODS = {
  [PROPOSAL]: SCHEMES["matching-sca"],
  [FIXED]: SCHEMES["fixed-clusters"],
  [EQUAL]: SCHEMES["equal-power"],
};
const FORGETFUL = { [PROPOSAL]: { ...SCHEMES["matching-sca"], forgets: true } };
const [UTILITY, RATE, SERVED, JAIN] = ["alphaUtility", "throughputMbps", "servedUsers", "jainIndex"];

interface PlannedRun extends Run {
  /** [seeds][iterations] the α-utility of the plan after each outer iteration. */
  progress: number[][];
}

type Sweeps = Record<
  "paper" | "subchannels" | "cap" | "dense" | "clusters" | "wide" | "forgetfulSubchannels" | "forgetfulCap",
  PlannedRun[]
>;

const endsOf = (values: number[]): number[] => [values[0], values[values.length - 1]];

async function runSweeps(size: typeof SIZES.full, { onProgress }: ReproduceOptions): Promise<Sweeps> {
  const { seeds, slots, beams } = size;
  const known = new Map<string, PlannedRun>();
  const sweep = async (
    scenario: string,
    path: string,
    values: number[],
    more = {},
    methods: Record<string, Scheme> = METHODS,
  ): Promise<PlannedRun[]> => {
    const runs: PlannedRun[] = [];
    for (const x of values) {
      onProgress(`${scenario}, ${path} = ${x}`);
      const set = { steps: slots, periodSlots: slots, slotMs: PERIOD_MS / slots, [path]: x, ...more };
      const env = make(ENV, { scenario, set, strict: true });
      for (const [name, scheme] of Object.entries(methods)) {
        const key = JSON.stringify([scheme, env.scenario]);
        const progress: number[][] = [];
        const planner = new PaperPlanner(env, scheme, (objectives) => progress.push(objectives));
        const run = known.get(key) ?? { ...(await play(name, env, planner, { seeds })), progress };
        known.set(key, run);
        runs.push({ ...run, x });
      }
    }
    return runs;
  };
  return {
    paper: await sweep("paper", "satellites.beams", beams),
    subchannels: await sweep("paper", "spectrum.subchannels", size.subchannels),
    cap: await sweep("paper", "spectrum.maxPerUser", size.caps),
    dense: await sweep("dense", "satellites.beams", [1, 7]),
    clusters: await sweep("clusters", "satellites.beams", [1, 3, 7]),
    wide: await sweep("dense", "satellites.beams", [1, 7], {
      "satelliteAntenna.halfBeamwidthDeg": WIDE_BEAM_DEG,
    }),
    forgetfulSubchannels: await sweep(
      "paper",
      "spectrum.subchannels",
      endsOf(size.subchannels),
      {},
      FORGETFUL,
    ),
    forgetfulCap: await sweep("paper", "spectrum.maxPerUser", endsOf(size.caps), {}, FORGETFUL),
  };
}

function proposals(runs: PlannedRun[]): PlannedRun[] {
  return runs.filter(({ label }) => label === PROPOSAL);
}

/** The proposal's change from a sweep's first point to its last. */
function trend(change: typeof above, runs: PlannedRun[], metric: string): Estimate {
  const own = proposals(runs);
  return change(own[own.length - 1], own[0], metric);
}

/** The greatest or the least of the proposal's leads over baselines, in percent. */
function lead(pick: typeof Math.max, runs: PlannedRun[], metric: string, ...baselines: string[]): Estimate {
  const pairs = proposals(runs).flatMap((run) => baselines.map((name) => [run, findRun(runs, name, run.x)]));
  return estimate((mean) =>
    pick(...pairs.map(([own, other]) => percentAbove(mean(own, metric), mean(other, metric)))),
  );
}

function denseClaims(runs: PlannedRun[], parameters: Claim["parameters"], setting: string): Claim[] {
  const claim = claimBuilder(ENV, parameters);
  const fullest = runs.filter(({ x }) => x === 7);
  return [
    claim(`${setting}: 68% more rate than fixed directions`, gain(68), lead(Math.max, fullest, RATE, FIXED)),
    claim(`${setting}: 40% more rate than equal power`, gain(40), lead(Math.max, fullest, RATE, EQUAL)),
    claim(`${setting}: sum rate falls from 1 to 7 beams`, ordering(), trend(below, runs, RATE)),
  ];
}

function forgetfulClaims({ forgetfulSubchannels, forgetfulCap }: Sweeps): Claim[] {
  const claim = claimBuilder(ENV, "ours");
  return [
    claim(
      "Without (19): users served rise with the number of subchannels",
      ordering(),
      trend(above, forgetfulSubchannels, SERVED),
    ),
    claim(
      "Without (19): users served fall with the subchannel cap",
      ordering(),
      trend(below, forgetfulCap, SERVED),
    ),
  ];
}

function claimsOf({ paper, dense, clusters, subchannels, cap, wide }: Sweeps): Claim[] {
  const claim = claimBuilder(ENV);
  const { progress } = proposals(paper.filter(({ x }) => x === 7))[0];
  // The last iteration only confirms that nothing more is gained.
  const rounds = average({ episodes: progress.map(({ length }) => ({ rounds: length - 1 })) }, "rounds");
  const [few, some, many] = proposals(clusters);
  const peak = estimate((mean) =>
    percentAbove(mean(some, RATE), Math.max(mean(few, RATE), mean(many, RATE))),
  );
  const [belowCap, aboveCap] = [subchannels.filter(({ x }) => x <= 6), subchannels.filter(({ x }) => x >= 6)];
  return [
    claim("The outer iteration converges in under 5 rounds with 7 beams", within([1, 4], "rounds"), rounds),
    claim("α-utility rises from 1 to 7 beams", ordering(), trend(above, paper, UTILITY)),
    claim("Sum rate rises from 1 to 7 beams", ordering(), trend(above, paper, RATE)),
    claim(
      "α-utility is above both baselines' for any number of beams (the least lead)",
      ordering(),
      lead(Math.min, paper, UTILITY, FIXED, EQUAL),
    ),
    claim(
      "Three beams a satellite serve nearly all 50 users",
      level(50, "users"),
      average(findRun(paper, PROPOSAL, 3), SERVED),
    ),
    claim("Steering adds up to 25% to the sum rate", gain(25), lead(Math.max, paper, RATE, FIXED)),
    claim("Power control adds up to 5% to the sum rate", gain(5), lead(Math.max, paper, RATE, EQUAL)),
    claim(
      "Sum rate is level while there are fewer subchannels than the cap",
      noEffect(),
      trend(above, belowCap, RATE),
    ),
    claim("Sum rate falls with more subchannels than the cap", ordering(), trend(below, aboveCap, RATE)),
    claim("Users served rise with the number of subchannels", ordering(), trend(above, subchannels, SERVED)),
    claim(
      "Up to twice the users of fixed directions are served",
      gain(100),
      lead(Math.max, subchannels, SERVED, FIXED),
    ),
    claim("Sum rate rises with the subchannel cap", ordering(), trend(above, cap, RATE)),
    claim("Users served fall with the subchannel cap", ordering(), trend(below, cap, SERVED)),
    claim("Jain's index falls with the subchannel cap", ordering(), trend(below, cap, JAIN)),
    claim(
      "Jain's index is above both baselines' for any cap (the least lead)",
      ordering(),
      lead(Math.min, cap, JAIN, FIXED, EQUAL),
    ),
    ...denseClaims(dense, "paper", "Dense users"),
    claim("Clustered users: sum rate is higher with 3 beams than with 1 or 7", ordering(), peak),
    ...denseClaims(wide, "ours", `Dense users, ${WIDE_BEAM_DEG}° half-width`),
  ];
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
    const size = options.quick ? SIZES.quick : SIZES.full;
    const sweeps = await runSweeps(size, options);
    const method = `Seeds 0 to ${size.seeds - 1}, each one 100 s period of ${size.slots} slots. The proposal is ${PROPOSAL}, and both baselines are built from its steps.`;
    return {
      claims: [...claimsOf(sweeps), ...forgetfulClaims(sweeps)],
      figures: drawFigures(sweeps),
      method,
    };
  },
};
