import type { Cells } from "../cells/cells.js";
import type { SeatObservation } from "../cells/seats.js";
import type { Pending, PlanLeadOutcome } from "../core/plan-lead.js";
import type { EnvView } from "../core/types.js";
import type { RevisitScenario } from "./scenarios.js";

/** With `planLeadSteps`, `servingSeat` is as the actions under way will leave it. */
export interface RevisitObservation extends SeatObservation, Pending<RevisitAction> {
  /** [1] epochs finished. */
  epoch: Int32Array;
  /** [cells] */
  backlogMbit: Float64Array;
  /** [cells] slots since the end of each one's latest run, or since the episode's start. */
  idleSlots: Float64Array;
  /** [cells] the seat of each one's satellite; -1 if it has none yet, or that one has set. */
  servingSeat: Int32Array;
  /** [cells, seats] what one slot carries; 0 below the elevation floor. */
  slotMbit: Float32Array;
  /** [1] η, the running value of the paper's objective. */
  objectiveSlots: Float64Array;
  /** [cells] only with `planLeadSteps`: the traffic that the latest epoch brought. */
  latestArrivalMbit?: Float64Array;
}

export interface RevisitAction {
  /** [cells] the serving satellite's seat. With -1 a cell has no run, and keeps its satellite while it can. */
  seat: Int32Array;
  /** [cells] which is also the band. */
  beam: Int32Array;
  /** [cells] from 0. */
  startSlot: Int32Array;
  /** [cells] the run's length; 0 for no run. */
  slots: Int32Array;
}

export interface RevisitFacts {
  cells: Cells;
  slotMs: number;
  /** What a slot carries at the target SNR by Shannon's bound: the unit of queues in the objective. */
  nominalSlotMbit: number;
  /** [cells] an epoch's mean. */
  meanArrivalMbit: Float64Array;
}

/** What one epoch brought about. Amounts are sums over the cells. */
export interface RevisitOutcome extends PlanLeadOutcome {
  cells: number;
  /** Each cell's wait up to its run's start, or up to the epoch's end if it had no run. */
  revisitSlots: number;
  litSlots: number;
  unservedCells: number;
  overdueCells: number;
  handovers: number;
  servedMbit: number;
  arrivedMbit: number;
  /** After service and arrivals. */
  backlogMbit: number;
  /** Unlit slots, an epoch more for each cell without a run, and the weighted backlog and handovers. */
  costMs: number;
  /** The change in half the sum of squared queues, plus V times the paper's penalty; all in slots. */
  driftPlusPenalty: number;
  /** The same without the penalty's −η × cells, which no action of this epoch changes and a bad past enlarges. */
  driftPlusCost: number;
}

export type RevisitView = EnvView<RevisitObservation, RevisitAction, RevisitScenario, RevisitFacts>;
