import { describe, expect, it } from "vitest";
import { makeHopping } from "../../env/beam-hopping/oracle.fixture.js";
import { Random } from "../../env/core/random.js";
import { type EdgeGenerator, type NodeGraph, STOP } from "../networks/gnn/task.js";
import { conflictGraph, greedyIndependentSet } from "../solvers/independent-set.js";
import { loadMilpSolver } from "../solvers/milp.js";
import { beamHoppingGraph } from "./graph/task.js";
import { composeHoppingAgent } from "./heuristics/compose.js";
import { DEFAULT_TRIGGER, loadBalanceHandover, lyapunovHandover } from "./heuristics/handover.js";
import { conflictGraphHopping } from "./heuristics/hopping.js";
import { lookahead } from "./heuristics/lookahead.js";
import { milpHopping } from "./heuristics/milp-hopping.js";
import { plainSharing, sparrowSharing } from "./heuristics/sharing.js";
import { SharingProblem } from "./heuristics/sharing-problem.js";
import { beamHoppingAgents } from "./index.js";

const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const sum = (values: ArrayLike<number>) => Array.from(values).reduce((total, value) => total + value, 0);

const SMALL = { steps: 6, slots: 6, slotMs: 1000, "sky.refreshMs": 6000, "sharing.clustersPerCell": 2 };
const SCENARIOS: Record<string, Record<string, unknown>> = {
  "the paper's cells": {},
  "wide beams and a handover budget": {
    enforceHandoverLimit: true,
    handoverLimit: 0.3,
    "satelliteAntenna.halfBeamwidthDeg": 2.08,
  },
  "one cell": { "cells.rows": 1, "cells.columns": 1 },
  "no traffic": { "traffic.loadMbps": 0 },
  "no satellite": { "area.centre": { latDeg: 90, lonDeg: 0 } },
  "gaps, rain and one polarisation": {
    "cells.spacingKm": 300,
    "sky.seats": 3,
    polarisations: 1,
    beams: 3,
    "rain.rateMmPerH": 20,
    rateModel: "dvb-s2x",
  },
};

function firstEpoch(seed: number, set: Record<string, unknown> = {}, scenario = "paper") {
  const env = makeHopping(scenario, set, true);
  const input = { env, observation: env.reset({ seed }).observation, random: new Random(seed, "test") };
  return { ...input, seat: Int32Array.from(loadBalanceHandover(input)) };
}

/** Takes the taught edge if `random` is absent, else any. It checks the features on the way. */
function stubGenerator(random?: Random): EdgeGenerator {
  const features = new Float32Array(1 << 13);
  let [width, taught] = [0, [] as boolean[]];
  return {
    features,
    encode(graph) {
      if (!graph.features.every(Number.isFinite) || !graph.links.every(Number.isFinite))
        throw new Error("bad node");
    },
    begin(kind, candidates) {
      [width, taught] = [beamHoppingGraph.shape.edgeFeatures[kind], []];
      features.fill(Number.NaN, 0, candidates * width + 1);
    },
    addCandidate: (_from, _to, isTaught = false) => (taught.push(isTaught) - 1) * width,
    choose(mayStop) {
      if (features.findIndex((value) => !(Math.abs(value) < 10)) !== taught.length * width)
        throw new Error("bad edge");
      if (!random) return taught.indexOf(true);
      return mayStop && random.next() < 0.3 ? STOP : random.integer(taught.length);
    },
  };
}

describe.each(Object.entries(SCENARIOS))("with %s", (_, set) => {
  const env = makeHopping("paper-sharing", { ...SMALL, ...set }, true);
  const own = makeHopping("paper", { ...SMALL, ...set }, true);

  it.each(Object.keys(beamHoppingAgents.heuristics))("%s breaks no constraint", async (name) => {
    const agent = await beamHoppingAgents.heuristics[name].create(env);
    let { observation } = env.reset({ seed: 5 });
    for (const _step of range(name === "milp-hopping" ? 2 : SMALL.steps)) {
      const result = env.step(agent.act(observation) as never);
      expect(result.info.violations).toBe(0);
      observation = result.observation;
    }
  });

  it("any costs and any of the candidate moves are feasible", () => {
    const build = beamHoppingGraph.createBuilder(own);
    const random = new Random(0, "test");
    const forward = ({ nodeCount, features, links }: NodeGraph) => {
      expect([...features, ...links].every((value) => Math.abs(value) <= 3)).toBe(true);
      return new Float32Array(4 * nodeCount).map(() => 3 * random.normal());
    };
    const generator = { ...stubGenerator(random), costNetwork: { forward } };
    let { observation } = own.reset({ seed: 6 });
    for (const _step of range(SMALL.steps)) observation = own.step(build(observation, generator)).observation;
  });

  it("any choice of edges is feasible, and the taught ones rebuild the teacher's action", () => {
    const build = beamHoppingGraph.createBuilder(env);
    const generator = stubGenerator(new Random(0, "test"));
    let { observation } = env.reset({ seed: 6 });
    for (const _step of range(SMALL.steps)) {
      const taught = lookahead(env, observation);
      expect(build(observation, stubGenerator(), taught)).toEqual(taught);
      observation = env.step(build(observation, generator)).observation;
    }
  });
});

