// Which satellites each cell can use in one step.
import { NONE } from "../../core/none.js";
import { positionEcefKm, type Satellite } from "../../physics/constellation.js";
import {
  acosDeg,
  distanceKm,
  dot,
  EARTH_RADIUS_KM,
  footprintRadiusKm,
  norm,
  normalize,
  RAD_PER_DEG,
  sinElevation,
  toEcefKm,
  upVector,
  type Vec3,
  vectorsOf,
} from "../../physics/geometry.js";
import { cosToGsoArc, Sky, SkyMask, type SkySatellite } from "../../physics/sky.js";
import type { ConstellationScenario } from "../scenarios.js";
import { isV1, settingsOf } from "../scenarios-v1.js";
import { ArcSweep } from "./arc-sweep.js";
import type { Ground, Tile } from "./ground.js";
import type { Radio } from "./radio.js";

/** A satellite still interferes from this far below the floor: 10°, or more for a terminal with a wide beam. */
const LEAST_MARGIN_DEG = 10;
const MARGIN_HALF_WIDTHS = 5;
/** Covers the ellipsoid against the sphere. */
const REACH_MARGIN_KM = 60;
const VELOCITY_SPAN_MS = 1000;
/** Covers how the arc itself shifts across a tile. Past the latitude, its visible part shrinks too fast for that. */
const ARC_SLACK_DEG = 1;
const ARC_SETS_DEG = 72;

/** Keeps a power that is rounded to single precision from being too low. */
const ROUNDING_UP = 1 + 1e-6;

/** A satellite's way through the step. */
interface Pass {
  position: Vec3;
  end: Vec3;
  /** The distances of those two from the Earth's centre. */
  radiusKm: number;
  endRadiusKm: number;
  /** Only if the masks hold throughout the step. */
  sweep?: ArcSweep;
}

interface Candidate {
  index: number;
  pass: Pass;
  /** Of the arc, from every cell of the tile. */
  isClear: boolean;
}

/** The cosine of the angle at a satellite between nadir and a ground point. */
export function cosOffNadir(satelliteKm: Vec3, radiusKm: number, groundKm: Vec3, rangeKm: number): number {
  return (radiusKm - dot(satelliteKm, groundKm) / radiusKm) / rangeKm;
}

export class Links {
  /** [cells, links] */
  readonly satellite: Int32Array;
  readonly snr: Float32Array;
  readonly sinElevation: Float32Array;
  /** [cells, links] the most that a beam needs in the step. Empty in -v0. */
  readonly powerW: Float32Array;
  /** Those that some cell may hear. */
  near: SkySatellite[] = [];
  /** [tiles] those that some cell of the tile may hear. */
  nearTile: SkySatellite[][] = [];
  timeMs = Number.NaN;
  /** Satellites below this elevation are not heard. */
  readonly hearing: SkyMask;
  readonly cellKm: Vec3[];
  readonly up: Vec3[];
  readonly perCell: number;
  private readonly mask: SkyMask;
  private readonly sky: Sky;
  private readonly tileDirections: Vec3[];
  /** By satellite, in this step. */
  private readonly passes: Pass[] = [];
  private readonly stepMs: number;
  private readonly isWholeStep: boolean;

