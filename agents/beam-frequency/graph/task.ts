// BeamFrequency's part of the shared policy.

import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../../env/beam-frequency/types.js";
import { NONE } from "../../../env/core/none.js";
import { RuleGenerator } from "../../networks/gnn/decoder-only.js";
import { clip, featureList, graphShape } from "../../networks/gnn/features.js";
import type { EdgeGenerator, GraphTask, Margins } from "../../networks/gnn/task.js";
import { Allocation } from "../solver/allocation.js";
import { Incumbent } from "../solver/incumbent.js";
import { LocalSearch } from "../solver/local-search.js";
import { assignByKMeans } from "../solver/paper.js";
import { PowerControl } from "../solver/power.js";
import { Slot } from "../solver/slot.js";
import { generalWeighting, tunedWeighting, type Weighting } from "../solver/weighting.js";
import { CHANNEL_EDGE, ChannelEdges } from "./channel-edges.js";
import { evolutionRecipe } from "./evolution-recipe.js";
import { COST, COST_NODE, NodeCosts } from "./node-costs.js";
import { LINK, NEIGHBOURS, NODE, Nodes } from "./nodes.js";
import { recipe } from "./recipe.js";
import { rules } from "./rules.js";
import { RELEASE_EDGE, USER_EDGE, UserEdges } from "./user-edges.js";
import { VALUE, VALUE_LINK, VALUE_NEIGHBOURS, VALUE_NODE, VALUE_UNITS, Values } from "./values.js";

type FrequencyTask = GraphTask<BeamFrequencyView, BeamFrequencyObservation, BeamFrequencyAction>;

export interface Effort {
  /** Of the power solver, before the first channels and before those of a revision. */
  firstSweeps: number;
  sweeps: number;
  /** The most for one slot. Each costs about a fifth of the first graph. */
  revisions: number;
  /** Of local search, at the end. */
  moves: number;
  /** At most this many more, in a slot that leaves much of its value unserved. They pay little in others. */
  hardSlotMoves?: number;
  /** Whether the revisions and those moves grow with the beams, from `USUAL_BEAMS` to twice that. */
  grows?: boolean;
  /** Whether every channel stays open, and the power step alone picks among them. */
  skipsChannels?: boolean;
}

/** Weights without costs were trained at this effort and with the general weighting, and keep both. */
const EFFORT_WITHOUT_COSTS: Effort = { firstSweeps: 2, sweeps: 2, revisions: 12, moves: 0 };
export const EFFORT: Effort = {
  firstSweeps: 8,
  sweeps: 2,
  revisions: 8,
  moves: 0,
  hardSlotMoves: 30,
  grows: true,
};
const QUICK_EFFORT: Effort = { firstSweeps: 6, sweeps: 1, revisions: 2, moves: 0, skipsChannels: true };
export const SEARCH_EFFORT: Effort = {
  firstSweeps: 8,
  sweeps: 3,
  revisions: 24,
  moves: 160,
  skipsChannels: true,
};
const DISTILLED_EFFORT: Effort = { ...SEARCH_EFFORT, moves: 40, skipsChannels: true };
const SWEEPS_PER_MOVE = 1;
const SWEEPS_AFTER_EDGES = 3;
/** K-means gives all the users at once, so their dual prices have not yet settled. */
const K_MEANS_SWEEPS = 8;
/** No revision is tried for less than this share of a typical beam's value. */
const NEGLIGIBLE_GAIN = 0.2;
/** In typical beams' values. */
const EASY_SHORTFALL = 6;
const HARD_SHORTFALL = 16;
const USUAL_BEAMS = 16;
const KINDS = { channel: 0, user: 1, release: 2 };
const NODE_SHAPE = { nodes: NODE, neighbours: NEIGHBOURS, links: LINK };

class Builder {
  private readonly slot: Slot;
  private readonly allocation: Allocation;
  private readonly power: PowerControl;
  private readonly nodes: Nodes;
  private readonly channels: ChannelEdges;
  private readonly users: UserEdges;
  private readonly best: Incumbent;
  private readonly values: Values;
  private readonly nodeCosts: NodeCosts;
  private readonly weightings: Record<"general" | "tuned", Weighting>;

