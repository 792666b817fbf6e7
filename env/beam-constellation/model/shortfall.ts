// Splits each cell's unserved demand by cause. First comes what no satellite could mend: no link, too weak a signal,
// or more demand than the cell's channels carry. Then what its own beams lost. The rest is dwell that it did not get:
// that is put down to whatever kept idle capacity from it, then to the neighbours as far as their part would have
// served it, and lastly to what its satellites ran out of.
import { NONE } from "../../core/none.js";
import { CAUSES, type SatelliteLoad, type ShortfallCause, unservedFigure } from "../../core/shortfall.js";
import { sumOf } from "../../core/summaries.js";
import type { Distributions } from "../../core/types.js";
import { positionEcefKm } from "../../physics/constellation.js";
import { toGeodetic } from "../../physics/geometry.js";
import { lists } from "../constraints.js";
import type { ConstellationV1Scenario } from "../scenarios-v1.js";
import type { ConstellationFacts } from "../types.js";
import type { Delivery, StepToServe } from "./delivery.js";
import type { Model } from "./model.js";
import { type Payload, payloadOf } from "./payload.js";

const CAUSE = Object.fromEntries(CAUSES.map((cause, at) => [cause, at])) as Record<ShortfallCause, number>;
/** A free channel with this much interference, over the noise, was left idle for that reason. */
const JAMMED_INR = 1;
/** A satellite's row is its share, then the shares of the whole's beams, power and feeder link in use, then its rate. */
const [SHARE, BEAMS, POWER, FEEDER, CARRIED, ROW_SIZE] = [0, 1, 2, 3, 4, 5];
const RESOURCES = [CAUSE.beams, CAUSE.power, CAUSE.feeder];
/** Rounds in which what is left of the satellites' capacity goes to the cells that still want some. */
const ROUNDS = 2;
const UNKNOWN = -2;

/** The step with the most unserved demand so far. */
class WorstStep {
  /** Its time, its unserved rate, then for each satellite its index and its row. */
  values: number[] = [];

  save(): number[] {
    return [...this.values];
  }

  load(values: number[]): void {
    if (!values.every(Number.isFinite)) throw new Error("its satellites' loads must be numbers");
    this.values = [...values];
  }
}

export class Shortfall {
  /** What a snapshot holds. `unservedMbps` is [cells, causes], summed over the steps. */
  readonly parts: { unservedMbps: Float64Array; worst: WorstStep };
  private readonly payload: Payload;
  /** [satellites, ROW_SIZE] in this step. */
  private readonly rows: Float64Array;
  private readonly newCells: Int32Array;
  /** [cells] the dwell that each lacks, as a rate. */
  private readonly wantedMbps: Float64Array;
  /** [cells, links] the part of a satellite that a Mbit/s takes; for the cells that want more. */
  private readonly cost: Float32Array;
  /** [cells] */
  private readonly tileOf: Int32Array;

  constructor(
    private readonly scenario: ConstellationV1Scenario,
    private readonly facts: ConstellationFacts,
    private readonly model: Model,
    private readonly delivery: Delivery,
  ) {
    const { cells, links, satellites } = facts;
    this.parts = { unservedMbps: new Float64Array(cells * CAUSES.length), worst: new WorstStep() };
    this.payload = payloadOf(scenario);
    this.rows = new Float64Array(satellites * ROW_SIZE);
    this.newCells = new Int32Array(satellites);
    this.wantedMbps = new Float64Array(cells);
    this.cost = new Float32Array(cells * links);
    this.tileOf = new Int32Array(cells);
    for (const [tile, { first, end }] of model.ground.tiles.entries()) this.tileOf.fill(tile, first, end);
  }

  clear(): void {
    this.parts.unservedMbps.fill(0);
    this.parts.worst.values = [];
  }

