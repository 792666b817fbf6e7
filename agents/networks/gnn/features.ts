/** Each feature's column by its name: `row[at + NODE.backlog] = …`. Stored weights fix the order. */
export type FeatureList<Name extends string = string> = Readonly<Record<Name, number>>;

export function featureList<const Name extends string>(...names: Name[]): FeatureList<Name> {
  if (new Set(names).size < names.length) throw new Error(`A feature is named twice in ${names.join(", ")}.`);
  return Object.freeze(Object.fromEntries(names.map((name, column) => [name, column]))) as FeatureList<Name>;
}

export function countOf(list: FeatureList): number {
  return Object.keys(list).length;
}

/** A cost network, and its own graph. */
export interface NodeNetworkShape {
  nodeFeatures: number;
  neighbours: number;
  /** Each is a strength by which neighbours are summed. */
  linkFeatures: number;
  /** With no hidden units, it is linear. */
  units: number;
  outputs: number;
}

/** By default a link has one feature. */
interface NodeNetworkLists {
  nodes: FeatureList;
  neighbours: number;
  links?: FeatureList;
  units?: number;
  outputs: FeatureList;
}

const NODE_UNITS = 6;

function nodeNetworkShape({
  nodes,
  neighbours,
  links,
  units = NODE_UNITS,
  outputs,
}: NodeNetworkLists): NodeNetworkShape {
  const linkFeatures = links ? countOf(links) : 1;
  return { nodeFeatures: countOf(nodes), neighbours, linkFeatures, units, outputs: countOf(outputs) };
}

/** The sizes that fix a network's shape. None depends on the scenario, so one set of weights serves all. */
export interface GraphShape {
  nodeFeatures: number;
  /** How many nodes each node attends to, at most. */
  neighbours: number;
  linkFeatures: number;
  /** One entry for each kind of decision, which has heads of its own: the features of a candidate edge. */
  edgeFeatures: readonly number[];
  names?: { nodes: string[]; links: string[]; edges: string[][] };
  /** Evolution trains it. The version rises when its features or outputs change, or those of `values`. */
  costs?: NodeNetworkShape & { version: number };
  /** A second such network, which learns what it costs to leave each node's queue. */
  values?: NodeNetworkShape;
}

export function graphShape(lists: {
  nodes: FeatureList;
  neighbours: number;
  links: FeatureList;
  edges: FeatureList[];
  costs?: NodeNetworkLists & { version: number };
  values?: NodeNetworkLists;
}): GraphShape {
  const { nodes, neighbours, links, edges, costs, values } = lists;
  return {
    nodeFeatures: countOf(nodes),
    neighbours,
    linkFeatures: countOf(links),
    edgeFeatures: edges.map(countOf),
    names: { nodes: Object.keys(nodes), links: Object.keys(links), edges: edges.map(Object.keys) },
    costs: costs && { version: costs.version, ...nodeNetworkShape(costs) },
    values: values && nodeNetworkShape(values),
  };
}

/** NaN gives `low`. */
export function clip(value: number, low: number, high: number): number {
  return value > low ? Math.min(value, high) : low;
}

/** 3x / (3 + x), for x ≥ 0: keeps small amounts as they are, and large ones below 3. */
export function saturate(amount: number): number {
  return 3 - 9 / (3 + amount);
}

/** sign(x) · min(limit, scale · ln(1 + |x|)), for amounts that span decades. */
export function squash(value: number, scale = 1, limit = Infinity): number {
  return Math.sign(value) * Math.min(limit, scale * Math.log1p(Math.abs(value)));
}
