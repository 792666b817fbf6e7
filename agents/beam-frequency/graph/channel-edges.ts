// The paper's generator: edges from beams to channels, one channel after another.
import { type EdgeGenerator, STOP } from "../../gnn/task.js";
import type { PowerControl } from "../model/power.js";
import { channelNode, clip, type Nodes, squash } from "./nodes.js";

export const CHANNEL_FEATURES = 8;
/** Each decision offers this many beams, those that want the channel most, so that its cost does not grow with the beams. */
const OFFERS = 3;
const TAUGHT_APPETITE = 0.4;

export class ChannelEdges {
  /** [beams] the water level over the channel's price and floor: above 1, the beam would put power on it. */
  private readonly appetite: Float64Array;
  /** [beams] the messages of the channel at hand: the interference from its edges so far, and what a watt costs them. */
  private readonly heardW: Float64Array;
  private readonly harmPrice: Float64Array;
  /** [beams] channels that the cap leaves, and those among the coming ones that have power now. */
  private readonly room: Int32Array;
  private readonly litAhead: Int32Array;

  constructor(
    private readonly power: PowerControl,
    private readonly nodes: Nodes,
    private readonly kind: number,
  ) {
    const { beams } = power.allocation;
    this.appetite = new Float64Array(beams);
    this.heardW = new Float64Array(beams);
    this.harmPrice = new Float64Array(beams);
    this.room = new Int32Array(beams);
    this.litAhead = new Int32Array(beams);
  }

  /** Replaces the edges of `chosen`, whose powers are those that they would take with every channel open. */
  generate(generator: EdgeGenerator, chosen: readonly number[]): void {
    const { beams, channels, powerW, slot } = this.power.allocation;
    for (const beam of chosen) {
      this.room[beam] = slot.facts.channelsPerBeam;
      this.litAhead[beam] = 0;
      for (let cell = beam; cell < powerW.length; cell += beams) if (powerW[cell] > 0) this.litAhead[beam]++;
    }
    for (let channel = 0; channel < channels; channel++) {
      const waiting = this.open(channel, chosen);
      for (
        let place = this.decide(generator, channel, waiting);
        place !== STOP;
        place = this.decide(generator, channel, waiting)
      ) {
        // The keenest come last, so that taking one is cheap.
        const [beam] = waiting.splice(waiting.length - 1 - place, 1);
        this.room[beam]--;
        this.add(beam, channel, waiting);
      }
    }
  }

  /** Gives the beams that the channel cap lets in, by rising appetite. */
  private open(channel: number, chosen: readonly number[]): number[] {
    const { allocation, duals } = this.power;
    const { beams, edges, powerW, slot } = allocation;
    const { appetite } = this;
    const waiting: number[] = [];
    for (const beam of chosen) {
      const cell = channel * beams + beam;
      const price =
        duals.budgetPrice[Math.floor(beam / slot.facts.beamsPerSatellite)] + duals.harmPrice[cell];
      const wanted = duals.level(beam) / (price * duals.floorW[cell]);
      appetite[beam] = powerW[cell] > 0 ? 1 + powerW[cell] / duals.floorW[cell] : Math.min(1, wanted);
      edges[cell] = this.heardW[beam] = this.harmPrice[beam] = 0;
      if (powerW[cell] > 0) this.litAhead[beam]--;
      // The cap's last places are kept for the channels that have power.
      if (this.room[beam] <= (powerW[cell] > 0 ? 0 : this.litAhead[beam])) continue;
      let place = waiting.push(beam) - 1;
      for (; place > 0 && appetite[waiting[place - 1]] > appetite[beam]; place--)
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
    for (const other of waiting) {
      this.heardW[other] += caused[beam * beams + other] * powerW[cell];
      this.harmPrice[other] += heard[beam * beams + other] * sensitivity;
    }
  }

  /** A teacher's channels follow from its own prices, so imitation takes those that the present prices favour. */
  private decide(generator: EdgeGenerator, channel: number, waiting: readonly number[]): number {
    const { allocation, duals } = this.power;
    const { beams, channels, beamUser, powerW, slot } = allocation;
    generator.begin(this.kind, OFFERS);
    const { features } = generator;
    for (let place = waiting.length - 1; place >= 0 && place >= waiting.length - OFFERS; place--) {
      const beam = waiting[place];
      const cell = channel * beams + beam;
      const appetite = this.appetite[beam];
      const isLit = powerW[cell] > 0;
      const at = generator.offer(
        this.nodes.nodeOf[beamUser[beam]],
        channelNode(channel),
        appetite > TAUGHT_APPETITE,
      );
      features[at] = isLit ? 1 : -1;
      features[at + 1] = isLit ? squash(appetite - 1) : 4 * (appetite - TAUGHT_APPETITE);
      features[at + 2] = 1 - duals.capW[cell] / slot.facts.powerCapW;
      features[at + 3] = clip(duals.goalLevel[beam] / duals.weight[beam], 0, 2);
      features[at + 4] = this.heardW[beam] / duals.floorW[cell];
      features[at + 5] = this.harmPrice[beam] / (this.harmPrice[beam] + duals.leastPrice);
      features[at + 6] = (slot.facts.channelsPerBeam - this.room[beam] + this.litAhead[beam]) / channels;
      features[at + 7] = squash((10 * powerW[cell] * this.harmPrice[beam]) / slot.typicalValue);
    }
    return generator.choose(true);
  }
}
