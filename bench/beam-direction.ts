import { PeriodPlanner, SCHEMES } from "../agents/beam-direction/heuristics/planner.js";
import { beamDirection } from "../env/beam-direction/definition.js";
import type { DirectionAction } from "../env/beam-direction/types.js";
import { instantiate } from "../env/core/registry.js";
import { atMost, environmentMb, type Measurement, medianMs } from "./measure.js";

interface Cost {
  stepUs: number;
  planMsPerSlot: number;
  memoryMb: number;
}

const SLOTS = 20;
const REPLAYS = 20;

/** Plans with matching-sca, then replays its actions from a snapshot to time the steps alone. */
function measure(set: Record<string, unknown>): Cost {
  const env = instantiate(beamDirection, { set: { ...set, steps: SLOTS } });
  let { observation } = env.reset({ seed: 0 });
  const memoryMb = environmentMb(() => instantiate(beamDirection, { set }));
  const start = env.snapshot();
  const planner = new PeriodPlanner(env, SCHEMES["matching-sca"]);
  const actions: DirectionAction[] = [];
  const startMs = performance.now();
  while (actions.length < SLOTS) {
    actions.push(planner.act(observation));
    ({ observation } = env.step(actions[actions.length - 1]));
  }
  const planMsPerSlot = (performance.now() - startMs) / SLOTS;
  const replayMs = medianMs(() => {
    env.restore(start);
    for (const action of actions) env.step(action);
  }, REPLAYS);
  return { stepUs: (1000 * replayMs) / SLOTS, planMsPerSlot, memoryMb };
}

export async function benchBeamDirection(): Promise<Measurement[]> {
  measure({}); // Warms up the compiler.
  const costs = {
    "50 users, 480 satellites": measure({}),
    "500 users": measure({ "users.count": 500 }),
    "2,000 candidates": measure({ "area.candidates": 2000 }),
    "4,800 satellites": measure({ "constellation.planes": 48, "constellation.satellitesPerPlane": 100 }),
  };
  const growth = costs["500 users"].stepUs / costs["50 users, 480 satellites"].stepUs;
  return [
    ...Object.entries(costs).flatMap(([size, cost]) => [
      { what: `BeamDirection-v0 step, ${size}`, measured: cost.stepUs, unit: "µs" },
      { what: `BeamDirection-v0 matching-sca, ${size}`, measured: cost.planMsPerSlot, unit: "ms a slot" },
      { what: `BeamDirection-v0 memory, ${size}`, measured: cost.memoryMb, unit: "MB" },
    ]),
    atMost("BeamDirection-v0 step time at 10× the users", growth, "×", 10),
  ];
}
