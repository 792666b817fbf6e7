// A registered environment's own graph, written with plain arrays, as a task for the GNN and a learners' view.

import { NONE } from "../../../env/core/none.js";
import type { EnvView } from "../../../env/core/types.js";
import { definitionOf } from "../../../env/make.js";
import { alternatives, InputError } from "../../../runtime/errors.js";
import { ENV_AGENTS } from "../../builtin.js";
import { isolatedView } from "../../isolated-view.js";
import { copyNodes, type LearnerView } from "../../learner/view.js";
import type { Policy } from "../../types.js";
import type { GraphShape } from "./features.js";
import { type EdgeGenerator, type GraphTask, type NodeGraph, STOP, type TrainingRecipe } from "./task.js";

export interface OwnNode {
  features: ArrayLike<number>;
  /** The nodes that it attends to. */
  links?: readonly { to: number; features?: ArrayLike<number> }[];
}

/** One feasible choice: a node, or with `to` an edge between two. */
export interface OwnCandidate {
  node: number;
  to?: number;
  features?: ArrayLike<number>;
  /** Whether the teacher's action has it. */
  taught?: boolean;
}

/** The released name of `OwnCandidate`. */
export type OwnOffer = OwnCandidate;

/** Gives one of the candidates; or none if there are none, or if `mayStop` and the policy says so. */
export type Choose = <Candidate extends OwnCandidate>(
  decision: string,
  candidates: readonly Candidate[],
  options?: { mayStop?: boolean },
) => Candidate | undefined;

/** Its functions must depend on their arguments alone, as training replays snapshots in any order. */
// biome-ignore lint/suspicious/noExplicitAny: the environment is chosen by a string, so the caller states its types.
export interface GraphSpec<Observation = any, Action = any, Scenario = any> {
  nodeFeatures: readonly string[];
  linkFeatures?: readonly string[];
  /** The most links of one node. By default, none. */
  neighbours?: number;
  /** Each kind of decision, with the names of its candidates' features. */
  decisions: Readonly<Record<string, readonly string[]>>;
  /**
   * Names of numbers that a network gives each node, for `act` to use as weights or penalties. They are 0 before
   * training, and evolution trains them. With these, `decisions` may be empty.
   */
  costs?: readonly string[];
  /** Raise it when a feature's meaning changes, so that older weights are refused. By default, 1. */
  featureVersion?: number;
  /** Features should be of order 1. */
  nodes(observation: Observation, scenario: Scenario): readonly OwnNode[];
  /** Builds a feasible action. `teacherAction` is given in imitation only. Each of `costs` is [nodes]. */
  act(
    observation: Observation,
    choose: Choose,
    scenario: Scenario,
    teacherAction: Action | undefined,
    costs: Readonly<Record<string, Float32Array>>,
  ): Action;
  /** The most nodes of any step, which `PriorityAction` and `GraphObservation` need. */
  maxNodes?(scenario: Scenario): number;
  /** Heuristics, which become known by their names. */
  agents?: Readonly<
    Record<string, (env: EnvView<Observation, Action, Scenario>) => Policy<Observation, Action>>
  >;
  /** The defaults of `beamgym train`. With a `teacher`, training starts by imitating that agent. */
  recipe?: Partial<TrainingRecipe>;
}

const IMITATION_ITERATIONS = 30;
const COST_UNITS = 6;

function recipeOf(envId: string, { recipe: own = {}, decisions }: GraphSpec): TrainingRecipe {
  const [scenario] = Object.keys(definitionOf(envId).presets);
  return {
    imitationIterations:
      own.teacher === undefined || Object.keys(decisions).length === 0 ? 0 : IMITATION_ITERATIONS,
    iterations: 150,
    lanes: 4,
    branchesPerLane: 2,
    samplesPerBranch: 4,
    horizonSteps: 12,
    discount: 0.9,
    decisionShare: 1,
    imitationLearningRate: 0.005,
    learningRate: 0.003,
    entropyBonus: 0.01,
    drawScenario: () => ({ scenario }),
    validation: [{ scenario }],
    validationEpisodes: 4,
    ...own,
  };
}

