import { CellNetwork } from "../cells/network.js";
import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { PlanLead } from "../core/plan-lead.js";
import type { ServiceLog } from "../core/service-log.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import type { Dict } from "../core/spaces.js";
import type { StepPlan } from "../core/step-plan.js";
import { sumOf } from "../core/summaries.js";
import type { Metrics } from "../core/types.js";
import { Constraints } from "./constraints.js";
import { frameOf } from "./frame.js";
import { emptyTotals, metricsOf, type Totals } from "./metrics.js";
import { Links } from "./model/links.js";
import { Service } from "./model/service.js";
import { emptyState, type HoppingState } from "./model/state.js";
import { clusterCount, Terrestrial } from "./model/terrestrial.js";
import { type HoppingScenario, PAPER_CENTRE } from "./scenarios.js";
import { actionSpaceOf, observationSpaceOf, requireTractable } from "./spaces.js";
import { stepPlanOf } from "./step-plan.js";
import type { HoppingAction, HoppingFacts, HoppingObservation, HoppingOutcome } from "./types.js";

/** Under the names that snapshots store. */
interface Parts extends Pick<CellNetwork, "seats" | "arrivals"> {
  ledger: HoppingState;
  totals: Totals;
  terrestrial: { random: Terrestrial["loadRandom"]; budgetSlots: Int32Array };
  /** Only with a lead. */
  lead?: PlanLead<HoppingAction>;
  packets?: Int32Array;
}

/** Who serves each cell, and what that has cost. */
type Attachments = Pick<HoppingState, "servingId" | "handoverQueue" | "handovers">;

/** Sun, Zhu and Peng's beam management with handover control and spectrum sharing. A step is an epoch. */
export class BeamHoppingEnv extends BaseEnv<
  HoppingObservation,
  HoppingAction,
  HoppingScenario,
  HoppingFacts,
  HoppingOutcome,
  Saved<Parts>
