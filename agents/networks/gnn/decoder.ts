import type { Heads } from "./network.js";
import { type EdgeGenerator, type NodeGraph, type NodeNetwork, STOP } from "./task.js";

/** Below this, a logit's probability adds nothing to a float's sum, and its exponential is skipped. */
const NEGLIGIBLE_LOGIT = -16;

/**
 * Generates the likeliest edge at each decision. The node head is a softmax over the candidate edges; the
 * add-edge head is a sigmoid of their votes, weighted by that softmax.
 */
export class Decoder<Network extends Heads = Heads> implements EdgeGenerator {
  readonly encodes: boolean;
  features: Float32Array = new Float32Array(0);
  protected kind = 0;
  protected candidates = 0;
  /** [candidates] after `weigh`: the node head's probabilities, up to the factor `totalOdds`. */
  protected odds = new Float64Array(0);
  protected totalOdds = 0;
  private maxCandidates = 0;
  private featureCount = 0;

  constructor(
    protected readonly network: Network,
    readonly costNetwork?: NodeNetwork,
    readonly valueNetwork?: NodeNetwork,
  ) {
    this.encodes = network.encode !== undefined;
  }

  encode(graph: NodeGraph): void {
    this.network.encode?.(graph);
  }

  readsOnly(kind: number, features: readonly number[]): boolean {
    return this.network.readsOnly?.(kind, features) ?? false;
  }

  begin(kind: number, maxCandidates: number): void {
    this.network.open(kind, maxCandidates);
    if (this.odds.length < maxCandidates) this.odds = new Float64Array(2 * maxCandidates);
    this.features = this.network.features;
    this.featureCount = this.network.layout.shape.edgeFeatures[kind];
    this.kind = kind;
    this.candidates = 0;
    this.maxCandidates = maxCandidates;
  }

  addCandidate(from: number, to: number, _taught?: boolean): number {
    if (this.candidates >= this.maxCandidates)
      throw new RangeError("More candidates were added than begin() announced.");
    this.network.setEnds?.(this.candidates, from, to);
    return this.candidates++ * this.featureCount;
  }

  choose(mayStop: boolean): number {
    if (this.candidates === 0) return STOP;
    const best = this.scoreCandidates();
    return mayStop && this.hasVoteToStop() && this.weigh(best) < 0 ? STOP : best;
  }

  /** Without one, no weighting of the votes could stop, so the softmax is not needed. */
  private hasVoteToStop(): boolean {
    const { scores } = this.network;
    for (let candidate = 0; candidate < this.candidates; candidate++)
      if (scores[2 * candidate + 1] < 0) return true;
    return false;
  }

  /** Gives the candidate with the highest logit. */
  protected scoreCandidates(): number {
    this.network.score(this.candidates);
    const { scores } = this.network;
    let best = 0;
    for (let candidate = 1; candidate < this.candidates; candidate++)
      if (scores[2 * candidate] > scores[2 * best]) best = candidate;
    return best;
  }

  /** Fills `odds`, and gives the add-edge head's logit. */
  protected weigh(best: number): number {
    const { scores } = this.network;
    let total = 0;
    let votes = 0;
    for (let candidate = 0; candidate < this.candidates; candidate++) {
      const logit = scores[2 * candidate] - scores[2 * best];
      const odds = logit < NEGLIGIBLE_LOGIT ? 0 : Math.exp(logit);
      this.odds[candidate] = odds;
      total += odds;
      votes += odds * scores[2 * candidate + 1];
    }
    this.totalOdds = total;
    return votes / total;
  }
}
