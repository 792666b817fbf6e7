// One problem's way through the rounds, without the dense layers: acting runs those on the machine, and training in
// TensorFlow.js. The nodes with the lowest scores drop out on the way, until one is left for each beam.
import type { GraphInHeap, Kernel, Machine } from "../fusion/machine.js";
import { backwardProgram, cellOf, type Formula, forwardProgram, LANES } from "../fusion/program.js";
import { nodeFields, type Problem } from "./problem.js";
import {
  featureRows,
  finish,
  type Gating,
  measure,
  type RoundShape,
  resultFields,
  stateFields,
  update,
} from "./rounds.js";
import { type AllocatorSizes, memoryOf } from "./weights.js";

/** For each beam. The runners-up keep a gradient in training, which tells whether they should have won. */
const NODES_PER_BEAM = { shortlist: 3, runnersUp: 2 };
/** The root mean square for a beam, which is about 2 in a usual slot. */
const MOST_STATE_GRADIENT = 4;
const NO_NODE = -1;

/** A formula, compiled when it is first run. */
class Step {
  private forwardKernel?: Kernel;
  private backwardKernel?: Kernel;

  constructor(
    private readonly machine: Machine,
    readonly formula: Formula,
  ) {}

  get forward(): Kernel {
    this.forwardKernel ??= this.machine.compile(forwardProgram(this.formula));
    return this.forwardKernel;
  }

  get backward(): Kernel {
    this.backwardKernel ??= this.machine.compile(backwardProgram(this.formula));
    return this.backwardKernel;
  }
}

function createSteps(machine: Machine, shape: RoundShape) {
  const [soft, choose, held] = (["soft", "choose", "held"] as const).map(
    (gating) => new Step(machine, measure(shape, gating)),
  );
  const fields = { node: nodeFields(shape), state: stateFields(shape), result: resultFields(shape) };
  return {
    soft,
    choose,
    held,
    update: new Step(machine, update(shape)),
    finish: new Step(machine, finish(shape)),
    fields,
  };
}

type Steps = ReturnType<typeof createSteps>;

const compiled = new WeakMap<Machine, Map<string, Steps>>();

function stepsOf(
  machine: Machine,
  { channels, capsChannels, isStepped }: Problem,
  sizes: AllocatorSizes,
): Steps {
  const shape = {
    channels,
    capsChannels,
    isStepped,
    memory: memoryOf(sizes),
    messagePassing: sizes.messagePassing === 1,
  };
  const byShape = compiled.get(machine) ?? new Map<string, Steps>();
  const key = JSON.stringify(shape);
  const steps = byShape.get(key) ?? createSteps(machine, shape);
  compiled.set(machine, byShape.set(key, steps));
  return steps;
}

/** From a matrix [count, count] over the problem's nodes to one over a stage's places, with zeros for fillers. */
function copyPairs(from: Float32Array, count: number, nodeAt: readonly number[], to: Float32Array): void {
  const size = nodeAt.length;
  const isWhole = size >= count && nodeAt.every((node, place) => node === (place < count ? place : NO_NODE));
  const nodes = Int32Array.from(nodeAt);
  to.fill(0);
  for (let place = 0; place < size; place++) {
    const [read, write] = [nodes[place] * count, place * size];
    if (read < 0) continue;
    if (isWhole) to.set(from.subarray(read, read + count), write);
    else
      for (let other = 0; other < size; other++)
        if (nodes[other] >= 0) to[write + other] = from[read + nodes[other]];
  }
}

/** The nodes that some rounds work on. */
interface Stage {
  graph: GraphInHeap;
  /** [satellites] the places of each one's nodes in the buffers. */
  groups: number[][];
  /** [places] the problem's node, or `NO_NODE`. */
  nodeAt: number[];
  nodes: number;
}

/** What a round read, which its gradient needs. */
interface Round {
  stage: Stage;
  gating: Gating;
  state: number;
  measured: number;
  answer: number;
}

/** A beam's node, and its power on each channel. */
export interface Beam {
  node: number;
  power: number[];
  rate: number;
}

export class Pass {
  private readonly steps: Steps;
  private readonly table: number;
  private readonly rounds: Round[] = [];
  private stage: Stage;
  private state: number;
  private result = 0;
  /** Of the state, while the gradient goes back through the rounds. */
  private gradient = 0;
  private mostGradient = 0;

