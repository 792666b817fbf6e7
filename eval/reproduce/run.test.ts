import { expect, test } from "vitest";
import { claimBuilder, exactly } from "./claims.js";
import { addToRecord, chooseReproductions, emptyRecord, reproductionFiles } from "./run.js";
import { ordering } from "./verdict.js";

const known = ["Alpha-v0", "Beta-v0"].map((env) => ({ env, paper: `On ${env}` }) as any);

test("a target is one environment or all of them", () => {
  expect(chooseReproductions("all", known)).toEqual(known);
  expect(chooseReproductions("Beta-v0", known)).toEqual([known[1]]);
  expect(() => chooseReproductions("Beta", known)).toThrow(/Did you mean "Beta-v0"/);
});

test("claims are saved whether or not they hold", () => {
  const record = emptyRecord("all", true);
  for (const [index, paper] of known.entries()) {
    const claim = claimBuilder(paper.env)("c", ordering(), exactly(2 - 4 * index));
    addToRecord(record, paper, { claims: [claim], figures: [], method: "m" });
  }
  const files = reproductionFiles(record);
  expect(files["claims.csv"].split("\n").slice(1, 3)).toEqual([
    "Alpha-v0,c,,2,%,true,The figure is at least 1%.,,reproduced,paper,2,2,",
    "Beta-v0,c,,-2,%,false,The figure is at least 1%.,,contradicted,paper,-2,-2,",
  ]);
  expect(JSON.parse(files["claims.json"])).toMatchObject({
    command: "beamgym reproduce all --quick",
    counts: { paper: { reproduced: 1, contradicted: 1 }, ours: { reproduced: 0 } },
    papers: [{ paper: "On Alpha-v0" }, { paper: "On Beta-v0" }],
  });
});
