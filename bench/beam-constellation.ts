// A country's step and decisions, and how they grow with the cells.
import { makeAgent } from "../agents/registry.js";
import { make } from "../env/make.js";
import { atLeast, atMost, heldMb, type Measurement, median } from "./measure.js";

type Id = "BeamConstellation-v0" | "BeamConstellation-v1";

interface Costs {
  cells: number;
  stepMs: number;
  decisionMs: number;
  /** Of the environment, the agent and an observation, without the towns and orbits that all share. */
  heldMb: number;
}

/** Medians over the later half of an episode, when the compiler has warmed up. */
async function costsOf(
  id: Id,
  name: string,
  scenario: string,
  steps: number,
  set: object = {},
): Promise<Costs> {
  const options = { scenario, set: { steps, ...set } };
  make(id, options);
  const beforeMb = heldMb();
  const env = make(id, options);
  const agent = await makeAgent(name, env);
  const [stepsMs, decisionsMs]: number[][] = [[], []];
  let { observation } = env.reset({ seed: 0 });
  for (let step = 0; step < steps; step++) {
    const startMs = performance.now();
    const action = agent.act(observation);
    decisionsMs.push(performance.now() - startMs);
    observation = env.step(action).observation;
    stepsMs.push(performance.now() - startMs - decisionsMs[step]);
  }
  const held = heldMb() - beforeMb;
  // Keeps all three alive through the collection.
  agent.act(observation);
  const [stepMs, decisionMs] = [stepsMs, decisionsMs].map((times) => median(times.slice(steps >> 1)));
  return { cells: env.facts.cells, stepMs, decisionMs, heldMb: held };
}

async function benchVersion(id: Id): Promise<Measurement[]> {
  const greedy = await costsOf(id, "greedy", "britain", 40);
  const gnn = await costsOf(id, "gnn", "britain", 40);
  const search = await costsOf(id, "local-search", "britain", 20);
  // The same load for each cell, over ten times the ground.
  const wide = await costsOf(id, "greedy", "usa", 8, {
    "area.radiusKm": 1050,
    "traffic.loadMbps": 15_000_000,
  });
  const usa = await costsOf(id, "gnn", "usa", 6);
  const growth = (what: string, of: (costs: Costs) => number): Measurement => ({
    what: `${id} ${what}, at ${(wide.cells / greedy.cells).toFixed(1)} times the cells`,
    measured: of(wide) / of(greedy),
    unit: "×",
    target: "about 10",
  });
  const onBritain =
    id === "BeamConstellation-v0"
      ? [
          atMost(`${id} step, britain`, gnn.stepMs, "ms", 20),
          atMost(`${id} greedy decision, britain`, greedy.decisionMs, "ms", 150),
          atMost(`${id} gnn decision, britain`, gnn.decisionMs, "ms", 150),
          atLeast(`${id} local-search's decision over gnn's`, search.decisionMs / gnn.decisionMs, "×", 5),
        ]
      : [
          { what: `${id} step, britain`, measured: gnn.stepMs, unit: "ms" },
          { what: `${id} gnn decision, britain`, measured: gnn.decisionMs, unit: "ms" },
        ];
  return [
    ...onBritain,
    atMost(`${id} step and gnn decision, usa`, (usa.stepMs + usa.decisionMs) / 1000, "s", 3),
    atMost(`${id} peak memory, usa`, process.resourceUsage().maxRSS / 1000, "MB", 1000),
    growth("step", ({ stepMs }) => stepMs),
    growth("greedy decision", ({ decisionMs }) => decisionMs),
    growth("memory", (costs) => costs.heldMb),
  ];
}

export async function benchBeamConstellation(): Promise<Measurement[]> {
  return [...(await benchVersion("BeamConstellation-v0")), ...(await benchVersion("BeamConstellation-v1"))];
}
