// What the allocator is given: one slot, as plain data. Powers are in units of the budget's even share, and data in
// a unit of which a typical beam carries a few, so that one set of weights serves any link budget and size.
import { Fields } from "../fusion/rows.js";

export interface Radio {
  channels: number;
  /** Whether a beam may use only some of them. */
  capsChannels: boolean;
  /** Whether rates come from a table, as with MODCODs, and not from Shannon's formula. */
  isStepped: boolean;
}

export const TABLE_STEPS_PER_NAT = 512;
export const TABLE_ENTRIES = 6 * TABLE_STEPS_PER_NAT;
export const GIVEN_FEATURES = 8;

/** A problem's constants, for each node. A subgraph fills in those from `isUser` on. */
export const nodeFields = ({ channels }: Radio) =>
  new Fields({
    /** The power that gives an SINR of 1 with the other beams dark. */
    noise: channels,
    logCap: channels,
    /** The share of the tightest protected site's limit that a unit of power takes. */
    siteShare: channels,
    firstLogPower: channels,
    firstScore: 1,
    queue: 1,
    /** The value of a unit of data, and what emptying the queue adds, in units of data. */
    weight: 1,
    bonus: 1,
    /** σ of the error of ln(gain). */
    gainError: 1,
    features: GIVEN_FEATURES,
    dataPerNat: 1,
    /** Far below any useful sum of slopes, and keeps a division by that sum finite. */
    leastSlope: 1,
    firstPowerPrice: 1,
    /** Of the node's satellite. */
    budget: 1,
    beams: 1,
    channelsPerBeam: 1,
    /** 0 for a node that only fills a tile. */
    isUser: 1,
    /** The satellite's nodes, and a guess of the standardised score that gets a beam. */
    users: 1,
    firstCut: 1,
  });

export type Node = ReturnType<ReturnType<typeof nodeFields>["unpack"]>;

export interface Problem extends Radio {
  /** Of each satellite. */
  beams: number;
  /** [satellites] each one's nodes, which count up from 0. None is empty. */
  groups: number[][];
  /** [nodes, nodeFields] */
  nodes: Float32Array;
  /** [aim, victim] what a beam puts on another node, relative to that node's own beam; 0 on the diagonal. */
  coupling: Float32Array;
  isSymmetric: boolean;
  /** [nodes, nodes] symmetric, from 0 to 1: how badly two nodes share a channel. */
  rivalry: Float32Array;
  /** [TABLE_ENTRIES] a channel's nats, by ln(1 + SINR), if `isStepped`. */
  table: Float32Array;
}

export function copyProblem(problem: Problem): Problem {
  const { nodes, coupling, rivalry } = problem;
  return { ...problem, nodes: nodes.slice(), coupling: coupling.slice(), rivalry: rivalry.slice() };
}
