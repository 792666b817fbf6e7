/** Picks an index in proportion to its weight in constant time, by Walker's alias method. */
export class AliasTable {
  /** [entries] a draw scaled to the entry count keeps its own entry below this, and else takes the alias. */
  private readonly cutoffs: Float64Array;
  /** [entries] */
  private readonly aliases: Int32Array;

  constructor(weights: Float64Array) {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    const heights = weights.map((weight) => (weight / total) * weights.length);
    this.aliases = Int32Array.from(weights.keys());
    const short = [...weights.keys()].filter((entry) => heights[entry] < 1);
    const tall = [...weights.keys()].filter((entry) => heights[entry] >= 1);
    while (short.length > 0 && tall.length > 0) {
      const taker = short.pop() as number;
      const giver = tall[tall.length - 1];
      this.aliases[taker] = giver;
      heights[giver] -= 1 - heights[taker];
      if (heights[giver] < 1) short.push(tall.pop() as number);
    }
    this.cutoffs = heights.map((height, entry) => entry + height);
  }

  /** `uniform` is in [0, 1). */
  pick(uniform: number): number {
    const scaled = uniform * this.cutoffs.length;
    const entry = scaled | 0;
    return scaled < this.cutoffs[entry] ? entry : this.aliases[entry];
  }
}
