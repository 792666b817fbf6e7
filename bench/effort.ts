// What each of the benchmark's references gains from ten times its search, on validation seeds.
import { createLocalSearch } from "../agents/beam-constellation/heuristics/search.js";
import { PASSES } from "../agents/beam-constellation/solver/improve.js";
import * as direction from "../agents/beam-direction/graph/task.js";
import { rules as frequencyRules } from "../agents/beam-frequency/graph/rules.js";
import * as frequency from "../agents/beam-frequency/graph/task.js";
import { EFFORT, PairSearch } from "../agents/beam-hopping/solver/pair-search.js";
import { chooseByTrials } from "../agents/beam-hopping/solver/trials.js";
import { ShortenedDiscs } from "../agents/beam-placement/graph/disc-by-disc.js";
import { MOVES_PER_USER } from "../agents/beam-placement/solver/shorten.js";
import { backlogGraph, backlogRules, builderWith } from "../agents/beam-revisit/graph/backlog-task.js";
import { MOVES } from "../agents/beam-revisit/solver/repack.js";
import { decoderOnly } from "../agents/networks/gnn/decoder-only.js";
import { makeAgent } from "../agents/registry.js";
import type { AgentDefinition, Policy } from "../agents/types.js";
import type { ConstellationView } from "../env/beam-constellation/types.js";
import type { HoppingObservation, HoppingView } from "../env/beam-hopping/types.js";
import type { PlacementView } from "../env/beam-placement/types.js";
import { make } from "../env/make.js";
import { BENCHMARK_TASKS } from "../eval/benchmark/builtin.js";
import { geometricInterval } from "../eval/benchmark/score.js";
import { runEpisode } from "../eval/episode.js";
import { VALIDATION_SEED_START } from "../eval/seeds.js";
import type { Measurement } from "./measure.js";

const FACTOR = 10;
const { revisions, moves } = frequency.SEARCH_EFFORT;
const longSearch = { ...frequency.SEARCH_EFFORT, revisions: FACTOR * revisions, moves: FACTOR * moves };
const longAnnealing = { ...direction.EFFORT, moves: FACTOR * direction.EFFORT.moves };

const LONGER: Record<string, AgentDefinition["create"]> = {
  "BeamFrequency-v0": decoderOnly(
    { ...frequency.beamFrequencyGraph, createBuilder: frequency.builderAt(longSearch) },
    frequencyRules,
  ).create,
  // Its descent ends by itself, so each candidate move is also tried on a whole epoch.
  "BeamHopping-v0"(view) {
    const env = view as HoppingView;
    const search = new PairSearch(env, { ...EFFORT, passes: FACTOR * EFFORT.passes, candidates: FACTOR });
    return {
      act(observation: HoppingObservation) {
        search.open(observation);
        return search.decide(observation, chooseByTrials(env, search, observation));
      },
    };
  },
  "BeamRevisit-v0": decoderOnly({ ...backlogGraph, createBuilder: builderWith(FACTOR * MOVES) }, backlogRules)
    .create,
  "BeamDirection-v0": decoderOnly(
    { ...direction.beamDirectionGraph, createBuilder: direction.builderAt(longAnnealing) },
    direction.rules,
  ).create,
  "BeamPlacement-v0": (env) => new ShortenedDiscs(env as PlacementView, FACTOR * MOVES_PER_USER),
  "BeamConstellation-v0": (env) => createLocalSearch(env as ConstellationView, FACTOR * PASSES),
};

/** Whole episodes of these would take hours. */
const STEPS: Record<string, number> = {
  loaded: 50,
  bursty: 50,
  crowded: 20,
  backlog: 50,
  deadline: 50,
  fair: 20,
  britain: 8,
};
const EPISODES: Record<string, number> = { handover: 20, "wide-beams": 20, placement: 10 };

export async function benchEffort(): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  for (const task of BENCHMARK_TASKS) {
    const { name, scenario, reward } = task;
    const env = make(task.env, {
      scenario,
      reward,
      set: name in STEPS ? { steps: STEPS[name] } : {},
      strict: true,
    });
    const play = (policy: Policy): { costs: number[]; ms: number } => {
      const startMs = performance.now();
      const costs = Array.from({ length: EPISODES[name] ?? 5 }, (_, episode) =>
        task.cost(
          runEpisode(env, policy, VALIDATION_SEED_START + episode, { backlogPoints: 0 }).metrics,
          env,
        ),
      );
      return { costs, ms: performance.now() - startMs };
    };
    const usual = play(await makeAgent(task.reference, env));
    const longer = play(await LONGER[task.env](env));
    const { mean, low, high } = geometricInterval([usual.costs.map((cost, at) => cost / longer.costs[at])]);
    const spread = `[${low.toFixed(3)}, ${high.toFixed(3)}], in ${(longer.ms / usual.ms).toFixed(1)} times the time`;
    measurements.push({ what: `${name}: the longer search's score`, measured: mean, unit: spread });
  }
  return measurements;
}
