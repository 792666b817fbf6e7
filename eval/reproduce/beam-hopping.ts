import { composeHoppingAgent, type HoppingStages } from "../../agents/beam-hopping/heuristics/compose.js";
import { make } from "../../env/make.js";
import { above, average, below, claimBuilder } from "./claims.js";
import { curvePoints, lineFigure, metricLabel, play, type Run } from "./runs.js";
import type { Claim, Figure, Reproduction } from "./types.js";
import { type Estimate, gain, ordering, within } from "./verdict.js";

const ENV = "BeamHopping-v0";
const claim = claimBuilder(ENV);
const HANDOVER_LIMIT = 0.004;
/** Queues count as stable while this share of the offered load is carried. */
const STABLE_SHARE = 0.99;
const STABLE_GBPS = 7.96;

const SIZES = {
  full: {
    seeds: 2,
    epochs: 20_000,
    sideEpochs: 5000,
    milpEpochs: 100,
    sharingEpochs: 200,
    loadsGbps: [6.9, 7.2, 7.5],
  },
  quick: { seeds: 1, epochs: 2000, sideEpochs: 0, milpEpochs: 10, sharingEpochs: 30, loadsGbps: [7.2] },
};

type Size = (typeof SIZES)["full"];
type Experiment = { scenario: string; seeds: number; epochs: number; set?: Record<string, unknown> };
type Runner = (label: string, experiment: Experiment, stages?: HoppingStages) => Promise<Run>;
interface Findings {
  claims: Claim[];
  figures: Figure[];
}

/** By how many percent `run` has less of a metric than `baseline`. */
function cut(run: Run, baseline: Run, metric = "backlogMbit"): Estimate {
  return below(run, baseline, metric);
}

/** The paper states each gain twice: for the backlog and for its objective. */
function reductions(ours: Run, baseline: Run, backlog: number, objective: number, note: string): Claim[] {
  const stated = (what: string, metric: string, published: number, reason: string): Claim =>
    claim(
      `${what} is ${published}% below ${baseline.label}`,
      gain(published),
      cut(ours, baseline, metric),
      reason,
    );
  return [
    stated("Backlog", "backlogMbit", backlog, note),
    stated("The objective", "unservedMbit2", objective, "It is the square of the same queues."),
  ];
}

function lower(better: Run, worse: Run, note: string): Claim {
  const text = `Backlog is lower with ${better.label} than with ${worse.label}`;
  return claim(text, ordering(), cut(better, worse), note);
}

/** A metric's running mean over the epochs, one line for each run. */
function curveFigure(id: string, title: string, metric: string, runs: Run[]): Figure {
  const limit = runs[0].curve.map(({ step }) => ({ series: "limit", x: step, y: HANDOVER_LIMIT }));
  const published = metric === "handoversPerEpoch" ? limit : [];
  return lineFigure(id, title, ["Epoch", metricLabel(ENV, metric)], curvePoints(runs, metric), published);
}

async function withoutSharing(run: Runner, size: Size): Promise<Findings> {
  const paper = { scenario: "paper", seeds: size.seeds, epochs: size.epochs };
  const lyapunov = await run("lyapunov", paper);
  const balance = await run("load-balance", paper, { handover: "load-balance" });
  const entropy = await run("entropy", paper, { handover: "entropy" });
  const printed = await run("trigger as printed", paper, { handover: "lyapunov-as-printed" });
  const greedy = await run("greedy-hopping", paper, { hopping: "greedy" });
  const lowV = await run("V = 1", { ...paper, set: { penaltyWeight: 1 } });
  const highV = await run("V = 10000", { ...paper, set: { penaltyWeight: 10_000 } });
  const remark = async (label: string, set: Experiment["set"], baseline: HoppingStages): Promise<string> => {
    if (size.sideEpochs === 0) return "";
    const side = { ...paper, epochs: size.sideEpochs, set };
    const percent = cut(await run(label, side), await run(`baseline, ${label}`, side, baseline));
    return ` With ${label} the reduction is ${percent.mean.toFixed(0)}% over ${size.sideEpochs} epochs.`;
  };
  const lighter = await remark("6.2 Gbit/s", { "traffic.loadMbps": 6200 }, { handover: "load-balance" });
  const wider = await remark("3° beams", { "satelliteAntenna.halfBeamwidthDeg": 1.5 }, { hopping: "greedy" });
  const brief = { ...paper, epochs: size.milpEpochs };
  const milp = await run("milp-hopping", brief, { hopping: "milp" });
  const briefly = await run("lyapunov", brief);

  const byV = [lowV, { ...lyapunov, label: "V = 100" }, highV];
  const handoverRuns = [lyapunov, balance, entropy, printed];
  return {
    claims: [
      ...reductions(
        lyapunov,
        balance,
        84.47,
        97.13,
        `At full capacity no idle slot is ever made up, and the trigger lets up to 10% of them idle.${lighter}`,
      ),
      lower(lyapunov, entropy, "Over a short run the chance of where satellites set decides it."),
      ...reductions(
        lyapunov,
        greedy,
        20.6,
        38.16,
        "With our 1.8° beams either rule fills nearly every beam that has data, so chance in the handovers " +
          `decides the gap. The paper gives no beamwidth.${wider}`,
      ),
      lower(
        milp,
        briefly,
        "The greedy set already fills nearly every beam, and a solution is held for 10 slots.",
      ),
      claim(
        "Handovers stay within the limit, in the worst cell",
        within([0, HANDOVER_LIMIT], "per epoch", HANDOVER_LIMIT),
        average(lyapunov, "worstCellHandoversPerEpoch"),
        "The limit is a long-run one, and a short run feels each satellite that sets.",
      ),
      claim(
        "A larger V brings more handovers",
        ordering(),
        above(highV, lowV, "handoversPerEpoch"),
        "V acts only in the few epochs in which the trigger fires.",
      ),
    ],
    figures: [
      curveFigure("handover-objective", "Handover rules: objective (Fig. 5a)", "unservedMbit2", handoverRuns),
      curveFigure("handover-backlog", "Handover rules: backlog (Fig. 5b)", "backlogMbit", handoverRuns),
      curveFigure("handover-rate", "Handover rules: handovers (Fig. 5c)", "handoversPerEpoch", handoverRuns),
      curveFigure("hopping-backlog", "Hopping rules: backlog (Fig. 6b)", "backlogMbit", [lyapunov, greedy]),
      curveFigure("v-handovers", "The effect of V: handovers (Fig. 9a)", "handoversPerEpoch", byV),
      curveFigure("v-objective", "The effect of V: objective (Fig. 9b)", "unservedMbit2", byV),
    ],
  };
}

