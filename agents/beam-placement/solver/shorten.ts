// Discs and their pattern, searched together. A slot is taken out of the period, and annealing then moves users
// between discs and discs between slots until nothing is overfull or in conflict; and so on, while the moves last.
import { chordOf } from "../../../env/beam-placement/model/sphere.js";
import type { Position } from "../../../env/beam-placement/types.js";
import { NONE } from "../../../env/core/none.js";
import { Random } from "../../../env/core/random.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import { enclosingCircle } from "../../solvers/enclosing-circle.js";
import { positionFrom, widestChord } from "./discs.js";
import { type HoppingProblem, hopByPriority, type Pattern, totalOf } from "./hopping.js";
import { hoppingProblem, type PlacementProblem, type Scheme } from "./scheme.js";

/** Of `decoder-only` and `gnn` alike. */
export const MOVES_PER_USER = 1500;
const MOST_USERS_COUNTED = 300;
// Tuned on validation seeds. A penalty of 1 is a slot's worth of demand, or two discs with one centre.
const TEMPERATURE = 0.03;
/** For any breach at all, and for each user of a disc that is never lit. */
const [BREACH, UNLIT_USER] = [0.02, 0.15];
/** On (radius / greatest radius)². It is no breach, but narrow discs leave room for the next move. */
const AREA_WEIGHT = 0.1;
const SHARES = { takeCell: 0.05, swapCells: 0.6, exchangeUsers: 0.1 };
const DRAWS_FOR_TROUBLE = 6;

export interface Schedule {
  positions: Position[];
  pattern: Pattern;
}

interface Disc extends Position {
  /** The chord within which it conflicts. */
  guard: number;
  /** Demand over what one slot carries, and that rounded up; `Infinity` in an outage that the start did not have. */
  load: number;
  slots: number;
}

class Search {
  private readonly discs: Disc[];
  /** [slots, beams] each beam-slot's disc, which may have no users. */
  private readonly cells: number[] = [];
  /** [discs] each one's beam-slots. */
  private cellsOf: number[][] = [];
  private readonly isInOutage: Uint8Array;
  private readonly random = new Random(0, "shorten");
  private penalty = 0;

  constructor(
    private readonly problem: PlacementProblem,
    { positions, pattern }: Schedule,
  ) {
    this.isInOutage = new Uint8Array(problem.up.length / 3);
    for (const position of positions)
      if (problem.budgetOf(position).isOutage) for (const user of position.users) this.isInOutage[user] = 1;
    this.discs = positions.map((position) => this.budgeted(this.guarded(position)));
    for (const lit of pattern) {
      for (let beam = 0; beam < problem.beams; beam++)
        this.cells.push(lit[beam] ?? this.discs.push(this.discOf([]) as Disc) - 1);
    }
  }

  /** The shortest schedule met, if any is shorter than the start. */
  run(moves: number): Schedule | undefined {
    const { random, cells, problem } = this;
    let best: Schedule | undefined;
    for (let left = moves; cells.length > problem.beams; best = this.schedule()) {
      this.dropSlot();
      while (this.penalty > 1e-9 || this.totalPenalty() > 0) {
        if (left-- <= 0) return best;
        const bar = -TEMPERATURE * Math.log(1 - random.next());
        const [disc, kind] = [this.troubled(), random.next()];
        if (kind < SHARES.takeCell) this.takeCell(disc, bar);
        else if (kind < SHARES.takeCell + SHARES.swapCells) this.swapCells(disc, bar);
        else this.moveUser(disc, bar);
      }
    }
    return best;
  }

  private guarded({ centre, radiusKm, users }: Position): Disc {
    return { centre, radiusKm, users, guard: chordOf(this.problem.reuseRadii * radiusKm), load: 0, slots: 0 };
  }

  /** Not yet budgeted, as most moves fail on geometry alone. Undefined if it is too wide. */
  private discOf(users: number[]): Disc | undefined {
    if (users.length === 0) return this.guarded({ centre: [0, 0, 0], radiusKm: 0, users });
    const circle = enclosingCircle(this.problem.up, users);
    return circle.chord > widestChord(this.problem)
      ? undefined
      : this.guarded(positionFrom(this.problem, circle, users));
  }

  private budgeted(disc: Disc): Disc {
    if (disc.users.length === 0) return disc;
    const { demandMbit, supplyMbit, slots, isOutage } = this.problem.budgetOf(disc);
    disc.load =
      isOutage && disc.users.some((user) => !this.isInOutage[user]) ? Infinity : demandMbit / supplyMbit;
    disc.slots = disc.load === Infinity ? Infinity : slots;
    return disc;
  }

