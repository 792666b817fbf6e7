import { NONE } from "../core/none.js";
import { isSame } from "../core/plain-data.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import { Box } from "../core/spaces.js";
import { positionEcefKm, type Satellite } from "../physics/constellation.js";
import { RAD_PER_DEG, sinElevation, type Vec3 } from "../physics/geometry.js";
import { remainingServiceMs, Sky, SkyMask } from "../physics/sky.js";
import type { Cells } from "./cells.js";
import type { CellSettings } from "./fields.js";

/** The part of an observation that tells of the satellites. An empty seat has zeros. */
export interface SeatObservation {
  /** [seats] the catalogue number, or -1 for an empty seat. */
  satelliteId: Int32Array;
  /** [seats, 3] */
  satelliteEcefKm: Float64Array;
  /** [cells, seats] 0 where the satellite is below the elevation floor, and so cannot serve the cell. */
  elevationDeg: Float32Array;
  /** [cells, seats] until the satellite sinks below the floor, at most an hour. */
  remainingServiceS: Float32Array;
}

type SeatsState = Saved<{ tick: number; occupants: Int32Array; setsAtMs: Float64Array }>;

/** The seats whose satellites a cell sees. */
export function seatsInView({ satelliteId, elevationDeg }: SeatObservation, cell: number): number[] {
  const seats: number[] = [];
  for (let seat = 0; seat < satelliteId.length; seat++) {
    if (elevationDeg[cell * satelliteId.length + seat] > 0) seats.push(seat);
  }
  return seats;
}

/** The cells that see a satellite but have none. `seatOfCell` is [cells]. */
export function unattachedCells(observation: SeatObservation, seatOfCell: Int32Array): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < seatOfCell.length; cell++) {
    if (seatOfCell[cell] === NONE && seatsInView(observation, cell).length > 0) cells.push(cell);
  }
  return cells;
}

interface Candidate {
  index: number;
  /** The cells that see it, rising. */
  cells: number[];
}

/**
 * The satellites over the cells, in a fixed number of seats. A satellite keeps its seat while any cell sees
 * it. Only when more are in view than there are seats does it give way: to one that all its cells and more
 * see, or, if all its cells see another, to one for cells that have none. No action changes the seating.
 */
export class Seats {
  readonly count: number;
  /** Rises whenever the arrays below change, so that what is derived from them can be cached. */
  version = 0;
  /** [seats] the catalogue number, or `NONE`. */
  readonly satelliteId: Int32Array;
  /** [seats, 3] */
  readonly satelliteEcefKm: Float64Array;
  /** [cells, seats] 0 below the elevation floor. */
  readonly elevationDeg: Float32Array;
  /** [cells, seats] as of the latest update. */
  readonly remainingServiceS: Float32Array;

  private readonly sky: Sky;
  private readonly mask: SkyMask;
  /** [seats] places in the constellation's list. */
  private readonly occupants: Int32Array;
  /** [cells, seats] since the episode's start; 0 where not in view. */
  private readonly setsAtMs: Float64Array;
  private startMs = 0;
  private tick = 0;

  constructor(
    private readonly cells: Cells,
    private readonly satellites: readonly Satellite[],
    private readonly settings: CellSettings["sky"],
    gsoExclusionDeg = 0,
  ) {
    this.count = settings.seats;
    this.sky = new Sky(satellites, cells.area, cells.area.radiusKm, settings.minElevationDeg);
    this.mask = new SkyMask(settings.minElevationDeg, gsoExclusionDeg);
    this.occupants = new Int32Array(this.count).fill(NONE);
    this.satelliteId = new Int32Array(this.count).fill(NONE);
    this.satelliteEcefKm = new Float64Array(3 * this.count);
    this.elevationDeg = new Float32Array(cells.count * this.count);
    this.remainingServiceS = new Float32Array(cells.count * this.count);
    this.setsAtMs = new Float64Array(cells.count * this.count);
  }

