import { CellNetwork } from "../cells/network.js";
import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { PlanLead } from "../core/plan-lead.js";
import { Random } from "../core/random.js";
import type { ServiceLog } from "../core/service-log.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import type { Dict } from "../core/spaces.js";
import type { StepPlan } from "../core/step-plan.js";
import type { Metrics } from "../core/types.js";
import { fromDb, shannonEfficiency } from "../physics/link.js";
import { createRateModel } from "../scenario/physics-fields.js";
import { emptyAction, RevisitConstraints } from "./constraints.js";
import { frameOf } from "./frame.js";
import { metricsOf, objectiveSlots } from "./metrics.js";
import { mostLitBeams } from "./model/floor.js";
import { OffAxisRule } from "./model/interference.js";
import { emptyState, type RevisitState } from "./model/state.js";
import { DEFAULT_CENTRE, type RevisitScenario } from "./scenarios.js";
import { actionSpaceOf, observationSpaceOf } from "./spaces.js";
import { stepPlanOf } from "./step-plan.js";
import type { RevisitAction, RevisitFacts, RevisitObservation, RevisitOutcome } from "./types.js";

/** Under the names that snapshots store. `lead` and `packets` are there only with a lead. */
type Parts = { ledger: RevisitState; lead?: PlanLead<RevisitAction>; packets?: Int32Array } & Pick<
  CellNetwork,
  "seats" | "arrivals"
>;

/** Zhu, Sun and Peng's problem: each epoch, every cell's satellite, beam and run of slots. */
export class BeamRevisitEnv extends BaseEnv<
  RevisitObservation,
  RevisitAction,
  RevisitScenario,
  RevisitFacts,
  RevisitOutcome,
  Saved<Parts>