  /** The slots that a disc lacks; one with none at all is charged for each user too, however light. */
  private shortfall(at: number): number {
    const { load, slots, users } = this.discs[at];
    const held = this.cellsOf[at].length;
    if (slots <= held) return 0;
    return BREACH + (load - held) + (held === 0 ? UNLIT_USER * users.length : 0);
  }

  /** Σ over the other discs of its slot, but `exempt`, of the share by which they are too near. */
  private overlap(cell: number, exempt = NONE): number {
    const { cells, discs } = this;
    const { beams } = this.problem;
    const { centre, guard, users } = discs[cells[cell]];
    let sum = 0;
    for (let other = cell - (cell % beams), end = other + beams; other < end && users.length > 0; other++) {
      const rival = discs[cells[other]];
      if (other === cell || cells[other] === exempt || rival.users.length === 0) continue;
      const least = Math.max(guard, rival.guard);
      const square =
        (centre[0] - rival.centre[0]) ** 2 +
        (centre[1] - rival.centre[1]) ** 2 +
        (centre[2] - rival.centre[2]) ** 2;
      if (square < least * least) sum += BREACH + 1 - Math.sqrt(square) / least;
    }
    return sum;
  }

  private penaltyOf(at: number, exempt = NONE): number {
    let sum = this.shortfall(at);
    for (const cell of this.cellsOf[at]) sum += this.overlap(cell, exempt);
    return sum;
  }

  private pairPenalty(first: number, second: number): number {
    return this.penaltyOf(first) + this.penaltyOf(second, first);
  }

  /** Also mends the running sum. */
  private totalPenalty(): number {
    this.penalty =
      totalOf(this.discs.map((_, at) => this.shortfall(at))) +
      totalOf(this.cells.map((_, cell) => this.overlap(cell))) / 2;
    return this.penalty;
  }

  /** The Metropolis rule, with `bar` drawn beforehand. */
  private accepts(rise: number, bar: number): boolean {
    if (rise <= bar) this.penalty += rise;
    return rise <= bar;
  }

  /** Takes out the slot with the fewest users. */
  private dropSlot(): void {
    const { cells, discs } = this;
    const { beams } = this.problem;
    const users = Array.from({ length: cells.length / beams }, (_, slot) =>
      totalOf(cells.slice(slot * beams, (slot + 1) * beams).map((at) => discs[at].users.length)),
    );
    cells.splice(users.lastIndexOf(users.reduce((a, b) => Math.min(a, b))) * beams, beams);
    this.cellsOf = discs.map(() => []);
    for (const [cell, at] of cells.entries()) this.cellsOf[at].push(cell);
    this.totalPenalty();
  }

  /** A drawn disc, more often one with a penalty. */
  private troubled(): number {
    let at = this.random.integer(this.discs.length);
    for (let tries = 0; tries < DRAWS_FOR_TROUBLE && this.penaltyOf(at) === 0; tries++)
      at = this.random.integer(this.discs.length);
    return at;
  }

  private setCell(cell: number, at: number): void {
    const held = this.cellsOf[this.cells[cell]];
    held.splice(held.indexOf(cell), 1);
    this.cells[cell] = at;
    this.cellsOf[at].push(cell);
  }

  private sharesSlot(at: number, cell: number): boolean {
    const { beams } = this.problem;
    return this.cellsOf[at].some((own) => Math.floor(own / beams) === Math.floor(cell / beams));
  }

  private takeCell(at: number, bar: number): void {
    const cell = this.random.integer(this.cells.length);
    const loser = this.cells[cell];
    if (this.shortfall(at) === 0 || this.sharesSlot(at, cell)) return;
    const before = this.pairPenalty(at, loser);
    this.setCell(cell, at);
    if (!this.accepts(this.pairPenalty(at, loser) - before, bar)) this.setCell(cell, loser);
  }

  private swapCells(at: number, bar: number): void {
    if (this.cellsOf[at].length === 0) return;
    const [own, cell] = [this.random.pick(this.cellsOf[at]), this.random.integer(this.cells.length)];
    const other = this.cells[cell];
    if (this.sharesSlot(at, cell) || this.sharesSlot(other, own)) return;
    const before = this.overlap(own) + this.overlap(cell);
    this.setCell(own, other);
    this.setCell(cell, at);
    if (this.accepts(this.overlap(own) + this.overlap(cell) - before, bar)) return;
    this.setCell(own, at);
    this.setCell(cell, other);
  }

