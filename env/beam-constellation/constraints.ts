import type { ReportViolation } from "../core/base-env.js";
import { NONE } from "../core/none.js";
import type { ConstellationAction, ConstellationFacts } from "./types.js";

export const CONSTRAINTS = ["share", "link", "handover", "beams"];

/** Lets shares that were meant to fill the beams exactly pass, whatever the order of their sum. */
const ROUNDING = 1e-9;

/** What the check needs of the step. */
export interface Limits {
  /** [cells, links] */
  linkSatellite: Int32Array;
  /** [cells, channels] of the last step. */
  lastSatellite: Int32Array;
  newCellLimit: number;
  beamsPerChannel: number;
}

/** Whether one of the `count` entries from `first` is `satellite`. */
export function lists(satellites: Int32Array, first: number, count: number, satellite: number): boolean {
  for (let at = first; at < first + count; at++) if (satellites[at] === satellite) return true;
  return false;
}

function dropUnusable(
  action: ConstellationAction,
  { cells, channels, links, satellites }: ConstellationFacts,
  { linkSatellite, lastSatellite, newCellLimit }: Limits,
  report: ReportViolation,
): ConstellationAction {
  const link = new Int32Array(cells * channels).fill(NONE);
  const share = new Float64Array(cells * channels);
  const newCells = new Int32Array(satellites);
  const newestCell = new Int32Array(satellites).fill(NONE);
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
    if (newestCell[satellite] !== cell && !lists(lastSatellite, cell * channels, channels, satellite)) {
      if (newCells[satellite] === newCellLimit) {
        report("handover", () => `satellite ${satellite} takes on more than ${newCellLimit} new cells`);
        continue;
      }
      newCells[satellite]++;
      newestCell[satellite] = cell;
    }
    link[grant] = place;
    share[grant] = Math.min(1, asked);
  }
  return { link, share };
}

/**
 * Drops grants on links that are not usable, and those of new cells past a satellite's limit, in the cells' order.
 * Then scales down the shares on any satellite's channel that sum to more than its beams.
 */
export function repairAction(
  action: ConstellationAction,
  facts: ConstellationFacts,
  limits: Limits,
  report: ReportViolation,
): ConstellationAction {
  const { channels, links, satellites } = facts;
  const { linkSatellite, beamsPerChannel } = limits;
  const { link, share } = dropUnusable(action, facts, limits, report);
  const poolOf = (grant: number): number =>
    linkSatellite[Math.floor(grant / channels) * links + link[grant]] * channels + (grant % channels);
  const beams = new Float64Array(satellites * channels);
  for (let grant = 0; grant < link.length; grant++)
    if (link[grant] !== NONE) beams[poolOf(grant)] += share[grant];
  const isReported = new Uint8Array(beams.length);
  for (let grant = 0; grant < link.length; grant++) {
    if (link[grant] === NONE) continue;
    const pool = poolOf(grant);
    if (beams[pool] <= beamsPerChannel + ROUNDING) continue;
    share[grant] *= beamsPerChannel / beams[pool];
    if (isReported[pool]) continue;
    isReported[pool] = 1;
    report(
      "beams",
      () =>
        `satellite ${Math.floor(pool / channels)} has shares of ${beams[pool]} on channel ${pool % channels}, ` +
        `and ${beamsPerChannel} beams`,
      beams[pool] / beamsPerChannel - 1,
    );
  }
  return { link, share };
}