describe("Algorithm 1", () => {
  it("ends where no move or swap lowers the paper's (31)", () => {
    for (const seed of range(8)) {
      const input = firstEpoch(seed);
      const { observation, random } = input;
      observation.previousSeat.set(input.seat);
      observation.previousSeat[0] = -1;
      for (const cell of range(20)) {
        observation.backlogMbit[cell] *= random.uniform(0, 4);
        observation.handoverQueue[cell] = random.uniform(0, 2);
      }
      const { backlogMbit, handoverQueue, previousSeat, elevationDeg } = observation;
      const objective = (seat: Int32Array) =>
        100 *
          sum(
            [0, 1].map(
              (s) =>
                (sum(backlogMbit.map((q, c) => (Number(seat[c] === s) - 0.5) * q)) / sum(backlogMbit)) ** 2,
            ),
          ) +
        sum(handoverQueue.map((m, c) => m * (Number(seat[c] !== previousSeat[c]) - 0.004)));
      const seat = lyapunovHandover(input);
      const neighbours = range(20).flatMap((a) => [
        seat.with(a, 1 - seat[a]),
        ...range(a).map((b) => seat.with(a, seat[b]).with(b, seat[a])),
      ]);
      const feasible = neighbours.filter((other) => other.every((s, cell) => elevationDeg[2 * cell + s] > 0));
      expect(Math.min(...feasible.map(objective))).toBeGreaterThan(objective(seat) - 1e-9);
    }
  });

  it("rebalances only when beams are idle and the loads are on the chosen side of the threshold", () => {
    const input = firstEpoch(0);
    input.observation.previousSeat.fill(0);
    input.observation.elevationDeg.fill(50);
    const moved = (utilisation: number, direction: "above" | "below") => {
      input.observation.utilisation[0] = utilisation;
      return sum(lyapunovHandover(input, { ...DEFAULT_TRIGGER, direction })) > 0;
    };
    expect([moved(0.5, "above"), moved(0.95, "above"), moved(0.5, "below")]).toEqual([true, false, false]);
  });
});

it("Algorithm 2 equals the greedy independent set of the paper's graph of cells and beams", () => {
  for (const seed of range(5)) {
    const input = firstEpoch(seed, {
      slots: 15,
      "terminalAntenna.peakGainDbi": 22,
      "traffic.packetKbit": 0.01,
    });
    const { observation, seat } = input;
    const link = (vertex: number) => 2 * (vertex >> 2) + seat[vertex >> 2];
    const graph = conflictGraph(80, (a, b) => {
      if (a >> 2 === b >> 2 || (seat[a >> 2] === seat[b >> 2] && a % 4 === b % 4)) return true;
      return (a & 2) === (b & 2) && observation.conflict[40 * link(a) + link(b)] === 1;
    });
    const left = observation.backlogMbit.slice();
    const expected = new Uint8Array(15 * 20);
    for (const slot of range(15)) {
      const weights = range(80).map((vertex) => {
        const [rate, queue] = [observation.slotMbit[link(vertex)], left[vertex >> 2]];
        return queue > 0 ? rate ** 2 + queue ** 2 - (rate - queue) ** 2 : 0;
      });
      // Rounding must not break the tie between a cell's beams.
      const tied = weights.map((weight) => Math.round(weight * 2 ** 30));
      for (const vertex of greedyIndependentSet(graph, tied)) {
        expected[20 * slot + (vertex >> 2)] = 1 + ((vertex >> 1) & 1);
        left[vertex >> 2] -= observation.slotMbit[link(vertex)];
      }
    }
    expect(conflictGraphHopping(input)).toEqual(expected);
  }
});

