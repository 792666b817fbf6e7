import { Decoder } from "../../agents/networks/gnn/decoder.js";
import type { Network } from "../../agents/networks/gnn/network.js";
import { type NodeGraph, type NodeNetwork, STOP } from "../../agents/networks/gnn/task.js";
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
  /** [candidates] */
  private taught = new Uint8Array(0);

  constructor(
    network: Network,
    costNetwork: NodeNetwork | undefined,
    valueNetwork: NodeNetwork | undefined,
    private readonly recording: Recording,
  ) {
    super(network, costNetwork, valueNetwork);
  }

  override encode(graph: NodeGraph): void {
    super.encode(graph);
    this.firstNode = this.recording.buffer.addGraph(graph);
  }

  override begin(kind: number, maxCandidates: number): void {
    super.begin(kind, maxCandidates);
    if (this.taught.length < maxCandidates) this.taught = new Uint8Array(2 * maxCandidates);
  }

  override addCandidate(from: number, to: number, taught = false): number {
    this.taught[this.candidates] = Number(taught);
    return super.addCandidate(from, to);
  }

  override choose(mayStop: boolean): number {
    if (this.candidates === 0) return STOP;
    const best = this.scoreCandidates();
    const addLogit = this.weigh(best);
    if (!Number.isFinite(addLogit))
      throw new Error(`A feature of decision kind ${this.kind} or of a node is not finite.`);
    const chosen = this.recording.imitates ? this.likeliestTaught() : this.sample(mayStop, addLogit, best);
    // The teacher gives no guidance here, so there is nothing to learn.
    if (chosen === STOP && !mayStop) return best;
    const share = this.recording.decisionShare * (this.recording.kindShares?.[this.kind] ?? 1);
    if ((mayStop || this.candidates > 1) && this.recording.random.next() < share)
      this.record(chosen, mayStop);
    return chosen;
  }

  private likeliestTaught(): number {
    const { scores } = this.network;
    let best = STOP;
    for (let candidate = 0; candidate < this.candidates; candidate++) {
      if (this.taught[candidate] && (best === STOP || scores[2 * candidate] > scores[2 * best]))
        best = candidate;
    }
    return best;
  }

  private sample(mayStop: boolean, addLogit: number, best: number): number {
    if (mayStop && this.recording.random.next() >= 1 / (1 + Math.exp(-addLogit))) return STOP;
    let remaining = this.recording.random.next() * this.totalOdds;
    for (let candidate = 0; candidate < this.candidates; candidate++) {
      remaining -= this.odds[candidate];
      if (remaining < 0) return candidate;
    }
    return best;
  }

  private record(chosen: number, mayStop: boolean): void {
    const { network } = this;
    const buffer = this.recording.buffer.kinds[this.kind];
    buffer.features.append(this.features, 0, this.candidates * network.layout.shape.edgeFeatures[this.kind]);
    for (let candidate = 0; candidate < this.candidates; candidate++) {
      buffer.from.push(this.firstNode + network.nodeAt(candidate, 0));
      buffer.to.push(this.firstNode + network.nodeAt(candidate, 1));
      buffer.decisionOf.push(buffer.addSign.length);
      buffer.isTarget.push(
        Number(chosen === STOP || (this.recording.imitates ? this.taught[candidate] : candidate === chosen)),
      );
    }
    buffer.addSign.push(mayStop ? (chosen === STOP ? -1 : 1) : 0);
    buffer.stepOf.push(this.step);
  }
}
