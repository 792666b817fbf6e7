// The served ground's share of each satellite. Every cell, and every patch of other land, spreads its demand over
// the satellites that it can use, favouring the high ones and the less loaded. With a satellite's load from the two
// as shares of its capacity, the served ground gets max(own / (own + others), 1 - others) of it.
import { NONE } from "../../core/none.js";
import {
  dot,
  EARTH_RADIUS_KM,
  footprintRadiusKm,
  groundDistanceKm,
  norm,
  sinElevation,
  toEcefKm,
  upVector,
  type Vec3,
} from "../../physics/geometry.js";
import { Sky, SkyMask } from "../../physics/sky.js";
import { type Orbits, typicalAltitudeKm } from "../../scenario/orbits.js";
import type { ConstellationV1Scenario } from "../scenarios-v1.js";
import { dailyFactor } from "./busy-hour.js";
import type { Ground } from "./ground.js";
import type { Links } from "./links.js";
import { neighbourPatches, type Patch } from "./neighbour-land.js";
import type { Radio } from "./radio.js";

/** Land two footprints away shares a satellite with the served ground, and land a third away relieves none of them. */
const REACH_FOOTPRINTS = 3;
const REACH_MARGIN_KM = 100;
const PATCHES_PER_FOOTPRINT = 5;
const BALANCING_ROUNDS = 12;

/** Places' links in rows: a satellite, and how much the place favours it. */
interface Bidders {
  /** [places + 1] */
  starts: Int32Array;
  satellite: Int32Array;
  favour: Float32Array;
}

/** Adds each place's demand to `load`, split over its links by favour times appeal. */
function bid(
  { starts, satellite, favour }: Bidders,
  demand: ArrayLike<number>,
  appeal: Float64Array,
  load: Float64Array,
): void {
  load.fill(0);
  for (let place = 0; place < demand.length; place++) {
    let total = 0;
    for (let at = starts[place]; at < starts[place + 1]; at++) total += favour[at] * appeal[satellite[at]];
    const scale = demand[place] / total;
    for (let at = starts[place]; at < starts[place + 1]; at++)
      load[satellite[at]] += scale * favour[at] * appeal[satellite[at]];
  }
}

export class Neighbours {
  /** [satellites] of each one's beams, power and feeder link; 0 for one that no cell can use. */
  readonly share: Float64Array;
  /** The demand of the land that can share a satellite with the served ground, over that ground's own. */
  readonly nearWeight: number = 0;
  private readonly patches: readonly Patch[] = [];
  private readonly sky: Sky | undefined;
  private readonly mask: SkyMask;
  private readonly capacityMbps: number;
  private readonly own: Bidders;

  constructor(
    private readonly scenario: ConstellationV1Scenario,
    ground: Ground,
    orbits: Orbits,
    private readonly links: Links,
    radio: Radio,
  ) {
    const { minElevationDeg, gsoExclusionDeg, neighbours } = scenario;
    this.share = new Float64Array(orbits.satellites.length);
    this.mask = new SkyMask(minElevationDeg, gsoExclusionDeg);
    const altitudeKm = typicalAltitudeKm(orbits);
    this.capacityMbps = radio.typicalCapacityMbps(altitudeKm, ground.meanDiscKm);
    const size = neighbours.load > 0 ? links.satellite.length : 0;
    this.own = {
      starts: new Int32Array(ground.places.length + 1),
      satellite: new Int32Array(size),
      favour: new Float32Array(size),
    };
    if (neighbours.load === 0) return;
    const footprintKm = Math.max(100, Math.round(footprintRadiusKm(altitudeKm, minElevationDeg)));
    const reachKm = REACH_FOOTPRINTS * footprintKm;
    this.patches = neighbourPatches(scenario, ground, reachKm, footprintKm / PATCHES_PER_FOOTPRINT);
    this.sky = new Sky(orbits.satellites, ground.area, ground.area.radiusKm + reachKm, minElevationDeg);
    for (const patch of this.patches) {
      if (ground.tiles.some((tile) => groundDistanceKm(tile, patch) <= 2 * footprintKm))
        this.nearWeight += neighbours.load * patch.weight;
    }
  }

  /** For the links as they stand. `loadMbps` is the served ground's daily mean. */
  update(demandMbps: ArrayLike<number>, loadMbps: number, isOverloaded = false): void {
    const { share, links, scenario } = this;
    share.fill(0);
    if (this.patches.length === 0) {
      for (const { index } of links.near) share[index] = 1;
      return;
    }
    this.listOwn();
    const others = this.listOthers(links.timeMs);
    const othersMbps = this.patches.map(
      ({ weight, lonDeg }) =>
        scenario.neighbours.load * weight * loadMbps * dailyFactor(scenario.traffic, links.timeMs, lonDeg),
    );
    const appeal = new Float64Array(share.length).fill(1);
    const [ownLoad, othersLoad] = [new Float64Array(share.length), new Float64Array(share.length)];
    for (let round = 0; round <= BALANCING_ROUNDS; round++) {
      for (let index = 0; round > 0 && index < appeal.length; index++)
        appeal[index] *= loadMbps / (ownLoad[index] + othersLoad[index] + 1e-9 * loadMbps);
      bid(this.own, demandMbps, appeal, ownLoad);
      bid(others, othersMbps, appeal, othersLoad);
    }
    for (const { index } of links.near) {
      if (!(ownLoad[index] > 0)) continue;
      const left = isOverloaded ? 0 : 1 - othersLoad[index] / this.capacityMbps;
      share[index] = Math.max(left, ownLoad[index] / (ownLoad[index] + othersLoad[index]));
    }
  }

  private listOwn(): void {
    const { own, links } = this;
    let count = 0;
    for (let cell = 0; cell + 1 < own.starts.length; cell++) {
      const end = (cell + 1) * links.perCell;
      for (let link = cell * links.perCell; link < end && links.satellite[link] !== NONE; link++) {
        own.satellite[count] = links.satellite[link];
        own.favour[count++] = links.sinElevation[link] ** 2;
      }
      own.starts[cell + 1] = count;
    }
  }

  private listOthers(timeMs: number): Bidders {
    const { mask } = this;
    const near = this.sky?.near(timeMs) ?? [];
    // A quick test that passes every satellite above the floor, with a margin for the ellipsoid.
    const leastHeightsKm = near.map(({ positionEcefKm }) => {
      const reachKm =
        footprintRadiusKm(norm(positionEcefKm) - EARTH_RADIUS_KM, mask.minElevationDeg) + REACH_MARGIN_KM;
      return norm(positionEcefKm) * Math.cos(reachKm / EARTH_RADIUS_KM);
    });
    const starts = [0];
    const [satellite, favour]: number[][] = [[], []];
    for (const patch of this.patches) {
      const [patchKm, up]: Vec3[] = [toEcefKm(patch), upVector(patch)];
      for (let at = 0; at < near.length; at++) {
        const { index, positionEcefKm } = near[at];
        if (dot(positionEcefKm, up) < leastHeightsKm[at] || !mask.admits(patchKm, up, positionEcefKm))
          continue;
        satellite.push(index);
        favour.push(sinElevation(patchKm, up, positionEcefKm) ** 2);
      }
      starts.push(satellite.length);
    }
    return {
      starts: Int32Array.from(starts),
      satellite: Int32Array.from(satellite),
      favour: Float32Array.from(favour),
    };
  }
}
