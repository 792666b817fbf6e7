// The control for a learned policy: its own candidates, revisions and solvers, with fixed rules in place of the network.
import type { AgentDefinition } from "../../types.js";
import type { GraphShape } from "./features.js";
import { type EdgeGenerator, type GraphTask, STOP } from "./task.js";

/**
 * Scores the candidate at `place`, whose features start at `features[at]`. The highest score is taken, the first of
 * equals. A decision that may stop does so if no score is above 0.
 */
export type EdgeRule = (features: Float32Array, at: number, place: number) => number;

/** Takes the first candidate, and never stops. */
export const firstCandidate: EdgeRule = () => 1;

export class RuleGenerator implements EdgeGenerator {
  features = new Float32Array(0);
  private kind = 0;
  private candidates = 0;

  /** `rules` has one entry for each kind of decision. */
  constructor(
    private readonly shape: GraphShape,
    private readonly rules: readonly EdgeRule[],
  ) {}

  encode(): void {}

  begin(kind: number, maxCandidates: number): void {
    const size = maxCandidates * this.shape.edgeFeatures[kind];
    if (this.features.length < size) this.features = new Float32Array(2 * size);
    this.kind = kind;
    this.candidates = 0;
  }

  addCandidate(): number {
    return this.candidates++ * this.shape.edgeFeatures[this.kind];
  }

  choose(mayStop: boolean): number {
    let best = mayStop || this.candidates === 0 ? STOP : 0;
    let bestScore = mayStop ? 0 : -Infinity;
    for (let place = 0; place < this.candidates; place++) {
      const score = this.rules[this.kind](this.features, place * this.shape.edgeFeatures[this.kind], place);
      if (score <= bestScore || Number.isNaN(score)) continue;
      best = place;
      bestScore = score;
    }
    return best;
  }
}

/** The agent that builds `task`'s graph by `rules`, one for each kind of decision. */
export function decoderOnly(task: GraphTask, rules: readonly EdgeRule[]): AgentDefinition {
  return {
    description: `The candidates and solvers of ${task.name} with fixed rules in place of the network, to show what learning adds.`,
    create(env) {
      const generator = new RuleGenerator(task.shape, rules);
      const build = task.createBuilder(env);
      return { act: (observation) => build(observation, generator) };
    },
  };
}
