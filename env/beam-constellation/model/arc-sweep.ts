// Whether a satellite stays clear of the geostationary arc throughout a step. Its angle from the arc changes no
// faster than its direction does, so between two instants it is at least (first + second - sweep) / 2.
import { positionEcefKm, type Satellite } from "../../physics/constellation.js";
import {
  acosDeg,
  distanceKm,
  norm,
  RAD_PER_DEG,
  type Vec3,
  WGS84_EQUATOR_RADIUS_KM,
} from "../../physics/geometry.js";
import { cosToGsoArc } from "../../physics/sky.js";

/** Spans are halved down to this length. One that is still in doubt counts as a breach. */
const SHORTEST_SPAN_MS = 500;
/** Covers the orbit's curve and the change of speed. */
const SPEED_MARGIN = 1.05;

export class ArcSweep {
  private readonly spans: number;
  /** [spans + 1] propagated when first needed. */
  private readonly positions: Vec3[] = [];
  private readonly pathKm: number;
  private readonly heightKm: number;

  constructor(
    private readonly satellite: Satellite,
    private readonly startMs: number,
    private readonly stepMs: number,
    startKm: Vec3,
    endKm: Vec3,
  ) {
    this.spans = 1 << Math.max(0, Math.ceil(Math.log2(stepMs / SHORTEST_SPAN_MS)));
    this.positions[0] = startKm;
    this.positions[this.spans] = endKm;
    this.pathKm = SPEED_MARGIN * distanceKm(startKm, endKm);
    this.heightKm = Math.max(1, Math.min(norm(startKm), norm(endKm)) - WGS84_EQUATOR_RADIUS_KM);
  }

  /** No more than the least range in the step. */
  leastRangeKm(groundKm: Vec3, first = 0, last = this.spans): number {
    const endsKm = distanceKm(groundKm, this.at(first)) + distanceKm(groundKm, this.at(last));
    return Math.max(this.heightKm, (endsKm - (this.pathKm * (last - first)) / this.spans) / 2);
  }

  staysBeyond(groundKm: Vec3, up: Vec3, angleDeg: number): boolean {
    const firstDeg = this.spareDeg(groundKm, up, angleDeg, 0);
    if (firstDeg < 0) return false;
    const lastDeg = this.spareDeg(groundKm, up, angleDeg, this.spans);
    return this.isClear(groundKm, up, angleDeg, 0, this.spans, firstDeg, lastDeg);
  }

  private spareDeg(groundKm: Vec3, up: Vec3, angleDeg: number, instant: number): number {
    return acosDeg(cosToGsoArc(groundKm, up, this.at(instant))) - angleDeg;
  }

  /** Between two instants, at which so many degrees are to spare. */
  private isClear(
    groundKm: Vec3,
    up: Vec3,
    angleDeg: number,
    first: number,
    last: number,
    firstDeg: number,
    lastDeg: number,
  ): boolean {
    if (firstDeg < 0 || lastDeg < 0) return false;
    const sweepRad = (this.pathKm * (last - first)) / this.spans / this.leastRangeKm(groundKm, first, last);
    if (firstDeg + lastDeg >= sweepRad / RAD_PER_DEG) return true;
    if (last - first === 1) return false;
    const middle = (first + last) >> 1;
    const middleDeg = this.spareDeg(groundKm, up, angleDeg, middle);
    return (
      this.isClear(groundKm, up, angleDeg, first, middle, firstDeg, middleDeg) &&
      this.isClear(groundKm, up, angleDeg, middle, last, middleDeg, lastDeg)
    );
  }

  private at(instant: number): Vec3 {
    this.positions[instant] ??=
      positionEcefKm(this.satellite, this.startMs + (instant * this.stepMs) / this.spans) ??
      this.positions[0];
    return this.positions[instant];
  }
}
