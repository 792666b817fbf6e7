// Turns an observation into the allocator's problem, and the allocator's beams into an action.
import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../../env/beam-frequency/types.js";
import { NONE } from "../../../env/core/none.js";
import { Random } from "../../../env/core/random.js";
import { sumOf } from "../../../env/core/summaries.js";
import type { RateModel } from "../../../env/physics/rate.js";
import type { Beam } from "../../networks/allocator/pass.js";
import {
  nodeFields,
  type Problem,
  type Radio,
  TABLE_ENTRIES,
  TABLE_STEPS_PER_NAT,
} from "../../networks/allocator/problem.js";
import { clip } from "../../networks/gnn/features.js";
import { Allowance } from "../solver/allowance.js";
import { KnownChannel } from "../solver/known-channel.js";
import { BREAK_EVEN_COUPLING } from "../solver/slot.js";
import { FEATURE, QUEUE_FEATURES, type QueueValues } from "./queue-values.js";

/** Where more users wait, the most valuable become the nodes. The work grows with the square of their number. */
const NODES_PER_BEAM = 6;
const MOST_NODES = 1536;
/** What a typical beam carries alone, with an even share of the power, in the problem's unit of data. */
const BEAM_DATA = 3.6;
const HEARD_COUPLING = 0.005;
/** Bounds on the SINR of a unit of power, which keep float32 finite. */
const [LEAST_GAIN, MOST_GAIN] = [1e-12, 1e9];
const MOST_LOG_WEIGHT = 5;
/** In ln(gain). */
const MOST_GAIN_ERROR = 1.5;
/** The network keeps its limits in float32, and the environment checks them in float64. */
const ROUNDING_MARGIN = 1 - 3e-5;
/** Fixed noise on the first powers. Without it, two users with equal channels could never split the band. */
export const JITTER = ((random) => Float32Array.from({ length: 1021 }, () => random.uniform(-0.3, 0.3)))(
  new Random(0, "jitter"),
);

const FEATURES = QUEUE_FEATURES.length;

/** Each entry is for the lowest SINR that falls in it. */
function rateTable({ efficiency }: RateModel): Float32Array {
  return Float32Array.from(
    { length: TABLE_ENTRIES },
    (_, entry) => Math.LN2 * efficiency(Math.expm1((entry - 0.1) / TABLE_STEPS_PER_NAT)),
  );
}

export type SlotProblem = Problem & {
  /** [nodes] */
  users: number[];
};

export class SlotProblems {
  private readonly facts: BeamFrequencyView["facts"];
  private readonly radio: Radio;
  private readonly fields: ReturnType<typeof nodeFields>;
  private readonly table: Float32Array;
  private readonly channel: KnownChannel;
  private readonly unitW: number;
  private readonly natsPerBit: number;
  private readonly alpha: number;
  private readonly timeToLiveSlots: number;
  private readonly arrivalBits: number;
  /** [users] */
  private readonly logArrivalRate: Float64Array;
  /** [users] for those who wait: the mean SINR of a unit of power, and the queue and its whole packets as data. */
  private readonly gain: Float64Array;
  private readonly queue: Float64Array;
  private readonly packets: Float64Array;
  /** [users, FEATURES] */
  private readonly features: Float64Array;
  private meanGain = 1;
  private dataPerNat = 1;
  /** The problem's arrays are views of these. */
  private readonly buffers: Record<"nodes" | "coupling" | "rivalry", Float32Array>;
  private readonly nodesPerSatellite: number;

