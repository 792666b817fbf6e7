// What an environment contributes to the shared graph-generating policy.
import type { EnvView } from "../../../env/core/types.js";
import type { Recipe, ScenarioChoice } from "../types.js";
import type { GraphShape } from "./features.js";
import type { LinearRule } from "./layout.js";

/** The graph that the encoder reads, once a step. Features should be of order 1. */
export interface NodeGraph {
  nodeCount: number;
  /** [nodeCount, nodeFeatures] */
  features: Float32Array;
  /** [nodeCount, neighbours] the nodes that each attends to; -1 for none. */
  neighbours: Int32Array;
  /** [nodeCount, neighbours, linkFeatures] */
  links: Float32Array;
}

export interface NodeNetwork {
  /** [nodeCount, outputs] for a graph of the shape's `costs` or `values`. They are 0 before training, and last until the next call. */
  forward(graph: NodeGraph): Float32Array;
}

/** For one unit in a queue. */
export interface QueueCosts {
  /** For each step that it is left there. */
  holdingCost: number;
  expiryCost: number;
  discount: number;
}

/** What a solved step shows of the cost of leaving one more unit in each node's queue. */
export interface Margins {
  /** As the value network read it. */
  graph: NodeGraph;
  /** [nodes] which queue each is, from step to step. */
  queues: readonly number[];
  /** [nodes, outputs] each proportional to e^output. With `holdingCost` they sum to the network's estimate. */
  terms: Float32Array;
  /** [nodes] the solver's dual price of the last unit of a queue that the step empties; else NaN. */
  emptyingPrices: Float32Array;
  /** [nodes] 1 where the oldest unit that the step leaves is dropped. */
  expires: Uint8Array;
  costs: QueueCosts;
}

/** The answer of `choose` that adds no edge. */
export const STOP = -1;

/**
 * Generates a graph one edge at a time. Call `encode`, then for each decision `begin`, `addCandidate` for every
 * feasible edge (which is the mask), and `choose`.
 */
export interface EdgeGenerator {
  /** Absent for a fixed rule, and for weights that were trained without evolution. */
  readonly costNetwork?: NodeNetwork;
  /** With `costNetwork`, where the shape has `values`. */
  readonly valueNetwork?: NodeNetwork;
  /** Whether `encode` reads its graph. If not, a builder may save the work of describing it. */
  readonly encodes?: boolean;
  encode(graph: NodeGraph): void;
  /** True if no other feature of this kind of decision affects a choice, so that a builder may leave the others out. */
  readsOnly?(kind: number, features: readonly number[]): boolean;
  /** Opens a decision of the given kind, with at most `maxCandidates` candidates. */
  begin(kind: number, maxCandidates: number): void;
  /** Where the candidates' features go. `begin` may replace it, so read it after `begin`. */
  readonly features: Float32Array;
  /**
   * Makes the edge between two nodes a candidate, and gives the offset in `features` at which the caller must write
   * the features that are read. `taught` marks an edge of the teacher's solution, and matters only in imitation.
   */
  addCandidate(from: number, to: number, taught?: boolean): number;
  /**
   * Gives the chosen candidate's place, counted from 0, or `STOP`: if `mayStop` and the add-edge head says so,
   * or if there is no candidate. In imitation it takes a taught edge, or stops if there is none and it may.
   */
  choose(mayStop: boolean): number;
}

/**
 * Builds a feasible action by asking `generator` for edges. With `teacherAction`, it marks that action's
 * edges as taught. The result must depend on the arguments alone, as training replays snapshots in any order.
 */
export type GraphBuilder<Observation, Action> = {
  // A method's type, so that tasks of different environments fit one table.
  build(observation: Observation, generator: EdgeGenerator, teacherAction?: Action): Action;
}["build"];

export type ValueProbe<Observation, Action> = {
  probe(observation: Observation, generator: EdgeGenerator): { action: Action; margins: Margins };
}["probe"];

export type { ScenarioChoice };

/** The recipe of a graph's network. Unless it names `stages`, they follow from its numbers of iterations. */
export interface TrainingRecipe extends Recipe {
  /** With no `teacher`, 0. */
  imitationIterations: number;
  /** A new episode first acts greedily for a drawn number of steps, up to this. By default, 0. */
  leadInSteps?: number;
  /** Snapshots that a rollout worker branches from in one iteration. */
  branchesPerLane: number;
  /** Rollouts from each snapshot. They meet the same traffic, and their mean return is the baseline. */
  samplesPerBranch: number;
  /** Steps of each rollout, unless the episode terminates first. */
  horizonSteps: number;
  /** The first steps of a rollout, which sample and learn; the rest act greedily. By default, all. */
  exploredSteps?: number;
  /** Below 1. A rollout that is cut off is bootstrapped as if its last reward went on. */
  discount: number;
  /** The share of decisions, drawn at random, that enter the gradient. */
  decisionShare: number;
  /** [kinds] a factor on that share, for a kind of decision that is frequent and teaches little. By default, 1. */
  kindShares?: readonly number[];
  imitationLearningRate: number;
  learningRate: number;
  entropyBonus: number;
  /** [kinds] what the heads start as. By default, nearly uniform. */
  initialRules?: readonly LinearRule[];
  /** After imitation, and before any round. They need the task's `createValueProbe`. By default, 0. */
  valueIterations?: number;
  valueLearningRate?: number;
  /** Of each round after imitation. With 0, the default, policy gradient runs instead and there are no costs. */
  evolutionIterations?: number;
  /** Of each round, before its evolution. They need the task's `createSearch`. By default, 0. */
  distillationIterations?: number;
  /** Mirrored pairs of episodes that a rollout worker plays in one iteration. Each lowers `selectionValue`, if lower is better. */
  pairsPerLane?: number;
  /** Evolution cuts longer episodes off here. */
  episodeSteps?: number;
  /** The standard deviation of each weight's perturbation. */
  noise?: number;
  evolutionLearningRate?: number;
  /** The kinds of decision whose linear paths evolve along with the costs. By default, none. */
  evolvedKinds?: readonly number[];
}

export interface GraphTask<View extends EnvView = EnvView, Observation = unknown, Action = unknown> {
  /** The agent's name: "gnn" for an environment's main task. */
  name: string;
  description: string;
  /** Rises when the meaning of a feature changes, so that older weights are not misread. */
  featureVersion: number;
  shape: GraphShape;
  recipe: TrainingRecipe;
  /** Laid over `recipe` for a network that has node costs. */
  evolutionRecipe?: Partial<TrainingRecipe>;
  createBuilder(env: View): GraphBuilder<Observation, Action>;
  /** A cheaper builder, for evolution's many episodes. */
  createQuickBuilder?(env: View): GraphBuilder<Observation, Action>;
  /** The quick builder, which also tells what its step shows of the values. */
  createValueProbe?(env: View): ValueProbe<Observation, Action>;
  /** A search that is too slow to run live. It starts from the generator's action, at the generator's costs. */
  createSearch?(env: View): GraphBuilder<Observation, Action>;
}