  constructor(
    private readonly machine: Machine,
    private readonly sizes: AllocatorSizes,
    private readonly problem: Problem,
    private readonly isTraining = false,
  ) {
    this.steps = stepsOf(machine, problem, sizes);
    this.table = machine.store(problem.table);
    this.stage = this.layOut(problem.groups);
    const { node, state } = this.steps.fields;
    this.state = this.zeros(state.rows);
    const { heap } = machine;
    for (let place = 0; place < this.places; place++) {
      const [from, to] = [
        this.stage.nodes + cellOf(place, 0, node.rows),
        this.state + cellOf(place, 0, state.rows),
      ];
      // The powers and then the score, in both.
      for (let row = 0; row <= problem.channels; row++)
        heap[to + LANES * (state.at.logPower + row)] = heap[from + LANES * (node.at.firstLogPower + row)];
    }
  }

  /** The nodes in the present round's buffers, a multiple of 8. */
  get places(): number {
    return this.stage.nodeAt.length;
  }

  /** Begins a round, and gives the buffer of its features. */
  measure(): number {
    const { wideRounds, softRounds } = this.sizes;
    const round = this.rounds.length;
    if (round === softRounds) this.keepBest(this.isTraining ? NODES_PER_BEAM.runnersUp : 1);
    else if (round === wideRounds && round < softRounds) this.keepBest(NODES_PER_BEAM.shortlist);
    const gating = round < softRounds ? "soft" : round === softRounds ? "choose" : "held";
    const { stage, state } = this;
    const measured = this.buffer(this.steps.update.formula.inputs[1]);
    const features = this.buffer(featureRows(memoryOf(this.sizes)));
    this.steps[gating].forward(stage.graph, [stage.nodes, state, measured, features]);
    this.rounds.push({ stage, gating, state, measured, answer: 0 });
    return features;
  }

  /** Ends the round with the buffer of the layers' answer. */
  update(answer: number): void {
    const round = this.rounds[this.rounds.length - 1];
    round.answer = answer;
    this.state = this.buffer(this.steps.fields.state.rows);
    this.steps.update.forward(this.stage.graph, [this.stage.nodes, round.measured, answer, this.state]);
  }

  /** After the last round. Gives the slot's value. */
  finish(): number {
    const { stage, steps } = this;
    const { rows, at } = steps.fields.result;
    this.result = this.buffer(rows);
    steps.finish.forward(stage.graph, [stage.nodes, this.state, this.result]);
    return stage.groups
      .flat()
      .reduce((sum, place) => sum + this.machine.heap[this.result + cellOf(place, at.value, rows)], 0);
  }

  /** [satellites][beams] after `finish`. */
  beams(): Beam[][] {
    const { rows, at } = this.steps.fields.result;
    const { heap } = this.machine;
    return this.stage.groups.map((places) =>
      places.slice(0, this.problem.beams).map((place) => {
        const first = this.result + cellOf(place, 0, rows);
        const power: number[] = [];
        for (let channel = 0; channel < this.problem.channels; channel++)
          power.push(heap[first + LANES * (at.power + channel)]);
        return { node: this.stage.nodeAt[place], power, rate: heap[first + LANES * at.rate] };
      }),
    );
  }

  /** Begins the way back, from the gradient of the slot's value. */
  reverseFinish(valueGradient: number): void {
    const { stage, steps } = this;
    const { rows, at } = steps.fields.result;
    const given = this.zeros(rows);
    this.mostGradient =
      MOST_STATE_GRADIENT * Math.abs(valueGradient) * Math.sqrt(this.problem.beams * stage.groups.length);
    for (const place of stage.groups.flat())
      this.machine.heap[given + cellOf(place, at.value, rows)] = valueGradient;
    this.gradient = this.buffer(steps.fields.state.rows);
    steps.finish.backward(stage.graph, [stage.nodes, this.state, given, this.gradient]);
  }

  /** Gives the buffer of the gradient of the latest round's answer. */
  reverseUpdate(): number {
    const { stage, measured, answer } = this.rounds[this.rounds.length - 1];
    const { backward, formula } = this.steps.update;
    const [toMeasured, toAnswer] = formula.inputs.slice(1).map((rows) => this.buffer(rows));
    backward(stage.graph, [stage.nodes, measured, answer, this.gradient, toMeasured, toAnswer]);
    this.gradient = toMeasured;
    return toAnswer;
  }

  /** Goes back to the end of the round before, given the buffer of the gradient of the features. */
  reverseMeasure(featureGradient: number): void {
    const { stage, gating, state } = this.rounds.pop() as Round;
    const toState = this.buffer(this.steps.fields.state.rows);
    this.steps[gating].backward(stage.graph, [stage.nodes, state, this.gradient, featureGradient, toState]);
    this.limit(toState, this.places * this.steps.fields.state.rows);
    this.stage = this.rounds[this.rounds.length - 1].stage;
    this.gradient = this.moveState(toState, stage, this.stage);
  }

