import { loadCells } from "../cells/cells.js";
import { Seats, type SeatsState } from "../cells/seats.js";
import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { Random } from "../core/random.js";
import type { Dict } from "../core/spaces.js";
import type { Metrics } from "../core/types.js";
import { drawStartMs, emptySkyNotices, loadOrbits, type Orbits } from "../scenario/orbits.js";
import { type Arrivals, type ArrivalsState, createArrivals } from "../traffic/arrivals.js";
import { Constraints } from "./constraints.js";
import { hoppingFrame } from "./frame.js";
import { Links } from "./model/links.js";
import { Service } from "./model/service.js";
import {
  emptyLedger,
  emptyTotals,
  type Ledger,
  loadLedger,
  loadTotals,
  type SavedLedger,
  saveLedger,
  type Totals,
} from "./model/state.js";
import { clusterCount, Terrestrial, type TerrestrialState } from "./model/terrestrial.js";
import { type HoppingScenario, PAPER_CENTRE } from "./scenarios.js";
import { actionSpaceOf, observationSpaceOf, requireTractable } from "./spaces.js";
import type { HoppingAction, HoppingFacts, HoppingObservation, HoppingOutcome } from "./types.js";

interface HoppingState {
  ledger: SavedLedger;
  totals: Totals;
  seats: SeatsState;
  terrestrial: TerrestrialState;
  arrivals: ArrivalsState;
}

/** Sun, Zhu and Peng's beam management with handover control and spectrum sharing. A step is an epoch. */
export class BeamHoppingEnv extends BaseEnv<
  HoppingObservation,
  HoppingAction,
  HoppingScenario,
  HoppingFacts,
  HoppingOutcome,
  HoppingState
