import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../queues.fixture.js";
import { addToRecord, chooseReproductions, emptyRecord, saveReproduction } from "./run.js";

const known = ["Alpha-v0", "Beta-v0"].map((env) => ({ env, paper: `On ${env}` }) as any);

test("a target is one environment or all of them", () => {
  expect(chooseReproductions("all", known)).toEqual(known);
  expect(chooseReproductions("Beta-v0", known)).toEqual([known[1]]);
  expect(() => chooseReproductions("Beta", known)).toThrow(/Did you mean "Beta-v0"/);
});

test("claims are saved whether or not they hold", () => {
  const record = emptyRecord("all", true);
  for (const [index, paper] of known.entries()) {
    const claim = { env: paper.env, claim: "c", published: null, measured: -2, unit: "%", criterion: "k" };
    addToRecord(record, paper, { claims: [{ ...claim, holds: index === 0 }], figures: [], method: "m" });
  }
  const folder = saveReproduction(record, { out: temporaryFolder() });
  expect(readFileSync(join(folder, "claims.csv"), "utf8").split("\n").slice(1, 3)).toEqual([
    "Alpha-v0,c,,-2,%,true,k,",
    "Beta-v0,c,,-2,%,false,k,",
  ]);
  expect(JSON.parse(readFileSync(join(folder, "claims.json"), "utf8"))).toMatchObject({
    command: "beamgym reproduce all --quick",
    papers: [{ paper: "On Alpha-v0" }, { paper: "On Beta-v0" }],
  });
});
