import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { afterAll, describe, expect, test } from "vitest";
import { makeAgent } from "../../agents/registry.js";
import { smallPartOf } from "../../env/beam-constellation/small.fixture.js";
import type { Env } from "../../env/core/types.js";
import { make } from "../../env/make.js";
import { positionEcefKm } from "../../env/physics/constellation.js";
import { lookAngles } from "../../env/physics/geometry.js";
import { loadOrbits } from "../../env/scenario/orbits.js";
import { saveTimePlan } from "./files.js";
import { makeTimePlan, type TimePlanRequest } from "./time-plan.js";

const folder = mkdtempSync(join(tmpdir(), "time-plan-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function readBack(request: TimePlanRequest) {
  const saved = saveTimePlan(await makeTimePlan(request), { out: folder, overwrite: true });
  const text = (name: string) => readFileSync(join(saved, `time-plan.${name}`), "utf8");
  const cast = (value: string, { column }: any) =>
    /Utc|Name/.test(column) || !/^[-\d]/.test(value) ? value : +value;
  return { json: JSON.parse(text("json")), rows: parse(text("csv"), { columns: true, cast }) as any[] };
}

/** The rows that start before another with the same key has ended. */
function overlaps(rows: any[], keyOf: (row: any) => string) {
  const freeAtUs = new Map<string, number>();
  return rows
    .toSorted((a, b) => a.startUs - b.startUs)
    .filter((row) => {
      const isBusy = row.startUs < (freeAtUs.get(keyOf(row)) ?? 0);
      freeAtUs.set(keyOf(row), row.startUs + row.dwellUs);
      return isBusy;
    });
}

interface Case {
  set: Record<string, unknown>;
  agent: string;
  beams(scenario: any): number;
  /** From the environment's own record of a step. */
  litMs(env: Env<any, any, any, any>, info: any, cell: number): number;
}

function litSlots(env: Env, cell: number): number {
  const { values, columns } = env.frame().allocation;
  return values.slice(cell * columns, (cell + 1) * columns).filter(Boolean).length;
}

const CASES: Record<string, Case> = {
  "BeamConstellation-v0": {
    agent: "least-loaded",
    // With two channels of two beams, random shares fill them, and some wrap round.
    set: {
      ...smallPartOf("britain"),
      steps: 3,
      stepMs: 1000.3333,
      "payload.channels": 2,
      "payload.beamsPerChannel": 2,
    },
    beams: ({ payload }) => payload.channels * payload.beamsPerChannel,
    litMs: (env, { grants }, cell) =>
      env.scenario.stepMs * (grants.share[2 * cell] + grants.share[2 * cell + 1]),
  },
  "BeamHopping-v0": {
    agent: "lyapunov",
    set: { steps: 3, slots: 20, "sharing.enabled": true },
    beams: ({ beams }) => beams,
    litMs: (env, _, cell) => litSlots(env, cell) * env.scenario.slotMs,
  },
  "BeamRevisit-v0": {
    agent: "greedy",
    set: { steps: 4 },
    beams: ({ beams }) => beams,
    litMs: (env, _, cell) => litSlots(env, cell) * env.facts.slotMs,
  },
};

describe.each(Object.entries(CASES))(
  "the time plan of %s, read back",
  (id, { agent: best, set, beams, litMs }) => {
    test.each([best, "random"])("has no beam in two places at once, and is what %s played", async (name) => {
      const { json, rows } = await readBack({ env: id, set, agent: name, seed: 3 });
      expect(json).toMatchObject({ format: "leo-beam-gym/time-plan", version: 1, steps: set.steps });
      expect(rows.length).toBeGreaterThan(20);
      expect(rows).toMatchObject(json.dwells);
      expect(overlaps(rows, (row) => `${row.satellite} ${row.beam}`)).toEqual([]);
      expect(overlaps(rows, (row) => `${row.cell} ${row.channel}`)).toEqual([]);

      const { constellation, time } = json.scenario;
      const satellites = new Map(loadOrbits(constellation, time).satellites.map((each) => [each.id, each]));
      const floorDeg = (json.scenario.sky ?? json.scenario).minElevationDeg;
      const isSound = (row: any) =>
        row.dwellUs > 0 &&
        row.beam < beams(json.scenario) &&
        row.channel < json.channels.length &&
        row.satelliteName === json.satellites[row.satellite] &&
        Date.parse(row.timeUtc) === Date.parse(json.startUtc) + Math.floor(row.startUs / 1000) &&
        // The sky is looked at once a step, and a satellite sinks a few degrees in 15 s.
        lookAngles(row, positionEcefKm(satellites.get(row.satellite)!, Date.parse(row.timeUtc))!)
          .elevationDeg >
          floorDeg - 5;
      expect(rows.filter((row) => !isSound(row))).toEqual([]);

      const env: Env<any, any, any, any> = make(id, { set });
      const agent = await makeAgent(name, env);
      const owedUs = json.cells.map(() => 0);
      let { observation } = env.reset({ seed: 3 });
      agent.reset?.(3);
      for (let step = 0; step < json.steps; step++) {
        const result = env.step(agent.act(observation));
        observation = result.observation;
        for (const cell of owedUs.keys()) owedUs[cell] += 1000 * litMs(env, result.info, cell);
      }
      const dwellsOf = (cell: number) => rows.filter((row) => row.cell === cell);
      for (const [cell, us] of owedUs.entries()) {
        const plannedUs = dwellsOf(cell).reduce((sum, { dwellUs }) => sum + dwellUs, 0);
        expect(Math.abs(plannedUs - us)).toBeLessThanOrEqual(dwellsOf(cell).length + 1);
      }
    });
  },
);

test("names with commas, quotes or formulas come back as text", async () => {
  const file = join(folder, "cells.csv");
  writeFileSync(file, 'name,lat,lon\n"a, ""b""",30,100\n=1+1,30.5,100.5\n');
  const { rows } = await readBack({
    env: "BeamRevisit-v0",
    set: { steps: 1, "users.file": file },
    agent: "greedy",
  });
  expect(rows.map(({ cellName }) => cellName).sort()).toEqual(["'=1+1", 'a, "b"']);
});

test("a plan that grows too long ends after a whole step, and says so", async () => {
  const plan = await makeTimePlan({ env: "BeamRevisit-v0", agent: "greedy", maxDwells: 50 });
  expect(plan.steps).toBe(2);
  expect(plan.notices.join()).toMatch(/ends after 2 steps/);
});

test("an agent that lights nothing gives files with no dwell", async () => {
  const agent = { name: "idle", create: (env: any) => ({ act: () => env.actionSpace.zeros() }) };
  const { json, rows } = await readBack({ env: "BeamRevisit-v0", set: { steps: 1 }, agent });
  expect([json.dwells, rows]).toEqual([[], []]);
  expect(json.notices.join()).toMatch(/No beam was lit/);
});

test("an environment that hops no beams over cells is refused", async () => {
  await expect(makeTimePlan({ env: "BeamFrequency-v0" })).rejects.toThrow(/no time plan.*BeamHopping-v0/);
});
