// Runs where the binding of @tensorflow/tfjs-node is built: scripts/build-tfjs-node.sh.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unpackFloats } from "../agents/networks/model.js";
import { networkOf } from "../agents/networks/registry.js";
import { beamgym, DIST, documentOf } from "../cli/beamgym.fixture.js";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { newRunState } from "./run/state.js";
import { savedRun } from "./toy-graph.fixture.js";

const isBuilt = existsSync(join(DIST, "../node_modules/@tensorflow/tfjs-node/lib/napi-v8/tfjs_binding.node"));
const SMALL = "--steps 8 --set beams=3 --set users.count=14 --set traffic.loadMbps=15000";
const recipeFlags = (recipe: object) =>
  Object.entries({ lanes: 2, validationEpisodes: 1, ...recipe }).map(
    ([name, value]) => `--recipe ${name}=${value}`,
  );

test.skipIf(!isBuilt).each([
  [
    "gnn",
    {
      stages: "imitation:1+dagger:1,values:1,distillation:1,evolution:1,reinforce:1",
      leadInSteps: 2,
      horizonSteps: 2,
      branchesPerLane: 1,
    },
  ],
  [
    "graph-gen",
    { stages: "pathwise:2,evolution:1", episodesPerLane: 1, updatesPerIteration: 2, pairsPerLane: 1 },
  ],
])("%s learns the same by %j on the native backend as on WASM", async (policy, recipe) => {
  const cwd = temporaryFolder();
  const line = `train --policy ${policy} ${SMALL} ${recipeFlags(recipe).join(" ")} --json`;
  const runs = [];
  for (const [backend, workers] of [
    ["wasm", 1],
    ["node", 2],
  ]) {
    const summary = documentOf(
      await beamgym(`${line} --backend ${backend} --workers ${workers} --out ${backend}`, cwd),
    );
    expect(summary.backend).toBe(backend);
    runs.push(savedRun(join(cwd, `${backend}`)).state);
  }
  // Adam's step has the same size for any gradient, so a weight whose gradient is only rounding can go either way.
  const [wasm, native] = runs.map(({ weights }) => unpackFloats(weights));
  const { network, seed } = savedRun(join(cwd, "wasm")).settings;
  const start = newRunState(
    { network, seed, lanes: 1 } as any,
    networkOf("BeamFrequency-v0", policy),
  ).weights;
  const distance = (a: Float32Array, b: Float32Array) =>
    Math.sqrt(a.reduce((sum, weight, at) => sum + (weight - b[at]) ** 2, 0));
  expect(distance(wasm, native)).toBeLessThan(0.05 * distance(wasm, start));
});