function checkSpec(envId: string, spec: GraphSpec): void {
  const isNames = (names: unknown): boolean =>
    Array.isArray(names) && names.every((name) => typeof name === "string");
  const decisions = Object.values(spec?.decisions ?? {});
  const neighbours = spec?.neighbours ?? 0;
  const needs = [
    [
      isNames(spec?.nodeFeatures) && spec.nodeFeatures.length > 0,
      "nodeFeatures, a list of one or more names",
    ],
    [isNames(spec?.linkFeatures ?? []), "linkFeatures to be a list of names"],
    [Number.isInteger(neighbours) && neighbours >= 0, "neighbours to be a whole number, 0 or more"],
    [isNames(spec?.costs ?? []), "costs to be a list of names"],
    [
      spec?.decisions && (decisions.length > 0 || spec.costs?.length) && decisions.every(isNames),
      'decisions, such as { serve: ["gain"] }',
    ],
    [typeof spec?.nodes === "function", "a function nodes(observation, scenario)"],
    [typeof spec?.act === "function", "a function act(observation, choose, scenario, teacherAction)"],
  ].find(([holds]) => !holds);
  if (needs) throw new InputError(`The graph of ${envId} needs ${needs[1]}.`);
}

class OwnGraph {
  readonly shape: GraphShape;
  private readonly decisions: string[];

  constructor(
    private readonly envId: string,
    private readonly spec: GraphSpec,
  ) {
    // The network has no axes of length 0.
    const padded = (names: readonly string[] = []): string[] => (names.length > 0 ? [...names] : ["unused"]);
    const [links, edges] = [padded(spec.linkFeatures), Object.values(spec.decisions).map(padded)];
    this.decisions = Object.keys(spec.decisions);
    this.shape = {
      nodeFeatures: spec.nodeFeatures.length,
      neighbours: spec.neighbours || 1,
      linkFeatures: links.length,
      edgeFeatures: edges.map(({ length }) => length),
      names: { nodes: [...spec.nodeFeatures], links, edges },
    };
    const { nodeFeatures, neighbours, linkFeatures } = this.shape;
    const outputs = spec.costs?.length;
    if (outputs)
      this.shape.costs = { version: 1, nodeFeatures, neighbours, linkFeatures, units: COST_UNITS, outputs };
  }

  build(observation: unknown, scenario: unknown, generator: EdgeGenerator, teacherAction?: unknown): unknown {
    const graph = this.graphOf(observation, scenario);
    generator.encode(graph);
    const choose: Choose = (decision, candidates, options) => {
      const kind = this.decisions.indexOf(decision);
      if (kind < 0)
        this.refuse(`it has no decision "${decision}". ${alternatives(`${decision}`, this.decisions)}`);
      generator.begin(kind, candidates.length);
      for (const { node, to = node, features, taught } of candidates) {
        for (const end of [node, to]) this.checkNode(end, graph.nodeCount, `a candidate of "${decision}"`);
        const at = generator.addCandidate(node, to, Boolean(taught));
        generator.features[at] = 0;
        this.write(
          features,
          this.spec.decisions[decision],
          generator.features,
          at,
          `a candidate of "${decision}"`,
        );
      }
      const place = generator.choose(options?.mayStop ?? false);
      return place === STOP ? undefined : candidates[place];
    };
    // The costs sum over neighbours by their links' features, so a link with none has strength 1.
    const links = this.spec.linkFeatures?.length ? graph.links : graph.links.map(() => 1);
    const outputs = generator.costNetwork?.forward({ ...graph, links });
    const costs = this.costsOf(graph.nodeCount, (node, cost, count) => outputs?.[node * count + cost] ?? 0);
    return this.spec.act(observation, choose, scenario, teacherAction, costs);
  }

  private costsOf(
    nodes: number,
    costOf: (node: number, cost: number, count: number) => number,
  ): Record<string, Float32Array> {
    const { costs = [] } = this.spec;
    const column = (cost: number): Float32Array =>
      new Float32Array(nodes).map((_, node) => costOf(node, cost, costs.length));
    return Object.fromEntries(costs.map((name, cost) => [name, column(cost)]));
  }

