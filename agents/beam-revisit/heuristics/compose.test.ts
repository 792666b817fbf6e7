import { expect, test } from "vitest";
import { make } from "../../../env/make.js";
import { makeAgent } from "../../registry.js";
import { composeRevisitAgent } from "./compose.js";

const env = make("BeamRevisit-v0", { strict: true });
const { observation } = env.reset({ seed: 1 });

test("named stages make the agent that is built of them", async () => {
  const composed = await composeRevisitAgent(env, { satellites: "topsis", runs: "swap" });
  expect(composed.name).toBe("topsis+swap");
  expect(composed.act(observation)).toEqual((await makeAgent("swap", env)).act(observation));
});

test("either stage can be a function", async () => {
  const action = (await makeAgent("greedy", env)).act(observation);
  const { seat, ...runs } = action;
  const ownSeats = await composeRevisitAgent(env, { satellites: () => [...seat], runs: "greedy" });
  expect(ownSeats.act(observation)).toEqual(action);
  const seen: Int32Array[] = [];
  const ownRuns = await composeRevisitAgent(env, {
    satellites: "topsis",
    runs: (input) => {
      seen.push(input.seat);
      return runs;
    },
  });
  expect(ownRuns.act(observation)).toEqual(action);
  expect(seen).toEqual([seat]);
});

test("a wrong stage, or a wrong result of one, is named", async () => {
  const act = async (stages: any) => (await composeRevisitAgent(env, stages)).act(observation);
  const all = (value: number) => new Int32Array(env.facts.cells.count).fill(value);
  const tooLong = () => ({ beam: all(0), startSlot: all(1), slots: all(env.scenario.slots) });
  await expect(act({ run: "greedy" })).rejects.toThrow('Did you mean "runs"');
  await expect(act({ runs: "gredy" })).rejects.toThrow('Did you mean "greedy"');
  await expect(act({ satellites: () => [0] })).rejects.toThrow("The satellites stage's seat must have");
  await expect(act({ runs: tooLong })).rejects.toThrow("cell 0 ends after the epoch");
  await expect(composeRevisitAgent({ ...env, id: "Other-v0" })).rejects.toThrow("not Other-v0");
});