  constructor(
    scenario: ConstellationScenario,
    private readonly ground: Ground,
    private readonly satellites: readonly Satellite[],
    private readonly radio: Radio,
  ) {
    const { minElevationDeg, gsoExclusionDeg } = scenario;
    const marginDeg = Math.max(
      LEAST_MARGIN_DEG,
      MARGIN_HALF_WIDTHS * radio.terminal.antenna.halfBeamwidthDeg,
    );
    this.mask = new SkyMask(minElevationDeg, gsoExclusionDeg);
    this.hearing = new SkyMask(
      scenario.link.exactInterference ? 0 : Math.max(0, minElevationDeg - marginDeg),
    );
    this.sky = new Sky(satellites, ground.area, ground.area.radiusKm, this.hearing.minElevationDeg);
    this.perCell = scenario.cells.links;
    const size = ground.places.length * this.perCell;
    this.satellite = new Int32Array(size);
    this.snr = new Float32Array(size);
    this.sinElevation = new Float32Array(size);
    this.powerW = new Float32Array(isV1(scenario) ? size : 0);
    this.stepMs = scenario.stepMs;
    this.isWholeStep = settingsOf(scenario).wholeStepMasks;
    this.cellKm = vectorsOf(ground.cellKm);
    this.up = vectorsOf(ground.up);
    this.tileDirections = ground.tiles.map((tile) => normalize(toEcefKm(tile)));
  }

  moveTo(timeMs: number): void {
    if (timeMs === this.timeMs) return;
    this.timeMs = timeMs;
    this.near = this.sky.near(timeMs);
    this.satellite.fill(NONE);
    this.snr.fill(0);
    this.sinElevation.fill(0);
    this.powerW.fill(0);
    for (const satellite of this.near) this.passes[satellite.index] = this.passOf(satellite);
    const { tiles } = this.ground;
    const tileKm = tiles.reduce((most, { radiusKm }) => Math.max(most, radiusKm), 0) + REACH_MARGIN_KM;
    /** For each satellite, the least product of its position with the direction of a tile that it reaches. */
    const thresholds = ({ minElevationDeg }: SkyMask): number[] =>
      this.near.map(({ positionEcefKm: position }) => {
        const reachKm = footprintRadiusKm(norm(position) - EARTH_RADIUS_KM, minElevationDeg) + tileKm;
        return norm(position) * Math.cos(reachKm / EARTH_RADIUS_KM);
      });
    const [heard, usable] = [thresholds(this.hearing), thresholds(this.mask)];
    const positionsKm = Float64Array.from(this.near.flatMap(({ positionEcefKm: position }) => position));
    const heights = new Float64Array(this.near.length);
    this.nearTile = tiles.map(({ first, end }, tile) => {
      const [x, y, z] = this.tileDirections[tile];
      const inHearing: SkySatellite[] = [];
      const inReach: number[] = [];
      for (let at = 0; at < heights.length; at++) {
        heights[at] = positionsKm[3 * at] * x + positionsKm[3 * at + 1] * y + positionsKm[3 * at + 2] * z;
        if (heights[at] >= heard[at]) inHearing.push(this.near[at]);
        if (heights[at] >= usable[at]) inReach.push(at);
      }
      // Nearly in order of elevation, which makes the cells' insertion sorts quick.
      inReach.sort((a, b) => heights[b] - usable[b] - heights[a] + usable[a]);
      const candidates = this.screenByArc(
        inReach.map((at) => this.near[at]),
        tiles[tile],
      );
      for (let cell = first; cell < end; cell++) this.listLinks(cell, candidates);
      return inHearing;
    });
  }

  /** Writes the near satellites' rows of two arrays of [satellites, 3]. */
  writeMotion(positionKm: Float64Array, velocityKmPerS: Float32Array): void {
    for (const { index, positionEcefKm: now } of this.near) {
      const soon = positionEcefKm(this.satellites[index], this.timeMs + VELOCITY_SPAN_MS) ?? now;
      positionKm.set(now, 3 * index);
      for (let axis = 0; axis < 3; axis++)
        velocityKmPerS[3 * index + axis] = ((soon[axis] - now[axis]) * 1000) / VELOCITY_SPAN_MS;
    }
  }

  private passOf({ index, positionEcefKm: position }: SkySatellite): Pass {
    const { timeMs, stepMs } = this;
    const satellite = this.satellites[index];
    const end = (this.powerW.length > 0 && positionEcefKm(satellite, timeMs + stepMs)) || position;
    const sweep = this.isWholeStep ? new ArcSweep(satellite, timeMs, stepMs, position, end) : undefined;
    return { position, end, radiusKm: norm(position), endRadiusKm: norm(end), sweep };
  }