  /** The spaces of `SeatObservation`, to spread into an observation's `Dict`. */
  boxes(): { [Name in keyof SeatObservation]: Box } {
    const shape = [this.cells.count, this.count];
    return {
      satelliteId: new Box("int32", [this.count], NONE, 2 ** 31 - 1),
      satelliteEcefKm: new Box("float64", [this.count, 3], -Infinity, Infinity),
      elevationDeg: new Box("float32", shape, 0, 90),
      remainingServiceS: new Box("float32", shape, 0, Infinity),
    };
  }

  observe(observation: SeatObservation): void {
    observation.satelliteId.set(this.satelliteId);
    observation.satelliteEcefKm.set(this.satelliteEcefKm);
    observation.elevationDeg.set(this.elevationDeg);
    observation.remainingServiceS.set(this.remainingServiceS);
  }

  /** Begins an episode at a Unix time. */
  start(startMs: number): void {
    this.startMs = startMs;
    this.tick = 0;
    this.occupants.fill(NONE);
    this.reseat();
    this.measure();
  }

  /** Moves on to a time since the episode's start, and says whether the geometry was updated. */
  advanceTo(elapsedMs: number): boolean {
    const tick = Math.floor(elapsedMs / this.settings.refreshMs + 1e-9);
    if (tick === this.tick) return false;
    this.tick = tick;
    this.reseat();
    this.measure();
    return true;
  }

  isVisible(cell: number, seat: number): boolean {
    return this.elevationDeg[cell * this.count + seat] > 0;
  }

  /** The seat of a satellite by its catalogue number, or `NONE`. */
  seatOf(satelliteId: number): number {
    return satelliteId === NONE ? NONE : this.satelliteId.indexOf(satelliteId);
  }

  /** The seat that serves a cell without a handover, or `NONE`. */
  keptSeat(cell: number, satelliteId: number): number {
    const seat = this.seatOf(satelliteId);
    return seat !== NONE && this.isVisible(cell, seat) ? seat : NONE;
  }

  /** Where a cell without a usable choice goes: to `keptSeat`, or else to its highest satellite, if any. */
  fallbackSeat(cell: number, keptSeat: number): number {
    if (keptSeat !== NONE) return keptSeat;
    const elevationsDeg = this.elevationDeg.subarray(cell * this.count, (cell + 1) * this.count);
    const highestDeg = Math.max(...elevationsDeg);
    return highestDeg === 0 ? NONE : elevationsDeg.indexOf(highestDeg);
  }

  satelliteAt(seat: number): Satellite | undefined {
    return this.satellites[this.occupants[seat]];
  }

  save(): SeatsState {
    return saveParts({ tick: this.tick, occupants: this.occupants, setsAtMs: this.setsAtMs });
  }

  /** `start` must have run for the same episode. */
  load(state: SeatsState): void {
    const { occupants, setsAtMs } = this;
    const isCurrent = state.tick === this.tick && isSame(occupants, state.occupants);
    this.tick = loadParts({ tick: 0, occupants, setsAtMs }, state).tick;
    if (
      !Number.isSafeInteger(this.tick) ||
      state.occupants.some((at) => at !== NONE && !this.satellites[at])
    ) {
      throw new Error("its satellites do not fit the scenario");
    }
    if (!isCurrent) this.measure();
  }

  private get elapsedMs(): number {
    return this.tick * this.settings.refreshMs;
  }

  /** 0 for a satellite that is too near the geostationary arc. */
  private sinElevationFrom(cell: number, satelliteEcefKm: Vec3): number {
    const cellKm = this.cells.positionsEcefKm[cell];
    const up = this.cells.ups[cell];
    return this.mask.clearsArc(cellKm, up, satelliteEcefKm) ? sinElevation(cellKm, up, satelliteEcefKm) : 0;
  }

