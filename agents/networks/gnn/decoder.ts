import type { Heads } from "./network.js";
import { type EdgeGenerator, type NodeGraph, type Pricing, STOP } from "./task.js";

/** Below this, a logit's probability adds nothing to a float's sum, and its exponential is skipped. */
const NEGLIGIBLE_LOGIT = -16;

/**
 * Generates the likeliest edge at each decision. The node head is a softmax over the offered edges; the
 * add-edge head is a sigmoid of their votes, weighted by that softmax.
 */
export class Decoder<Network extends Heads = Heads> implements EdgeGenerator {
  readonly encodes: boolean;
  features: Float32Array = new Float32Array(0);
  protected kind = 0;
  protected offers = 0;
  /** [offers] after `weigh`: the node head's probabilities, up to the factor `totalOdds`. */
  protected odds = new Float64Array(0);
  protected totalOdds = 0;
  private maxOffers = 0;
  private featureCount = 0;

  constructor(
    protected readonly network: Network,
    readonly pricing?: Pricing,
    readonly valuing?: Pricing,
  ) {
    this.encodes = network.encode !== undefined;
  }

  encode(graph: NodeGraph): void {
    this.network.encode?.(graph);
  }

  begin(kind: number, maxCandidates: number): void {
    this.network.open(kind, maxCandidates);
    if (this.odds.length < maxCandidates) this.odds = new Float64Array(2 * maxCandidates);
    this.features = this.network.features;
    this.featureCount = this.network.layout.shape.edgeFeatures[kind];
    this.kind = kind;
    this.offers = 0;
    this.maxOffers = maxCandidates;
  }

  offer(from: number, to: number, _taught?: boolean): number {
    if (this.offers >= this.maxOffers)
      throw new RangeError("More edges were offered than begin() announced.");
    this.network.setEnds?.(this.offers, from, to);
    return this.offers++ * this.featureCount;
  }

  choose(mayStop: boolean): number {
    if (this.offers === 0) return STOP;
    const best = this.scoreOffers();
    return mayStop && this.weigh(best) < 0 ? STOP : best;
  }

  /** Gives the offer with the highest logit. */
  protected scoreOffers(): number {
    this.network.score(this.offers);
    const { scores } = this.network;
    let best = 0;
    for (let offer = 1; offer < this.offers; offer++) if (scores[2 * offer] > scores[2 * best]) best = offer;
    return best;
  }

  /** Fills `odds`, and gives the add-edge head's logit. */
  protected weigh(best: number): number {
    const { scores } = this.network;
    let total = 0;
    let votes = 0;
    for (let offer = 0; offer < this.offers; offer++) {
      const logit = scores[2 * offer] - scores[2 * best];
      const odds = logit < NEGLIGIBLE_LOGIT ? 0 : Math.exp(logit);
      this.odds[offer] = odds;
      total += odds;
      votes += odds * scores[2 * offer + 1];
    }
    this.totalOdds = total;
    return votes / total;
  }
}
