// Figures 3 to 5 of Zhang, Hu and Jung, at the paper's power and at ours.
import { makeAgent } from "../../agents/registry.js";
import type { BeamFrequencyScenario } from "../../env/beam-frequency/scenarios.js";
import { make } from "../../env/make.js";
import { above, average, below, claimBuilder, estimate, formatEstimate, percentBelow } from "./claims.js";
import { findRun, lineFigure, metricLabel, play, type Run, sweepPoints } from "./runs.js";
import type { Claim, Figure, Reproduction } from "./types.js";
import { type Estimate, gain, level, noEffect, ordering } from "./verdict.js";

const ENV = "BeamFrequency-v0";
const PROPOSED = "gnn-kmeans";
/** The proposal with the best fixed rule in place of its network. */
const CONTROL = "decoder-only-kmeans";
const AGENTS = [PROPOSED, "full-reuse", "single-channel"];
const [RATE, LATENCY] = ["throughputMbps", "latencyMs"] as const;
const SIZES = {
  full: { seeds: 20, throughputMbps: 15, latencyMs: 60 },
  quick: { seeds: 5, throughputMbps: 2, latencyMs: 5 },
};
/** Each load is far more than can be carried, so that throughput shows capacity. */
const SCENARIOS = [
  { scenario: "paper", parameters: "paper", saturatingMbps: 1_000_000 },
  { scenario: "power-limited", parameters: "ours", saturatingMbps: 3000 },
] as const;

interface Sweep {
  title: string;
  xLabel: string;
  metric: typeof RATE | typeof LATENCY;
  xs: number[];
  /** Where the control runs too. */
  controlX?: number;
  settingsAt(x: number, preset: BeamFrequencyScenario): Record<string, unknown>;
}

function neighbourSweep(telescopes: number): Sweep {
  return {
    title: `Fig. 3, ${telescopes > 0 ? "with" : "without"} a telescope`,
    xLabel: "Neighbouring satellites (count)",
    metric: RATE,
    xs: [2, 6, 10],
    settingsAt: (x) => ({ neighbourSatellites: x, "protectedSites.count": telescopes }),
  };
}

const SWEEPS = {
  neighbours: neighbourSweep(0),
  telescope: neighbourSweep(1),
  beams: {
    title: "Fig. 4, beams",
    xLabel: "Beams (count)",
    metric: RATE,
    xs: [8, 16, 32],
    controlX: 16,
    settingsAt: (beams) => ({ beams }),
  },
  power: {
    title: "Fig. 4, power",
    xLabel: "Power (times the preset's)",
    metric: RATE,
    xs: [0.5, 1, 2],
    settingsAt: (factor, { power }) => ({
      "power.totalW": factor * power.totalW,
      "power.eirpDensityDbwPerMhz": power.eirpDensityDbwPerMhz + 10 * Math.log10(factor),
    }),
  },
  users: {
    title: "Fig. 5, users with the same load each",
    xLabel: "Users (count)",
    metric: LATENCY,
    xs: [48, 96, 120],
    settingsAt: (count, { users, traffic }) => ({
      "users.count": count,
      "traffic.loadMbps": (traffic.loadMbps * count) / users.count,
    }),
  },
  load: {
    title: "Fig. 5, load",
    xLabel: "Offered load (times the preset's)",
    metric: LATENCY,
    xs: [0.5, 1, 1.25],
    controlX: 1,
    settingsAt: (factor, { traffic }) => ({ "traffic.loadMbps": factor * traffic.loadMbps }),
  },
} satisfies Record<string, Sweep>;

/** `known` holds the runs so far, as sweeps cross at the preset. */
async function runSweep(
  sweep: Sweep,
  { scenario, saturatingMbps }: (typeof SCENARIOS)[number],
  size: typeof SIZES.full,
  known: Map<string, Run>,
): Promise<Run[]> {
  const preset = make(ENV, { scenario }).scenario;
  const load = sweep.metric === RATE ? { "traffic.loadMbps": saturatingMbps } : {};
  const runs: Run[] = [];
  for (const x of sweep.xs) {
    const set = { steps: size[sweep.metric], ...load, ...sweep.settingsAt(x, preset) };
    const env = make(ENV, { scenario, set, strict: true });
    for (const name of x === sweep.controlX ? [...AGENTS, CONTROL] : AGENTS) {
      const key = JSON.stringify([name, env.scenario]);
      const run = known.get(key) ?? (await play(name, env, await makeAgent(name, env), size));
      known.set(key, run);
      runs.push({ ...run, x });
    }
  }
  return runs;
}

