import { Command } from "commander";
import { expect, test } from "vitest";
import { definitionOf, make } from "../env/make.js";
import { resolveScenario } from "../env/scenario/resolve.js";
import { scenarioWords, shellLine } from "../eval/command.js";
import {
  addScenarioFlags,
  integerIn,
  numberIn,
  parseLatLon,
  parseNames,
  scenarioFromFlags,
} from "./flags.js";

function choiceOf(...words: string[]) {
  const command = addScenarioFlags(new Command().exitOverride().configureOutput({ writeErr() {} }));
  return scenarioFromFlags(command.parse(words, { from: "user" }).opts());
}

test.each(["", " ", "3x", "0x10", "Infinity", "1e999", "NaN", "1,5"])("%j is no number", (text) => {
  expect(() => numberIn()(text)).toThrow(/must be a number/);
});

test("whole numbers keep to their bounds", () => {
  expect(["1", "1e1", "+7"].map(integerIn(1, 10))).toEqual([1, 10, 7]);
  for (const text of ["0", "11", "2.5"]) expect(() => integerIn(1, 10)(text)).toThrow(/from 1 to 10/);
});

test("places may be south and west", () => {
  expect(choiceOf("--at", "-33.9,-70.7").set).toEqual({ "area.centre": { latDeg: -33.9, lonDeg: -70.7 } });
  expect(parseLatLon("33.9S, 70.7W")).toEqual({ latDeg: -33.9, lonDeg: -70.7 });
  for (const text of ["48", "48,", ",10", "48,1,11,6", "a,b", "139,35", "0,400"]) {
    expect(() => parseLatLon(text), text).toThrow(/must be/);
  }
});

test("--set reads YAML, and keeps times and later = signs as text", () => {
  const settings = [
    "a=3",
    "b=true",
    "c=[1, 2]",
    "d={x: 1}",
    "e=2026-05-30T12:00:00Z",
    "f=x=y",
    "g=null",
    "a=4",
  ];
  expect(choiceOf(...settings.flatMap((setting) => ["--set", setting])).set).toEqual({
    a: 4,
    b: true,
    c: [1, 2],
    d: { x: 1 },
    e: "2026-05-30T12:00:00Z",
    f: "x=y",
    g: null,
  });
  for (const text of ["steps", "=3", "steps=", "a..b=1", "a=[1"]) {
    expect(() => choiceOf("--set", text), text).toThrow(/must be/);
  }
});

test("names add up over repeated flags, and none may be empty", () => {
  expect(parseNames("b, c", ["a"])).toEqual(["a", "b", "c"]);
  expect(() => parseNames("a,,b")).toThrow();
});

test.each([
  { scenario: "paper", set: { steps: 9, "area.centre": { latDeg: -1, lonDeg: 2 }, time: "2026-01-01" } },
  { scenario: { extends: "paper", steps: 5, constellation: { altitudeKm: 700 } }, set: { steps: 9 } },
  { set: { area: { centre: { latDeg: 1, lonDeg: 1 } }, "area.centre": { latDeg: 5, lonDeg: 5 } } },
])("the recorded command gives back the scenario %j", (options) => {
  const { env, ...again } = choiceOf(...scenarioWords({ env: "BeamFrequency-v0", ...options }));
  expect(make(env, again).scenario).toEqual(make("BeamFrequency-v0", options).scenario);
});

const settingsOf = (env: string, { scenario, set }: any): any =>
  resolveScenario(definitionOf(env), scenario, set);

test.each([
  ["--country IE", "IE", null],
  ["--scenario usa --at 53,-8", null, null],
  ["--users a.csv", null, null],
  ["--scenario usa --users a.csv", "US", 8_000_000],
])("%s leaves none of the preset's ground behind", (line, country, loadMbps) => {
  const { env, ...options } = choiceOf("--env", "BeamConstellation-v0", ...line.split(" "));
  const { users, area, traffic } = settingsOf(env, options);
  expect([users.country, area.centre?.latDeg, traffic.loadMbps]).toEqual([
    country,
    line.includes("--at") ? 53 : undefined,
    loadMbps,
  ]);
});

test.each([
  { set: { "users.file": "/a.csv" } },
  { scenario: "usa", set: { "users.file": "/a.csv" } },
  { set: { "area.centre": { latDeg: 53, lonDeg: -2 } } },
  { set: { "users.country": "IE" } },
])("the recorded command gives back the ground of %j", (options) => {
  const { env, ...again } = choiceOf(...scenarioWords({ env: "BeamConstellation-v0", ...options }));
  expect(settingsOf(env, again)).toEqual(settingsOf(env, options));
});

test("the recorded command is quoted for a shell", () => {
  expect(shellLine(["a=1,2", "my file", "it's", "$HOME"])).toBe(`a=1,2 'my file' 'it'\\''s' '$HOME'`);
});
