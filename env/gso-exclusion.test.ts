import { expect, test } from "vitest";
import { smallPartOf } from "./beam-constellation/small.fixture.js";
import { Random } from "./core/random.js";
import { make } from "./make.js";
import {
  acosDeg,
  cosAngleAt,
  dot,
  offsetPoint,
  subtract,
  toEcefKm,
  upVector,
  vectorAt,
} from "./physics/geometry.js";
import { cosToGsoArc } from "./physics/sky.js";

/** By trying the visible arc every 0.05° of longitude. */
function arcDeg(point, satelliteKm) {
  const groundKm = toEcefKm(point);
  let most = -1;
  for (let lonRad = 0; lonRad < 2 * Math.PI; lonRad += Math.PI / 3600) {
    const arcKm: [number, number, number] = [42_164.17 * Math.cos(lonRad), 42_164.17 * Math.sin(lonRad), 0];
    if (dot(subtract(arcKm, groundKm), upVector(point)) >= 0)
      most = Math.max(most, cosAngleAt(groundKm, arcKm, satelliteKm));
  }
  return acosDeg(most);
}

test("the angle to the geostationary arc is that of a search along it", () => {
  const random = new Random(0, "arc");
  for (let draw = 0; draw < 100; draw++) {
    const point = { latDeg: random.uniform(-89, 89), lonDeg: random.uniform(-180, 180) };
    const satelliteKm = toEcefKm(
      offsetPoint(point, random.uniform(-1500, 1500), random.uniform(-1500, 1500)),
      550,
    );
    const found = acosDeg(cosToGsoArc(toEcefKm(point), upVector(point), satelliteKm));
    const wanted = arcDeg(point, satelliteKm);
    expect(Math.abs(found - wanted)).toBeLessThan(wanted < 60 ? 0.05 : 1);
  }
});

const centre = { latDeg: 5, lonDeg: 20 };
const pairsOf = (rows, columns, isUsable) =>
  Array.from({ length: rows * columns }, (_, at) => [Math.floor(at / columns), at % columns]).filter(
    isUsable,
  );

/** Each gives the place and the satellite of every link that the first observation allows. */
const LINKS = {
  "BeamFrequency-v0": (env, { userSatellite, satelliteEcefKm }) =>
    env
      .frame()
      .ground.flatMap((user, at) =>
        userSatellite[at] < 0 ? [] : [[user, vectorAt(satelliteEcefKm, userSatellite[at])]],
      ),
  "BeamHopping-v0": seatLinks,
  "BeamRevisit-v0": seatLinks,
  "BeamDirection-v0": (env, { visible, satelliteTrackKm }) => {
    const { ground } = env.frame();
    return pairsOf(env.facts.satellites, ground.length, (_, at) => visible[at]).map(([seat, user]) => [
      ground[user],
      vectorAt(satelliteTrackKm, seat),
    ]);
  },
  "BeamPlacement-v0": (env) => env.frame().ground.map((user) => [user, env.facts.satellite.positionEcefKm]),
  "BeamConstellation-v0": ({ facts }, { linkSatellite, satelliteKm }) =>
    pairsOf(facts.cells, facts.links, (_, at) => linkSatellite[at] >= 0).map(([cell, place]) => [
      facts.places[cell],
      vectorAt(satelliteKm, linkSatellite[cell * facts.links + place]),
    ]),
};

function seatLinks(env, { elevationDeg, satelliteEcefKm, satelliteId }) {
  const { ground } = env.frame();
  return pairsOf(ground.length, satelliteId.length, (_, at) => elevationDeg[at] > 0).map(([cell, seat]) => [
    ground[cell],
    vectorAt(satelliteEcefKm, seat),
  ]);
}

const SETTINGS = {
  "BeamPlacement-v0": { time: "2026-01-01T00:10Z", "users.count": 30 },
  "BeamConstellation-v0": { ...smallPartOf("britain"), "users.country": null, "area.radiusKm": 150 },
};

test.each(Object.keys(LINKS))("%s keeps its links clear of the arc when asked to", (id) => {
  const leastDeg = (gsoExclusionDeg) => {
    const env = make(id, { set: { ...SETTINGS[id], "area.centre": centre, gsoExclusionDeg } });
    const links = [0, 1, 2, 3].flatMap((seed) => LINKS[id](env, env.reset({ seed }).observation));
    expect(links.length).toBeGreaterThan(0);
    return Math.min(
      ...links.map(([place, km]) => acosDeg(cosToGsoArc(toEcefKm(place), upVector(place), km))),
    );
  };
  expect(leastDeg(0)).toBeLessThan(20);
  expect(leastDeg(20)).toBeGreaterThanOrEqual(20);
});
