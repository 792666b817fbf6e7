import type { ServiceLog } from "../../core/service-log.js";
import type { HoppingScenario } from "../scenarios.js";
import type { HoppingAction, HoppingFacts } from "../types.js";
import type { Links } from "./links.js";

/** What a feasible action could carry in one epoch: the paper's (32) and (35), or its (2). */
export class Service {
  /** [cells] */
  readonly capacityMbit: Float64Array;
  /** [cells] the mean over each one's lit slots; 0 if it has none. */
  readonly sinr: Float64Array;
  /** Over all cells. */
  litSlots = 0;
  sharedSlots = 0;
  /** [cells] */
  private readonly litCounts: Int32Array;
  private readonly sharedCounts: Int32Array;

  constructor(
    private readonly scenario: HoppingScenario,
    private readonly facts: HoppingFacts,
    private readonly links: Links,
  ) {
    this.capacityMbit = new Float64Array(facts.cells.count);
    this.sinr = new Float64Array(facts.cells.count);
    this.litCounts = new Int32Array(facts.cells.count);
    this.sharedCounts = new Int32Array(facts.cells.count);
  }

  measure(action: HoppingAction): void {
    const { litCounts, sharedCounts, links } = this;
    const { seats, sharedRateRatio } = this.facts;
    const { illumination, sharing } = action;
    const cells = litCounts.length;
    litCounts.fill(0);
    sharedCounts.fill(0);
    for (let row = 0; row < illumination.length; row += cells) {
      for (let cell = 0; cell < cells; cell++) {
        // Polarisations 1 and 2 both count 1, without a branch.
        litCounts[cell] += (illumination[row + cell] + 1) >> 1;
        sharedCounts[cell] += sharing[row + cell];
      }
    }
    this.litSlots = 0;
    this.sharedSlots = 0;
    for (let cell = 0; cell < cells; cell++) {
      const link = cell * seats + action.seat[cell];
      const isLit = litCounts[cell] > 0;
      const slots = litCounts[cell] + sharedRateRatio * sharedCounts[cell];
      this.capacityMbit[cell] = isLit ? slots * links.slotMbit[link] : 0;
      this.sinr[cell] = isLit ? links.snr[link] : 0;
      this.litSlots += litCounts[cell];
      this.sharedSlots += sharedCounts[cell];
    }
    if (this.scenario.link.residualInterference) this.measureWithInterference(action);
  }

  /** Notes the lit slots of the action last measured, each cell's at its mean SINR. */
  logLinks(log: ServiceLog): void {
    const { litCounts, sharedCounts, scenario } = this;
    const slotMegahertzS = (scenario.link.bandwidthMhz * scenario.slotMs) / 1000;
    for (let cell = 0; cell < litCounts.length; cell++) {
      if (litCounts[cell] === 0) continue;
      const slots = litCounts[cell] + this.facts.sharedRateRatio * sharedCounts[cell];
      log.useLink(cell, this.sinr[cell], this.capacityMbit[cell] / (slots * slotMegahertzS), litCounts[cell]);
    }
  }

  private measureWithInterference({ seat, illumination, sharing }: HoppingAction): void {
    const { links, capacityMbit, sinr, litCounts } = this;
    const { seats, sharedRateRatio } = this.facts;
    const cells = seat.length;
    const inrs = new Float64Array(cells * cells).fill(-1);
    capacityMbit.fill(0);
    sinr.fill(0);
    for (let row = 0; row < illumination.length; row += cells) {
      const lit: number[] = [];
      for (let cell = 0; cell < cells; cell++) if (illumination[row + cell] > 0) lit.push(cell);
      for (const cell of lit) {
        const link = cell * seats + seat[cell];
        let ownInr = 0;
        let sharedInr = 0;
        for (const other of lit) {
          if (other === cell || illumination[row + other] !== illumination[row + cell]) continue;
          const pair = cell * cells + other;
          if (inrs[pair] < 0) inrs[pair] = links.inr(link, other * seats + seat[other]);
          ownInr += inrs[pair];
          sharedInr += inrs[pair] * sharing[row + other];
        }
        const snr = links.snr[link];
        sinr[cell] += snr / (1 + ownInr) / litCounts[cell];
        capacityMbit[cell] += links.slotMbitAt(snr / (1 + ownInr));
        if (sharing[row + cell])
          capacityMbit[cell] += sharedRateRatio * links.slotMbitAt(snr / (1 + sharedInr));
      }
    }
  }
}
