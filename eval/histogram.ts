import { CAUSES } from "../env/core/shortfall.js";
import type { Distributions, EpfdRecord, Histogram } from "../env/core/types.js";

export function mergeHistograms(first: Histogram, second: Histogram): Histogram {
  const merged: Histogram = { values: [], counts: [] };
  let inFirst = 0;
  let inSecond = 0;
  while (inFirst < first.values.length || inSecond < second.values.length) {
    const takeFirst = inSecond === second.values.length || first.values[inFirst] <= second.values[inSecond];
    const value = takeFirst ? first.values[inFirst] : second.values[inSecond];
    const count = takeFirst ? first.counts[inFirst++] : second.counts[inSecond++];
    if (value === merged.values.at(-1)) {
      merged.counts[merged.counts.length - 1] += count;
    } else {
      merged.values.push(value);
      merged.counts.push(count);
    }
  }
  return merged;
}

/** Pools two episodes' distributions. */
export function mergeDistributions(first: Distributions, second: Distributions): Distributions {
  const merged = { ...first, ...second };
  for (const name of ["latencyMs", "sinrDb", "spectralEfficiency"] as const) {
    if (first[name] && second[name]) merged[name] = mergeHistograms(first[name], second[name]);
  }
  if (first.sums && second.sums) merged.sums = addLists(first.sums, second.sums);
  const [unserved, more] = [first.unservedMbit, second.unservedMbit];
  if (unserved && more) {
    merged.unservedMbit = { ...more };
    for (const cause of CAUSES) merged.unservedMbit[cause] += unserved[cause];
  }
  if ((first.satelliteLoads?.unservedMbps ?? -1) >= (second.satelliteLoads?.unservedMbps ?? 0))
    merged.satelliteLoads = first.satelliteLoads;
  if (first.epfd && second.epfd) merged.epfd = mergeEpfd(first.epfd, second.epfd);
  return merged;
}

function addLists(
  first: Record<string, number[]>,
  second: Record<string, number[]>,
): Record<string, number[]> {
  const added = Object.entries(second).map(([name, list]) => {
    const other = first[name] ?? [];
    const length = Math.max(list.length, other.length);
    return [name, Array.from({ length }, (_, at) => (other[at] ?? 0) + (list[at] ?? 0))];
  });
  return { ...first, ...Object.fromEntries(added) };
}

/** Sites are matched by name and limit, which follows the drawn channel, and then by order. */
function mergeEpfd(first: EpfdRecord[], second: EpfdRecord[]): EpfdRecord[] {
  const unmatched = [...second];
  const merged = first.map((record) => {
    const index = unmatched.findIndex(
      ({ site, limitName }) => site === record.site && limitName === record.limitName,
    );
    if (index < 0) return record;
    const [other] = unmatched.splice(index, 1);
    const levelsDbwM2 = mergeHistograms(record.levelsDbwM2, other.levelsDbwM2);
    return { ...record, slots: record.slots + other.slots, levelsDbwM2 };
  });
  return [...merged, ...unmatched];
}

// Bins about 1% wide, from a nanosecond up.
const BINS_PER_E_FOLD = 100;
const SHORTEST_MS = 1e-6;

/** Counts durations in memory that does not grow with their number. */
export class DurationCounter {
  private readonly counts = new Map<number, number>();

  add(durationMs: number): void {
    const bin = Math.round(BINS_PER_E_FOLD * Math.log(Math.max(durationMs, SHORTEST_MS)));
    this.counts.set(bin, (this.counts.get(bin) ?? 0) + 1);
  }

  histogramMs(): Histogram {
    const bins = [...this.counts].sort(([first], [second]) => first - second);
    return {
      values: bins.map(([bin]) => Number(Math.exp(bin / BINS_PER_E_FOLD).toPrecision(3))),
      counts: bins.map(([, count]) => count),
    };
  }
}