  /** Leaves out those that are too near the arc from all of the tile, and marks those that are clear of it. */
  private screenByArc(satellites: readonly SkySatellite[], tile: Tile): Candidate[] {
    const { gsoExclusionDeg } = this.mask;
    const [tileKm, up] = [toEcefKm(tile), upVector(tile)];
    const candidates: Candidate[] = [];
    for (const { index, positionEcefKm: position } of satellites) {
      const pass = this.passes[index];
      const rangeKm = pass.sweep?.leastRangeKm(tileKm) ?? distanceKm(tileKm, position);
      const parallax = Math.min(1, tile.radiusKm / rangeKm);
      const slackDeg =
        Math.abs(tile.latDeg) > ARC_SETS_DEG ? Infinity : Math.asin(parallax) / RAD_PER_DEG + ARC_SLACK_DEG;
      const spareDeg = acosDeg(cosToGsoArc(tileKm, up, position)) - gsoExclusionDeg;
      if (spareDeg < -slackDeg) continue;
      const isClear =
        gsoExclusionDeg === 0 ||
        (spareDeg > slackDeg && (pass.sweep?.staysBeyond(tileKm, up, gsoExclusionDeg + slackDeg) ?? true));
      candidates.push({ index, pass, isClear });
    }
    return candidates;
  }

  private listLinks(cell: number, candidates: readonly Candidate[]): void {
    const { satellite, sinElevation: sines, mask, perCell, radio } = this;
    const cellKm = this.cellKm[cell];
    const up = this.up[cell];
    const first = cell * perCell;
    let end = first;
    for (const { index, pass, isClear } of candidates) {
      const { position, sweep } = pass;
      const sine = Math.min(1, sinElevation(cellKm, up, position));
      const isFull = end === first + perCell;
      if (sine < mask.sinFloor || (isFull && sine <= sines[end - 1])) continue;
      // A pass has one summit, so it is lowest at an end of the step.
      if (sweep && sinElevation(cellKm, up, pass.end) < mask.sinFloor) continue;
      if (
        !isClear &&
        !(sweep?.staysBeyond(cellKm, up, mask.gsoExclusionDeg) ?? mask.clearsArc(cellKm, up, position))
      )
        continue;
      let at = isFull ? end - 1 : end++;
      for (; at > first && sines[at - 1] < sine; at--) {
        satellite[at] = satellite[at - 1];
        sines[at] = sines[at - 1];
      }
      satellite[at] = index;
      sines[at] = sine;
    }
    const { latDeg } = this.ground.places[cell];
    for (let at = first; at < end; at++) {
      const factor = this.powerW.length > 0 ? this.budget(cell, at) : 1;
      this.snr[at] = radio.snr(sines[at]) * radio.fade(latDeg, sines[at]) * factor;
    }
  }

  /** Sets a link's power. Gives what the cap on EIRP and the cell's area leave of its SNR. */
  private budget(cell: number, link: number): number {
    const { radio } = this;
    const { position, end, radiusKm, endRadiusKm } = this.passes[this.satellite[link]];
    const cellKm = this.cellKm[cell];
    const rangeKm = distanceKm(cellKm, position);
    const endRangeKm = distanceKm(cellKm, end);
    const cosine = cosOffNadir(position, radiusKm, cellKm, rangeKm);
    const endPowerW = radio.beamPowerW(endRangeKm, cosOffNadir(end, endRadiusKm, cellKm, endRangeKm));
    this.powerW[link] = ROUNDING_UP * Math.max(radio.beamPowerW(rangeKm, cosine), endPowerW);
    return (
      radio.fluxShare(rangeKm) *
      radio.areaGain(this.ground.discKm[cell], rangeKm, this.sinElevation[link], cosine)
    );
  }
}
