// Some of a problem's nodes, laid out in the machine's heap.
import type { GraphInHeap, Machine } from "../fusion/machine.js";
import { cellOf, LANES } from "../fusion/program.js";
import type { nodeFields, Problem } from "./problem.js";

const FILLER = -1;

/** From a matrix [count, count] over the problem's nodes to one over places, with zeros for fillers. */
function copyPairs(
  from: Float32Array,
  count: number,
  nodeAt: Int32Array,
  to: Float32Array,
  isInOrder: boolean,
): void {
  const places = nodeAt.length;
  to.fill(0);
  for (let place = 0; place < places; place++) {
    const read = nodeAt[place] * count;
    const write = place * places;
    if (read < 0) continue;
    if (isInOrder) to.set(from.subarray(read, read + count), write);
    else
      for (let other = 0; other < places; other++)
        if (nodeAt[other] !== FILLER) to[write + other] = from[read + nodeAt[other]];
  }
}

/** Each satellite's nodes fill whole tiles. */
export class Subgraph {
  readonly graph: GraphInHeap;
  /** The length of each buffer, a multiple of 8. */
  readonly places: number;
  /** [satellites] the places of each one's nodes. */
  readonly groups: number[][] = [];
  /** [places] the problem's node, or `FILLER`. */
  readonly nodeAt: Int32Array;
  /** [the problem's nodes] */
  readonly placeOf: Int32Array;
  /** The buffer of the nodes' constants. */
  readonly nodes: number;

  constructor(
    private readonly machine: Machine,
    problem: Problem,
    { rows, at }: ReturnType<typeof nodeFields>,
    nodesOf: readonly number[][],
    table: number,
  ) {
    const tilesOf = nodesOf.map(({ length }) => Math.ceil(length / LANES));
    tilesOf[tilesOf.length - 1] += tilesOf.reduce((sum, tiles) => sum + tiles) % 2;
    const places = LANES * tilesOf.reduce((sum, tiles) => sum + tiles);
    const count = problem.nodes.length / rows;
    const nodeAt = new Int32Array(places).fill(FILLER);
    const nodes = machine.allocate(places * rows);
    const interference = machine.allocate(places * places);
    const rivalry = machine.allocate(places * places);
    const harm = problem.isSymmetric ? interference : machine.allocate(places * places);
    const groups = machine.store([...tilesOf, 0]);
    this.graph = { tiles: places / LANES, groups, matrices: [interference, harm, rivalry], table };
    [this.places, this.nodeAt, this.nodes] = [places, nodeAt, nodes];
    this.placeOf = new Int32Array(count).fill(FILLER);

    const { heap } = machine;
    const { nodes: given, beams } = problem;
    for (let group = 0, first = 0; group < nodesOf.length; first += LANES * tilesOf[group++]) {
      const own = nodesOf[group];
      const firstCut = 0.5 * Math.log(Math.max(0.5, own.length - beams) / beams);
      this.groups.push(own.map((_, index) => first + index));
      for (let index = 0; index < LANES * tilesOf[group]; index++) {
        // A filler copies a real node, so that its arithmetic stays finite.
        const node = own[Math.min(index, own.length - 1)];
        const to = nodes + cellOf(first + index, 0, rows);
        for (let read = node * rows, write = to, end = read + rows; read < end; write += LANES)
          heap[write] = given[read++];
        heap[to + LANES * at.isUser] = Number(index < own.length);
        heap[to + LANES * at.users] = own.length;
        heap[to + LANES * at.firstCut] = firstCut;
        if (index >= own.length) continue;
        nodeAt[first + index] = node;
        this.placeOf[node] = first + index;
      }
    }
    const isInOrder = nodesOf === problem.groups && nodesOf.length === 1;
    copyPairs(
      problem.coupling,
      count,
      nodeAt,
      heap.subarray(interference, interference + places * places),
      isInOrder,
    );
    copyPairs(problem.rivalry, count, nodeAt, heap.subarray(rivalry, rivalry + places * places), isInOrder);
    for (let aim = 0; harm !== interference && aim < places; aim++) {
      for (let victim = 0; victim < places; victim++)
        heap[harm + victim * places + aim] = heap[interference + aim * places + victim];
    }
  }

  buffer(rows: number): number {
    return this.machine.allocate(this.places * rows);
  }

  zeros(rows: number): number {
    const start = this.buffer(rows);
    this.machine.heap.fill(0, start, start + this.places * rows);
    return start;
  }

  /** A buffer of another subgraph as one of this, with zeros for the nodes that the other lacks. */
  adopt(buffer: number, rows: number, from: Subgraph): number {
    if (from === this) return buffer;
    const adopted = this.zeros(rows);
    const { heap } = this.machine;
    for (let place = 0; place < this.places; place++) {
      const source = this.nodeAt[place] === FILLER ? FILLER : from.placeOf[this.nodeAt[place]];
      if (source === FILLER) continue;
      const read = buffer + cellOf(source, 0, rows);
      const write = adopted + cellOf(place, 0, rows);
      for (let cell = 0; cell < rows * LANES; cell += LANES) heap[write + cell] = heap[read + cell];
    }
    return adopted;
  }
}
