// A cell may have only so many satellites, and one on each channel, so a poor early choice can shut out a better one.
import { NONE } from "../../../env/core/none.js";
import { type Allocation, TYPICAL_DISTURBANCE } from "./allocation.js";
import type { Moves } from "./moves.js";

/** A cell that lacks less than this share of its demand is left alone. */
const LEAST_LACK = 0.01;
/** How many other satellites a cell tries. */
const TRIES = 3;

function linksOf({ linkOf, channels, share, beamMbps }: Allocation, cell: number): number[] {
  const mbps = new Map<number, number>();
  for (let grant = cell * channels; grant < (cell + 1) * channels; grant++) {
    if (linkOf[grant] !== NONE)
      mbps.set(linkOf[grant], (mbps.get(linkOf[grant]) ?? 0) + share[grant] * beamMbps[grant]);
  }
  return [...mbps].sort(([, a], [, b]) => b - a).map(([link]) => link);
}

/** The links that the cell could take on, those with the most to spare first. */
function alternativesOf(allocation: Allocation, cell: number): number[] {
  const { links, seatOf, uses, linkMbps, channels } = allocation;
  const found: [link: number, mbps: number][] = [];
  for (let link = cell * links; link < (cell + 1) * links && seatOf[link] !== NONE; link++) {
    if (uses[link] > 0 || (allocation.isNew(link) && allocation.newCellsLeft[seatOf[link]] === 0)) continue;
    const mbps =
      Math.min(channels, allocation.spareBeams(seatOf[link]) / allocation.costOf(link)) * linkMbps[link];
    if (mbps > 0) found.push([link, mbps]);
  }
  return found
    .sort(([, a], [, b]) => b - a)
    .slice(0, TRIES)
    .map(([link]) => link);
}

/** Frees the cell's grants that `isFreed` picks, and serves it from these links in turn. Kept only if the value rises. */
function tryLinks(
  allocation: Allocation,
  moves: Moves,
  cell: number,
  isFreed: (grant: number) => boolean,
  links: number[],
): void {
  const { channels, linkOf } = allocation;
  allocation.commit();
  let rise = 0;
  for (let grant = cell * channels; grant < (cell + 1) * channels; grant++)
    if (linkOf[grant] !== NONE && isFreed(grant)) rise += allocation.change(grant, linkOf[grant], 0);
  for (const link of links) if (allocation.mayUse(link)) rise += moves.grow(link, true);
  if (!(rise > moves.leastRise)) allocation.undo();
}

/** Lets each cell that is short, and shut in by its own grants, trade its weakest satellite or its part-filled channels. */
export function regroup(allocation: Allocation, moves: Moves): void {
  const { channels, linkOf, share, observation, payload } = allocation;
  for (const cell of allocation.cellsBy(allocation.wantedMbps)) {
    const isShort = (): boolean => allocation.unmetMbps(cell) > LEAST_LACK * observation.demandMbps[cell];
    if (!isShort() || allocation.satellitesOf[cell] === 0) continue;
    const grants = linkOf.subarray(cell * channels, (cell + 1) * channels);
    const isCrowded = 2 * grants.reduce((count, link) => count + Number(link !== NONE), 0) > channels;
    if (!isCrowded && allocation.satellitesOf[cell] < payload.maxSatellites) continue;
    const rebuild = (...others: number[]): void => {
      const links = [...new Set([...others, ...linksOf(allocation, cell)])];
      const mbpsOf = (link: number): number => allocation.rateOf(link, TYPICAL_DISTURBANCE);
      if (isCrowded && isShort())
        tryLinks(
          allocation,
          moves,
          cell,
          () => true,
          links.sort((a, b) => mbpsOf(b) - mbpsOf(a)),
        );
    };
    rebuild();
    for (const other of alternativesOf(allocation, cell)) {
      const own = linksOf(allocation, cell);
      if (!isShort() || own.includes(other)) break;
      const dropped = own.length === payload.maxSatellites ? own.pop() : NONE;
      const isFreed = (grant: number): boolean =>
        linkOf[grant] === dropped || (isCrowded && share[grant] < 1);
      tryLinks(allocation, moves, cell, isFreed, [other, ...own]);
      rebuild(other);
    }
  }
}
