import { XMLParser, XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { smallSettingsOf } from "../beam-constellation/small.fixture.js";
import { BUILTIN_ENVIRONMENTS } from "../builtin.js";
import type { Frame } from "../core/frame.js";
import { Random } from "../core/random.js";
import { sumOf } from "../core/summaries.js";
import { make } from "../make.js";
import { groundDistanceKm } from "../physics/geometry.js";
import { drawInDisc } from "../scenario/layouts.js";
import { h3 } from "../scenario/places/h3.js";
import { TimeLimit } from "../wrappers/time-limit.js";
import { Projection } from "./basemap.js";
import { SceneBuilder } from "./scene-builder.js";
import { renderFrameSvg } from "./svg.js";

function frameAt(latDeg: number, lonDeg: number, name = "A", satelliteId: number | null = 1): Frame {
  const place = { latDeg, lonDeg, name };
  return {
    step: 1,
    elapsedMs: 1,
    area: { latDeg, lonDeg, radiusKm: 3000 },
    satellites: [{ ...place, id: 1, altitudeKm: 550, serving: true }],
    ground: [{ ...place, satelliteId, backlogMbit: 1, rateMbps: 2, sinrDb: 3 }],
    beams: [{ latDeg, lonDeg, satelliteId, radiusKm: 200, channels: [0, 1] }],
    protectedSites: [place],
    allocation: {
      rowLabel: name,
      columnLabel: name,
      valueLabel: name,
      scale: "amount",
      rows: 1,
      columns: 2,
      values: [1, 2],
    },
  };
}

function expectSoundSvg(svg: string): void {
  expect(XMLValidator.validate(svg)).toBe(true);
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
}

test.each(BUILTIN_ENVIRONMENTS.map(({ id }) => id))("%s renders every user, and is left as it was", (id) => {
  const env = new TimeLimit(make(id as string, { set: smallSettingsOf(id) }), 5);
  expect(() => env.render()).toThrow("Call reset() before render()");
  env.reset({ seed: 0 });
  expectSoundSvg(env.render());
  env.step(env.actionSpace.sample(new Random(0, "render")));
  const before = env.snapshot();
  const svg = env.render();
  expectSoundSvg(svg);
  expect(env.frame().ground.filter(({ name }) => !svg.includes(`<title>${name}\nSINR`))).toEqual([]);
  expect(env.snapshot()).toEqual(before);
});

test.each([
  [90, 0],
  [-90, 0],
  [65, 180],
])("the map about %d, %d has land, and true distances from its centre", (latDeg, lonDeg) => {
  const svg = renderFrameSvg(frameAt(latDeg, lonDeg));
  expectSoundSvg(svg);
  expect(svg).toMatch(/-land" d="M.{200}/);
  const random = new Random(0, "map");
  for (let draw = 0; draw < 20; draw++) {
    const point = drawInDisc({ latDeg, lonDeg, radiusKm: 3000 }, random);
    const units = Math.hypot(...new Projection({ latDeg, lonDeg }, 2).project(point));
    expect(2 * units).toBeCloseTo(groundDistanceKm(point, { latDeg, lonDeg }), 0);
  }
});

test("a name stays text", () => {
  const name = `</title><b a="'">&amp;`;
  const svg = renderFrameSvg(frameAt(0, 0, `${name}\u0000`));
  expectSoundSvg(svg);
  const parsed = JSON.stringify(new XMLParser({ htmlEntities: true }).parse(svg));
  expect(parsed).not.toContain('"b":');
  expect(parsed).toContain(JSON.stringify(`${name}\ufffd\nProtected site`));
});

test("a change of satellite is a handover, and gaining or losing one is not", () => {
  const frames = [null, 1, 1, 2, null, 2].map((id) => frameAt(0, 0, "A", id));
  const builder = new SceneBuilder(frames[0]);
  const scenes = builder.link(frames.map((frame) => builder.project(frame)));
  expect(scenes.map(({ handovers }) => handovers.length)).toEqual([0, 0, 0, 1, 0, 0]);
});

test("too many H3 cells are merged, and none of their load is lost", () => {
  const ground = h3()
    .gridDisk(h3().latLngToCell(0, 180, 5), 42)
    .map((name, cell) => {
      const [latDeg, lonDeg] = h3().cellToLatLng(name);
      const figures = { satelliteId: 1, backlogMbit: 0, rateMbps: cell % 2, offeredMbps: 2, sinrDb: 3 };
      return { name, latDeg, lonDeg, cellRadiusKm: 9.85, ...figures };
    });
  const frame = { ...frameAt(0, 180), ground };
  const builder = new SceneBuilder(frame);
  const projected = builder.project(frame);
  const { rateMbps, offeredMbps = [] } = projected.scene;
  expect(ground).toHaveLength(5419);
  expect(rateMbps.length).toBeLessThan(1000);
  expect([sumOf(rateMbps), sumOf(offeredMbps)]).toEqual([2709, 2 * 5419]);
  expect(builder.layout([projected])).toMatchObject({
    shade: { by: "servedShare" },
    notes: [expect.stringMatching(/merged/)],
  });
});
