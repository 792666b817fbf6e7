import { NONE } from "../../core/none.js";

/** All that an episode changes besides the satellites and the random streams. Arrays are [cells]. */
export interface RevisitState {
  backlogMbit: Float64Array;
  /** Since the end of the latest run. */
  idleSlots: Float64Array;
  /** The catalogue number of each one's latest satellite, or `NONE`. */
  satelliteId: Int32Array;
  /** Over the episode. */
  unlitSlots: Float64Array;
  runs: Float64Array;
  /** The latest epoch's runs, for the frame. */
  beam: Float64Array;
  startSlot: Float64Array;
  slots: Float64Array;
  sentMbit: Float64Array;
  /** Sums over cells and epochs. */
  totals: Record<"backlogMbit" | "servedMbit" | "handovers" | "overdueCells" | "mostLitBeams", number>;
}

export function emptyState(cells: number): RevisitState {
  const zeros = (): Float64Array => new Float64Array(cells);
  return {
    backlogMbit: zeros(),
    idleSlots: zeros(),
    satelliteId: new Int32Array(cells).fill(NONE),
    unlitSlots: zeros(),
    runs: zeros(),
    beam: zeros(),
    startSlot: zeros(),
    slots: zeros(),
    sentMbit: zeros(),
    totals: { backlogMbit: 0, servedMbit: 0, handovers: 0, overdueCells: 0, mostLitBeams: 0 },
  };
}
