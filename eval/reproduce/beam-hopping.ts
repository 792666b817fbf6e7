import type { HoppingStages } from "../../agents/beam-hopping/heuristics/compose.js";
import {
  ENV,
  type Experiment,
  runHopping,
  sameSatellites,
  triggeredBelow,
  withoutVirtualQueues,
} from "./beam-hopping-runs.js";
import { above, average, below, claimBuilder, estimate, formatEstimate } from "./claims.js";
import { curvePoints, lineFigure, metricLabel, type Run } from "./runs.js";
import type { Claim, Figure, Reproduction } from "./types.js";
import { type Estimate, gain, LEAST_SEEDS, ordering, within } from "./verdict.js";

const claim = claimBuilder(ENV);
const ourClaim = claimBuilder(ENV, "ours");
const HANDOVER_LIMIT = 0.004;
const STABLE_GBPS = 7.96;
/** Queues count as stable while their slope is within this share of the offered load, in percent. */
const STABLE_GROWTH = 0.2;
/** Bursts keep the trigger firing, so that only the virtual queues can hold the limit. */
const BURSTS = { "traffic.model": "on-off", "traffic.loadMbps": 5500 };

/** Epochs of each experiment. `side` is for the runs that explain a verdict. */
const SIZES = {
  full: {
    wideSeeds: 20,
    paper: 20_000,
    side: 3000,
    wide: 600,
    milp: 30,
    sharing: 1500,
    genetic: 60,
    load: 600,
  },
  quick: { wideSeeds: LEAST_SEEDS, paper: 120, side: 60, wide: 60, milp: 1, sharing: 4, genetic: 1, load: 4 },
};

type Size = (typeof SIZES)["full"];
type Runner = (label: string, experiment: Experiment, stages?: HoppingStages) => Promise<Run>;
interface Findings {
  claims: Claim[];
  figures: Figure[];
}

function onPaper(epochs: number, set?: Experiment["set"]): Experiment {
  return { scenario: "paper", seeds: LEAST_SEEDS, epochs, set };
}

/** The paper states each gain twice: for the backlog and for its objective. */
function reductions(
  build: typeof claim,
  [ours, baseline]: Run[],
  [backlog, objective]: number[],
  note?: string,
): Claim[] {
  return [
    build(
      `Backlog is ${backlog}% below ${baseline.label}`,
      gain(backlog),
      below(ours, baseline, "backlogMbit"),
      note,
    ),
    build(
      `The objective is ${objective}% below ${baseline.label}`,
      gain(objective),
      below(ours, baseline, "unservedMbit2"),
    ),
  ];
}

function lower(better: Run, worse: Run): Claim {
  const text = `Backlog is lower with ${better.label} than with ${worse.label}`;
  return claim(text, ordering(), below(better, worse, "backlogMbit"));
}

/** In percent. A short run may have no handover at all. */
function moreHandovers(run: Run, baseline: Run): Estimate {
  return estimate((meanOf) => {
    const [more, fewer] = [run, baseline].map((each) => meanOf(each, "handoversPerEpoch"));
    return (100 * (more - fewer)) / (fewer || more || 1);
  });
}

/** A metric's running mean over the epochs, one line for each run. */
function curveFigure(id: string, title: string, metric: string, runs: Run[]): Figure {
  const limit = runs[0].curve.map(({ step }) => ({ series: "limit", x: step, y: HANDOVER_LIMIT }));
  const published = metric === "handoversPerEpoch" ? limit : [];
  return lineFigure(id, title, ["Epoch", metricLabel(ENV, metric)], curvePoints(runs, metric), published);
}

