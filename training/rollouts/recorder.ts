import { Decoder } from "../../agents/networks/gnn/decoder.js";
import type { Network } from "../../agents/networks/gnn/network.js";
import { type NodeGraph, type Pricing, STOP } from "../../agents/networks/gnn/task.js";
import type { Random } from "../../env/core/random.js";
import type { RolloutBuffer } from "./buffer.js";

export interface Recording {
  buffer: RolloutBuffer;
  random: Random;
  /** Whether it follows the taught edges, and does not sample. */
  imitates: boolean;
  decisionShare: number;
  kindShares?: readonly number[];
}

/** A decoder that samples from the policy, or follows a teacher, and records decisions in a buffer. */
export class Recorder extends Decoder<Network> {
  /** The index, into the weights given to the loss, of the step being decided. */
  step = 0;
  private firstNode = 0;
  /** [offers] */
  private taught = new Uint8Array(0);

  constructor(
    network: Network,
    pricing: Pricing | undefined,
    valuing: Pricing | undefined,
    private readonly recording: Recording,
  ) {
    super(network, pricing, valuing);
  }

  override encode(graph: NodeGraph): void {
    super.encode(graph);
    this.firstNode = this.recording.buffer.addGraph(graph);
  }

  override begin(kind: number, maxCandidates: number): void {
    super.begin(kind, maxCandidates);
    if (this.taught.length < maxCandidates) this.taught = new Uint8Array(2 * maxCandidates);
  }

  override offer(from: number, to: number, taught = false): number {
    this.taught[this.offers] = Number(taught);
    return super.offer(from, to);
  }

  override choose(mayStop: boolean): number {
    if (this.offers === 0) return STOP;
    const best = this.scoreOffers();
    const addLogit = this.weigh(best);
    if (!Number.isFinite(addLogit))
      throw new Error(`A feature of decision kind ${this.kind} or of a node is not finite.`);
    const chosen = this.recording.imitates ? this.likeliestTaught() : this.sample(mayStop, addLogit, best);
    // The teacher offers no guidance here, so there is nothing to learn.
    if (chosen === STOP && !mayStop) return best;
    const share = this.recording.decisionShare * (this.recording.kindShares?.[this.kind] ?? 1);
    if ((mayStop || this.offers > 1) && this.recording.random.next() < share) this.record(chosen, mayStop);
    return chosen;
  }

  private likeliestTaught(): number {
    const { scores } = this.network;
    let best = STOP;
    for (let offer = 0; offer < this.offers; offer++) {
      if (this.taught[offer] && (best === STOP || scores[2 * offer] > scores[2 * best])) best = offer;
    }
    return best;
  }

  private sample(mayStop: boolean, addLogit: number, best: number): number {
    if (mayStop && this.recording.random.next() >= 1 / (1 + Math.exp(-addLogit))) return STOP;
    let remaining = this.recording.random.next() * this.totalOdds;
    for (let offer = 0; offer < this.offers; offer++) {
      remaining -= this.odds[offer];
      if (remaining < 0) return offer;
    }
    return best;
  }

  private record(chosen: number, mayStop: boolean): void {
    const { network } = this;
    const buffer = this.recording.buffer.kinds[this.kind];
    buffer.features.append(this.features, 0, this.offers * network.layout.shape.edgeFeatures[this.kind]);
    for (let offer = 0; offer < this.offers; offer++) {
      buffer.from.push(this.firstNode + network.nodeAt(offer, 0));
      buffer.to.push(this.firstNode + network.nodeAt(offer, 1));
      buffer.decisionOf.push(buffer.addSign.length);
      buffer.isTarget.push(
        Number(chosen === STOP || (this.recording.imitates ? this.taught[offer] : offer === chosen)),
      );
    }
    buffer.addSign.push(mayStop ? (chosen === STOP ? -1 : 1) : 0);
    buffer.stepOf.push(this.step);
  }
}