  constructor(env: BeamFrequencyView, learnsValues = false, allowsForErrors = true) {
    this.slot = new Slot(env, allowsForErrors);
    this.allocation = new Allocation(this.slot);
    this.power = new PowerControl(this.allocation);
    this.nodes = new Nodes(this.slot, env.scenario.timeToLiveSlots * env.scenario.slotMs);
    this.channels = new ChannelEdges(this.power, this.nodes, KINDS.channel);
    this.users = new UserEdges(this.power, this.nodes, KINDS);
    this.values = new Values(env, this.slot);
    this.nodeCosts = new NodeCosts(this.slot, this.values, learnsValues);
    this.weightings = { general: generalWeighting(env), tuned: tunedWeighting(env) };
    this.best = new Incumbent(this.power);
  }

  /** The paper's method. */
  withKMeans(observation: BeamFrequencyObservation, generator: EdgeGenerator): BeamFrequencyAction {
    const { allocation, power, nodes } = this;
    this.slot.open(observation);
    allocation.clear();
    assignByKMeans(allocation);
    const beams = allocation.activeBeams();
    nodes.describe(beams.map((beam) => allocation.beamUser[beam]));
    generator.encode(nodes);
    for (const beam of beams) allocation.connect(beam);
    power.start();
    power.sweep(K_MEANS_SWEEPS);
    this.finish(generator, beams, EFFORT_WITHOUT_COSTS.sweeps);
    return allocation.toAction();
  }

  withChosenUsers(
    observation: BeamFrequencyObservation,
    generator: EdgeGenerator,
    effort: Effort,
    taught?: BeamFrequencyAction,
    logWeights?: Float64Array,
  ): BeamFrequencyAction {
    const { slot, allocation, power, nodes, users, best } = this;
    const lacksCosts = effort === EFFORT_WITHOUT_COSTS;
    slot.open(observation, this.weightings[lacksCosts ? "general" : "tuned"]);
    slot.favourCrowds();
    if (generator.valueNetwork && generator.costNetwork)
      this.nodeCosts.apply(generator.valueNetwork, generator.costNetwork);
    if (logWeights?.some(Boolean)) {
      for (const user of slot.candidates) slot.packetWeight[user] *= Math.exp(logWeights[user]);
      slot.revalue();
    }
    allocation.clear();
    nodes.describe(slot.candidates, generator.encodes === true);
    generator.encode(nodes);
    users.open(generator, taught?.beamUser);
    power.start();
    users.fill(generator);
    const channelGenerator = effort.skipsChannels ? undefined : generator;
    best.take(this.finish(channelGenerator, allocation.activeBeams(), effort.firstSweeps));
    const ceiling = slot.ceiling();
    const enough = ceiling - NEGLIGIBLE_GAIN * slot.typicalValue;
    const growth = effort.grows ? clip(allocation.beams / USUAL_BEAMS, 1, 2) : 1;
    for (let round = 0; round < growth * effort.revisions && best.value < enough; round++)
      if (!this.revise(generator, effort)) break;
    if (!lacksCosts) {
      const search = new LocalSearch(allocation, power, best);
      search.raiseGoals();
      const shortfall = (ceiling - best.value) / slot.typicalValue;
      const hardness = clip((shortfall - EASY_SHORTFALL) / (HARD_SHORTFALL - EASY_SHORTFALL), 0, 1);
      const moves = effort.moves + Math.round(growth * hardness * (effort.hardSlotMoves ?? 0));
      if (moves > 0) search.improve(moves, SWEEPS_PER_MOVE);
    }
    return allocation.toAction();
  }

  /** Of the slot that was built last. */
  margins(): Margins {
    return this.values.marginsAfter(this.power);
  }