async function handoverRules(run: Runner, size: Size): Promise<Findings> {
  const paper = onPaper(size.paper);
  const lyapunov = await run("lyapunov", paper);
  const balance = await run("load-balance", paper, { handover: "load-balance" });
  const entropy = await run("entropy", paper, { handover: "entropy" });
  const side = onPaper(size.side);
  const usual = await run("V = 100", side);
  const eager = await run("σ₀ = 0.99", side, { handover: triggeredBelow(0.99) });
  const printed = await run("trigger as printed", side, { handover: "lyapunov-as-printed" });
  const heedless = await run("no virtual queues", side, { handover: withoutVirtualQueues });
  const lowV = await run("V = 1", onPaper(size.side, { penaltyWeight: 1 }));
  const highV = await run("V = 10000", onPaper(size.side, { penaltyWeight: 10_000 }));
  const bursty = await run("bursts", onPaper(size.paper, BURSTS));
  const burstyHeedless = await run("bursts, no virtual queues", onPaper(size.side, BURSTS), {
    handover: withoutVirtualQueues,
  });
  const burstyLowV = await run("bursts, V = 1", onPaper(size.side, { ...BURSTS, penaltyWeight: 1 }));
  const burstyHighV = await run(
    "bursts, V = 10000",
    onPaper(size.side, { ...BURSTS, penaltyWeight: 10_000 }),
  );

  const backlogOf = ({ metrics }: Run): string => metrics.backlogMbit.toFixed(0);
  const keepsLimit = (build: typeof claim, text: string, ours: Run, control: Run): Claim =>
    build(
      text,
      within([0, HANDOVER_LIMIT], "per epoch", HANDOVER_LIMIT),
      average(ours, "worstCellHandoversPerEpoch"),
      `With the virtual queues ignored it is ${control.metrics.worstCellHandoversPerEpoch.toFixed(4)}, over ${size.side} epochs.`,
    );
  const [rules, byV] = [
    [lyapunov, balance, entropy],
    [lowV, usual, highV],
  ];
  return {
    claims: [
      ...reductions(
        claim,
        [lyapunov, balance],
        [84.47, 97.13],
        `The trigger lets 10% of the slots idle. Over ${size.side} epochs its σ₀ = 0.9 leaves ${backlogOf(usual)} Mbit, ` +
          `0.99 leaves ${backlogOf(eager)}, and the trigger as printed ${backlogOf(printed)}.`,
      ),
      lower(lyapunov, entropy),
      keepsLimit(claim, "Handovers stay within the limit, in the worst cell", lyapunov, heedless),
      keepsLimit(ourClaim, "Handovers stay within the limit under bursts", bursty, burstyHeedless),
      claim("A larger V brings more handovers", ordering(), moreHandovers(highV, lowV)),
      ourClaim(
        "A larger V brings more handovers under bursts",
        ordering(),
        moreHandovers(burstyHighV, burstyLowV),
      ),
    ],
    figures: [
      curveFigure("handover-objective", "Handover rules: objective (Fig. 5a)", "unservedMbit2", rules),
      curveFigure("handover-backlog", "Handover rules: backlog (Fig. 5b)", "backlogMbit", rules),
      curveFigure("handover-rate", "Handover rules: handovers (Fig. 5c)", "handoversPerEpoch", rules),
      curveFigure("v-handovers", "The effect of V: handovers (Fig. 9a)", "handoversPerEpoch", byV),
      curveFigure("v-objective", "The effect of V: objective (Fig. 9b)", "unservedMbit2", byV),
    ],
  };
}

async function hoppingRules(run: Runner, size: Size): Promise<Findings> {
  const handover = sameSatellites;
  const both = async (experiment: Experiment, where: string): Promise<Run[]> => [
    await run(`lyapunov${where}`, experiment, { handover }),
    await run(`greedy-hopping${where}`, experiment, { handover, hopping: "greedy" }),
  ];
  const narrow = await both(onPaper(size.side), "");
  const wide = await both(
    { scenario: "wide-beams", seeds: size.wideSeeds, epochs: size.wide },
    " on wide-beams",
  );
  const free = await run("no conflicts", onPaper(size.side, { "link.maxInrDb": 100 }), { handover });
  const milp = await run("milp-hopping", onPaper(size.milp), { handover, hopping: "milp" });
  const briefly = await run("lyapunov", onPaper(size.milp), { handover });
  const published = [20.6, 38.16];
  const gained = formatEstimate(above(free, narrow[0], "throughputMbps"));
  return {
    claims: [
      ...reductions(claim, narrow, published, `With no conflicts at all, only ${gained} more is carried.`),
      ...reductions(ourClaim, wide, published),
      lower(milp, briefly),
    ],
    figures: [
      curveFigure("hopping-backlog", "Hopping rules: backlog (Fig. 6b)", "backlogMbit", narrow),
      curveFigure("hopping-backlog-wide", "Hopping rules with wide beams: backlog", "backlogMbit", wide),
    ],
  };
}

