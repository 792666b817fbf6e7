import type { CellNetwork } from "../cells/network.js";
import { planOfRuns, type SlotRun } from "../cells/step-plan.js";
import type { StepPlan } from "../core/step-plan.js";
import type { HoppingState } from "./model/state.js";
import type { HoppingScenario } from "./scenarios.js";

/** An action names no beams, so a cell keeps its beam while it can, and otherwise takes the first that is free. */
function runsOf({ illumination, sharing, servingId }: HoppingState, scenario: HoppingScenario): SlotRun[] {
  const { slots, beams, polarisations } = scenario;
  const cells = servingId.length;
  const runs: SlotRun[] = [];
  let before: SlotRun[] = [];
  for (let slot = 0; slot < slots; slot++) {
    const channelOf = (cell: number): number =>
      illumination[slot * cells + cell] - 1 + polarisations * sharing[slot * cells + cell];
    const lit = before.filter(({ cell, channel }) => channelOf(cell) === channel);
    for (const run of lit) run.slots++;
    for (const [cell, satellite] of servingId.entries()) {
      const polarisation = illumination[slot * cells + cell] - 1;
      if (polarisation < 0 || lit.some((run) => run.cell === cell)) continue;
      const taken = lit.filter((run) => run.satellite === satellite).map(({ beam }) => beam);
      let beam = (polarisation * beams) / polarisations;
      while (taken.includes(beam)) beam++;
      const run = { satellite, beam, channel: channelOf(cell), cell, firstSlot: slot, slots: 1 };
      lit.push(run);
      runs.push(run);
    }
    before = lit;
  }
  return runs;
}

export function stepPlanOf(
  network: CellNetwork,
  epoch: number,
  state: HoppingState,
  scenario: HoppingScenario,
): StepPlan {
  const own = Array.from({ length: scenario.polarisations }, (_, at) => `polarisation ${at}`);
  const shared = scenario.sharing.enabled ? own.map((name) => `${name}, with the terrestrial band`) : [];
  return {
    ...planOfRuns(network, epoch, scenario.slots, runsOf(state, scenario)),
    channels: [...own, ...shared],
  };
}
