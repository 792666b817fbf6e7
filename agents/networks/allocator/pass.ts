// One problem's way through the rounds, without the dense layers: acting runs those on the machine, and training in
// TensorFlow.js. The nodes with the lowest scores drop out on the way, until one is left for each beam.
import type { Machine } from "../fusion/machine.js";
import { cellOf, LANES } from "../fusion/program.js";
import { type Kernels, kernelsOf } from "./kernels.js";
import type { Problem } from "./problem.js";
import type { Gating } from "./rounds.js";
import { Subgraph } from "./subgraph.js";
import type { AllocatorSizes } from "./weights.js";

/** The nodes that are kept for each beam, by the number of rounds since the wide ones. */
const SHORTLISTS: Record<number, number | undefined> = { 0: 3, 3: 2 };
/** The root mean square for a beam, which is below 1 in a usual slot. */
const MOST_STATE_GRADIENT = 3;

/** Where the pass stood when it gave out the beams. */
export interface Choice {
  subgraph: Subgraph;
  state: number;
  /** [satellites] each one's nodes by falling score, and those scores. */
  nodes: number[][];
  scores: number[][];
}

/** A round's buffers, which its gradient reads again. */
interface Round {
  subgraph: Subgraph;
  gating: Gating;
  state: number;
  measured: number;
  features: number;
  answer: number;
}

/** A beam's node, and its power on each channel. */
export interface Beam {
  node: number;
  power: number[];
  rate: number;
}

export class Pass {
  /** The nodes of the present round. */
  subgraph: Subgraph;
  /** The rounds begun so far. */
  round = 0;
  choice?: Choice;
  private readonly kernels: Kernels;
  private readonly table: number;
  private readonly rounds: Round[] = [];
  private state: number;
  private result = 0;
  /** Of the state, while the gradient goes back through the rounds. */
  private gradient = 0;
  private mostGradient = 0;

  /** With `from`, it takes over from another pass at that one's choice, and gives the beams to other nodes. */
  constructor(
    private readonly machine: Machine,
    private readonly sizes: AllocatorSizes,
    readonly problem: Problem,
    private readonly isTraining = false,
    from?: { pass: Pass; chosen: number[][] },
  ) {
    this.kernels = from?.pass.kernels ?? kernelsOf(machine, problem, sizes);
    const { node, state } = this.kernels;
    this.table = from?.pass.table ?? machine.store(problem.table);
    this.subgraph = new Subgraph(machine, problem, node, from?.chosen ?? problem.groups, this.table);
    this.choice = from?.pass.choice;
    if (this.choice) {
      this.round = sizes.softRounds;
      this.state = this.subgraph.adopt(this.choice.state, state.rows, this.choice.subgraph);
      return;
    }
    this.state = this.subgraph.zeros(state.rows);
    // The powers and then the score, in both.
    for (let place = 0; place < this.subgraph.places; place += LANES) {
      const first = this.subgraph.nodes + cellOf(place, node.at.firstLogPower, node.rows);
      machine.heap.copyWithin(
        this.state + cellOf(place, state.at.logPower, state.rows),
        first,
        first + LANES * (problem.channels + 1),
      );
    }
  }

  /** Begins a round. Gives the buffer of its features, and the one for the layers' answer. */
  measure(): Pick<Round, "features" | "answer"> {
    const { kernels, rounds, round } = this;
    const { wideRounds, softRounds } = this.sizes;
    const shortlist = SHORTLISTS[round - wideRounds];
    if (round === softRounds) this.choice ??= this.keepBest(1);
    else if (shortlist && round < softRounds) this.keepBest(shortlist);
    const gating = this.choice ? "whole" : "soft";
    const { subgraph, state } = this;
    // Acting needs no earlier round, and is quicker in buffers that are in the cache.
    const reused = this.isTraining ? undefined : rounds[0];
    const measured = reused?.measured ?? subgraph.buffer(kernels.measured.rows);
    const features = reused?.features ?? subgraph.buffer(kernels.features.rows);
    const answer = reused?.answer ?? subgraph.buffer(kernels.answer.rows);
    kernels.run[gating].forward(subgraph.graph, [subgraph.nodes, state, measured, features]);
    rounds.push({ subgraph, gating, state, measured, features, answer });
    this.round++;
    return rounds[rounds.length - 1];
  }

  /** Ends the round, once its answer is written. */
  update(): void {
    const { subgraph, measured, answer } = this.rounds[this.rounds.length - 1];
    if (this.isTraining) this.state = subgraph.buffer(this.kernels.state.rows);
    this.kernels.run.update.forward(subgraph.graph, [subgraph.nodes, measured, answer, this.state]);
  }

