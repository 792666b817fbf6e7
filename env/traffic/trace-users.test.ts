import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { make } from "../index.js";
import { scratchFiles } from "../scenario/scenario.fixture.js";

const write = scratchFiles();
const fixture = (name: string) => readFileSync(new URL(`../../io/fixtures/${name}`, import.meta.url), "utf8");
let files = 0;
const scenarioOf = (users: string, trace: string) => ({
  users: { file: write(`u${files++}.csv`, users) },
  traffic: { model: "trace" as const, file: write(`t${files++}.csv`, trace) },
});
const play = (heading: string, ids: string, traceHeading: string, first: string, second: string) => {
  const rows = ids.split(" ").map((id, row) => `${id},48.${row},11`);
  const scenario = scenarioOf(
    `${heading},lat,lon\n${rows.join("\n")}`,
    `time_ms,${traceHeading},packets\n0,${first},5\n0,${second},1`,
  );
  const { facts, notices } = make("BeamFrequency-v0", { scenario });
  return { packets: [...facts.meanPacketsPerSlot], notices: notices.join("\n") };
};

describe("a trace's users", () => {
  test("go by the id that both files have", () => {
    const { facts } = make("BeamFrequency-v0", {
      scenario: scenarioOf(fixture("trace-ids.users.csv"), fixture("trace-ids.csv")),
    });
    const [first, second, third] = facts.meanPacketsPerSlot;
    // 12 Mbit and 2.4 Mbit, in packets of 2 Mbit.
    expect([first, second, third]).toEqual([6, 2, 0]);
  });

  test.each([
    ["Terminal ID", "1 2 3", "terminal", "1", "2"],
    ["id", "1 2 3", "user_id", "1", "2"],
    ["user", "2 1 0", "user", "2", "1"],
    ["id", "101 102 103", "user", "101", "102"],
    ["id", "007 008 009", "id", "7.0", "8"],
    ["name", "Alder Birch Cedar", "user", "Alder", "birch"],
    ["site", "A-1 A-2 A-3", "site", "A-1", "A-2"],
    ["name", "Alder Birch Cedar", "user_id", "0", "1"],
    ["cell_id", "1 2 3", "row", "0", "1"],
  ])("%s of %s, from %s", (...given) => expect(play(...given).packets).toEqual([5, 1, 0]));

  test("are rows where they could be either, with a notice", () =>
    expect(play("id", "1 2 3", "user", "1", "2")).toEqual({
      packets: [0, 5, 1],
      notices: expect.stringContaining('from 0, and not its "id"'),
    }));

  test.each([
    ["cell_id", "1 2 3", "cell_id", "1", "0", 'line 3: "0" is no "cell_id" in'],
    ["cell_id", "1 2 2", "cell_id", "1", "2", "of 2 rows"],
    ["name", "Alder Birch Cedar", "user", "Alder", "Elm", 'line 3: "Elm" is no "name"'],
    ["kind", "a b c", "site", "0", "1", "a column of ids with the same heading"],
  ])("%s of %s, from %s %s %s, are refused", (heading, ids, traceHeading, first, second, message) =>
    expect(() => play(heading, ids, traceHeading, first, second)).toThrow(message),
  );
});

describe.each(["BeamFrequency-v0", "BeamHopping-v0", "BeamRevisit-v0"] as const)("in %s, a trace", (id) => {
  const notices = (trace: string) =>
    make(id, { scenario: scenarioOf("lat,lon\n48,11\n48.5,11", trace) }).notices.join();

  test("needs traffic within the episode", () => {
    expect(() => notices(fixture("late-trace.csv"))).toThrow("no row falls within the episode's");
    expect(() => notices("time_s,user,bits\n0,0,0\n9999,0,8")).toThrow("has a size of 0");
    expect(notices("time,user,size\ns,,bytes\n0,0,8\n9999,0,8")).toContain("1 row after the episode's");
  });
});
