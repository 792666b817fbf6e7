import type { ReportViolation } from "../core/base-env.js";
import { NONE } from "../core/none.js";
import { type Payload, wholeSlots } from "./model/payload.js";
import type { ConstellationAction, ConstellationFacts } from "./types.js";

export const CONSTRAINTS = ["share", "link", "handover", "beams"];
export const V1_CONSTRAINTS = [...CONSTRAINTS, "dwell", "satellites", "neighbours", "power"];

/** Lets shares that were meant to fill the beams exactly pass, whatever the order of their sum. */
const ROUNDING = 1e-9;

/** What the check needs of the step. */
export interface Limits {
  /** [cells, links] */
  linkSatellite: Int32Array;
  /** [cells, channels] of the last step. */
  lastSatellite: Int32Array;
  newCellLimit: number;
  payload: Payload;
  /** [cells, links] */
  linkPowerW: Float32Array;
  /** [satellites] */
  satelliteShare: Float64Array;
}

/** Whether one of the `count` entries from `first` is `satellite`. */
export function lists(satellites: Int32Array, first: number, count: number, satellite: number): boolean {
  for (let at = first; at < first + count; at++) if (satellites[at] === satellite) return true;
  return false;
}

function dropUnusable(
  action: ConstellationAction,
  { cells, channels, links, satellites }: ConstellationFacts,
  { linkSatellite, lastSatellite, newCellLimit, payload }: Limits,
  report: ReportViolation,
): ConstellationAction {
  const link = new Int32Array(cells * channels).fill(NONE);
  const share = new Float64Array(cells * channels);
  const newCells = new Int32Array(satellites);
  const newestCell = new Int32Array(satellites).fill(NONE);
  const satellitesOfCell = new Int32Array(cells);
  for (let grant = 0; grant < link.length; grant++) {
    const place = action.link[grant];
    const asked = action.share[grant];
    if (place === NONE || asked === 0) continue;
    const cell = Math.floor(grant / channels);
    if (asked < 0 || asked > 1)
      report(
        "share",
        () => `cell ${cell} has a share of ${asked}, outside 0 to 1`,
        Math.max(-asked, asked - 1),
      );
    if (asked < 0) continue;
    const satellite = linkSatellite[cell * links + place];
    if (satellite === NONE) {
      report("link", () => `cell ${cell} has no usable link ${place}`);
      continue;
    }
    if (payload.slots > 0 && wholeSlots(asked, payload.slots) === 0) {
      report("dwell", () => `cell ${cell} has a share of ${asked}, and the least is 1/${payload.slots}`);
      continue;
    }
    if (newestCell[satellite] !== cell) {
      if (satellitesOfCell[cell] === payload.maxSatellites) {
        report("satellites", () => `cell ${cell} has more than ${payload.maxSatellites} satellites`);
        continue;
      }
      if (!lists(lastSatellite, cell * channels, channels, satellite)) {
        if (newCells[satellite] === newCellLimit) {
          report("handover", () => `satellite ${satellite} takes on more than ${newCellLimit} new cells`);
          continue;
        }
        newCells[satellite]++;
      }
      satellitesOfCell[cell]++;
      newestCell[satellite] = cell;
    }
    link[grant] = place;
    share[grant] = Math.min(1, asked);
  }
  return { link, share };
}

/** A limit on the sum of shares, each times its weight, in every group of grants. */
interface Budget {
  constraint: string;
  groups: number;
  groupOf(grant: number): number;
  weightOf(grant: number): number;
  limitOf(group: number): number;
  describe(group: number, sum: number): string;
}

function scaleDown(
  share: Float64Array,
  grants: readonly number[],
  budget: Budget,
  report: ReportViolation,
): void {
  const sums = new Float64Array(budget.groups);
  for (const grant of grants) sums[budget.groupOf(grant)] += share[grant] * budget.weightOf(grant);
  const isReported = new Uint8Array(sums.length);
  for (const grant of grants) {
    const group = budget.groupOf(grant);
    const limit = budget.limitOf(group);
    if (sums[group] <= limit + ROUNDING) continue;
    share[grant] *= limit / sums[group];
    if (isReported[group]) continue;
    isReported[group] = 1;
    report(
      budget.constraint,
      () => budget.describe(group, sums[group]),
      limit > 0 ? sums[group] / limit - 1 : 1,
    );
  }
}

/**
 * Drops grants on links that are not usable, those that are too short, and those past a cell's limit of satellites
 * or a satellite's of new cells, in the cells' order. Then scales down the shares that sum to more than a channel's
 * beams, or than the served ground's part of a satellite's beams or power, and rounds all down to whole slots.
 */
export function repairAction(
  action: ConstellationAction,
  facts: ConstellationFacts,
  limits: Limits,
  report: ReportViolation,
): ConstellationAction {
  const { channels, links, satellites } = facts;
  const { linkSatellite, linkPowerW, satelliteShare } = limits;
  const { poolBeams, beams, totalPowerW, slots } = limits.payload;
  const { link, share } = dropUnusable(action, facts, limits, report);
  const grants: number[] = [];
  for (let grant = 0; grant < link.length; grant++) if (link[grant] !== NONE) grants.push(grant);
  const linkOf = (grant: number): number => Math.floor(grant / channels) * links + link[grant];
  const satelliteOf = (grant: number): number => linkSatellite[linkOf(grant)];
  const budgets: Budget[] = [
    {
      constraint: "beams",
      groups: satellites * channels,
      groupOf: (grant) => satelliteOf(grant) * channels + (grant % channels),
      weightOf: () => 1,
      limitOf: (pool) => poolBeams[pool % channels],
      describe: (pool, sum) =>
        `satellite ${Math.floor(pool / channels)} has shares of ${sum} on channel ${pool % channels}, ` +
        `and ${poolBeams[pool % channels]} beams`,
    },
    {
      constraint: "neighbours",
      groups: satellites,
      groupOf: satelliteOf,
      weightOf: () => 1,
      limitOf: (satellite) => (satelliteShare[satellite] < 1 ? satelliteShare[satellite] * beams : Infinity),
      describe: (satellite, sum) =>
        `satellite ${satellite} has shares of ${sum}, and the neighbours leave ${satelliteShare[satellite] * beams} beams`,
    },
    {
      constraint: "power",
      groups: satellites,
      groupOf: satelliteOf,
      weightOf: (grant) => linkPowerW[linkOf(grant)],
      limitOf: (satellite) => satelliteShare[satellite] * totalPowerW,
      describe: (satellite, sum) =>
        `satellite ${satellite} needs ${sum} W, and has ${satelliteShare[satellite] * totalPowerW} W for these cells`,
    },
  ];
  for (const budget of totalPowerW < Infinity ? budgets : budgets.slice(0, -1))
    scaleDown(share, grants, budget, report);
  for (const grant of grants) {
    if (slots > 0) share[grant] = wholeSlots(share[grant], slots) / slots;
    if (share[grant] === 0) link[grant] = NONE;
  }
  return { link, share };
}
