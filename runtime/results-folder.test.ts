import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { toCsv } from "../eval/csv.js";
import { evaluate } from "../eval/evaluate.js";
import { registerQueues, temporaryFolder } from "../eval/queues.fixture.js";
import { evaluationFiles } from "../eval/save.js";
import { checkDestination, saveFiles } from "./results-folder.js";

test("names stay text in CSV, and numbers stay numbers", () => {
  const names = ["=1+1", "+a", "-a", "@SUM(A1)", " =1", "\tx", 'a,"b"\nc'];
  const [head, ...rows] = parse(toCsv(names.map((name) => ({ "=head": name, value: -1.5 }))));
  expect(head).toEqual(["'=head", "value"]);
  expect(rows.map(([name]) => name)).toEqual([...names.slice(0, -1).map((name) => `'${name}`), names.at(-1)]);
  expect(rows[0][1]).toBe("-1.5");
});

test("the JSON and both CSV files hold the same figures", async () => {
  const evaluation = await evaluate({ env: registerQueues(), agents: ["lazy", "steady"], episodes: 4 });
  const folder = saveFiles(
    { out: join(temporaryFolder(), "new", "folder") },
    "eval",
    evaluationFiles(evaluation),
  );
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  const rowsOf = (name: string): any[] => parse(read(name), { columns: true, cast: true });
  expect(JSON.parse(read("results.json"))).toEqual(evaluation);
  const [lazy] = evaluation.results;
  expect(rowsOf("results.csv").find((row) => row.agent === "lazy" && row.metric === "queued")).toMatchObject({
    ...lazy.metrics.queued,
    bestHeuristic: "steady",
    bestHeuristicDifferenceLow: lazy.versusBestHeuristic?.metrics.queued.absolute.low,
  });
  const queued = rowsOf("episodes.csv").flatMap((row) => (row.agent === "lazy" ? [row.queued] : []));
  expect(queued.reduce((a, b) => a + b) / 4).toBeCloseTo(lazy.metrics.queued.mean, 12);
});

test("earlier results are replaced only on request", () => {
  const out = temporaryFolder({ "results.json": "old" });
  expect(() => checkDestination({ out })).toThrow(/exists.*--overwrite/);
  // As if another run had finished there after the check.
  const beside = saveFiles({ out }, "eval", { "results.json": "new" });
  expect(readFileSync(join(out, "results.json"), "utf8")).toBe("old");
  expect(readFileSync(join(beside, "results.json"), "utf8")).toBe("new");
  checkDestination({ out, overwrite: true });
  expect(saveFiles({ out, overwrite: true }, "eval", { "results.json": "new" })).toBe(out);
  expect(readFileSync(join(out, "results.json"), "utf8")).toBe("new");
});

test("a file is no folder", () => {
  const file = join(temporaryFolder({ notes: "" }), "notes");
  expect(() => checkDestination({ out: join(file, "inside") })).toThrow(/is a file/);
});

test.each(["benchmark", "capacity", "evaluation", "ground", "plan", "reproduction", "sweep"])(
  "overwriting removes all that a %s wrote",
  (name) => {
    const out = temporaryFolder();
    cpSync(join(import.meta.dirname, "../api/fixtures/26069f6", name), out, { recursive: true });
    saveFiles({ out, overwrite: true }, "any", { "new.csv": "" });
    expect(readdirSync(out)).toEqual(["new.csv"]);
  },
);

test("overwriting leaves a user's files of the same names, and the new results' input", () => {
  const own = {
    "ground.csv": "name,lat,lon\n",
    "plan.json": "{}",
    "results.md": "# Notes\n",
    "scores.csv": "",
  };
  const out = temporaryFolder({
    ...own,
    "plan-terminals.csv": "row,name,latDeg,lonDeg,demandMbit,position\n",
  });
  const before = readdirSync(out);
  saveFiles({ out, overwrite: true }, "eval", {
    "results.json": JSON.stringify(join(out, "plan-terminals.csv")),
  });
  expect(readdirSync(out).sort()).toEqual([...before, "results.json"].sort());
});
