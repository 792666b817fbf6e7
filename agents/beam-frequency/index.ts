import type { BeamFrequencyObservation, BeamFrequencyView } from "../../env/beam-frequency/types.js";
import { decoderOnly } from "../networks/gnn/decoder-only.js";
import type { AgentDefinition, AgentTable, EnvAgents } from "../types.js";
import { channelRule, rules } from "./graph/rules.js";
import {
  beamFrequencyGraph,
  beamFrequencyKMeansGraph,
  builderAt,
  EFFORT,
  SEARCH_EFFORT,
} from "./graph/task.js";
import { graphGen } from "./graph-gen/network.js";
import { allocateByMatchingSca } from "./heuristics/matching-sca.js";
import { allocateByConflictGraph, allocateCciFree } from "./heuristics/reuse-patterns.js";
import { FrequencyLearnerView } from "./learner-view.js";
import { Allocation } from "./solver/allocation.js";
import { LocalSearch } from "./solver/local-search.js";
import { allocateByKMeans } from "./solver/paper.js";
import { Slot } from "./solver/slot.js";
import { weightingNotice } from "./solver/weighting.js";

/** `fill` fills the empty allocation of each slot. */
function allocator(
  description: string,
  fill: (allocation: Allocation) => void,
  allowsForErrors = false,
): AgentDefinition<BeamFrequencyView> {
  return {
    description,
    create(env) {
      const allocation = new Allocation(new Slot(env, allowsForErrors));
      return {
        act(observation) {
          allocation.slot.open(observation as BeamFrequencyObservation);
          allocation.clear();
          fill(allocation);
          return allocation.toAction();
        },
      };
    },
  };
}

const heuristics: AgentTable<BeamFrequencyView> = {
  "full-reuse": allocator(
    "The paper's: K-means users, each on every channel that it may use.",
    (allocation) => allocateByKMeans(allocation, allocation.slot.facts.channelsPerBeam),
  ),
  "single-channel": allocator("The paper's: K-means users, each on its best channel.", (allocation) =>
    allocateByKMeans(allocation, 1),
  ),
  "local-search": allocator(
    "Ours, without learning: a search over users and edges, with dual-decomposition power.",
    (allocation) => new LocalSearch(allocation).run(),
    true,
  ),
  "conflict-graph": allocator(
    "The hopping paper's: a max-weight independent set on each channel.",
    allocateByConflictGraph,
  ),
  "matching-sca": allocator(
    "The direction paper's: swap matching for users, and SCA for power.",
    allocateByMatchingSca,
  ),
  "cci-free": allocator(
    "The placement paper's: channels by priority, with no conflict on any.",
    allocateCciFree,
  ),
  "tuned-search": {
    ...decoderOnly({ ...beamFrequencyGraph, createBuilder: builderAt(SEARCH_EFFORT) }, rules),
    description: "Our strongest without a network: decoder-only with more revisions, and then local search.",
  },
  "decoder-only": decoderOnly({ ...beamFrequencyGraph, createBuilder: builderAt(EFFORT) }, rules),
  "decoder-only-kmeans": decoderOnly(beamFrequencyKMeansGraph, [channelRule]),
};

export const beamFrequencyAgents = {
  heuristics,
  graphs: [beamFrequencyGraph, beamFrequencyKMeansGraph],
  networks: [graphGen],
  tuned: { agents: ["gnn", "decoder-only", "tuned-search"], notice: weightingNotice },
  learnerView: (env: BeamFrequencyView) => new FrequencyLearnerView(env),
} satisfies EnvAgents;
