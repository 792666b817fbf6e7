/** Each feature's column by its name: `row[at + NODE.backlog] = …`. Stored weights fix the order. */
export type FeatureList<Name extends string = string> = Readonly<Record<Name, number>>;

export function featureList<const Name extends string>(...names: Name[]): FeatureList<Name> {
  if (new Set(names).size < names.length) throw new Error(`A feature is named twice in ${names.join(", ")}.`);
  return Object.freeze(Object.fromEntries(names.map((name, column) => [name, column]))) as FeatureList<Name>;
}

export function countOf(list: FeatureList): number {
  return Object.keys(list).length;
}

/** The price network's own graph, whose links have one feature: their strength. */
export interface PriceShape {
  /** Rises when its features or outputs change. */
  version: number;
  nodeFeatures: number;
  neighbours: number;
  outputs: number;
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
  prices?: PriceShape;
}

export function graphShape(lists: {
  nodes: FeatureList;
  neighbours: number;
  links: FeatureList;
  edges: FeatureList[];
  prices?: { version: number; nodes: FeatureList; neighbours: number; outputs: FeatureList };
}): GraphShape {
  const { nodes, neighbours, links, edges, prices } = lists;
  return {
    nodeFeatures: countOf(nodes),
    neighbours,
    linkFeatures: countOf(links),
    edgeFeatures: edges.map(countOf),
    names: { nodes: Object.keys(nodes), links: Object.keys(links), edges: edges.map(Object.keys) },
    prices: prices && {
      version: prices.version,
      nodeFeatures: countOf(prices.nodes),
      neighbours: prices.neighbours,
      outputs: countOf(prices.outputs),
    },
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
