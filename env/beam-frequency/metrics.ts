// An episode's running totals, and the metrics that follow from them.
import { LINK_METRICS, SERVED_SHARE } from "../core/service-log.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import { jainIndex, meanOf, quantileOf, sumOf } from "../core/summaries.js";
import type { EpfdRecord, Histogram, MetricSpec, Metrics } from "../core/types.js";
import { breachShare, marginDb } from "../physics/article22.js";
import { toDb } from "../physics/link.js";
import type { Setting } from "./model/setting.js";
import type { ProtectedSite } from "./model/sites.js";
import { utilityOfBits, utilityOfRates } from "./reward.js";
import type { BeamFrequencyScenario } from "./scenarios.js";
import type { BeamFrequencyOutcome } from "./types.js";

const EPFD_BINS_PER_DB = 10;
/** Stands for the margin of a site that no flux reaches. */
const MAX_MARGIN_DB = 100;

export const metrics: MetricSpec[] = [
  { name: "latencyMs", label: "Mean queueing delay (ms)", better: "lower" },
  { name: "latencyP99Ms", label: "99th-percentile queueing delay (ms)", better: "lower" },
  { name: "throughputMbps", label: "Throughput (Mbit/s)", better: "higher" },
  { name: "backlogMbit", label: "Mean backlog (Mbit)", better: "lower" },
  { name: "alphaUtility", label: "α-fair utility (of rates in Mbit/s)", better: "higher" },
  { name: "dropRate", label: "Share of bits dropped", better: "lower" },
  { name: "jainIndex", label: "Jain's index of the share served", better: "higher" },
  { name: "epfdMarginDb", label: "Margin of the summed EPFD (dB)", better: "higher", showWorst: true },
  { name: "epfdBreachShare", label: "Time over the EPFD limit (share)", better: "lower" },
  SERVED_SHARE,
  ...LINK_METRICS,
];

export function scenarioMetrics({ linkAdaptation }: BeamFrequencyScenario): MetricSpec[] {
  return linkAdaptation.model === "olla"
    ? [{ name: "blockErrorRate", label: "Share of blocks lost", better: "lower" }]
    : [];
}

type TotalsState = Saved<MetricTotals["sums"]> & {
  /** [sites] pairs of level bin and slots. */
  epfdBins: [number, number][][];
};

export class MetricTotals {
  /** The arrays are [users]; arrivals are those of finished slots. */
  readonly sums: {
    sentBits: Float64Array;
    arrivedPackets: Float64Array;
    droppedBits: number;
    backlogBitSlots: number;
  };
  /** [users] `utilityOfBits` of `sentBits`. */
  private readonly bitUtility: Float64Array;
  private epfdBins: Map<number, number>[];

  constructor(private readonly setting: Setting) {
    const perUser = (): Float64Array => new Float64Array(setting.facts.users);
    this.sums = { sentBits: perUser(), arrivedPackets: perUser(), droppedBits: 0, backlogBitSlots: 0 };
    this.bitUtility = perUser().fill(utilityOfBits(0, setting.scenario.alpha));
    this.epfdBins = setting.sitePlans.map(() => new Map());
  }

  /** Gives their sum. */
  addArrivals(packets: Int32Array): number {
    let total = 0;
    for (let user = 0; user < packets.length; user++) {
      this.sums.arrivedPackets[user] += packets[user];
      total += packets[user];
    }
    return total;
  }

  addSent(user: number, bits: number): void {
    this.sums.sentBits[user] += bits;
    this.bitUtility[user] = utilityOfBits(this.sums.sentBits[user], this.setting.scenario.alpha);
  }

  addEpfd(site: number, wattsPerM2: number): void {
    if (wattsPerM2 <= 0) return;
    const bin = Math.round(toDb(wattsPerM2) * EPFD_BINS_PER_DB);
    this.epfdBins[site].set(bin, (this.epfdBins[site].get(bin) ?? 0) + 1);
  }

  addSlot({ droppedBits, backlogBits, backlogCostBits = backlogBits }: BeamFrequencyOutcome): void {
    this.sums.droppedBits += droppedBits;
    this.sums.backlogBitSlots += backlogCostBits;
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
    const { sentBits, arrivedPackets, droppedBits, backlogBitSlots } = this.sums;
    const slots = Math.max(1, finishedSlots);
    const offered = [...arrivedPackets.keys()].filter((user) => arrivedPackets[user] > 0);
    const records = this.epfd(sites, slots);
    const marginsDb = records.map((site) => marginDb(site.levelsDbwM2, slots, site.limit));
    return {
      latencyMs: meanOf(latenciesMs),
      latencyP99Ms: quantileOf(latenciesMs, 0.99),
      throughputMbps: sumOf(sentBits) / (1000 * slots * slotMs),
      backlogMbit: backlogBitSlots / slots / 1e6,
      alphaUtility: this.alphaUtility(slots),
      dropRate: droppedBits / Math.max(1, sumOf(arrivedPackets) * packetBits),
      jainIndex: jainIndex(offered.map((user) => sentBits[user] / arrivedPackets[user])),
      epfdMarginDb: Math.min(MAX_MARGIN_DB, ...marginsDb),
      epfdBreachShare: Math.max(0, ...records.map(breachShare)),
    };
  }

  save(): TotalsState {
    return { ...saveParts(this.sums), epfdBins: this.epfdBins.map((bins) => [...bins]) };
  }

  load(state: TotalsState): void {
    loadParts(this.sums, state);
    for (let user = 0; user < this.bitUtility.length; user++) this.addSent(user, 0);
    this.epfdBins = state.epfdBins.map((bins) => new Map(bins));
  }
}