  /** After the last round. Gives the slot's value. */
  finish(): number {
    const { subgraph, kernels } = this;
    const { rows, at } = kernels.result;
    this.result = subgraph.buffer(rows);
    kernels.run.finish.forward(subgraph.graph, [subgraph.nodes, this.state, this.result]);
    let value = 0;
    for (let place = 0; place < subgraph.places; place++)
      value += this.machine.heap[this.result + cellOf(place, at.value, rows)];
    return value;
  }

  /** [satellites][beams] after `finish`. */
  beams(): Beam[][] {
    const { rows, at } = this.kernels.result;
    const { heap } = this.machine;
    return this.subgraph.groups.map((places) =>
      places.map((place) => {
        const first = this.result + cellOf(place, 0, rows);
        const power: number[] = [];
        for (let channel = 0; channel < this.problem.channels; channel++)
          power.push(heap[first + LANES * (at.power + channel)]);
        return { node: this.subgraph.nodeAt[place], power, rate: heap[first + LANES * at.rate] };
      }),
    );
  }

  /** Begins the way back, from the gradient of the slot's value. */
  reverseFinish(valueGradient: number): void {
    const { subgraph, kernels } = this;
    const { rows, at } = kernels.result;
    const given = subgraph.zeros(rows);
    for (const place of subgraph.groups.flat())
      this.machine.heap[given + cellOf(place, at.value, rows)] = valueGradient;
    this.mostGradient =
      MOST_STATE_GRADIENT * Math.abs(valueGradient) * Math.sqrt(this.problem.beams * subgraph.groups.length);
    this.gradient = subgraph.buffer(kernels.state.rows);
    kernels.run.finish.backward(subgraph.graph, [subgraph.nodes, this.state, given, this.gradient]);
  }

  /** Gives the buffer of the gradient of the latest round's answer. */
  reverseUpdate(): number {
    const { subgraph, measured, answer } = this.rounds[this.rounds.length - 1];
    const toMeasured = subgraph.buffer(this.kernels.measured.rows);
    const toAnswer = subgraph.buffer(this.kernels.answer.rows);
    this.kernels.run.update.backward(subgraph.graph, [
      subgraph.nodes,
      measured,
      answer,
      this.gradient,
      toMeasured,
      toAnswer,
    ]);
    this.gradient = toMeasured;
    return toAnswer;
  }

  /**
   * Goes back to the end of the round before, given the gradients of the features and of the choice's scores. Only
   * `throughChoice` of the powers' gradient goes on into the soft rounds.
   */
  reverseMeasure(toFeatures: number, toScores: readonly number[][], throughChoice: number): void {
    const { subgraph, gating, state } = this.rounds.pop() as Round;
    const { rows, at } = this.kernels.state;
    const toState = subgraph.buffer(rows);
    this.kernels.run[gating].backward(subgraph.graph, [
      subgraph.nodes,
      state,
      this.gradient,
      toFeatures,
      toState,
    ]);
    this.limit(toState, subgraph.places * rows);
    this.subgraph = this.rounds[this.rounds.length - 1].subgraph;
    this.gradient = this.subgraph.adopt(toState, rows, subgraph);
    if (this.subgraph !== this.choice?.subgraph || gating === "soft") return;
    for (let cell = this.gradient; cell < this.gradient + this.subgraph.places * rows; cell++)
      this.machine.heap[cell] *= throughChoice;
    for (const [group, nodes] of this.choice.nodes.entries()) {
      for (const [rank, node] of nodes.entries())
        this.machine.heap[this.gradient + cellOf(this.subgraph.placeOf[node], at.score, rows)] +=
          toScores[group][rank];
    }
  }

  /** The rounds are chaotic in a few slots, whose gradients would drown all the others. */
  private limit(gradient: number, floats: number): void {
    const { heap } = this.machine;
    let square = 0;
    for (let cell = gradient; cell < gradient + floats; cell++) square += heap[cell] * heap[cell];
    const scale = this.mostGradient / Math.sqrt(square);
    if (!Number.isFinite(square)) heap.fill(0, gradient, gradient + floats);
    else if (scale < 1) for (let cell = gradient; cell < gradient + floats; cell++) heap[cell] *= scale;
  }

  private keepBest(nodesPerBeam: number): Choice {
    const { subgraph, state, machine, problem } = this;
    const { rows, at } = this.kernels.state;
    const scores = new Float32Array(subgraph.places);
    for (let place = 0; place < scores.length; place++)
      scores[place] = machine.heap[state + cellOf(place, at.score, rows)];
    const ranked = subgraph.groups.map((places) => places.toSorted((a, b) => scores[b] - scores[a]));
    const nodes = ranked.map((places) => places.map((place) => subgraph.nodeAt[place]));
    const best = nodes.map((own) => own.slice(0, nodesPerBeam * problem.beams));
    this.subgraph = new Subgraph(machine, problem, this.kernels.node, best, this.table);
    this.state = this.subgraph.adopt(state, rows, subgraph);
    return { subgraph, state, nodes, scores: ranked.map((places) => places.map((place) => scores[place])) };
  }
}