async function sharingRules(run: Runner, size: Size): Promise<Findings> {
  const paper = (epochs: number, set?: Experiment["set"]): Experiment => ({
    ...onPaper(epochs, set),
    scenario: "paper-sharing",
  });
  const lyapunov = await run("lyapunov", paper(size.sharing));
  const greedy = await run("greedy-sharing", paper(size.sharing), { sharing: "greedy" });
  const plain = await run("the final fill alone", paper(size.sharing), { sharing: "plain" });
  const eager = await run("σ₀ = 0.99", paper(size.sharing), { handover: triggeredBelow(0.99) });
  const genetic = await run("genetic-sharing", paper(size.genetic), { sharing: "genetic" });
  const briefly = await run("lyapunov", paper(size.genetic));
  const load = { "traffic.loadMbps": 1000 * STABLE_GBPS };
  const fullest = await run(`${STABLE_GBPS} Gbit/s`, paper(size.load, load));
  const onePower = { "traffic.loadMbps": 10_000, "sharing.terminalGainDbi": 39.7 };
  const quiet = await run("one power in both bands", paper(size.genetic, onePower), { sharing: "plain" });

  const gbpsOf = ({ metrics }: Run): string => (metrics.throughputMbps / 1000).toFixed(2);
  const halves = (ours: Run, baseline: Run, note: string): Claim =>
    claim(
      `Backlog is over 50% below ${baseline.label}`,
      gain(50),
      below(ours, baseline, "backlogMbit"),
      note,
    );
  const isStable = (text: string, ours: Run, note = ""): Claim =>
    claim(
      text,
      within([-STABLE_GROWTH, STABLE_GROWTH], "% of the load"),
      average(ours, "growthPercent"),
      `${gbpsOf(ours)} Gbit/s is carried.${note}`,
    );
  return {
    claims: [
      halves(
        lyapunov,
        greedy,
        `Against its own final fill alone, the search saves ${formatEstimate(below(lyapunov, plain, "backlogMbit"))}.`,
      ),
      halves(
        briefly,
        genetic,
        `The baseline leaves ${genetic.metrics.backlogMbit.toFixed(0)} Mbit, of which one epoch's arrivals are 73.`,
      ),
      isStable("Queues do not grow at 7.32 Gbit/s", lyapunov, ` With σ₀ = 0.99, ${gbpsOf(eager)} is.`),
      isStable(
        `Queues do not grow at ${STABLE_GBPS} Gbit/s`,
        fullest,
        ` With one power in both bands, as in the paper's (7) and (9), ${gbpsOf(quiet)} is, against its own bound of 8.08.`,
      ),
    ],
    figures: [
      curveFigure("sharing-backlog", "Sharing rules: backlog (Fig. 7b)", "backlogMbit", [
        lyapunov,
        greedy,
        plain,
      ]),
      curveFigure("load", "The effect of the load: backlog (Fig. 8b)", "backlogMbit", [
        { ...lyapunov, label: "7.32 Gbit/s" },
        fullest,
      ]),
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
    const run: Runner = (label, experiment, stages) => {
      onProgress(`${experiment.scenario}: ${label}`);
      return runHopping(label, experiment, stages);
    };
    const parts = [
      await handoverRules(run, size),
      await hoppingRules(run, size),
      await sharingRules(run, size),
    ];
    return {
      claims: parts.flatMap(({ claims }) => claims),
      figures: parts.flatMap(({ figures }) => figures),
      method:
        `${LEAST_SEEDS} seeds from 0, and ${size.wideSeeds} on wide-beams. Epochs: ${size.paper} for the handover rules ` +
        `and limit, ${size.side} for V and the hopping rules, ${size.wide} on wide-beams, ${size.milp} against ` +
        `milp-hopping, ${size.sharing} with sharing, ${size.load} at ${STABLE_GBPS} Gbit/s, and ${size.genetic} against ` +
        "genetic-sharing. The hopping rules get the same satellites.",
    };
  },
};
