// A link is a cell with a seat's satellite, numbered cell × seats + seat.
import type { Cells } from "../cells/cells.js";
import type { SeatObservation } from "../cells/seats.js";
import type { Pending, PlanLeadOutcome } from "../core/plan-lead.js";
import type { EnvView } from "../core/types.js";
import type { HoppingScenario } from "./scenarios.js";

/** With `planLeadSteps`, `previousSeat`, `handoverQueue` and `handoverBudget` are as the actions under way will leave them. */
export interface HoppingObservation extends SeatObservation, Pending<HoppingAction> {
  /** [1] epochs finished. */
  epoch: Int32Array;
  /** [cells] the data queues Q. */
  backlogMbit: Float64Array;
  /** [cells] the virtual queues M: each handover adds 1, and each epoch takes the handover limit off. */
  handoverQueue: Float64Array;
  /** [cells] so far in this episode. */
  handovers: Int32Array;
  /** [cells] the seat that keeps the cell's satellite; -1 if it has none or no longer sees it. */
  previousSeat: Int32Array;
  /** [cells, seats] 1 where the cell did not see this satellite in the last epoch. */
  newlyInView: Uint8Array;
  /** [cells, seats] what one lit slot carries in the satellites' own band; 0 out of view. */
  slotMbit: Float64Array;
  /** [cells, seats, cells, seats] 1 where two links may not be lit together in one polarisation. */
  conflict: Uint8Array;
  /** [1] the share of the seated satellites' beam slots that were lit in the last epoch. */
  utilisation: Float64Array;
  /** [cells, seats, clusters] a sharing link's interference, in units of the threshold. Links add up. */
  clusterInterference: Float32Array;
  /** [clusters] in how many slots of this epoch each may get more than the threshold. */
  clusterBudgetSlots: Int32Array;
  /**
   * [cells] only with `enforceHandoverLimit`: the limit × the epochs so far, this one included, less the handovers.
   * Leaving `previousSeat` needs 1. A forced handover is always allowed, and may take it below 0.
   */
  handoverBudget?: Float64Array;
  /** [cells] only with `planLeadSteps`: the traffic that the latest epoch brought. */
  latestArrivalMbit?: Float64Array;
}

export interface HoppingAction {
  /** [cells] the serving satellite's seat; -1 only for a cell that sees none. */
  seat: Int32Array;
  /** [slots, cells] 0 for dark, else the beam's polarisation, from 1. */
  illumination: Uint8Array;
  /** [slots, cells] 1 where a lit cell also uses the terrestrial band. */
  sharing: Uint8Array;
}

export interface HoppingFacts {
  cells: Cells;
  seats: number;
  /** 0 without sharing. */
  clusters: number;
  epochMs: number;
  /** How many beams of one polarisation a satellite has. */
  beamsPerPolarisation: number;
  /** What a slot of the terrestrial band carries, as a share of `slotMbit`. */
  sharedRateRatio: number;
  /** [cells] the mean traffic of an epoch. */
  meanArrivalMbit: Float64Array;
}

export interface HoppingOutcome extends PlanLeadOutcome {
  /** The mean queue of a cell, after this epoch's service and arrivals. */
  backlogMbit: number;
  /** Over all cells, as are the rest. */
  deliveredMbit: number;
  arrivedMbit: number;
  handovers: number;
  /** Σ (Q - D)², the paper's objective (19). */
  unservedMbit2: number;
  /** The paper's (23): V Σ (Q - D)² + Σ M m. */
  driftPlusPenalty: number;
  /** V Σ ((Q - D) / A)² + Σ M h, with A an epoch's mean traffic and h a cell's handover, 0 or 1. */
  scaledDriftPlusPenalty: number;
}

export type HoppingView = EnvView<HoppingObservation, HoppingAction, HoppingScenario, HoppingFacts>;
