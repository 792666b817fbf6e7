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
