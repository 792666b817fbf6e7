import { loadCells } from "../cells/cells.js";
import { Seats, type SeatsState } from "../cells/seats.js";
import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { Random } from "../core/random.js";
import { Box, Dict } from "../core/spaces.js";
import type { Metrics } from "../core/types.js";
import { fromDb, shannonEfficiency } from "../physics/link.js";
import { drawStartMs, emptySkyNotices, loadOrbits, type Orbits } from "../scenario/orbits.js";
import { createRateModel, rainAttenuationDb } from "../scenario/physics-fields.js";
import { type Arrivals, type ArrivalsState, createArrivals } from "../traffic/arrivals.js";
import { RevisitConstraints } from "./constraints.js";
import { revisitFrame } from "./frame.js";
import { copyLedger, emptyLedger, type Ledger, ledgerMetrics, objectiveSlots } from "./ledger.js";
import { mostLitBeams } from "./model/floor.js";
import { OffAxisRule } from "./model/interference.js";
import { DEFAULT_CENTRE, type RevisitScenario } from "./scenarios.js";
import type { RevisitAction, RevisitFacts, RevisitObservation, RevisitOutcome } from "./types.js";

interface RevisitState {
  ledger: Ledger;
  seats: SeatsState;
  arrivals: ArrivalsState;
}

function drawWeights(cells: number, { spread, seed }: RevisitScenario["demand"]): number[] {
  const random = new Random(seed, "demand");
  return Array.from({ length: cells }, () => random.uniform(1, spread));
}

/** Zhu, Sun and Peng's problem: each epoch, every cell's satellite, beam and run of slots. */
export class BeamRevisitEnv extends BaseEnv<
  RevisitObservation,
  RevisitAction,
  RevisitScenario,
  RevisitFacts,
  RevisitOutcome,
  RevisitState