  /** Moves one beam to another user, and keeps that if the slot's value rises. Says whether there was one to try. */
  private revise(generator: EdgeGenerator, { sweeps, skipsChannels }: Effort): boolean {
    const { allocation, power, users } = this;
    const beam = users.chooseRelease(generator);
    if (beam === NONE) return false;
    const released = allocation.beamUser[beam];
    const touched = new Set(allocation.rivalsOf(beam));
    power.reassign(beam, NONE);
    const added = users.replace(generator);
    if (added !== NONE) for (const each of [added, ...allocation.rivalsOf(added)]) touched.add(each);
    for (const each of touched) {
      allocation.connect(each);
      if (each !== added && power.leavesBacklog(each)) power.aimHigher(each);
    }
    const value = this.finish(skipsChannels ? undefined : generator, [...touched], sweeps);
    if (this.best.consider(value)) users.readmit(released);
    return true;
  }

  /** Generates the channels of some beams, then sets all power. Gives the slot's value. */
  private finish(generator: EdgeGenerator | undefined, beams: number[], sweeps: number): number {
    this.power.sweep(sweeps);
    if (generator) this.channels.generate(generator, beams);
    return this.power.settle(SWEEPS_AFTER_EDGES);
  }
}

/** With no `effort`, it follows the generator's weights. */
export function builderAt(effort?: Effort): FrequencyTask["createBuilder"] {
  return (env) => {
    const builder = new Builder(env);
    return (observation, generator, taught) =>
      builder.withChosenUsers(
        observation,
        generator,
        effort ?? (generator.costNetwork ? EFFORT : EFFORT_WITHOUT_COSTS),
        taught,
      );
  };
}

/** `decoder-only`, with each user's weight times e to its entry of `logWeights` [users]. */
export function reweighedBuilder(
  env: BeamFrequencyView,
): (observation: BeamFrequencyObservation, logWeights: Float64Array) => BeamFrequencyAction {
  const builder = new Builder(env);
  const generator = new RuleGenerator(beamFrequencyGraph.shape, rules);
  return (observation, logWeights) =>
    builder.withChosenUsers(observation, generator, EFFORT, undefined, logWeights);
}

/** Values and costs are trained without the heads, so fixed rules stand in for those, at half the cost. */
function quickly(builder: Builder): ReturnType<FrequencyTask["createBuilder"]> {
  const generator = new RuleGenerator(beamFrequencyGraph.shape, rules);
  return (observation, { costNetwork, valueNetwork }) =>
    builder.withChosenUsers(
      observation,
      Object.assign(generator, { costNetwork, valueNetwork }),
      QUICK_EFFORT,
    );
}

export const beamFrequencyGraph: FrequencyTask = {
  name: "gnn",
  description: "A solver with learned costs: a network weighs the queues, and a search makes the allocation.",
  featureVersion: 1,
  shape: graphShape({
    ...NODE_SHAPE,
    edges: [CHANNEL_EDGE, USER_EDGE, RELEASE_EDGE],
    costs: { version: 2, nodes: COST_NODE, neighbours: 0, links: featureList(), units: 0, outputs: COST },
    values: {
      nodes: VALUE_NODE,
      neighbours: VALUE_NEIGHBOURS,
      links: VALUE_LINK,
      units: VALUE_UNITS,
      outputs: VALUE,
    },
  }),
  recipe: { ...recipe, kindShares: [0.15, 1, 1] },
  evolutionRecipe,
  createBuilder: builderAt(),
  createQuickBuilder: (env) => quickly(new Builder(env)),
  createValueProbe(env) {
    const builder = new Builder(env, true);
    const build = quickly(builder);
    return (observation, generator) => ({
      action: build(observation, generator),
      margins: builder.margins(),
    });
  },
  createSearch: builderAt(DISTILLED_EFFORT),
};

export const beamFrequencyKMeansGraph: FrequencyTask = {
  name: "gnn-kmeans",
  description: "The paper's method: weighted K-means picks the users, and the graph network their channels.",
  featureVersion: 1,
  shape: graphShape({ ...NODE_SHAPE, edges: [CHANNEL_EDGE] }),
  recipe: { ...recipe, teacher: "full-reuse", imitationIterations: 30, iterations: 150 },
  createBuilder(env) {
    // The paper's method stays as published, and takes its reports for exact.
    const builder = new Builder(env, false, false);
    return (observation, generator) => builder.withKMeans(observation, generator);
  },
};
