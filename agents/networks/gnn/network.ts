// The forward pass for acting. training/losses/edge-loss.ts is the same network in TensorFlow.js, and a test holds them equal.
import type { Kernels } from "./kernels.js";
import {
  ATTENTION_LEAK,
  type AttentionLayer,
  EMBEDDING_SIZE,
  type Encoder,
  HEAD_OUTPUTS,
  HEAD_SIZE,
  type Layout,
} from "./layout.js";
import type { NodeGraph } from "./task.js";

/** What scores the candidate edges of each decision. */
export interface Heads {
  readonly layout: Layout;
  /** [edges, features of the open kind] */
  readonly features: Float32Array;
  /** [edges, 2] after `score`: each edge's logit, and its vote for adding an edge at all. */
  readonly scores: Float32Array;
  setWeights(weights: Float32Array): void;
  encode?(graph: NodeGraph): void;
  readsOnly?(kind: number, features: readonly number[]): boolean;
  open(kind: number, maxEdges: number): void;
  setEnds?(edge: number, from: number, to: number): void;
  score(edges: number): void;
}

/** Encodes a graph once, then scores any number of candidate edges from its nodes' projections. */
export class Network implements Heads {
  features: Float32Array = new Float32Array(0);
  scores: Float32Array = new Float32Array(0);
  /** [edges, 2] the heap offsets of the projections of each edge's nodes. */
  private ends: Int32Array = new Int32Array(0);
  private heap: Float32Array;
  private nodeCount = 0;
  private nodeCapacity = 0;
  private edgeCapacity = 0;
  private kind = 0;
  private fromRows = 0;
  private toRows = 0;
  private readonly at = {
    projections: 0,
    embeddings: 0,
    changes: 0,
    inputs: 0,
    ends: 0,
    scores: 0,
    features: 0,
  };
  private readonly updateInputs: number;
  /** [neighbours] of the node at hand. */
  private readonly attention: Float64Array;
  /** [nodes] */
  private attendedScores = new Float64Array(0);

  constructor(
    readonly layout: Layout,
    private readonly encoder: Encoder,
    private readonly kernels: Kernels,
  ) {
    this.heap = kernels.reserve(layout.size);
    this.updateInputs = 2 * EMBEDDING_SIZE + layout.shape.linkFeatures;
    this.attention = new Float64Array(layout.shape.neighbours);
  }

  setWeights(weights: Float32Array): void {
    this.heap.set(weights);
  }

  encode(graph: NodeGraph): void {
    const { layout, encoder, kernels, at } = this;
    const { nodeCount } = graph;
    if (nodeCount > this.nodeCapacity) this.allocate(nodeCount, this.edgeCapacity);
    this.nodeCount = nodeCount;
    const { heap } = this;
    const { nodeFeatures } = layout.shape;
    heap.set(graph.features.subarray(0, nodeCount * nodeFeatures), at.inputs);
    kernels.dense(at.inputs, encoder.input.offset, at.embeddings, nodeCount, nodeFeatures, EMBEDDING_SIZE, 0);
    for (const layer of encoder.layers) {
      this.attend(graph, layer);
      kernels.dense(
        at.inputs,
        layer.update.offset,
        at.changes,
        nodeCount,
        this.updateInputs,
        EMBEDDING_SIZE,
        0,
      );
      for (let cell = 0; cell < nodeCount * EMBEDDING_SIZE; cell++)
        heap[at.embeddings + cell] += heap[at.changes + cell];
    }
    for (const [kind, { from, to }] of encoder.heads.entries()) {
      const rows = at.projections + 2 * kind * nodeCount * HEAD_SIZE;
      kernels.dense(at.embeddings, from.offset, rows, nodeCount, EMBEDDING_SIZE, HEAD_SIZE, -Infinity);
      kernels.dense(
        at.embeddings,
        to.offset,
        rows + nodeCount * HEAD_SIZE,
        nodeCount,
        EMBEDDING_SIZE,
        HEAD_SIZE,
        -Infinity,
      );
    }
  }

  open(kind: number, maxEdges: number): void {
    if (maxEdges > this.edgeCapacity) this.allocate(this.nodeCapacity, 2 * maxEdges);
    this.kind = kind;
    this.fromRows = this.at.projections + 2 * kind * this.nodeCount * HEAD_SIZE;
    this.toRows = this.fromRows + this.nodeCount * HEAD_SIZE;
  }