  private serviceMs(index: number, cell: number): number {
    const timeMs = this.startMs + this.elapsedMs;
    const { minElevationDeg, gsoExclusionDeg } = this.mask;
    return remainingServiceMs(
      this.satellites[index],
      this.cells.places[cell],
      timeMs,
      minElevationDeg,
      gsoExclusionDeg,
    );
  }

  private inView(): Candidate[] {
    const found: Candidate[] = [];
    for (const { index, positionEcefKm: position } of this.sky.near(this.startMs + this.elapsedMs)) {
      const cells: number[] = [];
      for (let cell = 0; cell < this.cells.count; cell++) {
        if (this.sinElevationFrom(cell, position) >= this.mask.sinFloor) cells.push(cell);
      }
      if (cells.length > 0) found.push({ index, cells });
    }
    return found;
  }

  private reseat(): void {
    const inView = this.inView();
    const seated = Array.from(this.occupants, (index) => inView.find((other) => other.index === index));
    let waiting = inView.filter((candidate) => !seated.includes(candidate));
    // [cells] how many seated satellites each sees.
    const cover = new Int32Array(this.cells.count);
    for (const candidate of seated) for (const cell of candidate?.cells ?? []) cover[cell]++;

    for (let seat = 0; seat < this.count; seat++) {
      const holder = seated[seat];
      const rivals = holder ? waiting.filter((rival) => displaces(rival, holder, cover)) : waiting;
      const next = this.best(rivals, cover);
      if (holder && !next) continue;
      for (const cell of holder?.cells ?? []) cover[cell]--;
      for (const cell of next?.cells ?? []) cover[cell]++;
      waiting = waiting.filter((candidate) => candidate !== next);
      this.occupants[seat] = next?.index ?? NONE;
      for (let cell = 0; cell < this.cells.count; cell++) this.setsAtMs[cell * this.count + seat] = 0;
    }
  }

  /** The one for the most cells that have none; then with the most service left, over all its cells. */
  private best(candidates: Candidate[], cover: Int32Array): Candidate | undefined {
    if (candidates.length < 2) return candidates[0];
    const ranked = candidates.map((candidate) => ({
      candidate,
      rescued: candidate.cells.filter((cell) => cover[cell] === 0).length,
      cellMs:
        candidate.cells.length *
        this.serviceMs(candidate.index, candidate.cells[candidate.cells.length >> 1]),
    }));
    return ranked.sort((a, b) => b.rescued - a.rescued || b.cellMs - a.cellMs)[0].candidate;
  }

  private measure(): void {
    const { elapsedMs } = this;
    this.version++;
    for (let seat = 0; seat < this.count; seat++) {
      const satellite = this.satelliteAt(seat);
      const position = satellite && positionEcefKm(satellite, this.startMs + elapsedMs);
      this.satelliteId[seat] = satellite?.id ?? NONE;
      this.satelliteEcefKm.set(position ?? [0, 0, 0], 3 * seat);
      for (let cell = 0; cell < this.cells.count; cell++) {
        const at = cell * this.count + seat;
        const sine = position ? this.sinElevationFrom(cell, position) : 0;
        const isUp = sine >= this.mask.sinFloor;
        if (!isUp) this.setsAtMs[at] = 0;
        else if (this.setsAtMs[at] <= elapsedMs) {
          this.setsAtMs[at] = elapsedMs + this.serviceMs(this.occupants[seat], cell);
        }
        this.elevationDeg[at] = isUp ? Math.asin(Math.min(1, sine)) / RAD_PER_DEG : 0;
        this.remainingServiceS[at] = isUp ? (this.setsAtMs[at] - elapsedMs) / 1000 : 0;
      }
    }
  }
}

function displaces(rival: Candidate, holder: Candidate, cover: Int32Array): boolean {
  if (rival.cells.length > holder.cells.length) {
    const seen = new Set(rival.cells);
    if (holder.cells.every((cell) => seen.has(cell))) return true;
  }
  return rival.cells.some((cell) => cover[cell] === 0) && holder.cells.every((cell) => cover[cell] > 1);
}
