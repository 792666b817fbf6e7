import { describe, expect, test } from "vitest";
import { makeAgent } from "../agents/registry.js";
import { make } from "../env/make.js";
import { InputError } from "../runtime/errors.js";
import { runEpisode } from "./episode.js";
import { evaluate } from "./evaluate.js";
import { registerQueues, withoutTimes } from "./queues.fixture.js";
import { TEST_SEED_LIMIT } from "./seeds.js";

const env = registerQueues();

describe("runEpisode", () => {
  test("agrees with stepping by hand", async () => {
    const made = make("BeamFrequency-v0", { set: { steps: 12 } });
    const agent = await makeAgent("random", made);
    const episode = runEpisode(made, agent, 4, { backlogPoints: 3 });

    let { observation } = made.reset({ seed: 4 });
    agent.reset?.(4);
    const steps = Array.from({ length: 12 }, () => {
      const step = made.step(agent.act(observation));
      observation = step.observation;
      return { ...step, queuedMbit: step.info.backlogBits / 1e6 };
    });
    expect(episode.metrics).toEqual(steps[11].info.metrics);
    expect(episode.return).toBe(steps.reduce((sum, { reward }) => sum + reward, 0));
    expect(episode.violations).toBe(steps.reduce((sum, { info }) => sum + info.violations, 0));
    expect(Object.values(episode.violated).reduce((a, b) => a + b)).toBe(episode.violations);
    expect(episode.backlog.backlogMbit).toEqual(
      [3, 7, 11].map((index) => expect.closeTo(steps[index].queuedMbit, 9)),
    );
    expect(episode.decisionMs.counts.reduce((a, b) => a + b)).toBe(12);
    // Drawing frames changes nothing.
    expect(runEpisode(made, agent, 4, { backlogPoints: 0 }).metrics).toEqual(episode.metrics);
  });

  test("stops when the problem ends before the time limit", () => {
    const made = make(env, { set: { stopAt: 1 } });
    expect(runEpisode(made, { act: () => ({ queue: [1], effort: [1, 0] }) }, 0).steps).toBe(1);
  });
});

describe("evaluate", () => {
  test("runs all agents but the slow ones on seeds that count up", async () => {
    const { results } = await evaluate({ env, seed: 7, episodes: 3 });
    expect(results.map(({ agent }) => agent)).toEqual(["lazy", "steady", "gnn-like", "random"]);
    for (const { episodes } of results) expect(episodes.map(({ seed }) => seed)).toEqual([7, 8, 9]);
  });

  test("compares with the best heuristic, which no gnn can be, and with a baseline", async () => {
    const evaluation = await evaluate({
      env,
      scenario: "busy",
      agents: ["gnn-like", "steady"],
      baseline: "lazy",
    });
    const [learned, steady, lazy] = evaluation.results;
    expect(evaluation.bestHeuristic).toBe("steady");
    expect(steady.versusBestHeuristic).toBeUndefined();
    expect(lazy.versusBaseline).toBeUndefined();
    const gain = learned.metrics.sent.mean - steady.metrics.sent.mean;
    expect(gain).toBeGreaterThan(0);
    expect(learned.versusBestHeuristic?.metrics.sent.absolute.mean).toBeCloseTo(gain, 12);
    // All meet the same traffic, so what one sends more is exactly what it leaves less in the queues.
    expect(learned.versusBestHeuristic?.metrics.queued.absolute.mean).toBeCloseTo(-gain, 12);
    expect(steady.versusBaseline?.metrics.sent.relative?.mean).toBeCloseTo(1, 12);
  });

  test("counts violations over all episodes, by constraint", async () => {
    const [greedy] = (await evaluate({ env, agents: ["greedy"], episodes: 3 })).results;
    expect(greedy).toMatchObject({ violations: 15, violated: { budget: 15 } });
  });

  test("gives an episode the same result whatever ran before it", async () => {
    const agents = ["remembering", "random"];
    const long = await evaluate({ env, agents, episodes: 3 });
    const short = await evaluate({ env, agents, seed: 2, episodes: 1 });
    expect(short.results.map(({ episodes }) => episodes[0])).toEqual(
      long.results.map(({ episodes }) => episodes[2]),
    );
    expect(withoutTimes(await evaluate({ env, agents, episodes: 3 }))).toEqual(withoutTimes(long));
  });

  test("pools the latencies and averages the backlog of its episodes", async () => {
    const request = { env: "BeamFrequency-v0", set: { steps: 6 }, agents: ["random"] };
    const [both, first, second] = await Promise.all(
      [{ episodes: 2 }, { episodes: 1 }, { episodes: 1, seed: 1 }].map(
        async (seeds) => (await evaluate({ ...request, ...seeds })).results[0],
      ),
    );
    const packets = ({ distributions }: typeof both) =>
      distributions.latencyMs!.counts.reduce((a, b) => a + b);
    expect(packets(both)).toBe(packets(first) + packets(second));
    expect(both.backlog!.backlogMbit[5]).toBe(
      (first.backlog!.backlogMbit[5] + second.backlog!.backlogMbit[5]) / 2,
    );
  });

  test.each([
    [{ agents: ["stedy"] }, /Did you mean "steady"/],
    [{ agents: ["lazy", "lazy"] }, /named twice/],
    [{ agents: [] }, /one or more/],
    [{ agents: ["malformed"], seed: 3 }, /Agent "malformed", seed 3: action.queue\[0\] is 99/],
    [{ episodes: 0 }, /episodes is 0/],
    [{ seed: -1 }, /seed is -1/],
    [{ seed: TEST_SEED_LIMIT - 1, episodes: 2 }, /kept for validation and training/],
    [{ workers: 0 }, /workers is 0/],
  ])("refuses %j", async (request, message) => {
    const error = await evaluate({ env, ...request }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});