  /**
   * A decision takes the candidate whose node has the highest priority, and stops if it may and that is below 0.
   * The priorities are also the first of the costs.
   */
  learnerView({ scenario }: EnvView): LearnerView {
    const nodes = this.spec.maxNodes?.(scenario) ?? 0;
    if (!(Number.isInteger(nodes) && nodes > 0))
      this.refuse("priorities and padded graphs need maxNodes(scenario), a whole number above 0.");
    return {
      nodes,
      satellites: 1,
      shape: this.shape,
      decode: (observation, priorities) => {
        const choose: Choose = (decision, candidates, options) => {
          let best: (typeof candidates)[number] | undefined;
          for (const candidate of candidates) {
            this.checkNode(candidate.node, nodes, `a candidate of "${decision}"`);
            if (!best || priorities[candidate.node] > priorities[best.node]) best = candidate;
          }
          return best && options?.mayStop && priorities[best.node] < 0 ? undefined : best;
        };
        const costs = this.costsOf(nodes, (node, cost) => (cost === 0 ? priorities[node] : 0));
        return this.spec.act(observation, choose, scenario, undefined, costs);
      },
      describe: (observation, padded) => {
        const graph = this.graphOf(observation, scenario);
        if (graph.nodeCount > nodes)
          this.refuse(`it has ${graph.nodeCount} nodes, but maxNodes is ${nodes}.`);
        copyNodes(graph, this.shape, padded);
        padded.action_mask.fill(1, 0, graph.nodeCount);
      },
      cover(_, { linkQuality, servingSatellite }) {
        linkQuality.fill(1);
        servingSatellite.fill(0);
      },
    };
  }

  private graphOf(observation: unknown, scenario: unknown): NodeGraph {
    const { spec, shape } = this;
    const nodes = spec.nodes(observation, scenario);
    if (!Array.isArray(nodes)) this.refuse("nodes() must give a list, such as [{ features: [0.5] }].");
    const nodeCount = nodes.length;
    const features = new Float32Array(nodeCount * shape.nodeFeatures);
    const neighbours = new Int32Array(nodeCount * shape.neighbours).fill(NONE);
    const links = new Float32Array(neighbours.length * shape.linkFeatures);
    for (const [index, node] of (nodes as OwnNode[]).entries()) {
      this.write(node?.features, spec.nodeFeatures, features, index * shape.nodeFeatures, `node ${index}`);
      const own = node.links ?? [];
      if (own.length > (spec.neighbours ?? 0))
        this.refuse(`node ${index} has ${own.length} links. Raise neighbours to that.`);
      for (const [place, link] of own.entries()) {
        const [at, what] = [index * shape.neighbours + place, `a link of node ${index}`];
        this.checkNode(link?.to, nodeCount, what);
        neighbours[at] = link.to;
        this.write(link.features, spec.linkFeatures ?? [], links, at * shape.linkFeatures, what);
      }
    }
    return { nodeCount, features, neighbours, links };
  }

  private write(
    values: ArrayLike<number> | undefined,
    names: readonly string[],
    target: Float32Array,
    at: number,
    what: string,
  ): void {
    const length = values?.length ?? 0;
    if (length !== names.length)
      this.refuse(`${what} has ${length} features, but ${names.length} are named: [${names.join(", ")}].`);
    for (const [column, name] of names.entries()) {
      target[at + column] = values?.[column] as number;
      if (!Number.isFinite(target[at + column]))
        this.refuse(`"${name}" of ${what} is ${values?.[column]}; it must be a finite number.`);
    }
  }

  private checkNode(node: number, count: number, what: string): void {
    if (Number.isInteger(node) && node >= 0 && node < count) return;
    this.refuse(`${what} names node ${node}; it must be from 0 to ${count - 1}.`);
  }

  private refuse(reason: string): never {
    throw new InputError(`The graph of ${this.envId}: ${reason}`);
  }
}

/** Lets `beamgym train` train the GNN on an environment that `register` has added. */
export function registerGraph(envId: string, spec: GraphSpec): void {
  definitionOf(envId);
  if (Object.hasOwn(ENV_AGENTS, envId)) throw new InputError(`${envId} has a graph already.`);
  checkSpec(envId, spec);
  const graph = new OwnGraph(envId, spec);
  const task: GraphTask = {
    name: "gnn",
    description: "The graph-generating policy.",
    featureVersion: spec.featureVersion ?? 1,
    shape: graph.shape,
    recipe: recipeOf(envId, spec),
    ...(graph.shape.costs && {
      evolutionRecipe: {
        evolutionIterations: 1,
        evolvedKinds: [...graph.shape.edgeFeatures.keys()],
        ...spec.recipe,
      },
    }),
    createBuilder(env) {
      const { scenario } = isolatedView(env);
      return (observation, generator, teacherAction) =>
        graph.build(observation, scenario, generator, teacherAction);
    },
  };
  const heuristics = Object.entries(spec.agents ?? {}).map(([name, create]) => [
    name,
    {
      description: "Registered with the environment's graph.",
      create: (env: EnvView) => create(isolatedView(env)),
    },
  ]);
  ENV_AGENTS[envId] = {
    heuristics: Object.fromEntries(heuristics),
    graphs: [task],
    learnerView: (env) => graph.learnerView(isolatedView(env)),
    shipsNoWeights: true,
  };
}
