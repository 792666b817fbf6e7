import { expect, test } from "vitest";
import { payloadNotices } from "../../beam-constellation/payload-notice.js";
import { definitionOf } from "../../make.js";
import { loadOrbits } from "../orbits.js";
import { resolveScenario } from "../resolve.js";
import { scratchFiles } from "../scenario.fixture.js";

const write = scratchFiles();
/** 15.05 revolutions a day are 550 km up, 15.7 are 360 km, and 13.15 are 1,200 km. */
const FLEET = { "STARLINK-1": 15.05, "STARLINK-2": 15.05, "STARLINK-11 [DTC]": 15.7, "ONEWEB-7": 13.15 };
const angles = { ECCENTRICITY: 0, INCLINATION: 53, RA_OF_ASC_NODE: 0, ARG_OF_PERICENTER: 0, MEAN_ANOMALY: 0 };
const file = write(
  "fleet.json",
  JSON.stringify(
    Object.entries(FLEET).map(([OBJECT_NAME, MEAN_MOTION]) => ({
      OBJECT_NAME,
      MEAN_MOTION,
      EPOCH: "2026-05-30",
      BSTAR: 0,
      ...angles,
    })),
  ),
);

function load(filters: object, preset = "britain") {
  const scenario: any = resolveScenario(definitionOf("BeamConstellation-v0"), preset, {
    constellation: { file, ...filters },
  });
  const { satellites, notices } = loadOrbits(scenario.constellation, null);
  return {
    names: satellites.map(({ name }) => name).join(),
    notices: [...notices, ...payloadNotices(scenario, satellites)].join("\n"),
  };
}

test.each([
  [{ includeNames: "starlink", excludeNames: "[DTC]" }, "STARLINK-1,STARLINK-2"],
  [{ includeNames: ["oneweb", "STAR*dtc"] }, "STARLINK-11 [DTC],ONEWEB-7"],
  [{ excludeNames: [2, 7] }, "STARLINK-1,STARLINK-11 [DTC]"],
  [{ minAltitudeKm: 500, maxAltitudeKm: 600 }, "STARLINK-1,STARLINK-2"],
])("%j keeps %s", (filters, names) => expect(load(filters).names).toBe(names));

test("a filter that leaves nothing is refused, and one that does nothing is noted", () => {
  expect(() => load({ includeNames: "iridium" })).toThrow('every satellite has a name that lacks "iridium"');
  expect(() => load({ minAltitudeKm: 1500 })).toThrow("Change constellation.minAltitudeKm");
  expect(load({ excludeNames: "DCT" }).notices).toContain('no satellite\'s name holds "DCT"');
  expect(load({ file: null, excludeNames: "DTC" }).notices).toContain("excludeNames has no effect");
});

test("direct-to-cell satellites are pointed out while they serve", () => {
  expect(load({}).notices).toMatch(/1 satellite as direct-to-cell.*--set constellation.excludeNames=DTC\./);
  expect(load({ excludeNames: "DTC" }).notices).not.toContain("direct-to-cell");
});

test.each([
  [
    "britain",
    "oneweb",
    /like Starlink's: 8 channels of 240 MHz at 11.7 GHz, with 4 beams on each. .*--scenario oneweb\.$/,
  ],
  ["oneweb", "oneweb", /like OneWeb's: 8 channels of 250 MHz at 11.7 GHz, with 2 beams on each\.$/],
  ["oneweb", "starlink", /--scenario britain\.$/],
  ["britain", null, /Only 3 of the 4 satellites are Starlink's/],
])("under %s, the payload of %s is stated", (preset, includeNames, notice) =>
  expect(load({ includeNames }, preset).notices).toMatch(notice),
);