  constructor(
    env: BeamFrequencyView,
    private readonly seesCrowds = true,
  ) {
    const { facts, scenario, rewardName } = env;
    const { channels, channelsPerBeam, beamsPerSatellite, users, radio, meanPacketsPerSlot } = facts;
    this.facts = facts;
    this.radio = {
      channels,
      capsChannels: channelsPerBeam < channels,
      isStepped: scenario.rateModel !== "shannon",
    };
    this.fields = nodeFields(this.radio);
    this.table = this.radio.isStepped ? rateTable(radio.rateModel) : new Float32Array(0);
    this.channel = new KnownChannel(facts, Allowance.of(env, false));
    this.unitW = Math.min(facts.powerCapW, facts.powerBudgetW / (beamsPerSatellite * channelsPerBeam));
    this.natsPerBit = (1000 * Math.LN2) / (radio.channelWidthHz * facts.slotMs);
    this.alpha = rewardName === "alpha-utility" ? scenario.alpha : 0;
    this.timeToLiveSlots = scenario.timeToLiveSlots;
    const arrivals = sumOf(meanPacketsPerSlot);
    this.arrivalBits = arrivals * facts.packetBits;
    this.logArrivalRate = meanPacketsPerSlot.map((rate) =>
      clip(Math.log((rate * users) / arrivals) || 0, -3, 3),
    );
    [this.gain, this.queue, this.packets] = [0, 1, 2].map(() => new Float64Array(users));
    this.features = new Float64Array(users * FEATURES);
    const share = Math.floor(MOST_NODES / facts.satellites);
    this.nodesPerSatellite = clip(share, beamsPerSatellite, NODES_PER_BEAM * beamsPerSatellite);
    const most = Math.min(users, facts.satellites * this.nodesPerSatellite);
    const [nodes, coupling, rivalry] = [this.fields.rows, most, most].map(
      (row) => new Float32Array(most * row),
    );
    this.buffers = { nodes, coupling, rivalry };
  }

  /** Nothing if no user can be served. The result's arrays last until the next call. */
  describe(seen: BeamFrequencyObservation, values: QueueValues): SlotProblem | undefined {
    const observation = this.channel.open(seen);
    const { facts, buffers } = this;
    const { queueBits, userSatellite } = observation;
    const waiting: number[] = [];
    for (let user = 0; user < facts.users; user++)
      if (queueBits[user] > 0 && userSatellite[user] !== NONE) waiting.push(user);
    if (waiting.length === 0) return undefined;
    this.describeQueues(observation, waiting);
    const bySatellite = Array.from({ length: facts.satellites }, (): number[] => []);
    for (const user of waiting) bySatellite[userSatellite[user]].push(user);
    const users: number[] = [];
    const groups = bySatellite
      .filter(({ length }) => length > 0)
      .map((own) => this.mostValuable(own, values).map((user) => users.push(user) - 1));
    const count = users.length;
    const problem = {
      ...this.radio,
      beams: facts.beamsPerSatellite,
      groups,
      isSymmetric: groups.length === 1 && !this.channel.allowance,
      users,
      table: this.table,
      nodes: buffers.nodes.subarray(0, count * this.fields.rows),
      coupling: buffers.coupling.subarray(0, count * count),
      rivalry: buffers.rivalry.subarray(0, count * count),
    };
    this.describePairs(problem);
    this.describeNodes(problem, values);
    this.describeEdges(observation, problem);
    return problem;
  }

  /** `beams` is [groups][beams]. With none, every beam is dark. */
  action({ userSatellite }: BeamFrequencyObservation, users: number[], beams: Beam[][]): BeamFrequencyAction {
    const { channels, beamsPerSatellite } = this.facts;
    const beamUser = new Int32Array(this.facts.beams).fill(NONE);
    const powerW = new Float64Array(this.facts.beams * channels);
    for (const own of beams) {
      for (const [index, { node, power }] of own.entries()) {
        const beam = userSatellite[users[node]] * beamsPerSatellite + index;
        beamUser[beam] = users[node];
        for (let channel = 0; channel < channels; channel++)
          powerW[beam * channels + channel] = power[channel] * this.unitW * ROUNDING_MARGIN;
      }
    }
    return { beamUser, powerW };
  }

