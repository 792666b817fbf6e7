// What rollouts record for the gradient: graphs, and the decisions made on them.
import type { GraphShape } from "../../agents/networks/gnn/features.js";
import type { NodeGraph } from "../../agents/networks/gnn/task.js";

/** A list of numbers that grows. */
export class Column<Values extends Float32Array | Int32Array> {
  length = 0;

  constructor(private storage: Values) {}

  get values(): Values {
    return this.storage.subarray(0, this.length) as Values;
  }

  push(value: number): void {
    this.makeRoom(1);
    this.storage[this.length++] = value;
  }

  /** Appends `count` values of `source`, from `start`. */
  append(source: Values, start: number, count: number): void {
    this.makeRoom(count);
    this.storage.set(source.subarray(start, start + count), this.length);
    this.length += count;
  }

  private makeRoom(count: number): void {
    if (this.length + count <= this.storage.length) return;
    const grown = new (this.storage.constructor as new (length: number) => Values)(2 * (this.length + count));
    grown.set(this.storage);
    this.storage = grown;
  }
}

export const floats = (): Column<Float32Array> => new Column<Float32Array>(new Float32Array(0));
const integers = (): Column<Int32Array> => new Column<Int32Array>(new Int32Array(0));

/** The decisions of one kind. */
export class DecisionBuffer {
  /** [edges, features] */
  readonly features = floats();
  /** [edges] */
  readonly from = integers();
  readonly to = integers();
  readonly decisionOf = integers();
  /** [edges] 1 for the edges whose summed probability is the decision's. All of them for a stop. */
  readonly isTarget = floats();
  /** [decisions] the add-edge head's answer: 1 to add, -1 to stop, 0 where it was not asked. */
  readonly addSign = floats();
  /** [decisions] an index into the steps' weights. */
  readonly stepOf = integers();
}

/** All recorded graphs, joined into one with no links between its parts. */
export class GraphBuffer {
  /** [nodes, nodeFeatures] */
  readonly nodeFeatures = floats();
  /** [links] the node that attends, in rising order, and the node attended to. */
  readonly linkOwner = integers();
  readonly linkTarget = integers();
  /** [links, linkFeatures] */
  readonly linkFeatures = floats();
  nodeCount = 0;

  constructor(private readonly shape: Pick<GraphShape, "nodeFeatures" | "neighbours" | "linkFeatures">) {}

  /** Gives the index that the graph's first node has in the buffer. */
  addGraph({ nodeCount, features, neighbours, links }: NodeGraph): number {
    const { shape, nodeCount: first } = this;
    this.nodeFeatures.append(features, 0, nodeCount * shape.nodeFeatures);
    for (let link = 0; link < nodeCount * shape.neighbours; link++) {
      if (neighbours[link] < 0) continue;
      this.linkOwner.push(first + Math.floor(link / shape.neighbours));
      this.linkTarget.push(first + neighbours[link]);
      for (let i = 0; i < shape.linkFeatures; i++)
        this.linkFeatures.push(links[link * shape.linkFeatures + i]);
    }
    this.nodeCount += nodeCount;
    return first;
  }
}

export class RolloutBuffer extends GraphBuffer {
  readonly kinds: DecisionBuffer[];

  constructor(shape: GraphShape) {
    super(shape);
    this.kinds = shape.edgeFeatures.map(() => new DecisionBuffer());
  }
}
