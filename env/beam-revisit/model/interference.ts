import type { Cells } from "../../cells/cells.js";
import { isSame } from "../../core/plain-data.js";
import type { Antenna } from "../../physics/antennas.js";
import { normalize, subtract, vectorAt } from "../../physics/geometry.js";
import { fromDb } from "../../physics/link.js";
import { createAntenna } from "../../scenario/physics-fields.js";
import type { RevisitScenario } from "../scenarios.js";

/** The paper's off-axis rule (33): which two links may not use one band at the same time. */
export class OffAxisRule {
  private readonly seats: number;
  private readonly satelliteAntenna: Antenna;
  private readonly terminalAntenna: Antenna;
  /** The largest product of the two gains that is harmless. */
  private readonly gainLimit: number;
  /** [seats, 3] */
  private readonly satelliteEcefKm: Float64Array;
  /** [cells, seats, 3] unit vectors from cell to satellite. */
  private readonly directions: Float64Array;
  /** [cells, seats, seats] a dish's gain towards one satellite while it points at another; 0 until needed. */
  private readonly terminalGains: Float64Array;

  constructor(
    scenario: RevisitScenario,
    private readonly cells: Cells,
  ) {
    const frequencyHz = scenario.link.frequencyGhz * 1e9;
    this.seats = scenario.sky.seats;
    this.satelliteAntenna = createAntenna(scenario.satelliteAntenna, frequencyHz);
    this.terminalAntenna = createAntenna(scenario.terminalAntenna, frequencyHz);
    this.gainLimit = fromDb(
      this.satelliteAntenna.peakGainDbi + this.terminalAntenna.peakGainDbi + scenario.link.conflictDb,
    );
    this.satelliteEcefKm = new Float64Array(3 * this.seats).fill(Number.NaN);
    this.directions = new Float64Array(3 * cells.count * this.seats);
    this.terminalGains = new Float64Array(cells.count * this.seats * this.seats);
  }

  /** Takes the satellites' positions, [seats, 3], and says whether they have moved. */
  update(satelliteEcefKm: Float64Array): boolean {
    if (isSame(satelliteEcefKm, this.satelliteEcefKm)) return false;
    this.satelliteEcefKm.set(satelliteEcefKm);
    this.terminalGains.fill(0);
    for (let seat = 0; seat < this.seats; seat++) {
      const satellite = vectorAt(satelliteEcefKm, seat);
      for (let cell = 0; cell < this.cells.count; cell++) {
        const direction = normalize(subtract(satellite, this.cells.positionsEcefKm[cell]));
        this.directions.set(direction, 3 * (cell * this.seats + seat));
      }
    }
    return true;
  }

  /** For two cells on different satellites: whether either one's beam harms the other. */
  conflicts(cell: number, seat: number, otherCell: number, otherSeat: number): boolean {
    return this.harms(cell, seat, otherCell, otherSeat) || this.harms(otherCell, otherSeat, cell, seat);
  }

  private harms(target: number, seat: number, victim: number, victimSeat: number): boolean {
    const toInterferer = victim * this.seats + seat;
    const at = toInterferer * this.seats + victimSeat;
    if (this.terminalGains[at] === 0) {
      const cosine = this.cosBetween(toInterferer, victim * this.seats + victimSeat);
      this.terminalGains[at] = this.terminalAntenna.gain(cosine);
    }
    const beamGain = this.satelliteAntenna.gain(this.cosBetween(toInterferer, target * this.seats + seat));
    return beamGain * this.terminalGains[at] > this.gainLimit;
  }

  private cosBetween(link: number, otherLink: number): number {
    const { directions } = this;
    const a = 3 * link;
    const b = 3 * otherLink;
    return (
      directions[a] * directions[b] +
      directions[a + 1] * directions[b + 1] +
      directions[a + 2] * directions[b + 2]
    );
  }
}
