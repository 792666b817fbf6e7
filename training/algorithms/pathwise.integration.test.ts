import { join } from "node:path";
import { expect, test } from "vitest";
import { beamgym, documentOf } from "../../cli/beamgym.fixture.js";
import { evaluate } from "../../eval/evaluate.js";
import { temporaryFolder } from "../../eval/queues.fixture.js";
import { savedRun, trainQuickly } from "../toy-graph.fixture.js";

const env = "BeamFrequency-v0";
const set = { steps: 30, beams: 4, "users.count": 20, "users.clusters": 1, "traffic.loadMbps": 15_000 };

test("graph-gen learns from scratch with no teacher, as unseen seeds show", async () => {
  const recipe = { stages: "pathwise:3", episodesPerLane: 6, slotsPerLane: 4, validationEpisodes: 1 };
  const { out } = await trainQuickly({ env, policy: "graph-gen", set, recipe });
  const { results } = await evaluate({
    env,
    set,
    agents: [out, "graph-gen-untrained"],
    episodes: 12,
    workers: 1,
  });
  const [trained, untrained] = results.map(({ metrics }) => metrics.latencyMs.mean);
  expect(trained).toBeLessThan(0.96 * untrained);
  expect(results[0].violations).toBe(0);
});

test("on drawn scenarios, two threads and a run resumed at every iteration give the same weights", async () => {
  const network = { width: 16, rounds: 3, softRounds: 1 };
  const recipe = {
    stages: "pathwise:1+evolution:1",
    episodesPerLane: 2,
    updatesPerIteration: 2,
    slotsPerLane: 2,
    pairsPerLane: 1,
    episodeSteps: 4,
    validationEpisodes: 1,
    teacher: "full-reuse",
  };
  const flags = Object.entries({ network, recipe }).flatMap(([flag, values]) =>
    Object.entries(values).map(([name, value]) => `--${flag} ${name}=${value}`),
  );
  const cwd = temporaryFolder();
  documentOf(
    await beamgym(
      `train --policy graph-gen ${flags.join(" ")} --iterations 3 --workers 2 --backend wasm --out run --json`,
      cwd,
    ),
  );
  const { out } = await trainQuickly({ env, policy: "graph-gen", network, recipe, iterations: 1 });
  const seen = new Set([savedRun(out).state.weights]);
  for (const iterations of [2, 3])
    seen.add(savedRun((await trainQuickly({ env, out, resume: true, iterations })).out).state.weights);
  expect(seen.size).toBe(3);
  expect(savedRun(out)).toEqual(savedRun(join(cwd, "run")));
  expect(savedRun(out).architecture.sizes).toMatchObject(network);
  await expect(trainQuickly({ env, out, resume: true, network: { width: 24 } })).rejects.toThrow(
    "the network's width 16, not 24",
  );
});
