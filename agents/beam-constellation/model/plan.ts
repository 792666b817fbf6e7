// A step's grants as they are built. A seat is a satellite that some cell can use, and a pool is the beams of one
// seat on one channel. A grant is cell · channels + channel, and a link is cell · links + place.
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
  readonly beamsPerChannel: number;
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
  private readonly seatOfSatellite: Int32Array;

  constructor(readonly view: ConstellationView) {
    const { cells, channels, links, satellites } = view.facts;
    [this.cells, this.channels, this.links] = [cells, channels, links];
    this.beamsPerChannel = view.scenario.payload.beamsPerChannel;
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
    for (const values of [this.isHeld, this.uses, this.share]) values.fill(0);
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
  }

  /** Whether using the link would take one of its satellite's new cells. */
  isNew(link: number): boolean {
    return this.isHeld[link] === 0 && this.uses[link] === 0;
  }

  mayUse(link: number): boolean {
    return !this.isNew(link) || this.newCellsLeft[this.seatOf[link]] > 0;
  }

  roomIn(pool: number): number {
    return Math.max(0, this.beamsPerChannel - this.beamsUsed[pool]);
  }

  /** Gives a free or already linked grant this share; 0 frees it. The caller keeps to the limits. */
  set(grant: number, link: number, share: number): void {
    const seat = this.seatOf[link];
    const pool = seat * this.channels + (grant % this.channels);
    const members = this.members[pool];
    if (this.linkOf[grant] === NONE && share > 0) {
      if (this.isNew(link)) this.newCellsLeft[seat]--;
      this.uses[link]++;
      this.linkOf[grant] = link;
      members.push(grant);
    } else if (this.linkOf[grant] !== NONE && share === 0) {
      this.uses[link]--;
      if (this.isNew(link)) this.newCellsLeft[seat]++;
      this.linkOf[grant] = NONE;
      members[members.indexOf(grant)] = members[members.length - 1];
      members.pop();
    }
    this.beamsUsed[pool] += share - this.share[grant];
    this.share[grant] = share;
  }

  /** The cells, the highest `key` first. */
  cellsBy(key: ArrayLike<number>): Int32Array {
    return Int32Array.from({ length: this.cells }, (_, cell) => cell).sort(
      (a, b) => key[b] - key[a] || a - b,
    );
  }

  toAction(): ConstellationAction {
    return {
      link: this.linkOf.map((link) => (link === NONE ? NONE : link % this.links)),
      share: this.share.slice(),
    };
  }
}
