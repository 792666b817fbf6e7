// A step's grants as they are built. A seat is a satellite that some cell can use, and a pool is the beams of one
// seat on one channel. A grant is cell · channels + channel, and a link is cell · links + place.
import { type Payload, payloadOf, wholeSlots } from "../../../env/beam-constellation/model/payload.js";
import { isV1 } from "../../../env/beam-constellation/scenarios-v1.js";
import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../../env/beam-constellation/types.js";
import { NONE } from "../../../env/core/none.js";

export class Plan {
  observation!: ConstellationObservation;
  readonly cells: number;
  readonly channels: number;
  readonly links: number;
  readonly payload: Payload;
  /** Whether satellites have budgets besides their channels' beams, as in -v1. */
  readonly hasBudgets: boolean;
  /** [seats] */
  satelliteOf: number[] = [];
  /** [cells, links] -1 past a cell's last link. */
  readonly seatOf: Int32Array;
  /** [cells, links] 1 where the last step used the link. */
  readonly isHeld: Uint8Array;
  /** [cells, links] how many channels use it. */
  readonly uses: Uint8Array;
  /** [cells, channels] -1 for none. */
  readonly linkOf: Int32Array;
  readonly share: Float64Array;
  /** [pools] their grants, and the sum of those grants' shares. */
  members: number[][] = [];
  beamsUsed = new Float64Array(0);
  /** [seats] how many more cells each may take on. */
  newCellsLeft = new Int32Array(0);
  /** [seats] the served ground's part of each, and what is left of that part's beams, power and feeder link. */
  seatShare = new Float64Array(0);
  beamsLeft = new Float64Array(0);
  wattsLeft = new Float64Array(0);
  feederLeftMbps = new Float64Array(0);
  /** [cells] how many satellites serve each. */
  readonly satellitesOf: Int32Array;
  private readonly seatOfSatellite: Int32Array;

  constructor(readonly view: ConstellationView) {
    const { cells, channels, links, satellites } = view.facts;
    [this.cells, this.channels, this.links] = [cells, channels, links];
    this.payload = payloadOf(view.scenario);
    this.hasBudgets = isV1(view.scenario);
    this.satellitesOf = new Int32Array(cells);
    this.seatOfSatellite = new Int32Array(satellites);
    this.seatOf = new Int32Array(cells * links);
    this.isHeld = new Uint8Array(cells * links);
    this.uses = new Uint8Array(cells * links);
    this.linkOf = new Int32Array(cells * channels);
    this.share = new Float64Array(cells * channels);
  }

  get seats(): number {
    return this.satelliteOf.length;
  }

  /** Starts the step's plan, with no grants. */
  open(observation: ConstellationObservation): void {
    const { cells, channels, links, seatOf, seatOfSatellite } = this;
    const { linkSatellite, heldLink } = observation;
    this.observation = observation;
    this.satelliteOf = [];
    for (const values of [seatOf, seatOfSatellite, this.linkOf]) values.fill(NONE);
    for (const values of [this.isHeld, this.uses, this.share, this.satellitesOf]) values.fill(0);
    for (let cell = 0; cell < cells; cell++) {
      for (let link = cell * links; link < (cell + 1) * links && linkSatellite[link] !== NONE; link++) {
        const satellite = linkSatellite[link];
        if (seatOfSatellite[satellite] === NONE)
          seatOfSatellite[satellite] = this.satelliteOf.push(satellite) - 1;
        seatOf[link] = seatOfSatellite[satellite];
      }
      for (let grant = cell * channels; grant < (cell + 1) * channels; grant++)
        if (heldLink[grant] !== NONE) this.isHeld[cell * links + heldLink[grant]] = 1;
    }
    this.members = Array.from({ length: this.seats * channels }, () => []);
    this.beamsUsed = new Float64Array(this.seats * channels);
    this.newCellsLeft = new Int32Array(this.seats).fill(observation.newCellLimit[0]);
    const { beams, totalPowerW, feederMbps } = this.payload;
    this.seatShare = Float64Array.from(
      this.satelliteOf,
      (satellite) => observation.satelliteShare?.[satellite] ?? 1,
    );
    [this.beamsLeft, this.wattsLeft, this.feederLeftMbps] = [beams, totalPowerW, feederMbps].map((whole) =>
      this.seatShare.map((share) => (share > 0 ? share * whole : 0)),
    );
  }

  /** Whether using the link would take one of its satellite's new cells. */
  isNew(link: number): boolean {
    return this.isHeld[link] === 0 && this.uses[link] === 0;
  }