> {
  readonly facts: HoppingFacts;
  readonly observationSpace: Dict<HoppingObservation>;
  readonly actionSpace: Dict<HoppingAction>;

  private readonly orbits: Orbits;
  private readonly seats: Seats;
  private readonly links: Links;
  private readonly terrestrial: Terrestrial;
  private readonly constraints: Constraints;
  private readonly service: Service;
  private readonly arrivals: Arrivals;
  /** [cells] */
  private readonly packets: Int32Array;
  /** [cells, seats] the catalogue number of the satellite that each link last had in view. */
  private readonly seenId: Int32Array;
  private ledger: Ledger;
  private totals = emptyTotals();
  private seatsVersion = -1;

  constructor(setup: EnvSetup<HoppingScenario, HoppingOutcome>) {
    super(setup);
    const { scenario } = setup;
    const { demand, traffic } = scenario;
    const { cells, notices } = loadCells(scenario, PAPER_CENTRE);
    const epochMs = scenario.slots * scenario.slotMs;
    const weights = cells.shares ?? cells.places.map((_, cell) => demand[cell % demand.length]);
    this.arrivals = createArrivals(traffic, weights, epochMs);
    this.facts = {
      cells,
      seats: scenario.sky.seats,
      clusters: clusterCount(scenario, cells),
      epochMs,
      beamsPerPolarisation: scenario.beams / scenario.polarisations,
      sharedRateRatio: scenario.sharing.bandwidthMhz / scenario.link.bandwidthMhz,
      meanArrivalMbit: this.arrivals.meanPacketsPerStep.map(
        (packets) => (packets * traffic.packetKbit) / 1000,
      ),
    };
    requireTractable(this.facts);
    this.orbits = loadOrbits(scenario.constellation, scenario.time);
    this.notices.push(...this.orbits.notices, ...notices, ...this.arrivals.notices);
    this.notices.push(...emptySkyNotices(this.orbits, cells.area, scenario.sky.minElevationDeg));
    this.seats = new Seats(cells, this.orbits.satellites, scenario.sky);
    this.links = new Links(scenario, cells, this.seats);
    this.terrestrial = new Terrestrial(scenario, cells, this.seats, this.links);
    this.constraints = new Constraints(scenario, cells.count, this.seats, this.links, this.terrestrial);
    this.service = new Service(scenario, this.facts, this.links);
    this.observationSpace = observationSpaceOf(scenario, this.facts, this.seats);
    this.actionSpace = actionSpaceOf(scenario, this.facts);
    this.packets = new Int32Array(cells.count);
    this.seenId = new Int32Array(this.links.count);
    this.ledger = emptyLedger(this.facts, scenario.slots);
  }

  protected startEpisode(seed: number): void {
    this.ledger = emptyLedger(this.facts, this.scenario.slots);
    this.totals = emptyTotals();
    this.seats.start(drawStartMs(this.orbits, new Random(seed, "geometry")));
    this.terrestrial.start(seed);
    this.seenId.fill(NONE);
    this.followSeats();
    this.arrivals.reset(seed);
    this.receive(0);
  }

  protected repair(action: HoppingAction, report: ReportViolation): HoppingAction {
    return this.constraints.repair(action, this.ledger.servingId, report);
  }

  protected advance(action: HoppingAction): HoppingOutcome {
    const { ledger, totals, facts } = this;
    const { handovers, drift } = this.handOver(action.seat);
    const { deliveredMbit, unservedMbit2 } = this.serve(action);
    const arrivedMbit = this.receive(this.stepCount + 1);
    const backlogMbit = ledger.backlogMbit.reduce((sum, mbit) => sum + mbit, 0) / facts.cells.count;
    totals.backlogMbit += backlogMbit;
    totals.deliveredMbit += deliveredMbit;
    totals.unservedMbit2 += unservedMbit2;
    this.seats.advanceTo((this.stepCount + 1) * facts.epochMs);
    this.followSeats();
    this.terrestrial.drawLoads();
    const driftPlusPenalty = this.scenario.penaltyWeight * unservedMbit2 + drift;
    return { backlogMbit, deliveredMbit, arrivedMbit, handovers, unservedMbit2, driftPlusPenalty };
  }

  protected observe(): HoppingObservation {
    const { ledger, seats, links, terrestrial } = this;
    const observation = this.observationSpace.zeros();
    seats.observe(observation);
    observation.epoch[0] = this.stepCount;
    observation.backlogMbit.set(ledger.backlogMbit);
    observation.handoverQueue.set(ledger.handoverQueue);
    observation.handovers.set(ledger.handovers);
    for (let cell = 0; cell < ledger.servingId.length; cell++) {
      const seat = seats.seatOf(ledger.servingId[cell]);
      observation.previousSeat[cell] = seat !== NONE && seats.isVisible(cell, seat) ? seat : NONE;
    }
    observation.newlyInView.set(ledger.newlyInView);
    observation.slotMbit.set(links.slotMbit);
    observation.conflict.set(links.conflict);
    observation.utilisation.set(ledger.utilisation);
    observation.clusterInterference.set(terrestrial.interference);
    observation.clusterBudgetSlots.set(terrestrial.budgetSlots);
    return observation;
  }

  protected saveState(): HoppingState {
    return {
      ledger: saveLedger(this.ledger),
      totals: { ...this.totals },
      seats: this.seats.save(),
      terrestrial: this.terrestrial.save(),
      arrivals: this.arrivals.save(),
    };
  }

  protected loadState(state: HoppingState): void {
    this.seats.load(state.seats);
    this.followSeats();
    loadLedger(this.ledger, state.ledger);
    this.totals = loadTotals(state.totals);
    this.terrestrial.load(state.terrestrial);
    this.arrivals.load(state.arrivals);
  }

  protected episodeMetrics(): Metrics {
    const { totals, facts } = this;
    const { handovers } = this.ledger;
    const epochs = Math.max(1, this.stepCount);
    return {
      backlogMbit: totals.backlogMbit / epochs,
      handoversPerEpoch: handovers.reduce((sum, count) => sum + count, 0) / (handovers.length * epochs),
      worstCellHandoversPerEpoch: Math.max(...handovers) / epochs,
      throughputMbps: (1000 * totals.deliveredMbit) / (epochs * facts.epochMs),
      unservedMbit2: totals.unservedMbit2 / epochs,
      utilisation: totals.utilisation / epochs,
      sharedSlotShare: totals.sharedSlots / Math.max(1, totals.litSlots),
    };
  }

  protected episodeFrame(): Frame {
    return hoppingFrame(this.stepCount, this.facts, this.seats, this.ledger, this.terrestrial.places);
  }

  /** The paper's (20). `drift` is Σ M m. A cell's first satellite is no handover. */
  private handOver(seat: Int32Array): { handovers: number; drift: number } {
    const { servingId, handoverQueue, handovers: counts } = this.ledger;
    let handovers = 0;
    let drift = 0;
    for (let cell = 0; cell < seat.length; cell++) {
      const id = seat[cell] === NONE ? servingId[cell] : this.seats.satelliteId[seat[cell]];
      const changed = servingId[cell] !== NONE && id !== servingId[cell] ? 1 : 0;
      const excess = changed - this.scenario.handoverLimit;
      drift += handoverQueue[cell] * excess;
      handoverQueue[cell] = Math.max(0, handoverQueue[cell] + excess);
      servingId[cell] = id;
      counts[cell] += changed;
      handovers += changed;
    }
    return { handovers, drift };
  }

  private serve(action: HoppingAction): { deliveredMbit: number; unservedMbit2: number } {
    const { ledger, totals, service, scenario } = this;
    service.measure(action);
    let deliveredMbit = 0;
    let unservedMbit2 = 0;
    for (let cell = 0; cell < action.seat.length; cell++) {
      ledger.deliveredMbit[cell] = Math.min(ledger.backlogMbit[cell], service.capacityMbit[cell]);
      ledger.backlogMbit[cell] -= ledger.deliveredMbit[cell];
      deliveredMbit += ledger.deliveredMbit[cell];
      unservedMbit2 += ledger.backlogMbit[cell] ** 2;
    }
    const seated = this.seats.satelliteId.reduce((count, id) => count + (id === NONE ? 0 : 1), 0);
    ledger.utilisation[0] = service.litSlots / (Math.max(1, seated) * scenario.beams * scenario.slots);
    ledger.sinr.set(service.sinr);
    ledger.illumination.set(action.illumination);
    ledger.sharing.set(action.sharing);
    totals.utilisation += ledger.utilisation[0];
    totals.litSlots += service.litSlots;
    totals.sharedSlots += service.sharedSlots;
    return { deliveredMbit, unservedMbit2 };
  }

  /** Queues the traffic that is waiting when `epoch` begins, and gives its sum. */
  private receive(epoch: number): number {
    this.arrivals.draw(epoch, this.packets);
    let arrivedMbit = 0;
    for (let cell = 0; cell < this.packets.length; cell++) {
      const mbit = (this.packets[cell] * this.scenario.traffic.packetKbit) / 1000;
      this.ledger.backlogMbit[cell] += mbit;
      arrivedMbit += mbit;
    }
    return arrivedMbit;
  }

  /** Brings all that depends on the satellites' positions up to date. */
  private followSeats(): void {
    const { seats, seenId } = this;
    for (let link = 0; link < seenId.length; link++) {
      const id = seats.elevationDeg[link] > 0 ? seats.satelliteId[link % seats.count] : NONE;
      this.ledger.newlyInView[link] = id !== NONE && id !== seenId[link] ? 1 : 0;
      seenId[link] = id;
    }
    if (seats.version === this.seatsVersion) return;
    this.links.update();
    this.terrestrial.update();
    this.seatsVersion = seats.version;
  }
}