  /** Call after `Delivery.deliver`. */
  add(step: StepToServe): void {
    const { rows, wantedMbps } = this;
    const { satellites, cells, channels } = this.facts;
    this.measureSatellites(step);
    for (let cell = 0; cell < cells; cell++) wantedMbps[cell] = this.blameOwnBeams(cell, step);
    const idle = new Float64Array(satellites);
    const neighbours = new Float64Array(satellites);
    for (const { index } of this.model.links.near) {
      const at = index * ROW_SIZE;
      idle[index] = Math.max(
        0,
        rows[at + SHARE] - Math.max(rows[at + BEAMS], rows[at + POWER], rows[at + FEEDER]),
      );
      neighbours[index] = 1 - rows[at + SHARE];
    }
    // What keeps a further satellite from a cell, and why its free channels are unused, are found once a cell.
    const closed = new Int8Array(cells).fill(UNKNOWN);
    const unused = new Int8Array(cells).fill(UNKNOWN);
    this.handOut(idle, (cell, satellite) => {
      if (!lists(step.grants.satellite, cell * channels, channels, satellite)) {
        if (this.lacksHandover(cell, satellite, step)) return CAUSE.handovers;
        if (closed[cell] === UNKNOWN) closed[cell] = this.whyClosed(cell, step);
        if (closed[cell] !== NONE) return closed[cell];
      }
      if (unused[cell] === UNKNOWN) unused[cell] = this.whyUnused(cell, satellite, step);
      return unused[cell];
    });
    if (this.scenario.neighbours.load > 0) this.handOut(neighbours, () => CAUSE.neighbours);
    for (let cell = 0; cell < cells; cell++) if (wantedMbps[cell] > 0) this.blameResources(cell);
    this.keepIfWorst(sumOf(step.demandMbps) - sumOf(this.delivery.servedMbps));
  }

  /** Means over `steps`. */
  figuresOf(cell: number, steps: number): Record<string, number | null> {
    const { unservedMbps } = this.parts;
    return Object.fromEntries(
      CAUSES.map((cause, at) => [
        unservedFigure(cause),
        steps > 0 ? unservedMbps[cell * CAUSES.length + at] / steps : null,
      ]),
    );
  }

  distributions(): Pick<Distributions, "unservedMbit" | "satelliteLoads"> {
    const { unservedMbps, worst } = this.parts;
    const mbit = CAUSES.map(() => 0);
    for (let at = 0; at < unservedMbps.length; at++)
      mbit[at % CAUSES.length] += (unservedMbps[at] * this.scenario.stepMs) / 1000;
    const unservedMbit = Object.fromEntries(CAUSES.map((cause, at) => [cause, mbit[at]])) as Record<
      ShortfallCause,
      number
    >;
    if (worst.values.length === 0) return { unservedMbit };
    const [timeMs, worstMbps, ...rows] = worst.values;
    const satellites: SatelliteLoad[] = [];
    for (let at = 0; at < rows.length; at += ROW_SIZE + 1) {
      const [index, share, beams, power, feeder, carriedMbps] = rows.slice(at, at + ROW_SIZE + 1);
      const satellite = this.model.orbits.satellites[index];
      const { latDeg, lonDeg } = toGeodetic(positionEcefKm(satellite, timeMs) ?? [1, 0, 0]);
      const [beamsUsed, powerUsed, feederUsed] = [beams, power, feeder].map((used) =>
        Math.min(1, used / share),
      );
      const { id, name } = satellite;
      satellites.push({ id, name, latDeg, lonDeg, carriedMbps, share, beamsUsed, powerUsed, feederUsed });
    }
    return { unservedMbit, satelliteLoads: { timeMs, unservedMbps: worstMbps, satellites } };
  }

  private blame(cell: number, cause: number, mbps: number): void {
    this.parts.unservedMbps[cell * CAUSES.length + cause] += mbps;
  }

  private measureSatellites({ link, grants, lastSatellite }: StepToServe): void {
    const { rows, newCells, payload, delivery } = this;
    const { links, neighbours } = this.model;
    const { channels } = this.facts;
    rows.fill(0);
    newCells.fill(0);
    for (const { index } of links.near) {
      rows[index * ROW_SIZE + SHARE] = neighbours.share[index];
      rows[index * ROW_SIZE + FEEDER] = delivery.carriedMbps[index] / payload.feederMbps;
      rows[index * ROW_SIZE + CARRIED] = delivery.carriedMbps[index];
    }
    for (let grant = 0; grant < link.length; grant++) {
      const satellite = grants.satellite[grant];
      if (satellite === NONE) continue;
      const cell = Math.floor(grant / channels);
      const first = cell * channels;
      const powerW = links.powerW[cell * links.perCell + link[grant]];
      rows[satellite * ROW_SIZE + BEAMS] += grants.share[grant] / payload.beams;
      rows[satellite * ROW_SIZE + POWER] += (grants.share[grant] * powerW) / payload.totalPowerW;
      const isNew = lastSatellite !== undefined && !lists(lastSatellite, first, channels, satellite);
      if (isNew && !lists(grants.satellite, first, grant - first, satellite)) newCells[satellite]++;
    }
  }