  /** One of the two lit discs nearest to a user, or now and then one with no users. */
  private destination(user: number, from: number): number {
    const { discs, random } = this;
    const [x, y, z] = vectorAt(this.problem.up, user);
    let [first, second, empty, firstSquare, secondSquare] = [NONE, NONE, NONE, Infinity, Infinity];
    for (let at = 0; at < discs.length; at++) {
      const { centre, users } = discs[at];
      if (at === from || this.cellsOf[at].length === 0) continue;
      if (users.length === 0) empty = at;
      const square = (centre[0] - x) ** 2 + (centre[1] - y) ** 2 + (centre[2] - z) ** 2;
      if (square >= secondSquare) continue;
      const isFirst = square < firstSquare;
      second = isFirst ? first : at;
      secondSquare = isFirst ? firstSquare : square;
      if (!isFirst) continue;
      first = at;
      firstSquare = square;
    }
    const draw = random.next();
    if (empty !== NONE && draw < 0.2) return empty;
    return draw > 0.7 && second !== NONE ? second : first;
  }

  /** To another disc, which may give one of its own in exchange. */
  private moveUser(from: number, bar: number): void {
    const { discs, random } = this;
    const source = discs[from];
    if (source.users.length === 0) return;
    const user = random.pick(source.users);
    const to = this.destination(user, from);
    if (to === NONE) return;
    const target = discs[to];
    const back =
      target.users.length > 0 && random.next() < SHARES.exchangeUsers ? random.pick(target.users) : NONE;
    const grown = this.discOf(exchanged(target.users, back, user));
    const shrunk = grown && this.discOf(exchanged(source.users, user, back));
    if (!grown || !shrunk) return;
    const before = this.pairPenalty(from, to);
    const areaCharge =
      (AREA_WEIGHT *
        (grown.radiusKm ** 2 + shrunk.radiusKm ** 2 - source.radiusKm ** 2 - target.radiusKm ** 2)) /
      this.problem.maxRadiusKm ** 2;
    [discs[from], discs[to]] = [shrunk, grown];
    if (this.pairPenalty(from, to) - before <= bar - areaCharge) {
      this.budgeted(shrunk);
      this.budgeted(grown);
      if (this.accepts(this.pairPenalty(from, to) - before, bar - areaCharge)) return;
    }
    [discs[from], discs[to]] = [source, target];
  }

  /** A disc is lit no more often than it needs. */
  private schedule(): Schedule {
    const { beams } = this.problem;
    const used = [...this.discs.keys()].filter((at) => this.discs[at].users.length > 0);
    const pattern: Pattern = Array.from({ length: this.cells.length / beams }, () => []);
    for (const [position, at] of used.entries()) {
      for (const cell of this.cellsOf[at].slice(0, this.discs[at].slots))
        pattern[Math.floor(cell / beams)].push(position);
    }
    const positions = used
      .map((at) => this.discs[at])
      .map(({ centre, radiusKm, users }) => ({ centre, radiusKm, users }));
    return { positions, pattern: pattern.filter((lit) => lit.length > 0) };
  }
}

/** In rising order, in which the demands add up exactly as in the environment. Either may be `NONE`. */
function exchanged(users: readonly number[], leaver: number, joiner: number): number[] {
  const kept = users.filter((user) => user !== leaver);
  if (joiner !== NONE) kept.splice(kept.findLastIndex((user) => user < joiner) + 1, 0, joiner);
  return kept;
}

/** Never longer than hopping over `start` by priority. Discs that need many slots get fewer moves, as each costs more. */
export function shorten(
  problem: PlacementProblem,
  start: readonly Position[],
  movesPerUser: number,
): Schedule {
  const positions = start.map((position) => ({
    ...position,
    users: position.users.toSorted((a, b) => a - b),
  }));
  const hopping = hoppingProblem(problem, positions);
  const first = { positions, pattern: hopByPriority(hopping) };
  const work = Math.max(1, totalOf(hopping.slots) / positions.length / 4);
  const moves = (movesPerUser * Math.min(MOST_USERS_COUNTED, problem.up.length / 3)) / work;
  return new Search(problem, first).run(moves) ?? first;
}

function isPatternFor({ slots, conflicts }: HoppingProblem, pattern: Pattern): boolean {
  const left = [...slots];
  for (const at of pattern.flat()) left[at]--;
  return (
    left.every((count) => count === 0) &&
    pattern.every((lit) => lit.every((at) => !conflicts[at].some((rival) => lit.includes(rival))))
  );
}

/** Hops by the pattern found with its latest cover, or by priority if it is asked about other positions. */
export function shortening(
  cover: (problem: PlacementProblem) => Position[],
  movesPerUser = MOVES_PER_USER,
): Scheme {
  let found: Pattern = [];
  return {
    cover(problem) {
      const { positions, pattern } = shorten(problem, cover(problem), movesPerUser);
      found = pattern;
      return { positions };
    },
    hop: (problem) => ({ pattern: isPatternFor(problem, found) ? [...found] : hopByPriority(problem) }),
  };
}
