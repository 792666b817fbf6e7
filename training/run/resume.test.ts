import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCheckpoint } from "../../agents/networks/checkpoint.js";
import { temporaryFolder } from "../../eval/queues.fixture.js";
import { type TrainingRequest, train } from "../train.js";

const BAVARIA = "lat,lon\n48.1,11.6\n48.4,10.9\n48.8,11.4\n";
const SYDNEY = "lat,lon\n-33.9,151.2\n-33.8,151.0\n-34.4,150.9\n";
const recipe = {
  evolutionIterations: 0,
  imitationIterations: 4,
  lanes: 1,
  validationEpisodes: 1,
  leadInSteps: 0,
};
const setFor = (file: string, steps = 40) => ({ steps, beams: 2, "users.file": file });

async function begun() {
  const folder = temporaryFolder({ "users.csv": BAVARIA });
  const [users, out] = [join(folder, "users.csv"), join(folder, "run")];
  const common = { out, workers: 1, curves: false };
  await train({ ...common, recipe, set: setFor(users), iterations: 1, backend: "wasm" });
  const resume = (more: Partial<TrainingRequest> = {}) =>
    train({ ...common, resume: true, iterations: 2, ...more });
  return { folder, users, resume, saved: () => readCheckpoint(out).state as any };
}

test("a changed file, backend or setting is named, and the run is left as it was", async () => {
  const { users, resume, saved } = await begun();
  const before = saved();
  await expect(resume({ backend: "cpu" })).rejects.toThrow("the backend has changed from wasm to cpu");
  await expect(resume({ set: setFor(users, 9) })).rejects.toThrow("steps 40, not 9");
  writeFileSync(users, SYDNEY);
  await expect(resume()).rejects.toThrow(`the content of ${users} (users.file) has changed`);
  expect(saved()).toEqual(before);

  const notices: string[] = [];
  await resume({ acceptChanges: true, onNotice: (notice) => notices.push(notice) });
  expect(notices[0]).toContain("(users.file) has changed");
  expect(await resume({ iterations: 3 })).toMatchObject({ iterations: 3, backend: "wasm" });
});

test("a file that has only moved gives the weights of a run whose file stayed", async () => {
  const [moved, stayed] = [await begun(), await begun()];
  const elsewhere = join(moved.folder, "elsewhere.csv");
  renameSync(moved.users, elsewhere);
  await expect(moved.resume()).rejects.toThrow(/users.file: .* cannot be read.*its new path/);
  await moved.resume({ set: setFor(elsewhere) });
  await stayed.resume();
  expect(moved.saved().weights).toBe(stayed.saved().weights);
});