  /** The rounds are chaotic in a few slots, whose gradients would drown all the others. */
  private limit(gradient: number, floats: number): void {
    const { heap } = this.machine;
    let square = 0;
    for (let cell = gradient; cell < gradient + floats; cell++) square += heap[cell] * heap[cell];
    const scale = this.mostGradient / Math.sqrt(square);
    if (scale < 1) for (let cell = gradient; cell < gradient + floats; cell++) heap[cell] *= scale;
  }

  buffer(rows: number): number {
    return this.machine.allocate(this.places * rows);
  }

  private zeros(rows: number): number {
    const start = this.buffer(rows);
    this.machine.heap.fill(0, start, start + this.places * rows);
    return start;
  }

  private keepBest(nodesPerBeam: number): void {
    const { stage, state } = this;
    const { rows, at } = this.steps.fields.state;
    const scores = stage.nodeAt.map((_, place) => this.machine.heap[state + cellOf(place, at.score, rows)]);
    const best = stage.groups.map((places) =>
      places
        .toSorted((a, b) => scores[b] - scores[a])
        .slice(0, nodesPerBeam * this.problem.beams)
        .map((place) => stage.nodeAt[place]),
    );
    this.stage = this.layOut(best);
    this.state = this.moveState(state, stage, this.stage);
  }

  /** A buffer of the state's shape for the present stage `to`, with zeros for the nodes that `from` lacks. */
  private moveState(buffer: number, from: Stage, to: Stage): number {
    if (from === to) return buffer;
    const { rows } = this.steps.fields.state;
    const moved = this.zeros(rows);
    const { heap } = this.machine;
    const placeOf = new Map(from.nodeAt.map((node, place) => [node, place]));
    for (const place of to.groups.flat()) {
      const source = placeOf.get(to.nodeAt[place]);
      if (source === undefined) continue;
      const [read, write] = [buffer + cellOf(source, 0, rows), moved + cellOf(place, 0, rows)];
      for (let cell = 0; cell < rows * LANES; cell += LANES) heap[write + cell] = heap[read + cell];
    }
    return moved;
  }

  /** Each group fills whole tiles, and the first `beams` of its nodes count as chosen. */
  private layOut(nodesOf: number[][]): Stage {
    const { machine, problem } = this;
    const tilesOf = nodesOf.map(({ length }) => Math.ceil(length / LANES));
    tilesOf[tilesOf.length - 1] += tilesOf.reduce((sum, tiles) => sum + tiles) % 2;
    const nodeAt: number[] = [];
    const groups = nodesOf.map((nodes, group) => {
      const first = nodeAt.length;
      for (let index = 0; index < tilesOf[group] * LANES; index++) nodeAt.push(nodes[index] ?? NO_NODE);
      return nodes.map((_, index) => first + index);
    });
    const size = nodeAt.length;
    const { rows, at } = this.steps.fields.node;
    const nodes = machine.allocate(size * rows);
    const [interference, rivalry] = [machine.allocate(size * size), machine.allocate(size * size)];
    const harm = problem.isSymmetric ? interference : machine.allocate(size * size);
    const graph = {
      tiles: size / LANES,
      groups: machine.store([...tilesOf, 0]),
      matrices: [interference, harm, rivalry] as const,
      table: this.table,
    };
    const [{ heap }, given] = [machine, problem.nodes];

    for (let group = 0, place = 0; group < groups.length; group++) {
      const users = nodesOf[group].length;
      const firstCut = 0.5 * Math.log(Math.max(0.5, users - problem.beams) / problem.beams);
      for (let index = 0; index < tilesOf[group] * LANES; index++, place++) {
        // A filler copies a real node, so that its arithmetic stays finite.
        const from = nodesOf[group][Math.min(index, users - 1)] * rows;
        const to = nodes + cellOf(place, 0, rows);
        for (let row = 0; row < rows; row++) heap[to + LANES * row] = given[from + row];
        heap[to + LANES * at.isUser] = Number(index < users);
        heap[to + LANES * at.users] = users;
        heap[to + LANES * at.firstCut] = firstCut;
        heap[to + LANES * at.isChosen] = Number(index < Math.min(users, problem.beams));
      }
    }
    const count = problem.nodes.length / rows;
    copyPairs(problem.coupling, count, nodeAt, heap.subarray(interference, interference + size * size));
    copyPairs(problem.rivalry, count, nodeAt, heap.subarray(rivalry, rivalry + size * size));
    for (let aim = 0; harm !== interference && aim < size; aim++) {
      for (let victim = 0; victim < size; victim++)
        heap[harm + victim * size + aim] = heap[interference + aim * size + victim];
    }
    return { graph, groups, nodeAt, nodes };
  }
}
