// When the ground's demand peaks, and when episodes start.
import { RAD_PER_DEG } from "../../physics/geometry.js";
import type { Orbits } from "../../scenario/orbits.js";
import { MS_PER_DAY, MS_PER_HOUR } from "../../scenario/time.js";
import type { ConstellationV1Scenario } from "../scenarios-v1.js";
import type { Ground } from "./ground.js";

/** Days to draw from where the scenario gives neither a time nor a window. */
const DEFAULT_DAYS = 28;
const LEAD_MS = MS_PER_HOUR / 2;

/** Demand over its daily mean, at a longitude. */
export function dailyFactor(
  { dailySwing, peakHour }: ConstellationV1Scenario["traffic"],
  timeMs: number,
  lonDeg: number,
): number {
  const hoursPastPeak = ((timeMs / MS_PER_HOUR) % 24) - peakHour;
  return 1 + dailySwing * Math.cos(((hoursPastPeak + lonDeg / 15) * Math.PI) / 12);
}

export class Schedule {
  /** All cells' demand at its peak, over its daily mean. */
  readonly peakFactor: number;
  /** The first day's peak, as a Unix time. */
  readonly firstPeakMs: number;
  readonly days: number;

  constructor(
    private readonly scenario: ConstellationV1Scenario,
    { places, loadShare }: Ground,
    private readonly orbits: Orbits,
  ) {
    // The cells' daily cosines add up to one cosine.
    let [x, y] = [0, 0];
    for (const [cell, { lonDeg }] of places.entries()) {
      x += loadShare[cell] * Math.cos(lonDeg * RAD_PER_DEG);
      y += loadShare[cell] * Math.sin(lonDeg * RAD_PER_DEG);
    }
    const { dailySwing, peakHour } = scenario.traffic;
    this.peakFactor = 1 + dailySwing * Math.hypot(x, y);
    const peakMs = Math.round((peakHour - Math.atan2(y, x) / RAD_PER_DEG / 15) * MS_PER_HOUR);
    this.firstPeakMs = peakMs + MS_PER_DAY * Math.ceil((orbits.startMs - peakMs) / MS_PER_DAY);
    const isOpen = !orbits.isWindow && orbits.startSpreadMs > 0;
    this.days = isOpen ? DEFAULT_DAYS : Math.max(1, Math.floor(orbits.startSpreadMs / MS_PER_DAY));
  }

  /** The start that a uniform draw stands for. */
  startMs(draw: number): number {
    const { orbits, days } = this;
    if (!this.scenario.traffic.busyHour) return orbits.startMs + Math.floor(draw * orbits.startSpreadMs);
    const day = Math.floor(draw * days);
    return this.firstPeakMs + day * MS_PER_DAY - Math.floor((draw * days - day) * LEAD_MS);
  }
}
