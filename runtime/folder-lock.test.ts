import { readFileSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { LOCK_FILE, lockFolder } from "./folder-lock.js";

const age = (folder: string) => utimesSync(join(folder, LOCK_FILE), 0, new Date(Date.now() - 130_000));

test("a live run on this machine keeps its lock, however long it is silent", () => {
  const folder = temporaryFolder();
  const lock = lockFolder(folder);
  age(folder);
  expect(() => lockFolder(folder)).toThrow(`being trained by process ${process.pid}`);
  lock.release();

  writeFileSync(join(folder, LOCK_FILE), `${process.ppid} ${hostname()} token`);
  age(folder);
  expect(() => lockFolder(folder)).toThrow(`being trained by process ${process.ppid}`);
});

test.runIf(process.platform === "linux")("a process that has only inherited the id holds no lock", () => {
  const folder = temporaryFolder({ [LOCK_FILE]: `${process.ppid} ${hostname()} token@earlier-boot+5` });
  const lock = lockFolder(folder);
  expect(readFileSync(join(folder, LOCK_FILE), "utf8")).toMatch(new RegExp(`^${process.pid} .*@.+\\+\\d+$`));
  lock.release();
});
