import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { DIST } from "../cli/beamgym.fixture.js";
import { temporaryFolder } from "../eval/queues.fixture.js";

test("threads start tasks in the order given", async () => {
  const folder = temporaryFolder({ "turns.mjs": "export const counter = (turn) => async () => turn++;" });
  const url = pathToFileURL(join(folder, "turns.mjs")).href;
  const { openThreadPool } = await import(pathToFileURL(join(DIST, "runtime", "pool.js")).href);
  const pool = await openThreadPool(url, { name: "counter" }, 0, 1);
  onTestFinished(() => pool.close());
  const turns = [...new Array(12).keys()];
  expect(await Promise.all(turns.map(() => pool.run(null)))).toEqual(turns);
});
