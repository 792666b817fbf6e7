import { expect, test } from "vitest";
import { makeAgent } from "../../../agents/registry.js";
import { loadMilpSolver, type MilpRow } from "../../../agents/solvers/milp.js";
import { emptyAction } from "../../../env/beam-revisit/constraints.js";
import type { Env } from "../../../env/core/types.js";
import { make } from "../../../env/make.js";
import { runEpisode } from "../../episode.js";
import { mostAlphaUtility } from "./beam-direction.js";
import { leastSlots } from "./beam-placement.js";
import { leastBacklogMbit } from "./beam-revisit.js";

const metricsOf = async (env: Env, agent: string, seed: number) =>
  runEpisode(env, await makeAgent(agent, env), seed).metrics;

test.each([0, 1, 2])(
  "BeamRevisit's flow over time meets its linear program, and no agent betters it (%i)",
  async (seed) => {
    const [steps, cells, seats] = [12, 6, 8];
    const set = {
      steps,
      epochMs: 8000,
      beams: 1,
      cells: { rows: 2, columns: 3, spacingKm: 200 },
      "traffic.loadMbps": 12_000,
      "traffic.packetKbit": 50_000,
    };
    const env = make("BeamRevisit-v0", { set });
    const seen = [env.reset({ seed }).observation];
    for (let epoch = 0; epoch < steps; epoch++) seen.push(env.step(emptyAction(cells)).observation);
    // A variable is what one satellite sends one cell in one epoch, which is then missing from every later queue.
    const links = seen
      .slice(0, steps)
      .flatMap(({ elevationDeg }, epoch) =>
        [...elevationDeg.keys()]
          .filter((at) => elevationDeg[at] > 0)
          .map((at) => ({ epoch, cell: Math.floor(at / seats), seat: at % seats })),
      );
    const rows: MilpRow[] = [];
    const limit = (upper: number, has: (link: (typeof links)[0]) => boolean) =>
      rows.push({ variables: [...links.keys()].filter((at) => has(links[at])), upper });
    for (let epoch = 0; epoch < steps; epoch++) {
      const beamMbit = 15 * Math.max(...seen[epoch].slotMbit);
      for (let seat = 0; seat < seats; seat++)
        limit(beamMbit, (link) => link.epoch === epoch && link.seat === seat);
      for (let cell = 0; cell < cells; cell++) {
        limit(beamMbit, (link) => link.epoch === epoch && link.cell === cell);
        limit(seen[epoch].backlogMbit[cell], (link) => link.epoch <= epoch && link.cell === cell);
      }
    }
    const objective = links.map(({ epoch }) => steps - epoch);
    const saved = (await loadMilpSolver())({
      sense: "maximise",
      objective,
      rows,
      upper: 1e9,
      integer: false,
    }).objective;
    const idleMbit = env.metrics().backlogMbit;

    const bound = leastBacklogMbit(env, seed);
    expect(bound).toBeCloseTo(idleMbit - saved / (steps * cells), 2);
    expect((await metricsOf(env, "local-search", seed)).backlogMbit).toBeGreaterThanOrEqual(bound - 1e-6);
  },
);

test("BeamPlacement's bound is the optimum for one beam and light users, and is not bettered with conflicts", async () => {
  const few = { "users.count": 14, "area.radiusKm": 250 };
  // The period is then the number of positions.
  const alone = make("BeamPlacement-v0", { set: { ...few, "beams.count": 1, "demand.meanMbit": 0.001 } });
  const busy = make("BeamPlacement-v0", { set: { ...few, "beams.count": 2, "demand.meanMbit": 1.5 } });
  for (const seed of [0, 1, 2]) {
    expect(await leastSlots(alone, seed)).toBe((await metricsOf(alone, "exact", seed)).slots);
    expect(await leastSlots(busy, seed)).toBeLessThanOrEqual(
      (await metricsOf(busy, "decoder-only", seed)).slots,
    );
  }
});

test("BeamDirection's bound is nearly met by a lone user among near candidates, and not bettered", async () => {
  const env = make("BeamDirection-v0", {
    set: { steps: 2, "users.count": 1, "area.radiusKm": 5, "area.candidates": 10 },
  });
  const share = (await metricsOf(env, "greedy", 0)).alphaUtility / mostAlphaUtility(env, 0);
  expect(share).toBeGreaterThan(0.99);
  expect(share).toBeLessThanOrEqual(1);
});
