import { performance } from "node:perf_hooks";
import { afterEach, expect, test, vi } from "vitest";
import { makeAgent } from "../agents/registry.js";
import { make } from "../env/make.js";
import { runEpisode } from "./episode.js";
import { evaluate } from "./evaluate.js";
import { mergeEvaluations } from "./merge.js";

const ID = "BeamFrequency-v0";
const set = { steps: 8, beams: 4, "users.count": 12 };
afterEach(() => vi.restoreAllMocks());

test("a late decision is dropped, and the last one on time stands, or at first none", async () => {
  let nowMs = 0;
  vi.spyOn(performance, "now").mockImplementation(() => nowMs);
  const env = make(ID, { set });
  const agent = await makeAgent("full-reuse", env);
  const isLate = (slot: number) => [0, 3, 4].includes(slot);
  const reused = env.actionSpace.zeros();
  const slow = {
    act(observation: any) {
      nowMs += isLate(observation.slot[0]) ? 2.1 : 2 - 0.1;
      const { beamUser, powerW } = agent.act(observation);
      reused.beamUser.set(beamUser);
      reused.powerW.set(powerW);
      return reused;
    },
  };
  let standing: any = { beamUser: new Int32Array(4).fill(-1), powerW: new Float64Array(32) };
  const byHand = {
    act: (observation: any) => (standing = isLate(observation.slot[0]) ? standing : agent.act(observation)),
  };
  expect(runEpisode(env, slow, 1, { deadlineMs: 2 }).metrics).toEqual({
    ...runEpisode(env, byHand, 1).metrics,
    lateShare: 3 / 8,
  });
});

test("an evaluation with a deadline says so, and merges only with its like", async () => {
  const request = { env: ID, set, agents: ["full-reuse"], episodes: 1, workers: 1 };
  const notices: string[] = [];
  const [plain, hurried] = [
    await evaluate(request),
    await evaluate({ ...request, deadlineMs: 1e-9, onNotice: (text) => notices.push(text) }),
  ];
  expect(plain.results[0].metrics).not.toHaveProperty("lateShare");
  expect(hurried.results[0].metrics).toMatchObject({ lateShare: { mean: 1 }, throughputMbps: { mean: 0 } });
  expect(hurried.command).toContain("--deadline-ms 1e-9");
  expect([notices.join(), hurried.notices.join()]).toEqual([
    expect.stringContaining("depend on the machine"),
    expect.stringContaining("depend on the machine"),
  ]);
  expect(() => mergeEvaluations([plain, hurried].map((record) => ({ name: "run", record })))).toThrow(
    /deadline/,
  );
  await expect(evaluate({ ...request, deadlineMs: 0 })).rejects.toThrow(/deadlineMs is 0/);
});
