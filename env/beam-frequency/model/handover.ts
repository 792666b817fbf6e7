// Which satellites serve the area, and which of them each user is attached to.
import { NONE } from "../../core/none.js";
import type { GeoPoint } from "../../physics/geometry.js";
import { remainingServiceMs, type SkyMask, type SkySatellite } from "../../physics/sky.js";
import { coverage, type World } from "./world.js";

export interface Attachment {
  /** [satellites] the place in the constellation of the satellite in each serving seat, or -1. */
  serving: number[];
  /** [users] each user's seat, or -1. */
  userSeat: number[];
}

/** The sky at one time, with coverage worked out only for the satellites that are asked about. */
class SkyView {
  private readonly coverages = new Map<number, boolean[]>();

  constructor(
    readonly world: World,
    readonly near: readonly SkySatellite[],
    private readonly timeMs: number,
    private readonly mask: SkyMask,
  ) {}

  covered(satellite: number): boolean[] {
    let covered = this.coverages.get(satellite);
    if (covered) return covered;
    const positionKm = this.near.find(({ index }) => index === satellite)?.positionEcefKm;
    const { users } = this.world;
    covered = positionKm ? coverage(users, positionKm, this.mask) : users.map(() => false);
    this.coverages.set(satellite, covered);
    return covered;
  }

  longestServing(satellites: number[], ground: GeoPoint): number {
    if (satellites.length <= 1) return satellites[0] ?? NONE;
    const { minElevationDeg, gsoExclusionDeg } = this.mask;
    const spansMs = satellites.map((satellite) =>
      remainingServiceMs(
        this.world.sky.satellites[satellite],
        ground,
        this.timeMs,
        minElevationDeg,
        gsoExclusionDeg,
      ),
    );
    return satellites[spansMs.indexOf(Math.max(...spansMs))];
  }
}

function keepHighest(satellites: number[], score: (satellite: number) => number): number[] {
  const scores = satellites.map(score);
  const best = Math.max(...scores);
  return satellites.filter((_, index) => scores[index] === best);
}

/** A seat changes hands only for a satellite that brings more users into coverage, or when it serves nobody. */
function fillSeat(view: SkyView, serving: readonly number[], seat: number): number {
  const others = serving.filter((_, other) => other !== seat).map((satellite) => view.covered(satellite));
  const uncovered = [...view.world.users.keys()].filter((user) => !others.some((covered) => covered[user]));
  const newlyCovered = (satellite: number): number => {
    const covered = view.covered(satellite);
    return uncovered.reduce((sum, user) => sum + Number(covered[user]), 0);
  };
  const allCovered = (satellite: number): number => view.covered(satellite).filter(Boolean).length;
  const incumbent = serving[seat];
  const isInView = allCovered(incumbent) > 0;
  if (isInView && newlyCovered(incumbent) === uncovered.length) return incumbent;
  const free = view.near
    .map(({ index }) => index)
    .filter((index) => (index === incumbent || !serving.includes(index)) && allCovered(index) > 0);
  const best = keepHighest(free, newlyCovered);
  if (best.includes(incumbent)) return incumbent;
  return view.longestServing(keepHighest(best, allCovered), view.world.area);
}

/** Users stay with their satellite while they can, then take the one with the longest remaining service. */
export function reattach(
  before: Attachment,
  world: World,
  near: readonly SkySatellite[],
  timeMs: number,
  mask: SkyMask,
): Attachment & { handovers: number } {
  const view = new SkyView(world, near, timeMs, mask);
  const serving = [...before.serving];
  for (const seat of serving.keys()) serving[seat] = fillSeat(view, serving, seat);
  const coverages = serving.map((satellite) => view.covered(satellite));
  let handovers = 0;
  const userSeat = world.users.map((terminal, user) => {
    const previous = before.serving[before.userSeat[user]] ?? NONE;
    const keptSeat = serving.indexOf(previous);
    if (keptSeat >= 0 && coverages[keptSeat][user]) return keptSeat;
    const next = view.longestServing(
      serving.filter((_, seat) => coverages[seat][user]),
      terminal,
    );
    if (next === NONE) return NONE;
    if (previous !== NONE) handovers++;
    return serving.indexOf(next);
  });
  return { serving, userSeat, handovers };
}
