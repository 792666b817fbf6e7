// Satellites take turns. In its turn each lists the cells that would bring it most, and gives them dwell.
import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../../env/beam-constellation/types.js";
import { NONE } from "../../../env/core/none.js";
import { sumOf } from "../../../env/core/summaries.js";
import { EARTH_RADIUS_KM, norm, slantRangeKm, vectorAt } from "../../../env/physics/geometry.js";
import { Allocation } from "./allocation.js";
import { LeastLoaded } from "./least-loaded.js";
import { Moves } from "./moves.js";
import { regroup } from "./regroup.js";
import { restartFrom } from "./restart.js";

/** A link that lasts this many steps is as good as any. */
const LONG_LIFE_STEPS = 8;
/** What is left of a link's score once trying it has brought nothing. */
const FAILED_FACTOR = 0.1;
/** A held cell counts in full if it wants this many beams. */
const HELD_CELL_BEAMS = 0.4;
const FILL_FACTOR = 2;
const PATCHES_PER_PLACE = 3;
/** Of a cell's mean demand, or of a beam's rate if that is less. */
const LEAST_RISE_SHARE = 0.002;
/** A handover is costly if it leaves less than this of a step. */
const COSTLY_HANDOVER = 0.9;
/**
 * The simple rule wins a tie, as its whole beams leave a margin for the estimates' errors. With costly handovers it
 * also wins a near tie, as it holds more satellites for each cell.
 */
const [RESTART_SLACK, COSTLY_RESTART_SLACK] = [1e-6, 0.01];
export const MOST_LISTED = 32;

/** How a satellite ranks cells, besides their value. */
export interface Taste {
  /** The factor on a cell that it need not take on anew. */
  loyalty: number;
  /** A new cell counts in full if it wants this many beams. */
  newCellBeams: number;
  /** From 0 to 1, how much of a new cell's score depends on how long the link will last. */
  foresight: number;
}

const TASTE: Taste = { loyalty: 1.5, newCellBeams: 2, foresight: 0.6 };

/** An entry is a link, in lists by seat. */
export class Planner {
  readonly allocation: Allocation;
  readonly moves: Moves;
  /** [seats + 1] where each one's entries start. */
  starts = new Int32Array(1);
  /** [entries] */
  readonly linkOf: Int32Array;
  readonly cellOf: Int32Array;
  /** [entries] the steps until the satellite sinks below the floor, over `LONG_LIFE_STEPS` and at most 1. */
  readonly life: Float32Array;
  /** [seats] */
  tastes: Taste[] = [];
  /** [cells] a factor on its score as a new cell. */
  readonly appeal: Float32Array;
  /** The seats, those with the fewest cells to choose from first. */
  order: number[] = [];
  /** After `list`: entries and their scores, the best first. */
  readonly listed = new Int32Array(MOST_LISTED);
  readonly scores = new Float64Array(MOST_LISTED);
  /** [entries] */
  private readonly mbps: Float32Array;
  /** [entries] 1 over the link's cost in beams. */
  private readonly thrift: Float32Array;
  /** [entries] as the plan has it by link. A list reads its entries in order, which is far quicker. */
  private readonly isHeld: Uint8Array;
  /** [cells] the last turn whose satellite already served each. */
  private readonly servedInTurn: Int32Array;
  private turns = 0;
  private rule: LeastLoaded | undefined;
  private owesHeldLinks = false;
  private barsNewCells = false;
  /** [entries] a factor on the score, which starts at 1. */
  readonly promise: Float32Array;

  constructor(
    private readonly view: ConstellationView,
    private readonly mayEvict = true,
  ) {
    this.allocation = new Allocation(view);
    this.moves = new Moves(this.allocation);
    const size = this.allocation.seatOf.length;
    this.linkOf = new Int32Array(size);
    this.cellOf = new Int32Array(size);
    this.life = new Float32Array(size);
    this.mbps = new Float32Array(size);
    this.thrift = new Float32Array(size);
    this.isHeld = new Uint8Array(size);
    this.servedInTurn = new Int32Array(view.facts.cells);
    this.promise = new Float32Array(size);
    this.appeal = new Float32Array(view.facts.cells);
  }

  /** Starts an empty plan. */
  open(observation: ConstellationObservation): void {
    const { allocation } = this;
    allocation.open(observation);
    this.moves.leastRise =
      LEAST_RISE_SHARE * Math.min(sumOf(observation.demandMbps) / allocation.cells, allocation.zenithMbps);
    this.listEntries();
    const { starts } = this;
    this.order = [...allocation.satelliteOf.keys()].sort(
      (a, b) => starts[a + 1] - starts[a] - starts[b + 1] + starts[b],
    );
    this.tastes = this.order.map(() => ({ ...TASTE }));
    this.appeal.fill(1);
    this.servedInTurn.fill(0);
    this.turns = 0;
    this.owesHeldLinks = allocation.isCareful;
  }