function claimsOf(runs: Record<keyof typeof SWEEPS, Run[]>, parameters: Claim["parameters"]): Claim[] {
  const { neighbours, telescope, beams, power, users, load } = runs;
  const claim = claimBuilder(ENV, parameters);
  const rise = (sweep: Run[], from: number, to: number, metric: string): Estimate =>
    above(findRun(sweep, PROPOSED, to), findRun(sweep, PROPOSED, from), metric);
  const rateLead = (agent: string, other = "full-reuse"): Estimate =>
    above(findRun(beams, agent, 16), findRun(beams, other, 16), RATE);
  const latencyLead = (agent: string, other = "full-reuse"): Estimate =>
    below(findRun(load, agent, 1), findRun(load, other, 1), LATENCY);
  const control = (lead: typeof rateLead): string =>
    `With a fixed rule in place of the network (${CONTROL}) it is ${formatEstimate(lead(CONTROL))}. ` +
    `The network's lead over that rule is ${formatEstimate(lead(PROPOSED, CONTROL))}.`;
  const leastFall = estimate((mean) =>
    Math.min(
      ...AGENTS.map((agent) =>
        percentBelow(mean(findRun(telescope, agent, 2), RATE), mean(findRun(neighbours, agent, 2), RATE)),
      ),
    ),
  );
  const [few, many] = [2, 10].map((x) => findRun(neighbours, PROPOSED, x));
  return [
    claim("Throughput falls as neighbours rise from 2 to 10", ordering(), below(many, few, RATE)),
    claim("A telescope lowers every method's throughput (the least fall)", ordering(), leastFall),
    claim("A satellite carries up to 30 Mbit/s", level(30, "Mbit/s"), average(few, RATE)),
    claim("Single channel carries more than full reuse", ordering(), rateLead("single-channel")),
    claim("Doubling the beams adds next to no throughput", noEffect(), rise(beams, 16, 32, RATE)),
    claim("Doubling the power nearly doubles throughput", gain(100), rise(power, 1, 2, RATE)),
    claim("The GNN carries over 9% more than full reuse", gain(9), rateLead(PROPOSED), control(rateLead)),
    claim(
      "The GNN's latency is about 10% below full reuse",
      gain(10),
      latencyLead(PROPOSED),
      control(latencyLead),
    ),
    claim("Latency rises from 48 to 120 users", ordering(), rise(users, 48, 120, LATENCY)),
    claim("Latency rises from 0.5 to 1.25 times the load", ordering(), rise(load, 0.5, 1.25, LATENCY)),
  ];
}

function figureOf(name: string, { title, xLabel, metric }: Sweep, scenario: string, runs: Run[]): Figure {
  const axes: [string, string] = [xLabel, metricLabel(ENV, metric)];
  const figure = lineFigure(
    `${scenario}-${name}`,
    `${title}, on ${scenario}`,
    axes,
    sweepPoints(runs, metric),
  );
  return name === "neighbours"
    ? { ...figure, yScale: "log", published: [{ series: PROPOSED, x: 2, y: 30 }] }
    : figure;
}

export const beamFrequencyReproduction: Reproduction = {
  env: ENV,
  paper:
    "Zhang, Hu and Jung, Latency Optimization in LEO Satellite Communications with Hybrid Beam Pattern and Interference Control",
  async run({ quick, onProgress }) {
    const size = quick ? SIZES.quick : SIZES.full;
    const claims: Claim[] = [];
    const figures: Figure[] = [];
    const known = new Map<string, Run>();
    for (const setting of SCENARIOS) {
      const runs: Record<string, Run[]> = {};
      for (const [name, sweep] of Object.entries(SWEEPS)) {
        onProgress(`${sweep.title}, on ${setting.scenario}`);
        runs[name] = await runSweep(sweep, setting, size, known);
        figures.push(figureOf(name, sweep, setting.scenario, runs[name]));
      }
      claims.push(...claimsOf(runs as Parameters<typeof claimsOf>[0], setting.parameters));
    }
    const method =
      `${size.seeds} seeds from 0: of ${size.throughputMbps} slots with every queue full for throughput, and of ${size.latencyMs} for latency. ` +
      `The GNN is ${PROPOSED}. Our parameters are those of power-limited: 35 dB less power than the paper states.`;
    return { claims, figures, method };
  },
};
