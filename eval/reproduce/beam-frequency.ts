import { makeAgent } from "../../agents/registry.js";
import { beamFrequency } from "../../env/beam-frequency/definition.js";
import { make } from "../../env/make.js";
import { runEpisode } from "../episode.js";
import { percentAbove } from "../statistics.js";
import type { Claim, Figure, FigurePoint, ReproduceOptions, Reproduction } from "./types.js";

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
  const { totalW, eirpDensityDbwPerMhz } = make(beamFrequency.id, { scenario: "power-limited" }).scenario
    .power;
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

async function runSweep(sweep: Sweep, { quick, onProgress }: ReproduceOptions): Promise<Figure> {
  const { id, title, xLabel, scenario, metric } = sweep;
  const { seeds, steps } = quick ? SIZES.quick : SIZES.full;
  onProgress(title);
  const points: FigurePoint[] = [];
  for (const x of sweep.xs) {
    const set = {
      steps,
      ...(metric === "throughputMbps" ? SATURATED[scenario] : {}),
      ...sweep.settingsAt(x),
    };
    const env = make(beamFrequency.id, { scenario, set, strict: true });
    for (const series of AGENTS) {
      const agent = await makeAgent(series, env);
      let y = 0;
      for (let seed = 0; seed < seeds; seed++)
        y += runEpisode(env, agent, seed, { backlogPoints: 0 }).metrics[metric] / seeds;
      points.push({ series, x, y });
    }
  }
  const yLabel = metric === "latencyMs" ? "Mean latency (ms)" : "Throughput (Mbit/s)";
  const published = id === "neighbours" ? [{ series: PROPOSED, x: 2, y: 30 }] : [];
  return {
    id,
    title,
    xLabel,
    yLabel,
    kind: "line",
    ...(published.length > 0 ? { yScale: "log" } : {}),
    points,
    published,
  };
}

function claimsOf({
  clear,
  telescope,
  beams,
  power,
  users,
  load,
}: Record<keyof typeof SWEEPS, Curves>): Claim[] {
  const inPercent = (
    claim: string,
    published: number | null,
    measured: number,
    [least, most]: [number, number],
    note?: string,
  ): Claim => {
    const holds = measured >= least && measured <= most;
    const criterion = most === Infinity ? `at least ${least}%` : `at most ${most}%`;
    return {
      env: beamFrequency.id,
      claim,
      published,
      measured,
      unit: "%",
      holds,
      criterion,
      ...(holds || !note ? {} : { note }),
    };
  };
  const overFullReuse = (curves: Curves, agent: string, x: number): number =>
    percentAbove(curves(agent, x), curves("full-reuse", x));
  const peakMbps = clear(PROPOSED, 2);
  return [
    inPercent(
      "Throughput falls as neighbours rise from 2 to 10 (paper)",
      null,
      -percentAbove(clear(PROPOSED, 10), clear(PROPOSED, 2)),
      [1, Infinity],
      "The paper's terminal antenna takes up to 40 dB off other satellites, and few of 240 are above the horizon.",
    ),
    inPercent(
      "A telescope lowers every method's throughput (paper; the least fall)",
      null,
      Math.min(...AGENTS.map((agent) => -percentAbove(telescope(agent, 2), clear(agent, 2)))),
      [0.1, Infinity],
      "The limit binds on one channel of eight, and methods that choose channels move their power elsewhere.",
    ),
    {
      env: beamFrequency.id,
      claim: "A satellite carries at most 30 Mbit/s (paper)",
      published: 30,
      measured: peakMbps,
      unit: "Mbit/s",
      holds: peakMbps <= 30,
      criterion: "at most 30 Mbit/s",
      ...(peakMbps <= 30 ? {} : { note: BUDGET_NOTE }),
    },
    inPercent(
      "Single channel carries more than full reuse (paper)",
      null,
      overFullReuse(clear, "single-channel", 2),
      [0, Infinity],
      BUDGET_NOTE,
    ),
    inPercent(
      "Single channel carries more than full reuse (power-limited)",
      null,
      overFullReuse(beams, "single-channel", 16),
      [0, Infinity],
    ),
    inPercent(
      "Doubling the beams adds little throughput (power-limited)",
      null,
      percentAbove(beams(PROPOSED, 32), beams(PROPOSED, 16)),
      [-Infinity, 20],
    ),
    inPercent(
      "Doubling the power nearly doubles throughput (power-limited)",
      100,
      percentAbove(power(PROPOSED, 2), power(PROPOSED, 1)),
      [70, Infinity],
      "The power step spends first on the best links, so added power goes to worse ones.",
    ),
    inPercent(
      "The GNN carries over 9% more than full reuse (power-limited)",
      9,
      overFullReuse(beams, PROPOSED, 16),
      [9, Infinity],
    ),
    inPercent(
      "The GNN's latency is about 10% below full reuse (power-limited)",
      10,
      -overFullReuse(load, PROPOSED, 130),
      [8, Infinity],
    ),
    inPercent(
      "Latency rises from 48 to 120 users (power-limited)",
      null,
      percentAbove(users(PROPOSED, 120), users(PROPOSED, 48)),
      [1, Infinity],
    ),
    inPercent(
      "Latency rises from 70 to 160 Mbit/s (power-limited)",
      null,
      percentAbove(load(PROPOSED, 160), load(PROPOSED, 70)),
      [1, Infinity],
    ),
  ];
}

export const beamFrequencyReproduction: Reproduction = {
  env: beamFrequency.id,
  paper:
    "Zhang, Hu and Jung, Latency Optimization in LEO Satellite Communications with Hybrid Beam Pattern and Interference Control",
  async run(options) {
    const figures: Figure[] = [];
    const curves: Record<string, Curves> = {};
    for (const [name, sweep] of Object.entries(SWEEPS)) {
      const figure = await runSweep(sweep, options);
      figures.push(figure);
      curves[name] = (agent, x) =>
        figure.points.find((point) => point.series === agent && point.x === x)?.y ?? Number.NaN;
    }
    const { seeds, steps } = options.quick ? SIZES.quick : SIZES.full;
    return {
      claims: claimsOf(curves as Parameters<typeof claimsOf>[0]),
      figures,
      method: `${seeds} seeds from 0, of ${steps} slots. The GNN is ${PROPOSED}. Throughput is measured with every queue full.`,
    };
  },
};
