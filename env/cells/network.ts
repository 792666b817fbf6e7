import { Random } from "../core/random.js";
import type { GeoPoint } from "../physics/geometry.js";
import { drawStartMs, emptySkyNotices, loadOrbits, type Orbits } from "../scenario/orbits.js";
import { rainAttenuationDb } from "../scenario/physics-fields.js";
import { type Arrivals, createArrivals } from "../traffic/arrivals.js";
import { type Cells, loadCells } from "./cells.js";
import type { CellSettings } from "./fields.js";
import { Seats } from "./seats.js";

interface NetworkSettings extends CellSettings {
  constellation: Parameters<typeof loadOrbits>[0];
  time: Parameters<typeof loadOrbits>[1];
  traffic: Parameters<typeof createArrivals>[0];
  rain: Parameters<typeof rainAttenuationDb>[0];
  link: { frequencyGhz: number };
}

/** All that no action changes: the cells, the satellites over them, and their traffic. */
export class CellNetwork {
  readonly cells: Cells;
  readonly seats: Seats;
  readonly arrivals: Arrivals;
  readonly notices: string[];
  /** [cells] the mean traffic of an epoch. */
  readonly meanArrivalMbit: Float64Array;
  private readonly orbits: Orbits;

  /** `gridWeight` shares the load, unless users.file brings its own. */
  constructor(
    private readonly settings: NetworkSettings,
    readonly epochMs: number,
    defaultCentre: GeoPoint,
    gridWeight: (cell: number) => number,
  ) {
    const { traffic, sky } = settings;
    const { cells, notices } = loadCells(settings, defaultCentre);
    this.cells = cells;
    this.orbits = loadOrbits(settings.constellation, settings.time);
    this.seats = new Seats(cells, this.orbits.satellites, sky);
    this.arrivals = createArrivals(
      traffic,
      cells.shares ?? cells.places.map((_, cell) => gridWeight(cell)),
      epochMs,
    );
    this.meanArrivalMbit = this.arrivals.meanPacketsPerStep.map((mean) => (mean * traffic.packetKbit) / 1000);
    this.notices = [...this.orbits.notices, ...notices, ...this.arrivals.notices];
    this.notices.push(...emptySkyNotices(this.orbits, cells.area, sky.minElevationDeg));
  }

  start(seed: number): void {
    this.seats.start(drawStartMs(this.orbits, new Random(seed, "geometry")));
    this.arrivals.reset(seed);
  }

  /** For a link in view, numbered cell × seats + seat. */
  rainLossDb(link: number): number {
    const { latDeg } = this.cells.places[Math.floor(link / this.seats.count)];
    const frequencyHz = this.settings.link.frequencyGhz * 1e9;
    return rainAttenuationDb(this.settings.rain, {
      latDeg,
      elevationDeg: this.seats.elevationDeg[link],
      frequencyHz,
    });
  }
}