  /** All that `QueueValues` reads, but for the crowds. */
  private describeQueues(observation: BeamFrequencyObservation, waiting: number[]): void {
    const { facts, features, gain, queue, packets } = this;
    const { sinrPerW, queueBits, queuePackets, headWaitMs, sentBits } = observation;
    let [efficiency, bits, logUtility] = [0, 0, 0];
    for (const user of waiting) {
      let sum = 0;
      for (let cell = user * facts.channels; cell < (user + 1) * facts.channels; cell++)
        sum += sinrPerW[cell];
      gain[user] = clip((sum * this.unitW) / facts.channels, LEAST_GAIN, MOST_GAIN);
      const at = user * FEATURES;
      features[at + FEATURE.logEfficiency] = Math.log1p(gain[user]);
      features[at + FEATURE.logMarginalUtility] =
        this.alpha && -this.alpha * Math.log(sentBits[user] + queueBits[user] / 2);
      efficiency += features[at + FEATURE.logEfficiency] / waiting.length;
      logUtility += features[at + FEATURE.logMarginalUtility] / waiting.length;
      bits += queueBits[user];
    }
    this.meanGain = Math.expm1(efficiency);
    this.dataPerNat = BEAM_DATA / (facts.channelsPerBeam * efficiency);
    const dataPerBit = this.dataPerNat * this.natsPerBit;
    const logWaitingPerBeam = clip(Math.log(waiting.length / facts.beams) - 1, -2, 2);
    const logMeanQueue = clip(Math.log((bits * dataPerBit) / waiting.length) - 0.5, -2, 2);
    const beamLoad = Math.min(2, (2 * this.arrivalBits * dataPerBit) / (facts.beams * BEAM_DATA) - 1);
    const logPacketSize = clip(Math.log(facts.packetBits * dataPerBit), -3, 3) / 2;
    for (const user of waiting) {
      const at = user * FEATURES;
      const waitSlots = headWaitMs[user] / facts.slotMs;
      queue[user] = Math.min(1e4, queueBits[user] * dataPerBit);
      packets[user] = Math.min(1e4, queuePackets[user] * facts.packetBits * dataPerBit);
      features[at + FEATURE.one] = 1;
      features[at + FEATURE.logQueue] = Math.log(packets[user] + 0.1) - 0.5;
      features[at + FEATURE.queue] = Math.min(queue[user], BEAM_DATA) / 1.5 - 1;
      features[at + FEATURE.logHeadWait] = Math.log1p(waitSlots) - 0.7;
      features[at + FEATURE.logSlack] = Math.log(clip(this.timeToLiveSlots - waitSlots, 1, 8) / 8);
      features[at + FEATURE.logArrivalRate] = this.logArrivalRate[user];
      features[at + FEATURE.logEfficiency] =
        3 * clip(Math.log(features[at + FEATURE.logEfficiency] / efficiency), -0.7, 0.7);
      features[at + FEATURE.logMarginalUtility] = clip(
        features[at + FEATURE.logMarginalUtility] - logUtility,
        -4,
        4,
      );
      features[at + FEATURE.logCrowd] = 0;
      features[at + FEATURE.logWideCrowd] = 0;
      features[at + FEATURE.logWaitingPerBeam] = logWaitingPerBeam;
      features[at + FEATURE.logMeanQueue] = logMeanQueue;
      features[at + FEATURE.beamLoad] = beamLoad;
      features[at + FEATURE.logPacketSize] = logPacketSize;
    }
  }

  /** What a beam could gain from the user alone, as a logarithm. */
  private firstScore(user: number, logWeight: number, bonus: number): number {
    const reach = this.facts.channelsPerBeam * Math.log1p(this.gain[user]) * this.dataPerNat;
    return logWeight + Math.log(this.queue[user] < reach ? this.queue[user] + bonus : reach);
  }

  private mostValuable(users: number[], values: QueueValues): number[] {
    if (users.length <= this.nodesPerSatellite) return users;
    const scored = users.map((user) => {
      values.evaluate(this.features, user * FEATURES);
      return { user, score: this.firstScore(user, values.logWeight, Math.exp(values.logBonus)) };
    });
    return scored
      .sort((a, b) => b.score - a.score)
      .slice(0, this.nodesPerSatellite)
      .map(({ user }) => user);
  }

  private describePairs({ users, isSymmetric, coupling, rivalry }: SlotProblem): void {
    const { coupling: known } = this.channel;
    const count = users.length;
    const [crowd, wideCrowd] = [0, 1].map(() => new Float64Array(count));
    for (let node = 0; node < count; node++) {
      const user = users[node];
      const packets = this.packets[user];
      coupling[node * count + node] = rivalry[node * count + node] = 0;
      for (let other = 0; other < node; other++) {
        const heard = known.between(user, users[other]);
        const caused = isSymmetric ? heard : known.between(users[other], user);
        const worst = Math.max(heard, caused);
        const rival = worst / (worst + BREAK_EVEN_COUPLING);
        const wide = worst / (worst + HEARD_COUPLING);
        coupling[other * count + node] = heard;
        coupling[node * count + other] = caused;
        rivalry[other * count + node] = rivalry[node * count + other] = rival;
        crowd[node] += rival * this.packets[users[other]];
        crowd[other] += rival * packets;
        wideCrowd[node] += wide * this.packets[users[other]];
        wideCrowd[other] += wide * packets;
      }
    }
    for (const [node, user] of this.seesCrowds ? users.entries() : []) {
      this.features[user * FEATURES + FEATURE.logCrowd] = Math.log1p(crowd[node]) - 1.8;
      this.features[user * FEATURES + FEATURE.logWideCrowd] = Math.log1p(wideCrowd[node]) - 3;
    }
  }

