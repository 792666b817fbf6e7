import type { CellNetwork } from "../../cells/network.js";
import { Random } from "../../core/random.js";
import { type GeoPoint, toEcefKm, type Vec3 } from "../../physics/geometry.js";
import { fromDb } from "../../physics/link.js";
import { drawInDisc } from "../../scenario/layouts.js";
import type { HoppingScenario } from "../scenarios.js";
import { type Links, Sightlines } from "./links.js";

const PLACEMENT_TRIES = 100;

export function clusterCount({ sharing }: HoppingScenario, { cells }: CellNetwork): number {
  return sharing.enabled ? sharing.clustersPerCell * cells.count : 0;
}

/** The base-station clusters whose band the beams may borrow. */
export class Terrestrial {
  readonly count: number;
  /** [clusters] */
  places: GeoPoint[] = [];
  /** [links, clusters] the paper's (9), in units of the threshold. */
  readonly interference: Float32Array;
  /** [clusters] the paper's (16). */
  readonly budgetSlots: Int32Array;
  loadRandom = new Random(0, "terrestrial-load");

  private positionsEcefKm: Vec3[] = [];
  private readonly sightlines: Sightlines;

  constructor(
    private readonly scenario: HoppingScenario,
    private readonly network: CellNetwork,
    private readonly links: Links,
  ) {
    this.count = clusterCount(scenario, network);
    this.interference = new Float32Array(links.count * this.count);
    this.budgetSlots = new Int32Array(this.count);
    this.sightlines = new Sightlines(this.count, network.seats, scenario.link.frequencyGhz * 1e9);
  }

  start(seed: number): void {
    const random = new Random(seed, "clusters");
    const { clusterRadiusKm: radiusKm } = this.scenario.sharing;
    const draw = (): GeoPoint => drawInDisc({ ...random.pick(this.network.cells.places), radiusKm }, random);
    this.places = [];
    this.positionsEcefKm = [];
    for (let cluster = 0; cluster < this.count; cluster++) {
      let place = draw();
      for (let tries = 1; tries < PLACEMENT_TRIES && this.isCrowded(toEcefKm(place)); tries++) {
        place = draw();
      }
      this.places.push(place);
      this.positionsEcefKm.push(toEcefKm(place));
    }
    this.loadRandom = new Random(seed, "terrestrial-load");
    this.drawLoads();
  }

  drawLoads(): void {
    const { slots, sharing } = this.scenario;
    for (let cluster = 0; cluster < this.count; cluster++) {
      const load = this.loadRandom.uniform(sharing.minLoad, sharing.maxLoad);
      this.budgetSlots[cluster] = Math.floor(slots * (1 - load) + 1e-9);
    }
  }

  /** Call it after `Links.update`. */
  update(): void {
    const { count, links, sightlines, interference } = this;
    const { seats } = this.network;
    if (count === 0) return;
    const { handheldGainDbi, terminalGainDbi, maxInrDb } = this.scenario.sharing;
    const perInr = fromDb(handheldGainDbi - terminalGainDbi - maxInrDb);
    sightlines.update(this.positionsEcefKm);
    interference.fill(0);
    for (let link = 0; link < links.count; link++) {
      if (seats.elevationDeg[link] === 0) continue;
      for (let cluster = 0; cluster < count; cluster++) {
        const inr = links.beamInr(link, sightlines, cluster * seats.count + (link % seats.count));
        // Far past any threshold, and still within a float32.
        interference[link * count + cluster] = Math.min(1e30, perInr * inr);
      }
    }
  }

  private isCrowded([x, y, z]: Vec3): boolean {
    const limit = this.scenario.sharing.clusterSpacingKm ** 2;
    return this.positionsEcefKm.some((at) => (at[0] - x) ** 2 + (at[1] - y) ** 2 + (at[2] - z) ** 2 < limit);
  }
}
