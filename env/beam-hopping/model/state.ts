import { NONE } from "../../core/none.js";
import type { HoppingFacts } from "../types.js";

/** All that an episode changes besides the satellites, the clusters and the random streams. */
export interface HoppingState {
  /** [cells] */
  backlogMbit: Float64Array;
  handoverQueue: Float64Array;
  handovers: Int32Array;
  /** [cells] the catalogue number of each one's latest satellite, kept through a gap in coverage. */
  servingId: Int32Array;
  /** [cells, seats] */
  newlyInView: Uint8Array;
  /** [1] */
  utilisation: Float64Array;
  /** [cells] of the last epoch, for the frame. */
  deliveredMbit: Float64Array;
  sinr: Float64Array;
  /** [slots, cells] the last epoch's illumination and sharing, for the frame. */
  illumination: Uint8Array;
  sharing: Uint8Array;
}

export function emptyState({ cells: { count }, seats }: HoppingFacts, slots: number): HoppingState {
  return {
    backlogMbit: new Float64Array(count),
    handoverQueue: new Float64Array(count),
    handovers: new Int32Array(count),
    servingId: new Int32Array(count).fill(NONE),
    newlyInView: new Uint8Array(count * seats),
    utilisation: new Float64Array(1),
    deliveredMbit: new Float64Array(count),
    sinr: new Float64Array(count),
    illumination: new Uint8Array(slots * count),
    sharing: new Uint8Array(slots * count),
  };
}