> {
  readonly facts: RevisitFacts;
  readonly observationSpace: Dict<RevisitObservation>;
  readonly actionSpace: Dict<RevisitAction>;

  private readonly cellCount: number;
  private readonly orbits: Orbits;
  private readonly seats: Seats;
  private readonly rule: OffAxisRule;
  private readonly constraints: RevisitConstraints;
  private readonly arrivals: Arrivals;
  /** [cells] */
  private readonly packets: Int32Array;
  private readonly servingSeat: Int32Array;
  /** [cells, seats] */
  private readonly snrDb: Float64Array;
  private readonly slotMbit: Float32Array;
  private mostLitBeams = 0;
  private linksVersion = -1;
  private ledger: Ledger;

  constructor(setup: EnvSetup<RevisitScenario, RevisitOutcome>) {
    super(setup);
    const { scenario } = setup;
    const { epochMs, slots, link, traffic } = scenario;
    const { cells, notices } = loadCells(scenario, DEFAULT_CENTRE);
    const { count } = cells;
    this.cellCount = count;
    this.orbits = loadOrbits(scenario.constellation, scenario.time);
    this.seats = new Seats(cells, this.orbits.satellites, scenario.sky);
    this.rule = new OffAxisRule(scenario, cells);
    this.constraints = new RevisitConstraints(scenario, count, this.seats, this.rule);
    this.arrivals = createArrivals(traffic, cells.shares ?? drawWeights(count, scenario.demand), epochMs);
    this.notices.push(...this.orbits.notices, ...notices, ...this.arrivals.notices);
    this.notices.push(...emptySkyNotices(this.orbits, cells.area, scenario.sky.minElevationDeg));
    this.packets = new Int32Array(count);
    this.servingSeat = new Int32Array(count);
    this.snrDb = new Float64Array(count * this.seats.count);
    this.slotMbit = new Float32Array(count * this.seats.count);
    this.ledger = emptyLedger(count);

    const slotMs = epochMs / slots;
    this.facts = {
      cells,
      slotMs,
      nominalSlotMbit: (link.bandwidthMhz * shannonEfficiency(fromDb(link.targetSnrDb)) * slotMs) / 1000,
      meanArrivalMbit: this.arrivals.meanPacketsPerStep.map((mean) => (mean * traffic.packetKbit) / 1000),
    };
    const seatBox = new Box("int32", [count], NONE, this.seats.count - 1);
    this.observationSpace = new Dict<RevisitObservation>({
      ...this.seats.boxes(),
      epoch: new Box("int32", [1], 0, scenario.steps),
      backlogMbit: new Box("float64", [count], 0, Infinity),
      idleSlots: new Box("float64", [count], 0, Infinity),
      servingSeat: seatBox,
      slotMbit: new Box("float32", [count, this.seats.count], 0, Infinity),
      objectiveSlots: new Box("float64", [1], 0, Infinity),
    });
    this.actionSpace = new Dict<RevisitAction>({
      seat: seatBox,
      beam: new Box("int32", [count], 0, scenario.beams - 1),
      startSlot: new Box("int32", [count], 0, slots - 1),
      slots: new Box("int32", [count], 0, slots),
    });
  }

  protected startEpisode(seed: number): void {
    this.ledger = emptyLedger(this.cellCount);
    this.seats.start(drawStartMs(this.orbits, new Random(seed, "geometry")));
    this.arrivals.reset(seed);
    this.arrive(0);
    this.followSky();
  }

  protected repair(action: RevisitAction, report: ReportViolation): RevisitAction {
    return this.constraints.repair(action, this.servingSeat, report);
  }

  protected advance(action: RevisitAction): RevisitOutcome {
    const { ledger, cellCount } = this;
    const { slots, objective, epochMs } = this.scenario;
    const { nominalSlotMbit, slotMs } = this.facts;
    const eta = objectiveSlots(ledger, this.stepCount);
    const squaresBefore = this.squaredBacklog();

    const outcome = this.serve(action);
    outcome.handovers = this.attach(action.seat);
    outcome.arrivedMbit = this.arrive(this.stepCount + 1);
    for (let cell = 0; cell < cellCount; cell++) outcome.backlogMbit += ledger.backlogMbit[cell];

    const drift = (this.squaredBacklog() - squaresBefore) / (2 * nominalSlotMbit * nominalSlotMbit);
    const penalty = outcome.revisitSlots - eta * (cellCount - outcome.handovers);
    outcome.driftPlusPenalty = drift + objective.v * penalty;
    const unlitSlots = (cellCount + outcome.unservedCells) * slots - outcome.litSlots;
    const backlogCharge = (objective.backlogWeight * outcome.backlogMbit) / nominalSlotMbit;
    outcome.costMs = slotMs * (unlitSlots + backlogCharge + objective.handoverWeight * outcome.handovers);

    ledger.totals.backlogMbit += outcome.backlogMbit;
    ledger.totals.servedMbit += outcome.servedMbit;
    ledger.totals.handovers += outcome.handovers;
    ledger.totals.overdueCells += outcome.overdueCells;
    ledger.totals.mostLitBeams += this.mostLitBeams;
    if (this.seats.advanceTo((this.stepCount + 1) * epochMs)) this.followSky();
    return outcome;
  }

  protected observe(): RevisitObservation {
    const observation = this.observationSpace.zeros();
    this.seats.observe(observation);
    observation.epoch[0] = this.stepCount;
    observation.backlogMbit.set(this.ledger.backlogMbit);
    observation.idleSlots.set(this.ledger.idleSlots);
    observation.servingSeat.set(this.servingSeat);
    observation.slotMbit.set(this.slotMbit);
    observation.objectiveSlots[0] = objectiveSlots(this.ledger, this.stepCount);
    return observation;
  }

  protected saveState(): RevisitState {
    const ledger = copyLedger(this.ledger, this.cellCount);
    return { ledger, seats: this.seats.save(), arrivals: this.arrivals.save() };
  }

  protected loadState(state: RevisitState): void {
    this.ledger = copyLedger(state.ledger, this.cellCount);
    this.seats.load(state.seats);
    this.arrivals.load(state.arrivals);
    this.followSky();
  }

  protected episodeMetrics(): Metrics {
    return ledgerMetrics(this.ledger, this.stepCount, this.scenario);
  }

  protected episodeFrame(): Frame {
    const { scenario, seats, ledger, servingSeat, snrDb } = this;
    return revisitFrame(this.stepCount, {
      scenario,
      cells: this.facts.cells,
      seats,
      ledger,
      servingSeat,
      snrDb,
    });
  }

  /** Drains the queues (2) and counts the waits (3). */
  private serve(action: RevisitAction): RevisitOutcome {
    const { ledger } = this;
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
    };
    for (let cell = 0; cell < this.cellCount; cell++) {
      const lit = action.slots[cell];
      const start = action.startSlot[cell];
      const waitSlots = ledger.idleSlots[cell] + (lit > 0 ? start : slots);
      const capacityMbit = lit > 0 ? lit * this.slotMbit[cell * this.seats.count + action.seat[cell]] : 0;
      const sentMbit = Math.min(ledger.backlogMbit[cell], capacityMbit);
      ledger.backlogMbit[cell] -= sentMbit;
      ledger.idleSlots[cell] = lit > 0 ? slots - start - lit : waitSlots;
      ledger.unlitSlots[cell] += slots - lit;
      ledger.beam[cell] = action.beam[cell];
      ledger.startSlot[cell] = start;
      ledger.slots[cell] = lit;
      ledger.sentMbit[cell] = sentMbit;
      if (lit > 0) ledger.runs[cell]++;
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
    const { satelliteId } = this.ledger;
    let handovers = 0;
    this.servingSeat.set(seatOfCell);
    for (let cell = 0; cell < this.cellCount; cell++) {
      if (seatOfCell[cell] === NONE) continue;
      const id = this.seats.satelliteId[seatOfCell[cell]];
      if (satelliteId[cell] !== NONE && satelliteId[cell] !== id) handovers++;
      satelliteId[cell] = id;
    }
    return handovers;
  }

  /** Queues what the given epoch is the first to be able to send, and gives its total. */
  private arrive(epoch: number): number {
    const packetMbit = this.scenario.traffic.packetKbit / 1000;
    let packets = 0;
    this.arrivals.draw(epoch, this.packets);
    for (let cell = 0; cell < this.cellCount; cell++) {
      this.ledger.backlogMbit[cell] += this.packets[cell] * packetMbit;
      packets += this.packets[cell];
    }
    return packets * packetMbit;
  }

  private squaredBacklog(): number {
    const { backlogMbit } = this.ledger;
    let sum = 0;
    for (let cell = 0; cell < this.cellCount; cell++) sum += backlogMbit[cell] * backlogMbit[cell];
    return sum;
  }

  /** Brings up to date all that follows from where the satellites are. */
  private followSky(): void {
    const { seats } = this;
    for (let cell = 0; cell < this.cellCount; cell++) {
      const seat = seats.seatOf(this.ledger.satelliteId[cell]);
      this.servingSeat[cell] = seat !== NONE && seats.isVisible(cell, seat) ? seat : NONE;
    }
    if (this.linksVersion === seats.version) return;
    this.linksVersion = seats.version;
    this.rule.update(seats.satelliteEcefKm);
    this.mostLitBeams = mostLitBeams(seats.elevationDeg, seats.count, this.scenario.beams);
    const { link, rain, rateModel } = this.scenario;
    const rate = createRateModel(rateModel);
    const frequencyHz = link.frequencyGhz * 1e9;
    this.slotMbit.fill(0);
    for (let at = 0; at < this.slotMbit.length; at++) {
      const elevationDeg = seats.elevationDeg[at];
      if (elevationDeg === 0) continue;
      const { latDeg } = this.facts.cells.places[Math.floor(at / seats.count)];
      this.snrDb[at] = link.targetSnrDb - rainAttenuationDb(rain, { latDeg, elevationDeg, frequencyHz });
      this.slotMbit[at] =
        (link.bandwidthMhz * rate.efficiency(fromDb(this.snrDb[at])) * this.facts.slotMs) / 1000;
    }
  }
}
