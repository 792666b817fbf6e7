// What a seed draws of geometry: the start time, the area, the users and the protected sites.
import { InputError } from "../../../runtime/errors.js";
import { Random } from "../../core/random.js";
import { positionEcefKm } from "../../physics/constellation.js";
import {
  footprintRadiusKm,
  type GeoPoint,
  offsetPoint,
  toEcefKm,
  toGeodetic,
  upVector,
  type Vec3,
} from "../../physics/geometry.js";
import { Sky, SkyMask } from "../../physics/sky.js";
import { type Disc, drawLayout } from "../../scenario/layouts.js";
import { drawStartMs } from "../../scenario/orbits.js";
import type { Setting } from "./setting.js";
import { drawSite, type ProtectedSite } from "./sites.js";

/** Keeps users at the rim in view while the satellite moves through a short episode. */
const FOOTPRINT_SHARE = 0.98;
const START_DRAWS = 50;

export interface Terminal extends GeoPoint {
  name: string;
  positionKm: Vec3;
  /** Where it says it is, and so where beams are aimed. */
  reportedKm: Vec3;
  up: Vec3;
}

export interface World {
  startMs: number;
  area: Disc;
  sky: Sky;
  users: Terminal[];
  sites: ProtectedSite[];
  /** [neighbours][beams] where each beam points, as a share of the footprint's radius east and north. */
  neighbourAims: [east: number, north: number][][];
}

/** Which of `users` a satellite may serve. */
export function coverage(users: readonly Terminal[], satelliteKm: Vec3, mask: SkyMask): boolean[] {
  return users.map(({ positionKm, up }) => mask.admits(positionKm, up, satelliteKm));
}

function drawAreaUnderSatellite({ orbits, scenario }: Setting, timeMs: number, random: Random): Disc {
  for (let draw = 0; draw < START_DRAWS; draw++) {
    const positionKm = positionEcefKm(random.pick(orbits.satellites), timeMs);
    if (!positionKm) continue;
    const { latDeg, lonDeg, altitudeKm } = toGeodetic(positionKm);
    const footprintKm = FOOTPRINT_SHARE * footprintRadiusKm(altitudeKm, scenario.minElevationDeg);
    return { latDeg, lonDeg, radiusKm: scenario.area.radiusKm ?? footprintKm };
  }
  throw new InputError("No satellite of the constellation is in orbit at the simulated time. Check `time`.");
}

/** The first drawn time at which one satellite covers all the users, or else the best of the draws. */
function drawCoveredStartMs(setting: Setting, sky: Sky, users: Terminal[], random: Random): number {
  const { orbits, scenario } = setting;
  const mask = new SkyMask(scenario.minElevationDeg, scenario.gsoExclusionDeg);
  let best = { startMs: orbits.startMs, covered: -1 };
  for (let draw = 0; orbits.startSpreadMs > 0 && draw < START_DRAWS && best.covered < users.length; draw++) {
    const startMs = drawStartMs(orbits, random);
    for (const { positionEcefKm } of sky.near(startMs)) {
      const covered = coverage(users, positionEcefKm, mask).filter(Boolean).length;
      if (covered > best.covered) best = { startMs, covered };
    }
  }
  return best.startMs;
}

function drawAim(random: Random): [east: number, north: number] {
  const [radius, bearingRad] = [Math.sqrt(random.next()), random.uniform(0, 2 * Math.PI)];
  return [radius * Math.sin(bearingRad), radius * Math.cos(bearingRad)];
}

/** `previous` lends its sky, which remembers the satellites that are far from a fixed area. */
export function drawWorld(setting: Setting, seed: number, previous?: World): World {
  const { scenario, orbits } = setting;
  const orbitRandom = new Random(seed, "orbit");
  const drawnMs = drawStartMs(orbits, orbitRandom);
  const area = setting.area ?? drawAreaUnderSatellite(setting, drawnMs, orbitRandom);
  const sky =
    previous?.area === area
      ? previous.sky
      : new Sky(orbits.satellites, area, area.radiusKm, scenario.minElevationDeg);
  const points = setting.places ?? drawLayout(area, scenario.users, new Random(seed, "users"));
  const fixRandom = new Random(seed, "position-fixes");
  const errorKm = (): number => scenario.csi.positionErrorKm * fixRandom.normal();
  const users = points.map((point, user) => ({
    name: setting.places?.[user].name ?? `user ${user}`,
    latDeg: point.latDeg,
    lonDeg: point.lonDeg,
    positionKm: toEcefKm(point),
    reportedKm: toEcefKm(scenario.csi.positionErrorKm > 0 ? offsetPoint(point, errorKm(), errorKm()) : point),
    up: upVector(point),
  }));
  const siteRandom = new Random(seed, "sites");
  const aimRandom = new Random(seed, "neighbours");
  return {
    startMs:
      setting.area && !orbits.isWindow ? drawCoveredStartMs(setting, sky, users, orbitRandom) : drawnMs,
    area,
    sky,
    users,
    sites: setting.sitePlans.map((plan, site) =>
      drawSite(plan, area, siteRandom, scenario.protectedSites.offsetsKm[site]),
    ),
    neighbourAims: Array.from({ length: scenario.neighbourSatellites }, () =>
      Array.from({ length: scenario.beams }, () => drawAim(aimRandom)),
    ),
  };
}