  private describeNodes({ users, nodes, isStepped }: SlotProblem, values: QueueValues): void {
    const { facts, features } = this;
    const { at, rows } = this.fields;
    const { allowance } = this.channel;
    const logWeights = new Float64Array(users.length);
    for (const [node, user] of users.entries()) {
      values.evaluate(features, user * FEATURES);
      logWeights[node] = values.logWeight + Math.log(allowance?.worth[user] ?? 1);
      nodes[node * rows + at.bonus] = Math.exp(clip(values.logBonus, -6, 1));
    }
    const highest = logWeights.reduce((most, log) => Math.max(most, log));
    const logMean =
      highest + Math.log(sumOf(logWeights.map((log) => Math.exp(log - highest))) / users.length);
    const noiseShare = 1 / (1 + this.meanGain);
    const channelCap = Math.min(2.5, Math.log(facts.channels / facts.channelsPerBeam));
    for (const [node, user] of users.entries()) {
      const [row, own] = [node * rows, user * FEATURES];
      const logWeight = Math.max(-MOST_LOG_WEIGHT, logWeights[node] - logMean);
      nodes[row + at.firstScore] = Math.max(-8, this.firstScore(user, logWeight, nodes[row + at.bonus]));
      nodes[row + at.queue] = this.queue[user];
      nodes[row + at.weight] = Math.exp(logWeight);
      nodes[row + at.gainError] = Math.min(
        MOST_GAIN_ERROR,
        ((allowance?.spreadDb[user] ?? 0) * Math.LN10) / 10,
      );
      nodes[row + at.features] = Math.min(3, Math.log(this.queue[user] + 0.05));
      nodes[row + at.features + 1] = logWeight;
      nodes[row + at.features + 2] = Math.min(3, features[own + FEATURE.logCrowd]) / 2;
      nodes[row + at.features + 3] = features[own + FEATURE.logEfficiency];
      nodes[row + at.features + 4] = features[own + FEATURE.logWaitingPerBeam];
      nodes[row + at.features + 5] = noiseShare;
      nodes[row + at.features + 6] = channelCap;
      nodes[row + at.features + 7] = Number(isStepped);
      nodes[row + at.dataPerNat] = this.dataPerNat;
      nodes[row + at.leastSlope] = 1e-3 * (1 - noiseShare) + LEAST_GAIN;
      nodes[row + at.firstPowerPrice] = ((0.1 + 0.9 * noiseShare) * this.meanGain) / (1 + this.meanGain);
      nodes[row + at.budget] = facts.powerBudgetW / this.unitW;
      nodes[row + at.beams] = facts.beamsPerSatellite;
      nodes[row + at.channelsPerBeam] = facts.channelsPerBeam;
    }
  }

  private describeEdges(
    { sinrPerW, epfdSharePerW, siteChannel }: BeamFrequencyObservation,
    { users, nodes }: SlotProblem,
  ): void {
    const { facts, unitW } = this;
    const { at, rows } = this.fields;
    const logCap = Math.log(facts.powerCapW / unitW);
    for (const [node, user] of users.entries()) {
      const row = node * rows;
      for (let channel = 0, cell = user * facts.channels; channel < facts.channels; channel++, cell++) {
        const gain = clip(sinrPerW[cell] * unitW, LEAST_GAIN, MOST_GAIN);
        nodes[row + at.noise + channel] = 1 / gain;
        nodes[row + at.logCap + channel] = logCap;
        nodes[row + at.siteShare + channel] = 0;
        nodes[row + at.firstLogPower + channel] =
          2 * Math.min(1, gain / this.gain[user] - 1) + JITTER[cell % JITTER.length] - 0.2;
      }
      // The sites of one channel count as one, which has each user's largest share.
      for (let site = 0; site < facts.sites; site++) {
        const [cell, share] = [row + siteChannel[site], epfdSharePerW[site * facts.users + user] * unitW];
        if (share <= nodes[cell + at.siteShare]) continue;
        nodes[cell + at.siteShare] = share;
        nodes[cell + at.logCap] = Math.min(logCap, -Math.log(share));
      }
    }
  }
}
