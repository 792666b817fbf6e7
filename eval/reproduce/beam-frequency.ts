import { makeAgent } from "../../agents/registry.js";
import { make } from "../../env/make.js";
import { percentAbove } from "../statistics.js";
import { atLeast, atMost, claimBuilder, percentBelow } from "./claims.js";
import { findRun, lineFigure, play, type Run, sweepPoints } from "./runs.js";
import type { Claim, Figure, Reproduction } from "./types.js";

const ENV = "BeamFrequency-v0";
const PROPOSED = "gnn-kmeans";
const AGENTS = [PROPOSED, "full-reuse", "single-channel"];
const SIZES = { full: { seeds: 10, steps: 100 }, quick: { seeds: 3, steps: 40 } };
/** Far more than can be carried, so that throughput shows capacity. */
const SATURATED = {
  paper: { "traffic.loadMbps": 1_000_000 },
  "power-limited": { "traffic.loadMbps": 3000 },
};
const BUDGET_NOTE = "The paper's results appear only at about 35 dB less power than its link budget states.";

type Settings = Record<string, unknown>;
/** Gives an agent's mean at one value of the swept setting. */
type Curves = (agent: string, x: number) => number;

interface Sweep extends Pick<Figure, "id" | "title" | "xLabel"> {
  scenario: keyof typeof SATURATED;
  metric: "throughputMbps" | "latencyMs";
  xs: number[];
  settingsAt(x: number): Settings;
}

function scaledPower(factor: number): Settings {
  const { totalW, eirpDensityDbwPerMhz } = make(ENV, { scenario: "power-limited" }).scenario.power;
  return {
    "power.totalW": factor * totalW,
    "power.eirpDensityDbwPerMhz": eirpDensityDbwPerMhz + 10 * Math.log10(factor),
  };
}

function neighbourSweep(id: string, scenario: Sweep["scenario"], telescopes: number): Sweep {
  return {
    id,
    title: `Fig. 3 on ${scenario}, ${telescopes > 0 ? "with" : "without"} a telescope`,
    xLabel: "Neighbouring satellites (count)",
    scenario,
    metric: "throughputMbps",
    xs: [2, 6, 10],
    settingsAt: (x) => ({ neighbourSatellites: x, "protectedSites.count": telescopes }),
  };
}

const capacity = { scenario: "power-limited", metric: "throughputMbps" } as const;
const latency = { scenario: "power-limited", metric: "latencyMs" } as const;

const SWEEPS = {
  clear: neighbourSweep("neighbours", "paper", 0),
  telescope: neighbourSweep("neighbours-telescope", "paper", 1),
  beams: {
    ...capacity,
    id: "beams",
    title: "Fig. 4 on power-limited: beams",
    xLabel: "Beams (count)",
    xs: [8, 16, 32],
    settingsAt: (beams) => ({ beams }),
  },
  power: {
    ...capacity,
    id: "power",
    title: "Fig. 4 on power-limited: power",
    xLabel: "Power (times the preset's)",
    xs: [0.5, 1, 2],
    settingsAt: scaledPower,
  },
  users: {
    ...latency,
    id: "users",
    title: "Fig. 5 on power-limited: users, each with the same load",
    xLabel: "Users (count)",
    xs: [48, 72, 96, 120],
    settingsAt: (users) => ({ "users.count": users, "traffic.loadMbps": (130 * users) / 96 }),
  },
  load: {
    ...latency,
    id: "load",
    title: "Fig. 5 on power-limited: load",
    xLabel: "Offered load (Mbit/s)",
    xs: [70, 100, 130, 160],
    settingsAt: (load) => ({ "traffic.loadMbps": load }),
  },
} satisfies Record<string, Sweep>;

async function runSweep(sweep: Sweep, { seeds, steps }: typeof SIZES.full): Promise<Run[]> {
  const { scenario, metric } = sweep;
  const runs: Run[] = [];
  for (const x of sweep.xs) {
    const set = {
      steps,
      ...(metric === "throughputMbps" ? SATURATED[scenario] : {}),
      ...sweep.settingsAt(x),
    };
    const env = make(ENV, { scenario, set, strict: true });
    for (const name of AGENTS) runs.push(await play(name, env, await makeAgent(name, env), { seeds, x }));
  }
  return runs;
}

