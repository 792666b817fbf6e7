import { expect, test } from "vitest";
import { make } from "./make.js";

test.each(["BeamFrequency-v0", "BeamHopping-v0", "BeamRevisit-v0", "BeamDirection-v0"])(
  "%s says so when no satellite covers the area",
  (id) => {
    expect(make(id).notices).toEqual([]);
    const { notices } = make(id, { set: { "area.centre": { latDeg: 89, lonDeg: 0 } } });
    expect(notices).toEqual([expect.stringMatching(/satellite (is )?above \d+°/)]);
  },
);

test("packets too small for the buffers get a notice", () => {
  const { notices } = make("BeamFrequency-v0", { set: { "traffic.packetKbit": 1 } });
  expect(notices).toEqual([expect.stringMatching(/about 365 packets a slot.*holds 256/)]);
});

test.each([
  [
    "BeamFrequency-v0",
    { "terminalAntenna.diameterM": 0.6 },
    /^terminalAntenna.diameterM has no effect, as terminalAntenna.pattern is flat/,
  ],
  [
    "BeamHopping-v0",
    { "link.eirpDensityDbwPerMhz": 9 },
    /^link.eirpDensityDbwPerMhz has no effect, as link.snrFromRange is false/,
  ],
  [
    "BeamDirection-v0",
    { rain: { heightKm: 4, percentOfTime: 1 } },
    /^rain.heightKm, rain.percentOfTime have no effect/,
  ],
])("%s says that %j has no effect", (id, set, notice) => {
  expect(make(id, { set }).notices).toEqual([expect.stringMatching(notice)]);
});

test("a setting that has an effect, or that the preset gave, gets no such note", () => {
  const set = { "link.eirpDensityDbwPerMhz": 9, "link.snrFromRange": true };
  expect(make("BeamHopping-v0", { set }).notices).toEqual([]);
  expect(
    make("BeamFrequency-v0", { scenario: "bursty", set: { "traffic.model": "poisson" } }).notices,
  ).toEqual([]);
});