  setEnds(edge: number, from: number, to: number): void {
    this.ends[2 * edge] = this.fromRows + from * HEAD_SIZE;
    this.ends[2 * edge + 1] = this.toRows + to * HEAD_SIZE;
  }

  /** The node at one end (0 or 1) of an edge of the open decision. */
  nodeAt(edge: number, end: number): number {
    return (this.ends[2 * edge + end] - (end === 0 ? this.fromRows : this.toRows)) / HEAD_SIZE;
  }

  score(edges: number): void {
    const { edge } = this.encoder.heads[this.kind];
    this.kernels.score(this.at.features, this.at.ends, edge.offset, this.at.scores, edges, edge.rows);
  }

  /** The edges' areas come last, so that they can grow without moving the encoded nodes. */
  private allocate(nodes: number, edges: number): void {
    const { at, layout } = this;
    const widestEdge = Math.max(...layout.shape.edgeFeatures);
    at.projections = 4 * Math.ceil(layout.size / 4);
    at.embeddings = at.projections + 2 * layout.skips.length * nodes * HEAD_SIZE;
    at.changes = at.embeddings + nodes * EMBEDDING_SIZE;
    at.inputs = at.changes + nodes * EMBEDDING_SIZE;
    at.ends = at.inputs + nodes * Math.max(this.updateInputs, layout.shape.nodeFeatures);
    at.scores = at.ends + 2 * edges;
    at.features = at.scores + HEAD_OUTPUTS * edges;
    this.heap = this.kernels.reserve(at.features + widestEdge * edges);
    this.ends = new Int32Array(this.heap.buffer, 4 * at.ends, 2 * edges);
    this.scores = this.heap.subarray(at.scores, at.features);
    this.features = this.heap.subarray(at.features, at.features + widestEdge * edges);
    this.attendedScores = new Float64Array(nodes);
    [this.nodeCapacity, this.edgeCapacity] = [nodes, edges];
  }

  /** Writes each node's input to the update: its embedding, then the attention-weighted neighbours and links. */
  private attend({ nodeCount, neighbours, links }: NodeGraph, layer: AttentionLayer): void {
    const { heap, at, attention, attendedScores, updateInputs } = this;
    const { linkFeatures } = this.layout.shape;
    const fanIn = attention.length;
    for (let node = 0; node < nodeCount; node++) attendedScores[node] = this.nodeScore(node, layer, 1);
    heap.fill(0, at.inputs, at.inputs + nodeCount * updateInputs);
    for (let node = 0; node < nodeCount; node++) {
      const row = at.inputs + node * updateInputs;
      const own = at.embeddings + node * EMBEDDING_SIZE;
      for (let unit = 0; unit < EMBEDDING_SIZE; unit++) heap[row + unit] = heap[own + unit];
      const ownScore = this.nodeScore(node, layer, 0);
      let highest = -Infinity;
      for (let place = 0, link = node * fanIn; place < fanIn; place++, link++) {
        if (neighbours[link] < 0) continue;
        let score = ownScore + attendedScores[neighbours[link]];
        for (let i = 0; i < linkFeatures; i++)
          score += links[link * linkFeatures + i] * heap[layer.linkScore.offset + i];
        attention[place] = score > 0 ? score : ATTENTION_LEAK * score;
        highest = Math.max(highest, attention[place]);
      }
      let total = 0;
      for (let place = 0; place < fanIn; place++) {
        attention[place] = neighbours[node * fanIn + place] < 0 ? 0 : Math.exp(attention[place] - highest);
        total += attention[place];
      }
      for (let place = 0, link = node * fanIn; place < fanIn; place++, link++) {
        if (attention[place] === 0) continue;
        const weight = attention[place] / total;
        const other = at.embeddings + neighbours[link] * EMBEDDING_SIZE;
        for (let unit = 0; unit < EMBEDDING_SIZE; unit++)
          heap[row + EMBEDDING_SIZE + unit] += weight * heap[other + unit];
        for (let i = 0; i < linkFeatures; i++)
          heap[row + 2 * EMBEDDING_SIZE + i] += weight * links[link * linkFeatures + i];
      }
    }
  }

  private nodeScore(node: number, { nodeScore }: AttentionLayer, role: number): number {
    const { heap } = this;
    const own = this.at.embeddings + node * EMBEDDING_SIZE;
    let score = 0;
    for (let unit = 0; unit < EMBEDDING_SIZE; unit++)
      score += heap[own + unit] * heap[nodeScore.offset + 2 * unit + role];
    return score;
  }
}
