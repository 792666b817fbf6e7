import { expect, test } from "vitest";
import { evaluate } from "../eval/evaluate.js";
import { formatInterval } from "../eval/figures.js";
import { claimBuilder } from "../eval/reproduce/claims.js";
import { gain, ordering } from "../eval/reproduce/verdict.js";
import { formatClaims } from "./claims-table.js";
import { formatSummary } from "./eval-summary.js";
import { formatEvaluation } from "./eval-table.js";

test("intervals show four digits at any scale", () => {
  expect(formatInterval({ mean: 16.954, low: 9.1234, high: 19.48 })).toBe("16.95 [9.12, 19.48]");
  expect(formatInterval({ mean: 31657.2, low: 30914, high: 32339 })).toBe("31657 [30914, 32339]");
  expect(formatInterval({ mean: 2e-7, low: 0, high: 5e-7 })).toBe("2.00e-7 [0, 5.00e-7]");
  expect(formatInterval({ mean: 0, low: 0, high: 0 })).toBe("0");
});

test("an evaluation fits a narrow terminal with every metric in it", async () => {
  const evaluation = await evaluate({
    env: "BeamFrequency-v0",
    set: { steps: 3 },
    agents: ["random"],
    episodes: 2,
  });
  const text = formatEvaluation(evaluation, 60);
  expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(60);
  for (const [name, interval] of Object.entries(evaluation.results[0].metrics)) {
    expect(text).toContain(name);
    expect(text).toContain(formatInterval(interval));
  }
});

test("the summary is one table, even in 80 columns, and says once what holds for every agent", async () => {
  const agents = ["graph-gen", "full-reuse", "conflict-graph"];
  const evaluation = await evaluate({
    env: "BeamFrequency-v0",
    set: { steps: 3 },
    agents,
    episodes: 4,
    workers: 1,
  });
  expect(evaluation.results.map(({ kind }) => kind)).toEqual(["learned", "heuristic", "heuristic"]);
  for (const [at, result] of evaluation.results.entries())
    Object.assign(result, { queuesGrowing: true, worst: { epfdMarginDb: -1 - at } });
  for (const width of [80, 110]) {
    const [, table, lines, ...more] = formatSummary(evaluation, width).split("\n\n");
    expect(more).toEqual([]);
    expect(table).toMatch(RegExp(`^agent +latencyMs +vs ${evaluation.bestHeuristic} +carried +decision`));
    expect(table).toContain(`${(100 * evaluation.results[0].metrics.servedShare.mean).toFixed(1)}%`);
    expect(lines).toMatch(/Every agent is overloaded.*With every agent, the EPFD.*3\.0\sdB/s);
    expect(table + lines).not.toContain("†");
  }
  Object.assign(evaluation.results[0], { queuesGrowing: false, worst: { epfdMarginDb: 1 }, violations: 7 });
  const text = formatSummary(evaluation, 110);
  expect(text).toMatch(/violations.*\ngraph-gen {2}[^\n]* 7 .*\n† Overloaded/s);
  expect(text).toMatch(/\nWith (full-reuse, conflict-graph|conflict-graph, full-reuse), the EPFD/);
});

test("each claim shows its verdict, both figures and its note, under its kind of parameters", () => {
  const measured = { mean: 12.345678, low: 11, high: 14, seeds: 10 };
  const claims = [
    claimBuilder("A-v0")("It is lower.", gain(84), measured, "Our baseline is stronger."),
    claimBuilder("A-v0", "ours")("It is shorter.", ordering(), measured),
  ];
  const text = formatClaims(
    { env: "A-v0", paper: "A paper" } as any,
    { claims, figures: [], method: "" },
    80,
  );
  expect(text).toMatch(
    /paper's parameters:\s+direction-only {2}It is lower.\s+Published: 84%. Measured: 12.35% \[11.00, 14.00\].\s+Criterion.*\s+Note: Our/,
  );
  expect(text).toMatch(/our parameters:\s+reproduced +It is shorter.\s+Published: no figure/);
  expect(text).toContain("At the paper's parameters, of 1: 0 reproduced, 1 direction-only");
  expect(text).toContain("At our parameters, of 1: 1 reproduced, 0 direction-only");
});