  reweigh(factorOf: (cell: number) => number): void {
    const { allocation } = this;
    for (let cell = 0; cell < allocation.cells; cell++) allocation.weight[cell] *= factorOf(cell);
    allocation.revalue();
  }

  /** Starts a seat's turn. Fills `listed` with at most `most` of its entries, and gives their number. */
  list(seat: number, most: number): number {
    const { allocation, listed, scores, mbps, thrift, cellOf, isHeld, servedInTurn } = this;
    const { slope, wantedMbps, channels, satellitesOf } = allocation;
    const { maxSatellites } = allocation.payload;
    this.moves.trim(seat);
    const price = this.mayEvict ? this.moves.priceOf(seat) : 0;
    const { loyalty, newCellBeams, foresight } = this.tastes[seat];
    const newCellsLeft = this.barsNewCells ? 0 : allocation.newCellsLeft[seat];
    const turn = ++this.turns;
    let freeBeams = 0;
    for (let pool = seat * channels; pool < (seat + 1) * channels; pool++) {
      freeBeams += allocation.roomIn(pool);
      for (const grant of allocation.members[pool]) servedInTurn[(grant / channels) | 0] = turn;
    }
    const { hasBudgets } = allocation;
    if (hasBudgets) freeBeams = Math.min(freeBeams, allocation.spareBeams(seat));
    // What counts as a large cell follows the served ground's part of the satellite.
    const size = allocation.seatShare[seat];
    if (size === 0) return 0;
    // With few new cells left, only large ones can fill the beams.
    const perNewBeam =
      1 / Math.max(size * newCellBeams, (FILL_FACTOR * freeBeams) / Math.max(1, newCellsLeft));
    let count = 0;
    let least = 0;
    const end = this.starts[seat + 1];
    // Neighbours would interfere, so only the best of each run of entries, which lie together, is listed.
    const patch = Math.max(1, Math.floor((end - this.starts[seat]) / (PATCHES_PER_PLACE * most)));
    for (let first = this.starts[seat]; first < end; first += patch) {
      let entry = NONE;
      let score = least;
      for (let at = first, last = Math.min(end, first + patch); at < last; at++) {
        const cell = cellOf[at];
        const isServed = servedInTurn[cell] === turn;
        const isNew = !isServed && isHeld[at] === 0;
        if (isNew && newCellsLeft === 0) continue;
        let own = (slope[cell] * mbps[at] * thrift[at] - price) * this.promise[at];
        if (own <= 0 || wantedMbps[cell] <= this.moves.leastRise) continue;
        if (hasBudgets && !isServed && satellitesOf[cell] >= maxSatellites) continue;
        const beams = wantedMbps[cell] / mbps[at];
        own *= isNew
          ? Math.min(1, beams * perNewBeam) * (1 - foresight * (1 - this.life[at])) * this.appeal[cell]
          : loyalty * Math.min(1, beams / (size * HELD_CELL_BEAMS));
        if (own <= score) continue;
        entry = at;
        score = own;
      }
      if (entry === NONE) continue;
      let at = count < most ? count++ : most - 1;
      for (; at > 0 && scores[at - 1] < score; at--) {
        scores[at] = scores[at - 1];
        listed[at] = listed[at - 1];
      }
      scores[at] = score;
      listed[at] = entry;
      if (count === most) least = scores[most - 1];
    }
    return count;
  }

  /** Gives the entry's cell all the dwell that pays. Gives the rise in value. */
  grow(entry: number): number {
    if (!this.allocation.mayUse(this.linkOf[entry])) return 0;
    this.allocation.commit();
    const rise = this.moves.grow(this.linkOf[entry], this.mayEvict);
    if (rise === 0) this.promise[entry] *= FAILED_FACTOR;
    return rise;
  }

  /** The rounds and the lists' length that give a satellite `effort` tries for each grant that it is likely to make. */
  schedule(effort: number, leastRounds: number): { rounds: number; most: number } {
    const { cells, seats, payload, observation } = this.allocation;
    const smallCells = Math.min(cells / (seats || 1), LONG_LIFE_STEPS * observation.newCellLimit[0]);
    const tries = effort * (smallCells + payload.beams / 2);
    const rounds = Math.max(leastRounds, Math.ceil(tries / MOST_LISTED));
    // A fair utility hands out dwell in portions, which takes more turns.
    return {
      rounds: this.allocation.alpha > 0 ? 2 * rounds : rounds,
      most: Math.max(2, Math.ceil(tries / rounds)),
    };
  }

