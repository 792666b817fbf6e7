import type { BeamFrequencyObservation, BeamFrequencyView } from "../../env/beam-frequency/types.js";
import type { AgentDefinition, AgentTable } from "../types.js";
import { Allocation } from "./allocation.js";
import { LocalSearch } from "./local-search.js";
import { allocateByMatchingSca } from "./matching-sca.js";
import { assignByKMeans, lightBestChannels } from "./paper.js";
import { allocateByConflictGraph, allocateCciFree } from "./reuse-patterns.js";
import { Slot } from "./slot.js";

/** `prepare` gives the function that fills the empty allocation of each slot. */
function allocator(
  description: string,
  prepare: (allocation: Allocation) => () => void,
): AgentDefinition<BeamFrequencyView> {
  return {
    description,
    create(env) {
      const allocation = new Allocation(new Slot(env));
      const fill = prepare(allocation);
      return {
        act(observation) {
          allocation.slot.open(observation as BeamFrequencyObservation);
          allocation.clear();
          fill();
          return allocation.toAction();
        },
      };
    },
  };
}

export const beamFrequencyAgents: AgentTable<BeamFrequencyView> = {
  "full-reuse": allocator(
    "The paper's: K-means users, each on every channel that it may use.",
    (allocation) => () => {
      assignByKMeans(allocation);
      lightBestChannels(allocation, allocation.slot.facts.channelsPerBeam);
    },
  ),
  "single-channel": allocator("The paper's: K-means users, each on its best channel.", (allocation) => () => {
    assignByKMeans(allocation);
    lightBestChannels(allocation, 1);
  }),
  "local-search": allocator(
    "Ours, without learning: a search over users and edges, with dual-decomposition power.",
    (allocation) => {
      const search = new LocalSearch(allocation);
      return () => search.run();
    },
  ),
  "conflict-graph": allocator(
    "The hopping paper's: a max-weight independent set on each channel.",
    (allocation) => () => allocateByConflictGraph(allocation),
  ),
  "matching-sca": allocator(
    "The direction paper's: swap matching for users, and SCA for power.",
    (allocation) => () => allocateByMatchingSca(allocation),
  ),
  "cci-free": allocator(
    "The placement paper's: channels by priority, with no conflict on any.",
    (allocation) => () => allocateCciFree(allocation),
  ),
};