  /** Gives what is left, which more dwell would have served. */
  private blameOwnBeams(cell: number, { demandMbps, grants }: StepToServe): number {
    const { delivery, payload } = this;
    const { channels } = this.facts;
    let leftMbps = demandMbps[cell] - delivery.servedMbps[cell];
    if (!(leftMbps > 0)) return 0;
    const take = (cause: number, mbps: number): void => {
      const taken = Math.max(0, Math.min(leftMbps, mbps));
      this.blame(cell, cause, taken);
      leftMbps -= taken;
    };
    const bestMbps = this.priceLinks(cell);
    if (this.model.links.satellite[cell * this.facts.links] === NONE) take(CAUSE.coverage, leftMbps);
    const dwell = sumOf(grants.share.subarray(cell * channels, (cell + 1) * channels));
    if (bestMbps === 0 && delivery.reachable[cell] === 0) take(CAUSE.signal, leftMbps);
    if (dwell > 0) take(CAUSE.signal, demandMbps[cell] * (1 - delivery.reachable[cell]));
    take(CAUSE.interference, demandMbps[cell] * (delivery.reachable[cell] - delivery.reached[cell]));
    const usable = payload.poolBeams.reduce((count, beams) => count + Math.sign(beams), 0);
    const lostMbps =
      delivery.interruptedMbps[cell] + delivery.interferedMbps[cell] + delivery.backedOffMbps[cell];
    take(CAUSE.channels, leftMbps - delivery.throttledMbps[cell] - lostMbps - (usable - dwell) * bestMbps);
    take(CAUSE.feeder, delivery.throttledMbps[cell]);
    const scale = lostMbps > 0 ? Math.min(1, leftMbps / lostMbps) : 0;
    take(CAUSE.handovers, scale * delivery.interruptedMbps[cell]);
    take(CAUSE.power, scale * delivery.backedOffMbps[cell]);
    take(CAUSE.interference, scale * delivery.interferedMbps[cell]);
    if (bestMbps === 0) take(CAUSE.signal, leftMbps);
    return leftMbps;
  }

  /** Gives the best rate of a beam. */
  private priceLinks(cell: number): number {
    const { links, radio } = this.model;
    const { beams, totalPowerW, feederMbps } = this.payload;
    let bestMbps = 0;
    for (
      let link = cell * links.perCell;
      link < (cell + 1) * links.perCell && links.satellite[link] !== NONE;
      link++
    ) {
      const mbps = radio.rateMbps(links.snr[link]);
      this.cost[link] = Math.max(1 / beams, links.powerW[link] / totalPowerW, mbps / feederMbps) / mbps;
      bestMbps = Math.max(bestMbps, mbps);
    }
    return bestMbps;
  }

  /** Each cell asks its satellites for what it wants, by how much each has. `capacity` is [satellites], in shares. */
  private handOut(capacity: Float64Array, causeOf: (cell: number, satellite: number) => number): void {
    const { wantedMbps, cost } = this;
    const { satellite, perCell } = this.model.links;
    // What all its satellites' capacity would bring a cell.
    const offeredMbps = new Float64Array(wantedMbps.length);
    for (let round = 0; round < ROUNDS; round++) {
      // The part of each satellite's capacity that is asked for.
      const asked = new Float64Array(capacity.length);
      for (let cell = 0; cell < wantedMbps.length; cell++) {
        offeredMbps[cell] = 0;
        if (!(wantedMbps[cell] > 0)) continue;
        const first = cell * perCell;
        let end = first;
        for (; end < first + perCell && satellite[end] !== NONE; end++)
          offeredMbps[cell] += capacity[satellite[end]] / cost[end];
        if (offeredMbps[cell] > 0)
          for (let link = first; link < end; link++)
            asked[satellite[link]] += wantedMbps[cell] / offeredMbps[cell];
      }
      for (let cell = 0; cell < wantedMbps.length; cell++) {
        if (!(offeredMbps[cell] > 0)) continue;
        const part = wantedMbps[cell] / offeredMbps[cell];
        for (let link = cell * perCell; link < (cell + 1) * perCell && satellite[link] !== NONE; link++) {
          const index = satellite[link];
          const mbps = Math.min(
            wantedMbps[cell],
            (part * capacity[index]) / cost[link] / Math.max(1, asked[index]),
          );
          if (!(mbps > 0)) continue;
          this.blame(cell, causeOf(cell, index), mbps);
          wantedMbps[cell] -= mbps;
        }
      }
      for (const { index } of this.model.links.near) capacity[index] *= Math.max(0, 1 - asked[index]);
    }
  }

