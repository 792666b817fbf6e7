import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { InputError } from "./errors.js";
import { fromOutcome, toOutcome } from "./outcome.js";
import { runInOrder } from "./pool.js";

test("results come in the tasks' order, with a bounded number under way", async () => {
  let running = 0;
  let most = 0;
  const run = async (delayMs: number) => {
    most = Math.max(most, ++running);
    await sleep(delayMs);
    running--;
    return -delayMs;
  };
  const tasks = [9, 1, 5, 2, 7, 3, 4];
  const seen = [];
  for await (const pair of runInOrder({ run, close: async () => {} }, tasks, 3)) seen.push(pair);
  expect(seen).toEqual(tasks.map((task) => [task, -task]));
  expect(most).toBe(3);
});

test("the first task's error is thrown, not the quickest's", async () => {
  const run = (delayMs: number) => sleep(delayMs).then(() => Promise.reject(new Error(`${delayMs}`)));
  await expect(runInOrder({ run, close: async () => {} }, [8, 1], 2).next()).rejects.toThrow("8");
});

test("bad input is still bad input after it has travelled as data, and a fault is not", async () => {
  const carried = async (error: Error) => {
    const outcome = structuredClone(await toOutcome(() => Promise.reject(error)));
    return Promise.resolve(outcome)
      .then(fromOutcome)
      .catch((thrown) => thrown);
  };
  expect(await carried(new InputError("bad"))).toBeInstanceOf(InputError);
  const fault = new TypeError("ours");
  expect(await carried(fault)).not.toBeInstanceOf(InputError);
  expect((await carried(fault)).stack).toBe(fault.stack);
});
