// Greedy maximum-weight independent set, by the weight ratio of Sun, Zhu and Peng (Algorithm 2).

/** An undirected graph without loops or repeated edges, as compressed rows. */
export interface ConflictGraph {
  vertexCount: number;
  /** [vertexCount + 1] vertex v's neighbours are `neighbours[offsets[v] .. offsets[v + 1] - 1]`. */
  offsets: Int32Array;
  /** [2 × edges] */
  neighbours: Int32Array;
}

/** Asks `conflicts(a, b)` once for each pair with a < b. */
export function conflictGraph(
  vertexCount: number,
  conflicts: (a: number, b: number) => boolean,
): ConflictGraph {
  const ends: number[] = [];
  for (let a = 0; a < vertexCount; a++) {
    for (let b = a + 1; b < vertexCount; b++) if (conflicts(a, b)) ends.push(a, b);
  }
  return graphOfEdges(vertexCount, ends);
}

/** `ends` is [edges, 2], with each edge once. */
export function graphOfEdges(vertexCount: number, ends: ArrayLike<number>): ConflictGraph {
  const offsets = new Int32Array(vertexCount + 1);
  for (let end = 0; end < ends.length; end++) offsets[ends[end] + 1]++;
  for (let vertex = 0; vertex < vertexCount; vertex++) offsets[vertex + 1] += offsets[vertex];
  const next = offsets.slice(0, vertexCount);
  const neighbours = new Int32Array(ends.length);
  for (let end = 0; end < ends.length; end++) neighbours[next[ends[end]]++] = ends[end ^ 1];
  return { vertexCount, offsets, neighbours };
}

/** Scans cost about as much as a sort by this many, and would go on to cost the square of the vertices. */
const SCANS_BEFORE_SORT = 64;

/**
 * The greedy rule for a graph that is too large to list, or whose cliques give the sums cheaply. Its arrays
 * are reused, so one instance serves many problems of the same size.
 */
export class WeightRatioGreedy {
  /** [vertexCount] 1 while a vertex may still be taken. */
  readonly open: Uint8Array;
  private readonly ratios: Float64Array;
  private readonly waiting: Int32Array;
  private waitingCount = 0;
  private takes = 0;

  constructor(private readonly vertexCount: number) {
    this.open = new Uint8Array(vertexCount);
    this.ratios = new Float64Array(vertexCount);
    this.waiting = new Int32Array(vertexCount);
  }

  /** Opens every vertex of positive weight. `neighbourWeights` sums each one's open neighbours. */
  start(weights: ArrayLike<number>, neighbourWeights: ArrayLike<number>): void {
    let count = 0;
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      const weight = weights[vertex];
      this.open[vertex] = weight > 0 ? 1 : 0;
      if (!(weight > 0)) continue;
      this.ratios[vertex] = weight / (weight + neighbourWeights[vertex]);
      this.waiting[count++] = vertex;
    }
    this.waitingCount = count;
    this.takes = 0;
  }

  /**
   * Takes the open vertex of the highest ratio, the first among equals, or gives -1 when none is left.
   * The caller then clears `open` for its neighbours. A scan beats a sort while few are taken.
   */
  take(): number {
    if (this.takes++ >= SCANS_BEFORE_SORT) return this.takeSorted();
    const { open, ratios, waiting, waitingCount } = this;
    let best = -1;
    let bestRatio = -1;
    let kept = 0;
    for (let place = 0; place < waitingCount; place++) {
      const vertex = waiting[place];
      if (open[vertex] === 0) continue;
      waiting[kept++] = vertex;
      if (ratios[vertex] > bestRatio) {
        bestRatio = ratios[vertex];
        best = vertex;
      }
    }
    this.waitingCount = kept;
    if (best >= 0) open[best] = 0;
    return best;
  }

  private takeSorted(): number {
    const { open, ratios, waiting } = this;
    if (this.takes === SCANS_BEFORE_SORT + 1)
      waiting.subarray(0, this.waitingCount).sort((a, b) => ratios[a] - ratios[b] || b - a);
    while (this.waitingCount > 0) {
      const vertex = waiting[--this.waitingCount];
      if (open[vertex] === 0) continue;
      open[vertex] = 0;
      return vertex;
    }
    return -1;
  }
}

/**
 * Visits the vertices of positive weight by falling w / (w + its neighbours' w), and keeps each that has no
 * kept neighbour. Gives them in that order. Their weight is at least Σ w² / (w + neighbours' w).
 */
export function greedyIndependentSet(graph: ConflictGraph, weights: ArrayLike<number>): number[] {
  const { vertexCount, offsets, neighbours } = graph;
  const neighbourWeights = new Float64Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const weight = weights[vertex];
    if (!(weight > 0)) continue;
    for (let at = offsets[vertex]; at < offsets[vertex + 1]; at++) neighbourWeights[neighbours[at]] += weight;
  }
  const greedy = new WeightRatioGreedy(vertexCount);
  greedy.start(weights, neighbourWeights);
  const kept: number[] = [];
  for (let vertex = greedy.take(); vertex >= 0; vertex = greedy.take()) {
    kept.push(vertex);
    for (let at = offsets[vertex]; at < offsets[vertex + 1]; at++) greedy.open[neighbours[at]] = 0;
  }
  return kept;
}
