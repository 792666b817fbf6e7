// Changes each setting in turn, and sees whether the episode changes.
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { InputError } from "../../runtime/errors.js";
import { smallPartOf } from "../beam-constellation/small.fixture.js";
import { Random } from "../core/random.js";
import { make } from "../make.js";
import { whyNoEffect } from "./no-effect.js";
import { isSettings } from "./settings.js";

const folder = mkdtempSync(join(tmpdir(), "no-effect-"));
afterAll(() => rmSync(folder, { recursive: true }));
const users = join(folder, "users.csv");
writeFileSync(users, "lat,lon,weight\n52.5,-1.9,3\n52.9,-1.2,1\n52.1,-2.6,2\n52.6,-0.9,2\n");

function leavesOf(tree: unknown, path: string[] = []): [string, unknown][] {
  return isSettings(tree)
    ? Object.entries(tree).flatMap(([key, value]) => leavesOf(value, [...path, key]))
    : [[path.join("."), tree]];
}

/** Undefined if the settings are refused. */
function digestOf(id: string, set: object): string | undefined {
  try {
    const env: any = make(id, { set: { ...set } });
    const [random, hash] = [new Random(0, "test"), createHash("md5")];
    // Gains that cancel may still move the last digits.
    const add = (value: unknown) =>
      hash.update(
        JSON.stringify(value, (_, part) =>
          typeof part === "number"
            ? Math.fround(part)
            : ArrayBuffer.isView(part)
              ? Buffer.from(Float32Array.from(part as Float64Array).buffer).toString("base64")
              : part,
        ),
      );
    add(env.reset({ seed: 1 }).observation);
    for (let step = 0; step < 3; step++) add(env.step(env.actionSpace.sample(random)));
    return add(env.metrics()).digest("hex");
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function otherValues(value: unknown): unknown[] {
  if (typeof value === "boolean") return [!value];
  if (typeof value === "number") return [Number.isInteger(value) ? Math.floor(value / 2) || 2 : value / 2];
  return value === null ? [2] : [];
}

const HOPPING = { slots: 10, "cells.rows": 2, "cells.columns": 3, "sharing.clustersPerCell": 2 };
const CELLS = { ...smallPartOf("britain"), "traffic.loadMbps": 20_000 };

test.each([
  ["BeamFrequency-v0", { "users.count": 12, beams: 4 }],
  [
    "BeamFrequency-v0",
    {
      "users.file": users,
      beams: 4,
      "protectedSites.kind": "geostationary",
      "terminalAntenna.pattern": "itu-s1428",
    },
  ],
  ["BeamHopping-v0", HOPPING],
  [
    "BeamHopping-v0",
    { ...HOPPING, "users.file": users, "link.snrFromRange": true, "terminalAntenna.diameterM": 0.6 },
  ],
  ["BeamRevisit-v0", { "cells.rows": 3, "cells.columns": 3 }],
  ["BeamDirection-v0", { "users.count": 6, "area.candidates": 10 }],
  ["BeamPlacement-v0", { "users.count": 10 }],
  [
    "BeamConstellation-v1",
    { ...CELLS, "neighbours.load": 0, "payload.polarisations": 1, "link.gOverTDbPerK": 9 },
  ],
])("in %s with %j, a setting that is said to have no effect has none", (id, set) => {
  const { scenario } = make(id, { set });
  const before = digestOf(id, set);
  const changes = (path: string, value: unknown) =>
    otherValues(value).some((other) => (digestOf(id, { ...set, [path]: other }) ?? before) !== before);
  const idle = leavesOf(scenario).filter(([path]) => whyNoEffect(id, scenario, path));
  expect(idle.length).toBeGreaterThan(3);
  expect(idle.filter(([path, value]) => changes(path, value))).toEqual([]);
  expect(
    changes("constellation.inclinationDeg", 50) ||
      changes("payload.channels", 8) ||
      changes("users.count", 10),
  ).toBe(true);
});