  mayUse(link: number): boolean {
    return this.mayJoin(link) && (!this.isNew(link) || this.newCellsLeft[this.seatOf[link]] > 0);
  }

  /** Whether the link keeps its cell within the limit of satellites. */
  mayJoin(link: number): boolean {
    return this.uses[link] > 0 || this.satellitesOf[(link / this.links) | 0] < this.payload.maxSatellites;
  }

  /** The pool's free beams, whatever its satellite's budgets. */
  roomIn(pool: number): number {
    return Math.max(0, this.payload.poolBeams[pool % this.channels] - this.beamsUsed[pool]);
  }

  /** How much more dwell the link may have in the pool. */
  roomFor(pool: number, link: number): number {
    return Math.min(this.roomIn(pool), this.budgetFor(link));
  }

  /** How much more dwell the link's satellite can afford it, on any channel. */
  budgetFor(link: number): number {
    if (!this.hasBudgets) return Infinity;
    const seat = this.seatOf[link];
    const room = Math.min(this.beamsLeft[seat], this.wattsLeft[seat] / this.wattsOf(link));
    const loadMbps = this.feederLoadMbps(link);
    return Math.max(0, loadMbps > 0 ? Math.min(room, this.feederLeftMbps[seat] / loadMbps) : room);
  }

  wattsOf(link: number): number {
    return this.observation.linkPowerW?.[link] ?? 1;
  }

  /** What a whole beam is reckoned to take of the feeder link. With 0, the environment slows the beams to fit. */
  protected feederLoadMbps(_link: number): number {
    return 0;
  }

  /** Gives a free or already linked grant this share; 0 frees it. The caller keeps to the limits. */
  set(grant: number, link: number, share: number): void {
    const seat = this.seatOf[link];
    const pool = seat * this.channels + (grant % this.channels);
    const members = this.members[pool];
    if (this.linkOf[grant] === NONE && share > 0) {
      if (this.isNew(link)) this.newCellsLeft[seat]--;
      if (this.uses[link]++ === 0) this.satellitesOf[(link / this.links) | 0]++;
      this.linkOf[grant] = link;
      members.push(grant);
    } else if (this.linkOf[grant] !== NONE && share === 0) {
      if (--this.uses[link] === 0) this.satellitesOf[(link / this.links) | 0]--;
      if (this.isNew(link)) this.newCellsLeft[seat]++;
      this.linkOf[grant] = NONE;
      members[members.indexOf(grant)] = members[members.length - 1];
      members.pop();
    }
    const added = share - this.share[grant];
    this.beamsUsed[pool] += added;
    if (this.hasBudgets) {
      this.beamsLeft[seat] -= added;
      this.wattsLeft[seat] -= added * this.wattsOf(link);
      this.feederLeftMbps[seat] -= added * this.feederLoadMbps(link);
    }
    this.share[grant] = share;
  }

  /** The cells, the highest `key` first. */
  cellsBy(key: ArrayLike<number>): Int32Array {
    return Int32Array.from({ length: this.cells }, (_, cell) => cell).sort(
      (a, b) => key[b] - key[a] || a - b,
    );
  }

  /** Ends the step's plan. */
  toAction(): ConstellationAction {
    if (this.payload.slots > 0) this.roundToSlots();
    const link = this.linkOf.slice();
    for (let grant = 0; grant < link.length; grant++) if (link[grant] !== NONE) link[grant] %= this.links;
    return { link, share: this.share.slice() };
  }

  /** Rounds every share down, then gives a slot back to those that lost most, where there is room. */
  private roundToSlots(): void {
    const { slots } = this.payload;
    const cut: { grant: number; link: number; lost: number }[] = [];
    for (let grant = 0; grant < this.share.length; grant++) {
      const link = this.linkOf[grant];
      if (link === NONE) continue;
      // Stricter than the environment, which would round a share just under a budget up past it.
      const kept = Math.floor(this.share[grant] * slots + 1e-11);
      cut.push({ grant, link, lost: this.share[grant] * slots - kept });
      this.set(grant, link, kept / slots);
    }
    for (const { grant, link, lost } of cut.sort((a, b) => b.lost - a.lost)) {
      const pool = this.seatOf[link] * this.channels + (grant % this.channels);
      if (lost > 1e-6 && this.mayUse(link) && this.roomFor(pool, link) * slots > 1 - 1e-10)
        this.set(grant, link, (wholeSlots(this.share[grant], slots) + 1) / slots);
    }
  }
}
