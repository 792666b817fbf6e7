// An episode's running totals, and the metrics that follow from them.
import { jainIndex, meanOf, quantileOf } from "../core/summaries.js";
import type { EpfdRecord, Histogram, MetricSpec, Metrics } from "../core/types.js";
import { marginDb } from "../physics/article22.js";
import { toDb } from "../physics/link.js";
import type { Setting } from "./model/setting.js";
import type { ProtectedSite } from "./model/sites.js";
import { utilityOfBits, utilityOfRates } from "./reward.js";
import type { BeamFrequencyOutcome } from "./types.js";

const EPFD_BINS_PER_DB = 10;
/** Stands for the margin of a site that no flux reaches. */
const MAX_MARGIN_DB = 100;

export const METRICS: MetricSpec[] = [
  { name: "latencyMs", label: "Mean latency (ms)", better: "lower" },
  { name: "latencyP99Ms", label: "99th-percentile latency (ms)", better: "lower" },
  { name: "throughputMbps", label: "Throughput (Mbit/s)", better: "higher" },
  { name: "backlogMbit", label: "Mean backlog (Mbit)", better: "lower" },
  { name: "alphaUtility", label: "α-fair utility (of rates in Mbit/s)", better: "higher" },
  { name: "dropRate", label: "Share of bits dropped", better: "lower" },
  { name: "jainIndex", label: "Jain's index of the share served", better: "higher" },
  { name: "epfdMarginDb", label: "Least margin of the summed EPFD (dB)", better: "higher" },
];

export interface LedgerState {
  /** [users] */
  sentBits: number[];
  droppedBits: number;
  backlogBitSlots: number;
  /** [sites] pairs of level bin and slots. */
  epfdBins: [number, number][][];
  arrivedPackets: number[];
}

export class Ledger {
  /** [users] */
  readonly sentBits: Float64Array;
  /** [users] in finished slots. */
  private readonly arrivedPackets: Float64Array;
  /** [users] `utilityOfBits` of `sentBits`. */
  private readonly bitUtility: Float64Array;
  private droppedBits = 0;
  private backlogBitSlots = 0;
  private epfdBins: Map<number, number>[] = [];

  constructor(private readonly setting: Setting) {
    this.sentBits = new Float64Array(setting.facts.users);
    this.arrivedPackets = new Float64Array(setting.facts.users);
    this.bitUtility = new Float64Array(setting.facts.users);
  }

  clear(): void {
    const zeros = new Array(this.setting.facts.users).fill(0);
    const epfdBins = this.setting.sitePlans.map(() => []);
    this.load({ sentBits: zeros, arrivedPackets: zeros, droppedBits: 0, backlogBitSlots: 0, epfdBins });
  }

  /** Gives their sum. */
  addArrivals(packets: Int32Array): number {
    let total = 0;
    for (let user = 0; user < packets.length; user++) {
      this.arrivedPackets[user] += packets[user];
      total += packets[user];
    }
    return total;
  }

  addSent(user: number, bits: number): void {
    this.sentBits[user] += bits;
    this.bitUtility[user] = utilityOfBits(this.sentBits[user], this.setting.scenario.alpha);
  }

  addEpfd(site: number, wattsPerM2: number): void {
    if (wattsPerM2 <= 0) return;
    const bin = Math.round(toDb(wattsPerM2) * EPFD_BINS_PER_DB);
    this.epfdBins[site].set(bin, (this.epfdBins[site].get(bin) ?? 0) + 1);
  }

  addSlot({ droppedBits, backlogBits }: BeamFrequencyOutcome): void {
    this.droppedBits += droppedBits;
    this.backlogBitSlots += backlogBits;
  }

  alphaUtility(slots: number): number {
    const { alpha, slotMs } = this.setting.scenario;
    return utilityOfRates(sumOf(this.bitUtility), this.bitUtility.length, slots * slotMs, alpha);
  }

  epfd(sites: readonly ProtectedSite[], slots: number): EpfdRecord[] {
    return sites.map(({ name, limit }, site) => {
      const bins = [...this.epfdBins[site]].sort(([a], [b]) => a - b);
      return {
        site: name,
        referenceBandwidthHz: limit.referenceBandwidthHz,
        slots,
        levelsDbwM2: {
          values: bins.map(([bin]) => bin / EPFD_BINS_PER_DB),
          counts: bins.map(([, count]) => count),
        },
        limitName: limit.name,
        limit: limit.points.map((point) => ({ ...point })),
      };
    });
  }

  metrics(finishedSlots: number, latenciesMs: Histogram, sites: readonly ProtectedSite[]): Metrics {
    const { slotMs, packetBits } = this.setting.facts;
    const slots = Math.max(1, finishedSlots);
    const offered = [...this.arrivedPackets.keys()].filter((user) => this.arrivedPackets[user] > 0);
    const marginsDb = this.epfd(sites, slots).map((site) => marginDb(site.levelsDbwM2, slots, site.limit));
    return {
      latencyMs: meanOf(latenciesMs),
      latencyP99Ms: quantileOf(latenciesMs, 0.99),
      throughputMbps: sumOf(this.sentBits) / (1000 * slots * slotMs),
      backlogMbit: this.backlogBitSlots / slots / 1e6,
      alphaUtility: this.alphaUtility(slots),
      dropRate: this.droppedBits / Math.max(1, sumOf(this.arrivedPackets) * packetBits),
      jainIndex: jainIndex(offered.map((user) => this.sentBits[user] / this.arrivedPackets[user])),
      epfdMarginDb: Math.min(MAX_MARGIN_DB, ...marginsDb),
    };
  }

  save(): LedgerState {
    return {
      sentBits: Array.from(this.sentBits),
      arrivedPackets: Array.from(this.arrivedPackets),
      droppedBits: this.droppedBits,
      backlogBitSlots: this.backlogBitSlots,
      epfdBins: this.epfdBins.map((bins) => [...bins]),
    };
  }

  load(state: LedgerState): void {
    if (!Number.isFinite(state.droppedBits + state.backlogBitSlots))
      throw new Error("its totals are missing");
    this.sentBits.set(state.sentBits);
    for (let user = 0; user < this.sentBits.length; user++) this.addSent(user, 0);
    this.arrivedPackets.set(state.arrivedPackets);
    this.droppedBits = state.droppedBits;
    this.backlogBitSlots = state.backlogBitSlots;
    this.epfdBins = state.epfdBins.map((bins) => new Map(bins));
  }
}

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}
