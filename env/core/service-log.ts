// What each user or cell got in an episode, and the metrics that environments share.
import { fromDb, SPEED_OF_LIGHT_M_PER_S, toDb } from "../physics/link.js";
import { SinrCounts, type SinrCountsState } from "./sinr-counts.js";
import { loadParts } from "./snapshot-codec.js";
import { quantileOf, sumOf } from "./summaries.js";
import type { Distributions, GroundResult, Histogram, MetricSpec, Metrics } from "./types.js";

const LIGHT_KM_PER_MS = SPEED_OF_LIGHT_M_PER_S / 1e6;

export const SERVED_SHARE: MetricSpec = {
  name: "servedShare",
  label: "Offered load carried (share)",
  better: "higher",
};

/** With `SERVED_SHARE` where there is an offered load, these are what `ServiceLog.metrics` gives. */
export const LINK_METRICS: MetricSpec[] = [
  { name: "propagationDelayMs", label: "Propagation delay, one way (ms)", better: "lower", noValue: 0 },
  { name: "coverageShare", label: "Time with coverage (share)", better: "higher" },
  { name: "sinrDb", label: "Median SINR (dB)", better: "higher", noValue: SinrCounts.LEAST_DB },
  { name: "sinrP5Db", label: "5th-percentile SINR (dB)", better: "higher", noValue: SinrCounts.LEAST_DB },
  { name: "spectralEfficiency", label: "Spectral efficiency (bit/s/Hz)", better: "higher", noValue: 0 },
];

/** Each is [nodes], summed over the steps. A use is one channel or beam lit for one slot. */
const SUMS = [
  "offeredMbit",
  "sentMbit",
  "backlogMbit",
  // Queueing delay, where the environment has a latency.
  "delayMbitMs",
  "pathMbitKm",
  "coveredSteps",
  "uses",
  "sinr",
  "bitPerHz",
] as const;
type Sums = Record<(typeof SUMS)[number], Float64Array>;

export interface ServiceLogState {
  steps: number;
  /** [sums, nodes] */
  sums: number[];
  sinrCounts: SinrCountsState;
}

export interface ServiceLogOptions {
  nodes: number;
  stepMs: number;
  /** The rate model: bit/s/Hz at a SINR. */
  efficiency(sinr: number): number;
  /** False where users always have data waiting. */
  hasOfferedLoad: boolean;
  /** The sums leave out this many first steps. The environment calls `clearSums` when they are over. */
  warmUpSteps?: number;
}

/** A mean that is null where there is nothing to take it over. */
function ratio(sum: number, weight: number): number | null {
  return weight > 0 ? sum / weight : null;
}

/** A node is a user or a cell. `BaseEnv` clears the log, counts its steps, stores it and reports from it. */
export class ServiceLog {
  /** Fewer than the episode's, after a snapshot that held no log. */
  steps = 0;
  /** Holds all of `sums`, as training takes many snapshots and one array is quick to copy. */
  private readonly buffer: Float64Array;
  /** Open, for a step so quick that a call for each node would show. */
  readonly sums: Sums;
  private readonly sinrCounts = new SinrCounts();

  constructor(private readonly options: ServiceLogOptions) {
    const { nodes } = options;
    this.buffer = new Float64Array(SUMS.length * nodes);
    const views = SUMS.map((name, at) => [name, this.buffer.subarray(at * nodes, (at + 1) * nodes)]);
    this.sums = Object.fromEntries(views) as Sums;
  }

  clear(): void {
    this.steps = 0;
    this.clearSums();
  }

  clearSums(): void {
    this.buffer.fill(0);
    this.sinrCounts.clear();
  }

  offer(node: number, mbit: number): void {
    this.sums.offeredMbit[node] += mbit;
  }

  /** In place of `offer`, for a queue that drops nothing: what it was offered is sent or still waits. */
  leave(node: number, waitingMbit: number): void {
    this.sums.offeredMbit[node] = this.sums.sentMbit[node] + waitingMbit;
  }

  send(node: number, mbit: number, rangeKm: number): void {
    this.sums.sentMbit[node] += mbit;
    this.sums.pathMbitKm[node] += mbit * rangeKm;
  }

  /** Once a step, where there are queues. */
  queue(node: number, backlogMbit: number): void {
    this.sums.backlogMbit[node] += backlogMbit;
  }

  /** Once in each step in which a satellite could serve the node. */
  cover(node: number): void {
    this.sums.coveredSteps[node]++;
  }

  useLink(node: number, sinr: number, bitPerHz: number, uses: number): void {
    this.sinrCounts.add(sinr, uses);
    this.sums.uses[node] += uses;
    this.sums.sinr[node] += uses * sinr;
    this.sums.bitPerHz[node] += uses * bitPerHz;
  }