> {
  readonly facts: HoppingFacts;
  readonly observationSpace: Dict<HoppingObservation>;
  readonly actionSpace: Dict<HoppingAction>;

  protected override readonly serviceLog: ServiceLog;
  private readonly network: CellNetwork;
  private readonly links: Links;
  private readonly terrestrial: Terrestrial;
  private readonly constraints: Constraints;
  private readonly service: Service;
  private readonly lead: PlanLead<HoppingAction> | undefined;
  /** [cells] */
  private readonly packets: Int32Array;
  /** [cells, seats] the catalogue number of the satellite that each link last had in view. */
  private readonly seenId: Int32Array;
  private state: HoppingState;
  private totals = emptyTotals();
  private seatsVersion = -1;

  constructor(setup: EnvSetup<HoppingScenario, HoppingOutcome>) {
    super(setup);
    const { scenario } = setup;
    const { demand } = scenario;
    const epochMs = scenario.slots * scenario.slotMs;
    const network = new CellNetwork(scenario, epochMs, PAPER_CENTRE, (cell) => demand[cell % demand.length]);
    const { cells, seats } = network;
    this.network = network;
    this.facts = {
      cells,
      seats: seats.count,
      clusters: clusterCount(scenario, network),
      epochMs,
      beamsPerPolarisation: scenario.beams / scenario.polarisations,
      sharedRateRatio: scenario.sharing.bandwidthMhz / scenario.link.bandwidthMhz,
      meanArrivalMbit: network.meanArrivalMbit,
    };
    requireTractable(this.facts);
    this.notices.push(...network.notices);
    this.serviceLog = network.createServiceLog();
    this.links = new Links(scenario, network);
    this.terrestrial = new Terrestrial(scenario, network, this.links);
    this.constraints = new Constraints(scenario, cells.count, seats, this.links, this.terrestrial);
    this.service = new Service(scenario, this.facts, this.links);
    this.observationSpace = observationSpaceOf(scenario, this.facts, seats);
    this.actionSpace = actionSpaceOf(scenario, this.facts);
    if (scenario.planLeadSteps > 0) {
      const idle = this.actionSpace.zeros();
      idle.seat.fill(NONE);
      this.lead = new PlanLead(this.actionSpace, scenario.planLeadSteps, idle);
    }
    this.packets = new Int32Array(cells.count);
    this.seenId = new Int32Array(this.links.count);
    this.state = emptyState(this.facts, scenario.slots);
  }

  stepPlan(): StepPlan {
    return stepPlanOf(this.network, this.stepCount - 1, this.state, this.scenario);
  }

  protected startEpisode(seed: number): void {
    this.state = emptyState(this.facts, this.scenario.slots);
    this.totals = emptyTotals();
    this.lead?.clear();
    this.network.start(seed);
    this.terrestrial.start(seed);
    this.seenId.fill(NONE);
    this.followSeats();
    this.receive(0);
  }

  protected repair(action: HoppingAction, report: ReportViolation): HoppingAction {
    const planned = this.plannedAttachments();
    const budget = this.handoverBudget(planned, this.stepCount + this.scenario.planLeadSteps);
    return this.constraints.repair(action, planned.servingId, budget, report);
  }

  protected advance(action: HoppingAction): HoppingOutcome {
    const { lead, state, stepCount } = this;
    if (!lead) return this.playEpoch(action);
    const { due, staleRepairs } = lead.advance(action, stepCount, (stale, report) =>
      this.constraints.repair(stale, state.servingId, this.handoverBudget(state, stepCount), report),
    );
    return { ...this.playEpoch(due), staleRepairs };
  }

  private playEpoch(action: HoppingAction): HoppingOutcome {
    const { state, totals, facts } = this;
    const { handovers, drift, charge } = this.handOver(state, action.seat);
    const { deliveredMbit, unservedMbit2 } = this.serve(action);
    const arrivedMbit = this.receive(this.stepCount + 1);
    const backlogMbit = state.backlogMbit.reduce((sum, mbit) => sum + mbit, 0) / facts.cells.count;
    for (let cell = 0; cell < facts.cells.count; cell++) this.serviceLog.queue(cell, state.backlogMbit[cell]);
    totals.backlogMbit += backlogMbit;
    totals.deliveredMbit += deliveredMbit;
    totals.unservedMbit2 += unservedMbit2;
    this.network.seats.advanceTo((this.stepCount + 1) * facts.epochMs);
    this.followSeats();
    this.terrestrial.drawLoads();
    const penalty = this.scenario.penaltyWeight * unservedMbit2;
    return {
      backlogMbit,
      deliveredMbit,
      arrivedMbit,
      handovers,
      unservedMbit2,
      driftPlusPenalty: penalty + drift,
      scaledDriftPlusPenalty: penalty / (sumOf(facts.meanArrivalMbit) || 1) ** 2 + charge,
    };
  }

  protected observe(): HoppingObservation {
    const { state, links, terrestrial } = this;
    const { seats } = this.network;
    const observation = this.observationSpace.zeros();
    const planned = this.plannedAttachments();
    seats.observe(observation);
    observation.epoch[0] = this.stepCount;
    observation.backlogMbit.set(state.backlogMbit);
    observation.handoverQueue.set(planned.handoverQueue);
    observation.handovers.set(state.handovers);
    for (let cell = 0; cell < state.servingId.length; cell++) {
      observation.previousSeat[cell] = seats.keptSeat(cell, planned.servingId[cell]);
    }
    observation.newlyInView.set(state.newlyInView);
    observation.slotMbit.set(links.slotMbit);
    observation.conflict.set(links.conflict);
    observation.utilisation.set(state.utilisation);
    observation.clusterInterference.set(terrestrial.interference);
    observation.clusterBudgetSlots.set(terrestrial.budgetSlots);
    observation.handoverBudget?.set(
      this.handoverBudget(planned, this.stepCount + this.scenario.planLeadSteps) ?? [],
    );
    observation.latestArrivalMbit?.set(
      Array.from(this.packets, (count) => (count * this.scenario.traffic.packetKbit) / 1000),
    );
    this.lead?.observe(observation);
    return observation;
  }

  protected saveState(): Saved<Parts> {
    return saveParts(this.parts());
  }

  protected loadState(saved: Saved<Parts>): void {
    // The seats go first, as following them overwrites `newlyInView`.
    loadParts({ seats: this.network.seats }, saved);
    this.followSeats();
    loadParts(this.parts(), saved);
  }

  protected episodeMetrics(): Metrics {
    return metricsOf(this.totals, this.state.handovers, this.stepCount, this.facts.epochMs);
  }

  protected episodeFrame(): Frame {
    return frameOf(this.network, this.stepCount, this.state, this.terrestrial.places);
  }

  private parts(): Parts {
    const { seats, arrivals } = this.network;
    const { loadRandom: random, budgetSlots } = this.terrestrial;
    const { state: ledger, totals, lead, packets } = this;
    return {
      ledger,
      totals,
      seats,
      terrestrial: { random, budgetSlots },
      arrivals,
      ...(lead && { lead, packets }),
    };
  }

  /** As the actions under way will leave them, if the sky stays as it is. The next action follows on from there. */
  private plannedAttachments(): Attachments {
    const { state, lead, stepCount } = this;
    if (!lead) return state;
    const { seats } = this.network;
    const planned = {
      servingId: state.servingId.slice(),
      handoverQueue: state.handoverQueue.slice(),
      handovers: state.handovers.slice(),
    };
    for (const [ahead, action] of lead.actions.entries()) {
      if (stepCount + ahead < lead.actions.length) continue;
      const budget = this.handoverBudget(planned, stepCount + ahead);
      const seat = action.seat.map((wanted, cell) => {
        const kept = seats.keptSeat(cell, planned.servingId[cell]);
        const isHeld = kept !== NONE && budget !== null && budget[cell] < 1;
        return wanted !== NONE && seats.isVisible(cell, wanted) && !isHeld
          ? wanted
          : seats.fallbackSeat(cell, kept);
      });
      this.handOver(planned, seat);
    }
    return planned;
  }

  /** [cells], or null where the limit is not enforced. */
  private handoverBudget({ handovers }: Attachments, epoch: number): Float64Array | null {
    const { enforceHandoverLimit, handoverLimit } = this.scenario;
    if (!enforceHandoverLimit) return null;
    // Rounded, so that a whole handover is never missed by a rounding error.
    const earned = Math.round(1e9 * handoverLimit * (epoch + 1)) / 1e9;
    return new Float64Array(handovers).map((count) => earned - count);
  }

  /**
   * The paper's (20). A cell's first satellite is no handover. `drift` is Σ M m. `charge` leaves out its part
   * −Σ M × limit, which no action of this epoch changes, and which would pay for each handover made before.
   */
  private handOver(
    attachments: Attachments,
    seat: Int32Array,
  ): { handovers: number; drift: number; charge: number } {
    const { servingId, handoverQueue, handovers: counts } = attachments;
    let handovers = 0;
    let drift = 0;
    let charge = 0;
    for (let cell = 0; cell < seat.length; cell++) {
      const id = seat[cell] === NONE ? servingId[cell] : this.network.seats.satelliteId[seat[cell]];
      const changed = servingId[cell] !== NONE && id !== servingId[cell] ? 1 : 0;
      const excess = changed - this.scenario.handoverLimit;
      drift += handoverQueue[cell] * excess;
      charge += handoverQueue[cell] * changed;
      handoverQueue[cell] = Math.max(0, handoverQueue[cell] + excess);
      servingId[cell] = id;
      counts[cell] += changed;
      handovers += changed;
    }
    return { handovers, drift, charge };
  }

  private serve(action: HoppingAction): { deliveredMbit: number; unservedMbit2: number } {
    const { state, totals, service, scenario, network, serviceLog } = this;
    service.measure(action);
    service.logLinks(serviceLog);
    let deliveredMbit = 0;
    let unservedMbit2 = 0;
    for (let cell = 0; cell < action.seat.length; cell++) {
      state.deliveredMbit[cell] = Math.min(state.backlogMbit[cell], service.capacityMbit[cell]);
      state.backlogMbit[cell] -= state.deliveredMbit[cell];
      deliveredMbit += state.deliveredMbit[cell];
      unservedMbit2 += state.backlogMbit[cell] ** 2;
      network.logService(
        serviceLog,
        cell,
        action.seat[cell],
        state.deliveredMbit[cell],
        state.backlogMbit[cell],
      );
    }
    const seated = this.network.seats.satelliteId.reduce((count, id) => count + (id === NONE ? 0 : 1), 0);
    state.utilisation[0] = service.litSlots / (Math.max(1, seated) * scenario.beams * scenario.slots);
    state.sinr.set(service.sinr);
    state.illumination.set(action.illumination);
    state.sharing.set(action.sharing);
    totals.utilisation += state.utilisation[0];
    totals.litSlots += service.litSlots;
    totals.sharedSlots += service.sharedSlots;
    return { deliveredMbit, unservedMbit2 };
  }

  /** Queues the traffic that is waiting when `epoch` begins, and gives its sum. */
  private receive(epoch: number): number {
    this.network.arrivals.draw(epoch, this.packets);
    let arrivedMbit = 0;
    for (let cell = 0; cell < this.packets.length; cell++) {
      const mbit = (this.packets[cell] * this.scenario.traffic.packetKbit) / 1000;
      this.state.backlogMbit[cell] += mbit;
      arrivedMbit += mbit;
    }
    return arrivedMbit;
  }

  /** Brings all that depends on the satellites' positions up to date. */
  private followSeats(): void {
    const { seenId } = this;
    const { seats } = this.network;
    for (let link = 0; link < seenId.length; link++) {
      const id = seats.elevationDeg[link] > 0 ? seats.satelliteId[link % seats.count] : NONE;
      this.state.newlyInView[link] = id !== NONE && id !== seenId[link] ? 1 : 0;
      seenId[link] = id;
    }
    if (seats.version === this.seatsVersion) return;
    this.links.update();
    this.terrestrial.update();
    this.seatsVersion = seats.version;
  }
}
