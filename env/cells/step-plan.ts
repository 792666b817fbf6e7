import type { Dwell, StepPlan } from "../core/step-plan.js";
import type { CellNetwork } from "./network.js";

/** A dwell in the slots of one epoch. */
export interface SlotRun extends Pick<Dwell, "satellite" | "beam" | "channel" | "cell"> {
  firstSlot: number;
  slots: number;
}

/** `epoch` counts from 0, and has `epochSlots` slots. */
export function planOfRuns(
  { startMs, epochMs, orbits }: CellNetwork,
  epoch: number,
  epochSlots: number,
  runs: readonly SlotRun[],
): Omit<StepPlan, "channels"> {
  const ids = new Set(runs.map(({ satellite }) => satellite));
  const names = new Map(orbits.satellites.filter(({ id }) => ids.has(id)).map(({ id, name }) => [id, name]));
  // Both ends are rounded, never a length, so that runs that touch do not overlap.
  const edgeUs = (slot: number): number => Math.round(1000 * epochMs * (epoch + slot / epochSlots));
  const dwells = runs.map(({ firstSlot, slots, ...where }) => ({
    ...where,
    satelliteName: names.get(where.satellite) ?? "",
    startUs: edgeUs(firstSlot),
    dwellUs: edgeUs(firstSlot + slots) - edgeUs(firstSlot),
  }));
  return { startMs, dwells };
}