  private lacksHandover(cell: number, satellite: number, { lastSatellite }: StepToServe): boolean {
    const { channels } = this.facts;
    if (lastSatellite === undefined || this.newCells[satellite] < this.scenario.handover.perSatellite)
      return false;
    return !lists(lastSatellite, cell * channels, channels, satellite);
  }

  /** The limit that forbids the cell a further satellite, or -1. */
  private whyClosed(cell: number, { grants }: StepToServe): number {
    const { channels } = this.facts;
    const first = cell * channels;
    let [serving, free] = [0, 0];
    for (let grant = first; grant < first + channels; grant++) {
      const own = grants.satellite[grant];
      if (own === NONE) free += Math.sign(this.payload.poolBeams[grant - first]);
      else if (!lists(grants.satellite, first, grant - first, own)) serving++;
    }
    if (free === 0) return CAUSE.channels;
    return serving >= this.payload.maxSatellites ? CAUSE.satellitesPerCell : NONE;
  }

  /** By the interference on the channels on which the satellite could have given the cell more. */
  private whyUnused(cell: number, satellite: number, { grants }: StepToServe): number {
    const { channels } = this.facts;
    let cause = CAUSE.channels;
    for (let channel = 0; channel < channels; channel++) {
      const grant = cell * channels + channel;
      const isOpen =
        grants.satellite[grant] === NONE ||
        (grants.satellite[grant] === satellite && grants.share[grant] < 1);
      if (!isOpen || this.payload.poolBeams[channel] === 0) continue;
      if (this.delivery.interference.probe(this.tileOf[cell], grant, satellite) < JAMMED_INR)
        return CAUSE.plan;
      cause = CAUSE.interference;
    }
    return cause;
  }

  /** Each of the cell's satellites takes a part by its share, for the resource of which it has used most. */
  private blameResources(cell: number): void {
    const { rows } = this;
    const { satellite, perCell } = this.model.links;
    const weights = [0, 0, 0];
    for (let link = cell * perCell; link < (cell + 1) * perCell && satellite[link] !== NONE; link++) {
      const at = satellite[link] * ROW_SIZE;
      let fullest = BEAMS;
      for (let resource = POWER; resource <= FEEDER; resource++)
        if (rows[at + resource] > rows[at + fullest]) fullest = resource;
      weights[fullest - BEAMS] += rows[at + SHARE] + Number.EPSILON;
    }
    const total = sumOf(weights);
    for (const [at, cause] of RESOURCES.entries())
      this.blame(cell, cause, (this.wantedMbps[cell] * weights[at]) / total);
  }

  private keepIfWorst(unservedMbps: number): void {
    const { worst } = this.parts;
    if (worst.values.length > 0 && unservedMbps <= worst.values[1]) return;
    const { satellite, near, timeMs } = this.model.links;
    const isUsable = new Uint8Array(this.facts.satellites);
    for (let link = 0; link < satellite.length; link++)
      if (satellite[link] !== NONE) isUsable[satellite[link]] = 1;
    const rows = near
      .filter(({ index }) => isUsable[index] && this.rows[index * ROW_SIZE + SHARE] > 0)
      .flatMap(({ index }) => [index, ...this.rows.subarray(index * ROW_SIZE, (index + 1) * ROW_SIZE)]);
    worst.values = [timeMs, Math.max(0, unservedMbps), ...rows];
  }
}
