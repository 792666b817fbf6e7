import { expect, test } from "vitest";
import { Random } from "../env/core/random.js";
import { totalOf } from "../env/core/summaries.js";
import { groundRows } from "./csv.js";
import { evaluate } from "./evaluate.js";
import { isGrowing } from "./growth.js";
import { mergeDistributions } from "./histogram.js";
import { temporaryFolder } from "./queues.fixture.js";
import { Tally } from "./tally.js";

const common = { env: "BeamFrequency-v0", agents: ["random"], episodes: 3, ground: true };
const total = (values: any[]) => values.reduce((a, b) => a + b);

test("fixed terminals get one row each, and their rates add up to the throughput", async () => {
  const file = `${temporaryFolder({ "a.csv": "name,lat,lon\nA,54,8\nB,53,10\n" })}/a.csv`;
  const [{ ground, metrics }] = (await evaluate({ ...common, set: { steps: 4, "users.file": file } }))
    .results;
  expect(ground!.map(({ name, seed }) => [name, seed])).toEqual([
    ["A", undefined],
    ["B", undefined],
  ]);
  expect(total(ground!.map(({ figures }) => figures.throughputMbps))).toBeCloseTo(
    metrics.throughputMbps.mean,
  );
});

test("drawn users get a row for each seed; SINRs are pooled, and the worst margin is kept", async () => {
  const evaluation = await evaluate({ ...common, set: { steps: 4 } });
  const [{ episodes, worst, distributions }] = evaluation.results;
  for (const { seed, metrics } of episodes) {
    const rows = groundRows(evaluation).filter((row) => row.seed === seed);
    expect(total(rows.map((row) => row.throughputMbps))).toBeCloseTo(metrics.throughputMbps);
  }
  expect(worst).toEqual({ epfdMarginDb: Math.min(...episodes.map(({ metrics }) => metrics.epfdMarginDb)) });
  const [last] = (await evaluate({ ...common, set: { steps: 4 }, seed: 2, episodes: 1 })).results;
  expect(totalOf(distributions.sinrDb!)).toBeGreaterThan(totalOf(last.distributions.sinrDb!));
});

test("a mean leaves out the episodes that had nothing to measure", () => {
  const tally = new Tally("a", "heuristic");
  const rest = {
    decisionMs: { values: [], counts: [] },
    backlog: { elapsedMs: [] },
    violated: {},
    distributions: {},
  };
  for (const sinrDb of [10, -50, 20]) tally.add({ ...rest, metrics: { sinrDb } } as any);
  const { metrics } = tally.result([{ name: "sinrDb", label: "", better: "higher", noValue: -50 }]);
  expect(metrics.sinrDb.mean).toBe(15);
});

test("lists add up place by place", () => {
  expect(mergeDistributions({ sums: { a: [1], b: [1] } }, { sums: { a: [2, 3] } }).sums).toEqual({
    a: [3, 3],
    b: [1],
  });
});

test("a rising backlog is no overload while all but a thousandth is carried", () => {
  const backlog = { elapsedMs: [], backlogMbit: [...Array(20).keys()] };
  expect([isGrowing(backlog, 0.99), isGrowing(backlog, 0.9997)]).toEqual([true, false]);
});

test.each([
  [0.7, 0, 2],
  [1.1, 38, 40],
])("of 40 queues at a load of %d, from %d to %d are marked as growing", (load, least, most) => {
  const random = new Random(0, "test");
  const marks = Array.from({ length: 40 }, () => {
    let queue = 0;
    const backlogMbit = Array.from({ length: 50 }, () => {
      for (let step = 0; step < 40; step++) queue = Math.max(0, queue + 2 * load * random.next() - 1);
      return queue;
    });
    return Number(isGrowing({ elapsedMs: [], backlogMbit }));
  });
  expect(total(marks)).toBeGreaterThanOrEqual(least);
  expect(total(marks)).toBeLessThanOrEqual(most);
});
