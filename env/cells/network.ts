import { Random } from "../core/random.js";
import { ServiceLog } from "../core/service-log.js";
import { distanceKm, type GeoPoint, vectorAt } from "../physics/geometry.js";
import { freeSpaceGain, fromDb, noisePowerW, toDb } from "../physics/link.js";
import { drawStartMs, loadOrbits, type Orbits, typicalAltitudeKm } from "../scenario/orbits.js";
import {
  type AntennaSettings,
  createAntenna,
  createRateModel,
  type RateModelName,
  rainAttenuationDb,
} from "../scenario/physics-fields.js";
import { skyNotices } from "../scenario/sky-notices.js";
import { overloadedRowNotices } from "../scenario/spread.js";
import { type Arrivals, createArrivals } from "../traffic/arrivals.js";
import { type Cells, loadCells } from "./cells.js";
import type { CellSettings } from "./fields.js";
import { Seats } from "./seats.js";

interface NetworkSettings extends CellSettings {
  constellation: Parameters<typeof loadOrbits>[0];
  time: Parameters<typeof loadOrbits>[1];
  traffic: Parameters<typeof createArrivals>[0];
  rain: Parameters<typeof rainAttenuationDb>[0];
  steps: number;
  windowHours: number | null;
  gsoExclusionDeg: number;
  link: ({ snrDb: number } | { targetSnrDb: number }) & {
    frequencyGhz: number;
    bandwidthMhz: number;
    snrFromRange: boolean;
    eirpDensityDbwPerMhz: number;
    noiseTemperatureK: number;
  };
  terminalAntenna: AntennaSettings;
  rateModel: RateModelName;
  sharing?: { enabled: boolean; bandwidthMhz: number };
}

/** All that no action changes: the cells, the satellites over them, and their traffic. */
export class CellNetwork {
  readonly cells: Cells;
  readonly seats: Seats;
  readonly arrivals: Arrivals;
  readonly notices: string[];
  /** [cells] the mean traffic of an epoch. */
  readonly meanArrivalMbit: Float64Array;
  readonly orbits: Orbits;
  /** The episode's start, as a Unix time. */
  startMs = 0;
  private readonly fixedSnrDb: number;
  /** The SNR of a link with no path loss, at the fixed EIRP. */
  private readonly losslessSnr: number;
  /** [cells, seats] and [cells], as of `measuredVersion`. */
  private readonly rangesKm: Float64Array;
  private readonly isCovered: Uint8Array;
  private measuredVersion = -1;

  /** `gridWeight` shares the load, unless users.file brings its own. */
  constructor(
    private readonly settings: NetworkSettings,
    readonly epochMs: number,
    defaultCentre: GeoPoint,
    gridWeight: (cell: number) => number,
  ) {
    const { traffic, sky, link } = settings;
    const { cells, fileRows, notices } = loadCells(settings, defaultCentre);
    this.cells = cells;
    this.orbits = loadOrbits(settings.constellation, settings.time, settings.windowHours);
    this.seats = new Seats(cells, this.orbits.satellites, sky, settings.gsoExclusionDeg);
    this.arrivals = createArrivals(
      traffic,
      cells.shares ?? cells.places.map((_, cell) => gridWeight(cell)),
      epochMs,
      fileRows,
      settings.steps,
    );
    this.meanArrivalMbit = this.arrivals.meanPacketsPerStep.map((mean) => (mean * traffic.packetKbit) / 1000);
    this.notices = [...this.orbits.notices, ...notices, ...this.arrivals.notices];
    this.fixedSnrDb = "snrDb" in link ? link.snrDb : link.targetSnrDb;
    const terminalGain = createAntenna(settings.terminalAntenna, link.frequencyGhz * 1e9).gain(1);
    this.losslessSnr =
      (fromDb(link.eirpDensityDbwPerMhz) * terminalGain) / noisePowerW(link.noiseTemperatureK, 1e6);
    this.rangesKm = new Float64Array(cells.count * this.seats.count);
    this.isCovered = new Uint8Array(cells.count);
    this.notices.push(...skyNotices(this.orbits, cells.area, sky.minElevationDeg), ...this.linkNotices());
  }

  createServiceLog(): ServiceLog {
    const { efficiency } = createRateModel(this.settings.rateModel);
    return new ServiceLog({
      nodes: this.cells.count,
      stepMs: this.epochMs,
      efficiency,
      hasOfferedLoad: true,
    });
  }

  /** Notes a cell's epoch, before the seats move on. `waitingMbit` is what the service left in its queue. */
  logService(log: ServiceLog, cell: number, seat: number, sentMbit: number, waitingMbit: number): void {
    this.measure();
    if (sentMbit > 0) log.send(cell, sentMbit, this.rangesKm[cell * this.seats.count + seat]);
    log.leave(cell, waitingMbit);
    if (this.isCovered[cell] === 1) log.cover(cell);
  }

  /** How far a link's clear-sky SNR lies above the scenario's fixed one: 0 unless it follows from the range. */
  rangeGainDb(link: number): number {
    if (!this.settings.link.snrFromRange) return 0;
    this.measure();
    return this.snrDbAt(this.rangesKm[link]) - this.fixedSnrDb;
  }

  start(seed: number): void {
    this.startMs = drawStartMs(this.orbits, new Random(seed, "geometry"));
    this.seats.start(this.startMs);
    this.arrivals.reset(seed);
  }

  /** Of a link in view, after rain. */
  snrDb(link: number): number {
    return this.fixedSnrDb + this.rangeGainDb(link) - this.rainLossDb(link);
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

  private snrDbAt(rangeKm: number): number {
    const { snrFromRange, frequencyGhz } = this.settings.link;
    return snrFromRange
      ? toDb(this.losslessSnr * freeSpaceGain(rangeKm, frequencyGhz * 1e9))
      : this.fixedSnrDb;
  }

  private measure(): void {
    const { seats, cells } = this;
    if (this.measuredVersion === seats.version) return;
    this.measuredVersion = seats.version;
    this.isCovered.fill(0);
    for (let seat = 0; seat < seats.count; seat++) {
      const satelliteKm = vectorAt(seats.satelliteEcefKm, seat);
      for (let cell = 0; cell < cells.count; cell++) {
        this.rangesKm[cell * seats.count + seat] = distanceKm(cells.positionsEcefKm[cell], satelliteKm);
        if (seats.isVisible(cell, seat)) this.isCovered[cell] = 1;
      }
    }
  }

  private linkNotices(): string[] {
    const { link, sharing, constellation, rateModel } = this.settings;
    const notices: string[] = [];
    if (constellation.file && !link.snrFromRange) {
      notices.push(
        `The scenario fixes every link's SNR at ${this.fixedSnrDb} dB, so the satellites' range is ignored. ` +
          "To compute the SNR from it, add --set link.snrFromRange=true.",
      );
    }
    if (!this.cells.shares) return notices;
    const overheadSnr = fromDb(this.snrDbAt(typicalAltitudeKm(this.orbits)));
    const bandwidthMhz = link.bandwidthMhz + (sharing?.enabled ? sharing.bandwidthMhz : 0);
    const beamMbps = bandwidthMhz * createRateModel(rateModel).efficiency(overheadSnr);
    const meanMbps = this.meanArrivalMbit.map((mbit) => (1000 * mbit) / this.epochMs);
    return [...notices, ...overloadedRowNotices(this.cells.places, meanMbps, beamMbps)];
  }
}
