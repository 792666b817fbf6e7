// The paper's generator: edges from beams to channels, one channel after another.
import { clip, featureList, saturate } from "../../networks/gnn/features.js";
import { type EdgeGenerator, STOP } from "../../networks/gnn/task.js";
import type { PowerControl } from "../solver/power.js";
import { channelNode, type Nodes } from "./nodes.js";

export const CHANNEL_EDGE = featureList(
  "isLit",
  "levelRatio",
  "epfdCut",
  "priceRatio",
  "interference",
  "interferencePrice",
  "channelsUsed",
  "interferenceCost",
);
/** Each decision lists this many beams, by `levelRatio`, so that its cost does not grow with the beams. */
const CANDIDATES = 3;
const TAUGHT_LEVEL_RATIO = 0.4;
/** All that the shipped rule reads. The other features need messages between the beams. */
const RULE_FEATURES = [CHANNEL_EDGE.isLit, CHANNEL_EDGE.levelRatio];

export class ChannelEdges {
  /** [beams] water level / (the channel's price · its floor): above 1, the beam would put power on it. */
  private readonly levelRatio: Float64Array;
  /** [beams] the messages of the channel at hand: the interference from its edges so far, and what a watt costs them. */
  private readonly heardW: Float64Array;
  private readonly harmPrice: Float64Array;
  /** [beams] channels that the cap leaves, and those among the coming ones that have power now. */
  private readonly room: Int32Array;
  private readonly litAhead: Int32Array;
  private describesAll = true;

  constructor(
    private readonly power: PowerControl,
    private readonly nodes: Nodes,
    private readonly kind: number,
  ) {
    const { beams } = power.allocation;
    this.levelRatio = new Float64Array(beams);
    this.heardW = new Float64Array(beams);
    this.harmPrice = new Float64Array(beams);
    this.room = new Int32Array(beams);
    this.litAhead = new Int32Array(beams);
  }

  /** Replaces the edges of `chosen`, whose powers are those that they would take with every channel open. */
  generate(generator: EdgeGenerator, chosen: readonly number[]): void {
    const { beams, channels, powerW, slot } = this.power.allocation;
    this.describesAll = !generator.readsOnly?.(this.kind, RULE_FEATURES);
    for (const beam of chosen) {
      this.room[beam] = slot.facts.channelsPerBeam;
      this.litAhead[beam] = 0;
      for (let cell = beam; cell < powerW.length; cell += beams) if (powerW[cell] > 0) this.litAhead[beam]++;
    }
    for (let channel = 0; channel < channels; channel++) {
      const waiting = this.open(channel, chosen);
      while (true) {
        const place = this.decide(generator, channel, waiting);
        if (place === STOP) break;
        // The highest ratios come last, so that taking one is cheap.
        const beam = waiting[waiting.length - 1 - place];
        for (let at = waiting.length - place; at < waiting.length; at++) waiting[at - 1] = waiting[at];
        waiting.pop();
        this.room[beam]--;
        this.add(beam, channel, waiting);
      }
    }
  }

  /** Gives the beams that the channel cap lets in, by rising `levelRatio`. */
  private open(channel: number, chosen: readonly number[]): number[] {
    const { allocation, duals } = this.power;
    const { beams, edges, powerW, slot } = allocation;
    const { levelRatio } = this;
    const waiting: number[] = [];
    for (const beam of chosen) {
      const cell = channel * beams + beam;
      const price =
        duals.budgetPrice[Math.floor(beam / slot.facts.beamsPerSatellite)] + duals.harmPrice[cell];
      const wanted = duals.level(beam) / (price * duals.floorW[cell]);
      levelRatio[beam] = powerW[cell] > 0 ? 1 + powerW[cell] / duals.floorW[cell] : Math.min(1, wanted);
      edges[cell] = this.heardW[beam] = this.harmPrice[beam] = 0;
      if (powerW[cell] > 0) this.litAhead[beam]--;
      // The cap's last places are kept for the channels that have power.
      if (this.room[beam] <= (powerW[cell] > 0 ? 0 : this.litAhead[beam])) continue;
      let place = waiting.push(beam) - 1;
      for (; place > 0 && levelRatio[waiting[place - 1]] > levelRatio[beam]; place--)
        waiting[place] = waiting[place - 1];
      waiting[place] = beam;
    }
    return waiting;
  }

  private add(beam: number, channel: number, waiting: readonly number[]): void {
    const { beams, edges, powerW, heard, caused } = this.power.allocation;
    const cell = channel * beams + beam;
    const sensitivity = this.power.duals.sensitivity[cell];
    edges[cell] = 1;
    if (!this.describesAll) return;
    for (const other of waiting) {
      this.heardW[other] += caused[beam * beams + other] * powerW[cell];
      this.harmPrice[other] += heard[beam * beams + other] * sensitivity;
    }
  }

  /** A teacher's channels follow from its own prices, so imitation takes those that the present prices favour. */
  private decide(generator: EdgeGenerator, channel: number, waiting: readonly number[]): number {
    const { allocation, duals } = this.power;
    const { beams, channels, beamUser, powerW, slot } = allocation;
    generator.begin(this.kind, CANDIDATES);
    const { features } = generator;
    for (let place = waiting.length - 1; place >= 0 && place >= waiting.length - CANDIDATES; place--) {
      const beam = waiting[place];
      const cell = channel * beams + beam;
      const levelRatio = this.levelRatio[beam];
      const isLit = powerW[cell] > 0;
      const at = generator.addCandidate(
        this.nodes.nodeOf[beamUser[beam]],
        channelNode(channel),
        levelRatio > TAUGHT_LEVEL_RATIO,
      );
      features[at + CHANNEL_EDGE.isLit] = isLit ? 1 : -1;
      features[at + CHANNEL_EDGE.levelRatio] = isLit
        ? saturate(levelRatio - 1)
        : 4 * (levelRatio - TAUGHT_LEVEL_RATIO);
      if (!this.describesAll) continue;
      features[at + CHANNEL_EDGE.epfdCut] = 1 - duals.capW[cell] / slot.facts.powerCapW;
      features[at + CHANNEL_EDGE.priceRatio] = clip(duals.goalLevel[beam] / duals.weight[beam], 0, 2);
      features[at + CHANNEL_EDGE.interference] = this.heardW[beam] / duals.floorW[cell];
      features[at + CHANNEL_EDGE.interferencePrice] =
        this.harmPrice[beam] / (this.harmPrice[beam] + duals.leastPrice);
      features[at + CHANNEL_EDGE.channelsUsed] =
        (slot.facts.channelsPerBeam - this.room[beam] + this.litAhead[beam]) / channels;
      features[at + CHANNEL_EDGE.interferenceCost] = saturate(
        (10 * powerW[cell] * this.harmPrice[beam]) / slot.typicalValue,
      );
    }
    return generator.choose(true);
  }
}