> {
  readonly facts: RevisitFacts;
  readonly observationSpace: Dict<RevisitObservation>;
  readonly actionSpace: Dict<RevisitAction>;

  protected override readonly serviceLog: ServiceLog;
  private readonly cellCount: number;
  private readonly network: CellNetwork;
  private readonly rule: OffAxisRule;
  private readonly constraints: RevisitConstraints;
  private readonly lead: PlanLead<RevisitAction> | undefined;
  /** [cells] */
  private readonly packets: Int32Array;
  private readonly servingSeat: Int32Array;
  /** [cells, seats] */
  private readonly slotMbit: Float32Array;
  private readonly snr: Float64Array;
  private readonly bitPerHz: Float64Array;
  private mostLitBeams = 0;
  private linksVersion = -1;
  private state: RevisitState;

  constructor(setup: EnvSetup<RevisitScenario, RevisitOutcome>) {
    super(setup);
    const { scenario } = setup;
    const { epochMs, slots, link, demand } = scenario;
    const weights = new Random(demand.seed, "demand");
    this.network = new CellNetwork(scenario, epochMs, DEFAULT_CENTRE, () =>
      weights.uniform(1, demand.spread),
    );
    const { cells, seats, meanArrivalMbit, notices } = this.network;
    const { count } = cells;
    this.cellCount = count;
    this.notices.push(...notices);
    this.serviceLog = this.network.createServiceLog();
    this.rule = new OffAxisRule(scenario, cells);
    this.constraints = new RevisitConstraints(scenario, count, seats, this.rule);
    this.packets = new Int32Array(count);
    this.servingSeat = new Int32Array(count);
    this.slotMbit = new Float32Array(count * seats.count);
    this.snr = new Float64Array(count * seats.count);
    this.bitPerHz = new Float64Array(count * seats.count);
    this.state = emptyState(count);
    const slotMs = epochMs / slots;
    const nominalSlotMbit = (link.bandwidthMhz * shannonEfficiency(fromDb(link.targetSnrDb)) * slotMs) / 1000;
    this.facts = { cells, slotMs, nominalSlotMbit, meanArrivalMbit };
    this.observationSpace = observationSpaceOf(scenario, this.network);
    this.actionSpace = actionSpaceOf(scenario, count);
    if (scenario.planLeadSteps > 0)
      this.lead = new PlanLead(this.actionSpace, scenario.planLeadSteps, emptyAction(count));
  }

  stepPlan(): StepPlan {
    return stepPlanOf(this.network, this.stepCount - 1, this.state, this.scenario);
  }

  protected startEpisode(seed: number): void {
    this.state = emptyState(this.cellCount);
    this.lead?.clear();
    this.network.start(seed);
    this.arrive(0);
    this.followSky();
  }

  protected repair(action: RevisitAction, report: ReportViolation): RevisitAction {
    return this.constraints.repair(action, this.plannedSeat(), report);
  }

  protected advance(action: RevisitAction): RevisitOutcome {
    if (!this.lead) return this.playEpoch(action);
    const { due, staleRepairs } = this.lead.advance(action, this.stepCount, (stale, report) =>
      this.constraints.repair(stale, this.servingSeat, report),
    );
    return { ...this.playEpoch(due), staleRepairs };
  }

  private playEpoch(action: RevisitAction): RevisitOutcome {
    const { state, cellCount } = this;
    const { slots, objective, epochMs } = this.scenario;
    const { nominalSlotMbit, slotMs } = this.facts;
    const eta = objectiveSlots(state, this.stepCount);
    const squaresBefore = this.squaredBacklog();

    const outcome = this.serve(action);
    outcome.handovers = this.attach(action.seat);
    outcome.arrivedMbit = this.arrive(this.stepCount + 1);
    for (let cell = 0; cell < cellCount; cell++) {
      outcome.backlogMbit += state.backlogMbit[cell];
      this.serviceLog.queue(cell, state.backlogMbit[cell]);
    }

    const drift = (this.squaredBacklog() - squaresBefore) / (2 * nominalSlotMbit * nominalSlotMbit);
    const penalty = outcome.revisitSlots - eta * (cellCount - outcome.handovers);
    outcome.driftPlusPenalty = drift + objective.v * penalty;
    outcome.driftPlusCost = drift + objective.v * (outcome.revisitSlots + eta * outcome.handovers);
    const unlitSlots = (cellCount + outcome.unservedCells) * slots - outcome.litSlots;
    const backlogCharge = (objective.backlogWeight * outcome.backlogMbit) / nominalSlotMbit;
    outcome.costMs = slotMs * (unlitSlots + backlogCharge + objective.handoverWeight * outcome.handovers);

    state.totals.backlogMbit += outcome.backlogMbit;
    state.totals.servedMbit += outcome.servedMbit;
    state.totals.handovers += outcome.handovers;
    state.totals.overdueCells += outcome.overdueCells;
    state.totals.mostLitBeams += this.mostLitBeams;
    if (this.network.seats.advanceTo((this.stepCount + 1) * epochMs)) this.followSky();
    return outcome;
  }

  protected observe(): RevisitObservation {
    const observation = this.observationSpace.zeros();
    this.network.seats.observe(observation);
    observation.epoch[0] = this.stepCount;
    observation.backlogMbit.set(this.state.backlogMbit);
    observation.idleSlots.set(this.state.idleSlots);
    observation.servingSeat.set(this.plannedSeat());
    observation.slotMbit.set(this.slotMbit);
    observation.objectiveSlots[0] = objectiveSlots(this.state, this.stepCount);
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
    loadParts(this.parts(), saved);
    this.followSky();
  }

  protected episodeMetrics(): Metrics {
    return metricsOf(this.state, this.stepCount, this.scenario);
  }

  protected episodeFrame(): Frame {
    return frameOf(this.network, this.stepCount, this.state, this.scenario);
  }

  private parts(): Parts {
    const { state: ledger, network, lead, packets } = this;
    return { ledger, seats: network.seats, arrivals: network.arrivals, ...(lead && { lead, packets }) };
  }

  /** [cells] as the actions under way will leave it, if the sky stays as it is. */
  private plannedSeat(): Int32Array {
    const { lead, servingSeat, network } = this;
    if (!lead) return servingSeat;
    return servingSeat.map((serving, cell) =>
      lead.actions.reduce(
        (kept, { seat }) =>
          seat[cell] !== NONE && network.seats.isVisible(cell, seat[cell]) ? seat[cell] : kept,
        serving,
      ),
    );
  }

  /** Drains the queues (2) and counts the waits (3). */
  private serve(action: RevisitAction): RevisitOutcome {
    const { state } = this;
    const { slots, revisitLimitSlots } = this.scenario;
    const outcome: RevisitOutcome = {
      cells: this.cellCount,
      revisitSlots: 0,
      litSlots: 0,
      unservedCells: 0,
      overdueCells: 0,
      handovers: 0,
      servedMbit: 0,
      arrivedMbit: 0,
      backlogMbit: 0,
      costMs: 0,
      driftPlusPenalty: 0,
      driftPlusCost: 0,
    };
    for (let cell = 0; cell < this.cellCount; cell++) {
      const lit = action.slots[cell];
      const start = action.startSlot[cell];
      const waitSlots = state.idleSlots[cell] + (lit > 0 ? start : slots);
      const link = cell * this.network.seats.count + action.seat[cell];
      const capacityMbit = lit > 0 ? lit * this.slotMbit[link] : 0;
      const sentMbit = Math.min(state.backlogMbit[cell], capacityMbit);
      state.backlogMbit[cell] -= sentMbit;
      state.idleSlots[cell] = lit > 0 ? slots - start - lit : waitSlots;
      state.unlitSlots[cell] += slots - lit;
      state.beam[cell] = action.beam[cell];
      state.startSlot[cell] = start;
      state.slots[cell] = lit;
      state.sentMbit[cell] = sentMbit;
      this.network.logService(this.serviceLog, cell, action.seat[cell], sentMbit, state.backlogMbit[cell]);
      if (lit > 0) this.serviceLog.useLink(cell, this.snr[link], this.bitPerHz[link], lit);
      if (lit > 0) state.runs[cell]++;
      else outcome.unservedCells++;
      if (waitSlots > revisitLimitSlots) outcome.overdueCells++;
      outcome.revisitSlots += waitSlots;
      outcome.litSlots += lit;
      outcome.servedMbit += sentMbit;
    }
    return outcome;
  }

  /** Gives the number of handovers (13). A change of satellite across a coverage gap is one too. */
  private attach(seatOfCell: Int32Array): number {
    const { satelliteId } = this.state;
    let handovers = 0;
    this.servingSeat.set(seatOfCell);
    for (let cell = 0; cell < this.cellCount; cell++) {
      if (seatOfCell[cell] === NONE) continue;
      const id = this.network.seats.satelliteId[seatOfCell[cell]];
      if (satelliteId[cell] !== NONE && satelliteId[cell] !== id) handovers++;
      satelliteId[cell] = id;
    }
    return handovers;
  }

  /** Queues what the given epoch is the first to be able to send, and gives its total. */
  private arrive(epoch: number): number {
    const packetMbit = this.scenario.traffic.packetKbit / 1000;
    let packets = 0;
    this.network.arrivals.draw(epoch, this.packets);
    for (let cell = 0; cell < this.cellCount; cell++) {
      this.state.backlogMbit[cell] += this.packets[cell] * packetMbit;
      packets += this.packets[cell];
    }
    return packets * packetMbit;
  }

  private squaredBacklog(): number {
    const { backlogMbit } = this.state;
    let sum = 0;
    for (let cell = 0; cell < this.cellCount; cell++) sum += backlogMbit[cell] * backlogMbit[cell];
    return sum;
  }

  /** Brings up to date all that follows from where the satellites are. */
  private followSky(): void {
    const { seats } = this.network;
    for (let cell = 0; cell < this.cellCount; cell++) {
      this.servingSeat[cell] = seats.keptSeat(cell, this.state.satelliteId[cell]);
    }
    if (this.linksVersion === seats.version) return;
    this.linksVersion = seats.version;
    this.rule.update(seats.satelliteEcefKm);
    this.mostLitBeams = mostLitBeams(seats.elevationDeg, seats.count, this.scenario.beams);
    const { link, rateModel } = this.scenario;
    const rate = createRateModel(rateModel);
    for (let at = 0; at < this.slotMbit.length; at++) {
      const isUp = seats.elevationDeg[at] > 0;
      this.snr[at] = isUp ? fromDb(this.network.snrDb(at)) : 0;
      this.bitPerHz[at] = isUp ? rate.efficiency(this.snr[at]) : 0;
      this.slotMbit[at] = (link.bandwidthMhz * this.bitPerHz[at] * this.facts.slotMs) / 1000;
    }
  }
}