it("milp-hopping finds the heaviest pattern that brute force does", async () => {
  const solve = await loadMilpSolver();
  let solved = 0;
  for (const seed of range(8)) {
    const input = firstEpoch(seed, { slots: 1, "cells.rows": 2, "cells.columns": 4, "cells.spacingKm": 15 });
    const { observation, seat } = input;
    const weightOf = (lit: ArrayLike<number>) =>
      sum(observation.backlogMbit.filter((_, cell) => lit[cell] > 0));
    const best = (lit: number[]): number => {
      const cell = lit.length;
      if (cell === 8) return weightOf(lit);
      const fits = (polarisation: number) => {
        const others = range(cell).filter((other) => lit[other] === polarisation);
        const clash = others.some(
          (other) => observation.conflict[16 * (2 * cell + seat[cell]) + 2 * other + seat[other]],
        );
        return !clash && others.filter((other) => seat[other] === seat[cell]).length < 2;
      };
      return Math.max(...[0, ...[1, 2].filter(fits)].map((polarisation) => best([...lit, polarisation])));
    };
    const counted: typeof solve = (...problem) => (++solved && solve(...problem)) as never;
    expect(weightOf(milpHopping(input, counted))).toBeCloseTo(best([]), 9);
  }
  expect(solved).toBeGreaterThan(2);
});

it("the sharing search's test of feasibility agrees with the environment's", () => {
  const epoch = firstEpoch(1, { slots: 20, "traffic.loadMbps": 20_000 }, "paper-sharing");
  const { env, seat, random } = epoch;
  const illumination = conflictGraphHopping(epoch);
  const problem = new SharingProblem({ ...epoch, illumination });
  const start = env.snapshot();
  const verdicts = range(30).map((trial) => {
    const bits = new Uint8Array(problem.size).map(() => Number(random.next() < trial / 60));
    const asked = problem.toSharing(bits);
    problem.repair(bits);
    const repaired = problem.toSharing(bits);
    const isFeasible = repaired.join() === asked.join();
    const step = (sharing: Uint8Array) => () => {
      env.restore(start);
      env.step({ seat, illumination, sharing });
    };
    expect(step(repaired)).not.toThrow();
    if (!isFeasible) expect(step(asked)).toThrow(/terrestrial-budget/);
    return isFeasible;
  });
  expect(new Set(verdicts.slice(3)).size).toBe(2);
});

it("Algorithm 3 never ends below its final fill alone, and at times above", () => {
  const gains = range(12).map((seed) => {
    const set = { slots: 12, "sharing.clustersPerCell": 3, "traffic.loadMbps": 9000 };
    const epoch = firstEpoch(seed, set, "paper-sharing");
    const input = { ...epoch, illumination: conflictGraphHopping(epoch) };
    const [searched, plain] = [sparrowSharing(input), plainSharing(input)].map((sharing) => {
      epoch.env.reset({ seed });
      return epoch.env.step({ seat: input.seat, illumination: input.illumination, sharing }).info;
    });
    expect(searched.deliveredMbit).toBeGreaterThanOrEqual(plain.deliveredMbit - 1e-9);
    return plain.unservedMbit2 - searched.unservedMbit2;
  });
  expect(Math.min(...gains)).toBeGreaterThanOrEqual(-1e-9);
  expect(Math.max(...gains)).toBeGreaterThan(0.01);
});

describe("composeHoppingAgent", () => {
  it("hands a user's stage on to the built-in ones", async () => {
    const { env, observation } = firstEpoch(0);
    const highest = (cell: number) =>
      Number(observation.elevationDeg[2 * cell + 1] > observation.elevationDeg[2 * cell]);
    const agent = await composeHoppingAgent(env, {
      handover: () => range(20).map(highest),
      hopping: "greedy",
    });
    const action = agent.act(observation);
    expect(Array.from(action.seat)).toEqual(range(20).map(highest));
    expect(env.step(action).info.deliveredMbit).toBeGreaterThan(100);
  });

  it("names a stage that is unknown or gives the wrong shape", async () => {
    const { env, observation } = firstEpoch(0);
    await expect(composeHoppingAgent(env, { hopping: "gredy" as never })).rejects.toThrow(
      /Did you mean "greedy"/,
    );
    await expect(composeHoppingAgent(env, { hoping: "greedy" } as never)).rejects.toThrow(
      /Did you mean "hopping"/,
    );
    const agent = await composeHoppingAgent(env, { hopping: () => [1, 2] });
    expect(() => agent.act(observation)).toThrow(/The hopping stage's illumination must have 4000 numbers/);
  });
});
