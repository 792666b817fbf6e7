// The EPFD-down limits of the ITU Radio Regulations. Comparing a run with them is an indication, not a filing.
import type { EpfdRecord, Histogram } from "../core/types.js";

export type LimitPoint = EpfdRecord["limit"][number];

export interface EpfdLimit {
  name: string;
  referenceBandwidthHz: number;
  /** In rising order. Two points at one percentage make a step. */
  points: LimitPoint[];
}

interface Table {
  name: string;
  bandsGhz: [low: number, high: number][];
  curves: { dishM: number; percents: number[]; levelsDbwM2: number[] }[];
}

/** The Ka tables also give each curve per 1 MHz, 14 dB higher: the same limit for a flat spectrum. */
const REFERENCE_BANDWIDTH_HZ = 40_000;
/** Absorbs the rounding of 100 - percent, so that a run exactly on a step counts as meeting it. */
const PERCENT_ROUNDING = 1e-11;

const TABLES: readonly Table[] = [
  {
    name: "22-1A",
    bandsGhz: [[10.7, 12.75]],
    curves: [
      {
        dishM: 0.6,
        percents: [0, 90, 99, 99.73, 99.991, 99.997, 100],
        levelsDbwM2: [-175.4, -174, -170.8, -165.3, -160.4, -160, -160],
      },
      {
        dishM: 1.2,
        percents: [0, 99.5, 99.74, 99.857, 99.954, 99.984, 99.991, 99.997, 99.997, 99.9993, 100],
        levelsDbwM2: [-181.9, -178.4, -173.4, -173, -164, -161.6, -161.4, -160.8, -160.5, -160, -160],
      },
      {
        dishM: 3,
        percents: [0, 90, 99.5, 99.7, 99.855, 99.971, 99.988, 99.995, 99.999, 100],
        levelsDbwM2: [-190.45, -189.45, -187.45, -182.4, -182, -168, -164, -162, -160, -160],
      },
      {
        dishM: 10,
        percents: [0, 99, 99.65, 99.71, 99.99, 99.998, 100],
        levelsDbwM2: [-195.45, -195.45, -190, -190, -172.5, -160, -160],
      },
    ],
  },
  {
    name: "22-1B",
    bandsGhz: [
      [17.3, 17.7],
      [17.8, 18.6],
    ],
    curves: [
      {
        dishM: 1,
        percents: [0, 90, 99, 99.714, 99.971, 100],
        levelsDbwM2: [-175.4, -175.4, -172.5, -167, -164, -164],
      },
      {
        dishM: 2,
        percents: [0, 99.4, 99.9, 99.913, 99.971, 99.977, 100],
        levelsDbwM2: [-178.4, -178.4, -171.4, -170.5, -166, -164, -164],
      },
      {
        dishM: 5,
        percents: [0, 99.8, 99.8, 99.943, 99.943, 99.998, 100],
        levelsDbwM2: [-185.4, -185.4, -180, -180, -172, -164, -164],
      },
    ],
  },
  {
    name: "22-1C",
    bandsGhz: [[19.7, 20.2]],
    curves: [
      {
        dishM: 0.7,
        percents: [0, 71.429, 97.143, 99.983, 100],
        levelsDbwM2: [-187.4, -182, -172, -154, -154],
      },
      {
        dishM: 0.9,
        percents: [0, 91, 99.8, 99.8, 99.943, 99.943, 99.997, 100],
        levelsDbwM2: [-190.4, -181.4, -170.4, -168.6, -165, -160, -154, -154],
      },
      { dishM: 2.5, percents: [0, 99.98, 99.99943, 100], levelsDbwM2: [-196.4, -162, -154, -154] },
      {
        dishM: 5,
        percents: [0, 90, 94, 97.143, 99.886, 99.99, 99.999, 99.9992, 100],
        levelsDbwM2: [-200.4, -189.4, -187.8, -184, -175, -164.2, -154.6, -154, -154],
      },
    ],
  },
];

/** The curve for the tabulated dish nearest in diameter, or nothing at a frequency outside the tables. */
export function article22Limit(frequencyHz: number, dishDiameterM: number): EpfdLimit | undefined {
  const ghz = frequencyHz / 1e9;
  const table = TABLES.find(({ bandsGhz }) => bandsGhz.some(([low, high]) => ghz >= low && ghz <= high));
  if (!table) return undefined;
  const { dishM, percents, levelsDbwM2 } = table.curves.reduce((nearest, curve) =>
    Math.abs(curve.dishM - dishDiameterM) < Math.abs(nearest.dishM - dishDiameterM) ? curve : nearest,
  );
  return {
    name: `Article 22, Table ${table.name}, ${dishM} m dish`,
    referenceBandwidthHz: REFERENCE_BANDWIDTH_HZ,
    points: percents.map((percentNotExceeded, index) => ({
      levelDbwM2: levelsDbwM2[index],
      percentNotExceeded,
    })),
  };
}

/**
 * The highest level that may be reached for `percentOfTime`: linear in decibels and logarithmic in the time
 * exceeded. A curve that stops short of 100% leaves the rest of the time free.
 */
export function allowedLevelDbwM2(points: readonly LimitPoint[], percentOfTime: number): number {
  const exceeded = (point: LimitPoint): number => 100 - point.percentNotExceeded;
  const next = points.findIndex(
    (point) => point.percentNotExceeded === 100 || exceeded(point) + PERCENT_ROUNDING < percentOfTime,
  );
  if (next < 0) return Number.POSITIVE_INFINITY;
  if (next === 0) return points[0].levelDbwM2;
  const [from, to] = [points[next - 1], points[next]];
  if (exceeded(to) === 0) return from.levelDbwM2;
  const share = Math.log(percentOfTime / exceeded(from)) / Math.log(exceeded(to) / exceeded(from));
  return from.levelDbwM2 + share * (to.levelDbwM2 - from.levelDbwM2);
}

/**
 * How far every level of a run could rise before its distribution crosses the curve: negative for a breach,
 * Infinity with no flux. `slots` includes those with no flux, which the histogram leaves out.
 */
export function marginDb(levels: Histogram, slots: number, points: readonly LimitPoint[]): number {
  let leastDb = Number.POSITIVE_INFINITY;
  let slotsAtOrAbove = 0;
  for (let bin = levels.values.length - 1; bin >= 0; bin--) {
    if (levels.counts[bin] === 0) continue;
    slotsAtOrAbove += levels.counts[bin];
    leastDb = Math.min(
      leastDb,
      allowedLevelDbwM2(points, (100 * slotsAtOrAbove) / slots) - levels.values[bin],
    );
  }
  return leastDb;
}

/** The share of slots whose level is above what the curve allows for so much of the time: 0 unless the margin is negative. */
export function breachShare({ levelsDbwM2: { values, counts }, slots, limit }: EpfdRecord): number {
  let slotsAtOrAbove = 0;
  let slotsInBreach = 0;
  for (let bin = values.length - 1; bin >= 0; bin--) {
    slotsAtOrAbove += counts[bin];
    if (values[bin] > allowedLevelDbwM2(limit, (100 * slotsAtOrAbove) / slots)) slotsInBreach += counts[bin];
  }
  return slotsInBreach / Math.max(1, slots);
}