async function withSharing(run: Runner, size: Size): Promise<Findings> {
  const paper = { scenario: "paper-sharing", seeds: size.seeds, epochs: size.sharingEpochs };
  const lyapunov = await run("lyapunov", paper);
  const baselines = [
    await run("greedy-sharing", paper, { sharing: "greedy" }),
    await run("genetic-sharing", paper, { sharing: "genetic" }),
  ];
  const atLoad = (gbps: number, set = {}): Promise<Run> =>
    run(`${gbps} Gbit/s`, { ...paper, set: { ...set, "traffic.loadMbps": 1000 * gbps } });
  const loadsGbps = [...size.loadsGbps, STABLE_GBPS];
  const carriedGbps: number[] = [];
  for (const gbps of size.loadsGbps) carriedGbps.push((await atLoad(gbps)).metrics.throughputMbps / 1000);
  const fullest = await atLoad(STABLE_GBPS);
  carriedGbps.push(fullest.metrics.throughputMbps / 1000);
  const quieter = await atLoad(STABLE_GBPS, { "sharing.terminalGainDbi": 10 });
  return {
    claims: [
      ...baselines.map((baseline) =>
        claim(
          `Backlog is over 50% below ${baseline.label}`,
          gain(50),
          cut(lyapunov, baseline),
          `The baseline leaves ${baseline.metrics.backlogMbit.toFixed(0)} Mbit, of which one epoch's arrivals are 73. ` +
            "Of 1,600 bits, the sparrows find only sparse, scattered sets feasible, which spend the clusters' " +
            "budgets no better than the greedy fill that follows them.",
        ),
      ),
      claim(
        "Queues are stable up to 7.96 of 8.08 Gbit/s",
        within([1000 * STABLE_SHARE * STABLE_GBPS, Infinity], "Mbit/s carried", 1000 * STABLE_GBPS),
        average(fullest, "throughputMbps"),
        "It depends on how many clusters a beam disturbs, which the paper leaves open. With 10 dB less power " +
          `in the terrestrial band, ${(quieter.metrics.throughputMbps / 1000).toFixed(2)} Gbit/s is carried.`,
      ),
    ],
    figures: [
      curveFigure("sharing-backlog", "Sharing rules: backlog (Fig. 7b)", "backlogMbit", [
        lyapunov,
        ...baselines,
      ]),
      lineFigure(
        "load",
        "Carried against offered load (after Fig. 8)",
        ["Offered load (Gbit/s)", metricLabel(ENV, "throughputMbps")],
        loadsGbps.map((x, at) => ({ series: "lyapunov", x, y: 1000 * carriedGbps[at] })),
        [{ series: "lyapunov", x: STABLE_GBPS, y: 1000 * STABLE_GBPS }],
      ),
    ],
  };
}

export const beamHoppingReproduction: Reproduction = {
  env: ENV,
  paper:
    "Sun, Zhu and Peng, Beam Management in Low Earth Orbit Satellite Communication With Handover Frequency " +
    "Control and Satellite-Terrestrial Spectrum Sharing",
  async run({ quick, onProgress }) {
    const size = quick ? SIZES.quick : SIZES.full;
    const run: Runner = async (label, { scenario, seeds, epochs, set }, stages = {}) => {
      onProgress(`${scenario}: ${label}`);
      const env = make(ENV, { scenario, set: { ...set, steps: epochs }, strict: true });
      return play(label, env, await composeHoppingAgent(env, stages), { seeds, curvePoints: 20 });
    };
    const parts = [await withoutSharing(run, size), await withSharing(run, size)];
    return {
      claims: parts.flatMap(({ claims }) => claims),
      figures: parts.flatMap(({ figures }) => figures),
      method:
        `Seeds from 0: ${size.seeds} of ${size.epochs} epochs without sharing, of ${size.sharingEpochs} with it, ` +
        `and of ${size.milpEpochs} against milp-hopping.`,
    };
  },
};