  /** One use of each channel whose SINR is above 0. `sinr` is [beams, channels], and 0 where a beam has no node. */
  useChannels(nodeOfBeam: Int32Array, sinr: Float64Array, rateBps: Float64Array, channelHz: number): void {
    const channels = (sinr.length / nodeOfBeam.length) | 0;
    this.sinrCounts.addEach(sinr);
    for (let beam = 0; beam < nodeOfBeam.length; beam++) {
      const node = nodeOfBeam[beam];
      if (node < 0) continue;
      let uses = 0;
      let sum = 0;
      for (let at = beam * channels, end = at + channels; at < end; at++) {
        sum += sinr[at];
        if (sinr[at] > 0) uses++;
      }
      this.sums.uses[node] += uses;
      this.sums.sinr[node] += sum;
      this.sums.bitPerHz[node] += rateBps[beam] / channelHz;
    }
  }

  /** The steps that the sums hold. */
  summedSteps(): number {
    const { warmUpSteps = 0 } = this.options;
    return this.steps > warmUpSteps ? this.steps - warmUpSteps : this.steps;
  }

  metrics(): Metrics {
    const { sums, options } = this;
    const steps = this.summedSteps();
    const sentMbit = sumOf(sums.sentMbit);
    const sinrDb = this.sinrCounts.histogramDb();
    const sinrAt = (share: number): number =>
      sinrDb.values.length > 0 ? quantileOf(sinrDb, share) : SinrCounts.LEAST_DB;
    const servedShare = Math.min(1, ratio(sentMbit, sumOf(sums.offeredMbit)) ?? 1);
    return {
      ...(options.hasOfferedLoad && { servedShare }),
      propagationDelayMs: ratio(sumOf(sums.pathMbitKm) / LIGHT_KM_PER_MS, sentMbit) ?? 0,
      coverageShare: ratio(sumOf(sums.coveredSteps), steps * options.nodes) ?? 0,
      sinrDb: sinrAt(0.5),
      sinrP5Db: sinrAt(0.05),
      spectralEfficiency: ratio(sumOf(sums.bitPerHz), sumOf(sums.uses)) ?? 0,
    };
  }

  distributions(): Distributions {
    const sinrDb = this.sinrCounts.histogramDb();
    const counts = new Map<number, number>();
    for (const [bin, db] of sinrDb.values.entries()) {
      const bitPerHz = Number(this.options.efficiency(fromDb(db)).toFixed(3));
      counts.set(bitPerHz, (counts.get(bitPerHz) ?? 0) + sinrDb.counts[bin]);
    }
    const spectralEfficiency: Histogram = { values: [...counts.keys()], counts: [...counts.values()] };
    return { sinrDb, spectralEfficiency };
  }

  /** `places` is [nodes]. */
  rows(places: readonly Omit<GroundResult, "figures">[]): GroundResult[] {
    const { sums, options } = this;
    const steps = this.summedSteps();
    const elapsedS = (steps * options.stepMs) / 1000;
    const hasLatency = sumOf(sums.delayMbitMs) > 0;
    const hasQueues = hasLatency || sumOf(sums.backlogMbit) > 0;
    return places.map(({ name, latDeg, lonDeg, cellRadiusKm }, node) => {
      const [offeredMbit, sentMbit, uses] = [sums.offeredMbit[node], sums.sentMbit[node], sums.uses[node]];
      const figures = {
        throughputMbps: ratio(sentMbit, elapsedS),
        ...(options.hasOfferedLoad && {
          offeredMbps: ratio(offeredMbit, elapsedS),
          servedShare: ratio(Math.min(sentMbit, offeredMbit), offeredMbit),
        }),
        ...(hasQueues && { backlogMbit: ratio(sums.backlogMbit[node], steps) }),
        ...(hasLatency && { latencyMs: ratio(sums.delayMbitMs[node], offeredMbit) }),
        propagationDelayMs: ratio(sums.pathMbitKm[node] / LIGHT_KM_PER_MS, sentMbit),
        coverageShare: ratio(sums.coveredSteps[node], steps),
        meanSinrDb: sums.sinr[node] > 0 ? toDb(sums.sinr[node] / uses) : null,
        spectralEfficiency: ratio(sums.bitPerHz[node], uses),
      };
      return { name, latDeg, lonDeg, ...(cellRadiusKm !== undefined && { cellRadiusKm }), figures };
    });
  }

  save(): ServiceLogState {
    const sums = new Array<number>(this.buffer.length);
    for (let at = 0; at < sums.length; at++) sums[at] = this.buffer[at];
    return { steps: this.steps, sums, sinrCounts: this.sinrCounts.save() };
  }

  load(state: ServiceLogState): void {
    this.steps = loadParts({ steps: 0, sums: this.buffer, sinrCounts: this.sinrCounts }, state).steps;
  }
}