function figureOf({ id, title, xLabel, metric }: Sweep, runs: Run[]): Figure {
  const yLabel = metric === "latencyMs" ? "Mean latency (ms)" : "Throughput (Mbit/s)";
  const figure = lineFigure(id, title, [xLabel, yLabel], sweepPoints(runs, metric));
  return id === "neighbours"
    ? { ...figure, yScale: "log", published: [{ series: PROPOSED, x: 2, y: 30 }] }
    : figure;
}

function claimsOf(curves: Record<keyof typeof SWEEPS, Curves>): Claim[] {
  const { clear, telescope, beams, power, users, load } = curves;
  const claim = claimBuilder(ENV);
  const overFullReuse = (curve: Curves, agent: string, x: number): number =>
    percentAbove(curve(agent, x), curve("full-reuse", x));
  const rise = (curve: Curves, from: number, to: number): number =>
    percentAbove(curve(PROPOSED, to), curve(PROPOSED, from));
  return [
    claim(
      "Throughput falls as neighbours rise from 2 to 10 (paper)",
      atLeast(1, -rise(clear, 2, 10)),
      "The paper's terminal antenna takes up to 40 dB off other satellites, and few of 240 are above the horizon.",
    ),
    claim(
      "A telescope lowers every method's throughput (paper; the least fall)",
      atLeast(0.1, Math.min(...AGENTS.map((agent) => percentBelow(telescope(agent, 2), clear(agent, 2))))),
      "The limit binds on one channel of eight, and methods that choose channels move their power elsewhere.",
    ),
    claim(
      "A satellite carries at most 30 Mbit/s (paper)",
      atMost(30, clear(PROPOSED, 2), "Mbit/s", 30),
      BUDGET_NOTE,
    ),
    claim(
      "Single channel carries more than full reuse (paper)",
      atLeast(0, overFullReuse(clear, "single-channel", 2)),
      BUDGET_NOTE,
    ),
    claim(
      "Single channel carries more than full reuse (power-limited)",
      atLeast(0, overFullReuse(beams, "single-channel", 16)),
    ),
    claim("Doubling the beams adds little throughput (power-limited)", atMost(20, rise(beams, 16, 32))),
    claim(
      "Doubling the power nearly doubles throughput (power-limited)",
      atLeast(70, rise(power, 1, 2), "%", 100),
      "The power step spends first on the best links, so added power goes to worse ones.",
    ),
    claim(
      "The GNN carries over 9% more than full reuse (power-limited)",
      atLeast(9, overFullReuse(beams, PROPOSED, 16), "%", 9),
    ),
    claim(
      "The GNN's latency is about 10% below full reuse (power-limited)",
      atLeast(8, -overFullReuse(load, PROPOSED, 130), "%", 10),
    ),
    claim("Latency rises from 48 to 120 users (power-limited)", atLeast(1, rise(users, 48, 120))),
    claim("Latency rises from 70 to 160 Mbit/s (power-limited)", atLeast(1, rise(load, 70, 160))),
  ];
}

export const beamFrequencyReproduction: Reproduction = {
  env: ENV,
  paper:
    "Zhang, Hu and Jung, Latency Optimization in LEO Satellite Communications with Hybrid Beam Pattern and Interference Control",
  async run({ quick, onProgress }) {
    const { seeds, steps } = quick ? SIZES.quick : SIZES.full;
    const figures: Figure[] = [];
    const curves: Record<string, Curves> = {};
    for (const [name, sweep] of Object.entries(SWEEPS)) {
      onProgress(sweep.title);
      const runs = await runSweep(sweep, { seeds, steps });
      figures.push(figureOf(sweep, runs));
      curves[name] = (agent, x) => findRun(runs, agent, x).metrics[sweep.metric];
    }
    return {
      claims: claimsOf(curves as Parameters<typeof claimsOf>[0]),
      figures,
      method: `${seeds} seeds from 0, of ${steps} slots. The GNN is ${PROPOSED}. Throughput is measured with every queue full.`,
    };
  },
};
