import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mapFiles } from "../../env/scenario/settings.js";
import { benchmarkOn } from "../../eval/benchmark/benchmark.js";
import { evaluate } from "../../eval/evaluate.js";
import { registerQueues, temporaryFolder, withoutTimes } from "../../eval/queues.fixture.js";
import { toLatex, toMarkdown } from "../../report/text-table.js";
import { saveResults } from "./kinds.js";
import { redraw } from "./redraw.js";

const env = registerQueues();
const RELEASE = join(import.meta.dirname, "../../api/fixtures/0.1.0");
const saved = async (request: object) =>
  saveResults(await evaluate({ env, episodes: 4, workers: 1, ...request }), { out: temporaryFolder() });
const withoutCommand = ({ command: _, ...rest }: any) => withoutTimes(rest);

test("merged runs equal one run of all their agents", async () => {
  const folders = [
    await saved({ agents: ["lazy", "random"] }),
    await saved({ agents: ["random", "steady"] }),
  ];
  const whole = await evaluate({ env, episodes: 4, agents: ["lazy", "random", "steady"], baseline: "lazy" });
  expect(withoutCommand(redraw(folders, { baseline: "lazy" }).record)).toEqual(withoutCommand(whole));
});

test("merged benchmarks equal one run of all their agents and tasks", async () => {
  const { reward } = await evaluate({ env, agents: ["lazy"], episodes: 1 });
  const task = {
    env,
    reward,
    scenario: "busy",
    reference: "steady",
    cost: ({ sent }: any) => 1 / (sent + 1),
  };
  const tasks = [4, 5].map((episodes) => ({ ...task, name: `t${episodes}`, episodes }));
  const parts = [
    { agents: ["lazy"] },
    ...["t4", "t5"].map((name) => ({ agents: ["random"], tasks: [name] })),
  ];
  const folders = [];
  for (const part of parts)
    folders.push(temporaryFolder({ "results.json": JSON.stringify(await benchmarkOn(tasks, part)) }));
  const whole = await benchmarkOn(tasks, { agents: ["lazy", "random"] });
  expect(withoutCommand(redraw(folders).record)).toEqual(withoutCommand(whole));
});

test("two agents of one name are both kept", async () => {
  const folders = [await saved({ agents: { a: "lazy" } }), await saved({ agents: { a: "steady" } })];
  expect(
    redraw(folders)
      .tables()[0]
      .labels[0].cells.map((cell) => cell.replace(" †", "")),
  ).toEqual([`a (${folders[1]})`, "a"]);
});

test("the last release's results merge with today's, and get their worst margin", async () => {
  const old = JSON.parse(readFileSync(join(RELEASE, "evaluation/results.json"), "utf8"));
  const today = await saved({
    ...{
      env: old.env,
      scenario: mapFiles(old.scenario, (file) => join(RELEASE, file)),
      seed: old.seeds.first,
      episodes: old.seeds.count,
    },
    agents: { again: old.results.at(-1).agent },
  });
  const { record, tables } = redraw([join(RELEASE, "evaluation"), today], { metrics: ["epfdMarginDb"] });
  const [before, again] = (record as any).results.slice(-2);
  expect(again.metrics).toEqual(before.metrics);
  expect(before.worst).toEqual(again.worst);
  expect(tables()[0].columns[0].title).toMatch(/worst episode/);
});

test.each(["sweep", "reproduction"])("the last release's %s gives tables", (name) => {
  const text = toMarkdown(redraw([join(RELEASE, name)]).tables());
  expect(text).toMatch(/^\| .*\d.* \|$/m);
  expect(text).not.toMatch(/NaN|undefined/);
});

test("results that do not compare, or are damaged, are refused", async () => {
  const first = await saved({ agents: ["lazy"] });
  const mergedWith = async (request: object) =>
    redraw([first, await saved({ agents: ["steady"], ...request })]);
  await expect(mergedWith({ seed: 1 })).rejects.toThrow(/seeds 1 to 4, not seeds 0 to 3/);
  await expect(mergedWith({ set: { steps: 3 } })).rejects.toThrow(/steps 3, not/);
  expect(() => redraw([first, join(RELEASE, "sweep")])).toThrow(/from eval and .* from sweep/);
  expect(() => redraw([first], { metrics: ["snt"] })).toThrow(/Did you mean "sent"/);
  expect(() => redraw([temporaryFolder()])).toThrow(/holds no results.json/);
  writeFileSync(join(first, "results.json"), '{"format":"leo-beam-gym/evaluation","version":1}');
  expect(() => redraw([first])).toThrow(/damaged at command/);
});

test("names are text in Markdown and LaTeX", () => {
  const labels = [{ title: "Agent", cells: ["a|b_c&50%\\x"] }];
  const table = { title: "T", labels, columns: [{ title: "α", cells: ["-1.5 [-2, 1e-3]"], best: [0] }] };
  expect(toMarkdown([table])).toContain("| a\\|b\\_c\\&50%\\\\x | **-1.5 [-2, 1e-3]** |");
  expect(toLatex([table])).toContain(
    "a\\textbar{}b\\_c\\&50\\%\\textbackslash{}x & \\textbf{$-$1.5 {[}$-$2, 1e-3{]}} \\\\",
  );
});