  /** At most once a step: turns in which no cell is taken on. */
  serveHeldLinks(): void {
    if (!this.owesHeldLinks) return;
    this.owesHeldLinks = false;
    this.barsNewCells = true;
    const isCostly = this.allocation.newLinkFactor < COSTLY_HANDOVER;
    this.takeRounds(isCostly ? 4 : 2, isCostly ? 4 : 2);
    this.barsNewCells = false;
  }

  /** Turns in which each satellite goes down its list. */
  takeRounds(effort: number, leastRounds: number): void {
    this.serveHeldLinks();
    const { rounds, most } = this.schedule(effort, leastRounds);
    for (let round = 0; round < rounds; round++) {
      for (const seat of this.order) {
        const count = this.list(seat, most);
        for (let place = 0; place < count; place++) this.grow(this.listed[place]);
      }
    }
  }

  /** Ends the step's plan. With `isWeighted`, the cells' weights also count in the choice between two starts. */
  finish(isWeighted = false): ConstellationAction {
    const { allocation } = this;
    if (!allocation.isCareful) return allocation.toAction();
    this.mend();
    if (allocation.alpha === 0) {
      this.rule ??= new LeastLoaded(this.view);
      const weightOf = (cell: number): number => (isWeighted ? allocation.weight[cell] : 1);
      // By the scenario, as the free first step decides which links are held afterwards.
      const { handover, stepMs } = this.view.scenario;
      const isCostly = 1 - handover.interruptionMs / stepMs < COSTLY_HANDOVER;
      const slack = isCostly ? COSTLY_RESTART_SLACK : RESTART_SLACK;
      if (restartFrom(allocation, this.rule.act(allocation.observation), weightOf, slack) && !isCostly)
        this.mend();
    }
    return allocation.toAction();
  }

  /** Lets the satellites try again the cells that brought them nothing. */
  forgive(): void {
    this.promise.fill(1, 0, this.starts[this.allocation.seats]);
  }

  private mend(): void {
    regroup(this.allocation, this.moves);
    this.forgive();
    this.takeRounds(1, 1);
  }

  private listEntries(): void {
    const { seatOf, seats, links, cells, linkMbps } = this.allocation;
    const starts = new Int32Array(seats + 1);
    for (let link = 0; link < seatOf.length; link++) if (seatOf[link] !== NONE) starts[seatOf[link] + 1]++;
    for (let seat = 0; seat < seats; seat++) starts[seat + 1] += starts[seat];
    const ends = starts.slice();
    for (let cell = 0; cell < cells; cell++) {
      for (let link = cell * links; link < (cell + 1) * links && seatOf[link] !== NONE; link++) {
        const entry = ends[seatOf[link]]++;
        this.linkOf[entry] = link;
        this.cellOf[entry] = cell;
        this.isHeld[entry] = this.allocation.isHeld[link];
        this.mbps[entry] = linkMbps[link];
        this.thrift[entry] = 1 / this.allocation.costOf(link);
      }
    }
    this.starts = starts;
    this.forgive();
    for (let seat = 0; seat < seats; seat++) this.estimateLives(seat);
  }

  /** As if the satellite flew straight on, until its range is that of the elevation floor. It ignores the arc. */
  private estimateLives(seat: number): void {
    const { satelliteKm, satelliteKmPerS } = this.allocation.observation;
    const { scenario, facts } = this.view;
    const satellite = this.allocation.satelliteOf[seat];
    const from = vectorAt(satelliteKm, satellite);
    const velocity = vectorAt(satelliteKmPerS, satellite);
    const perSpeedSquared = 1 / (norm(velocity) ** 2 + 1e-9);
    const edgeKm = slantRangeKm(norm(from) - EARTH_RADIUS_KM, scenario.minElevationDeg);
    const perLongLife = 1000 / (scenario.stepMs * LONG_LIFE_STEPS);
    for (let entry = this.starts[seat]; entry < this.starts[seat + 1]; entry++) {
      const at = 3 * this.cellOf[entry];
      const x = facts.cellKm[at] - from[0];
      const y = facts.cellKm[at + 1] - from[1];
      const z = facts.cellKm[at + 2] - from[2];
      const nearestS = (x * velocity[0] + y * velocity[1] + z * velocity[2]) * perSpeedSquared;
      const spare = (edgeKm * edgeKm - x * x - y * y - z * z) * perSpeedSquared;
      const leftS = Math.max(0, nearestS + Math.sqrt(Math.max(0, nearestS * nearestS + spare)));
      this.life[entry] = Math.min(1, 1 / LONG_LIFE_STEPS + leftS * perLongLife);
    }
  }
}
