import KDBush from "kdbush";
import type { Vec3 } from "../../env/physics/geometry.js";

/** Finds the points near a place in space. */
export class PointIndex {
  private readonly tree: KDBush;
  /** The tree is flat, so it holds the two axes along which the points spread most. */
  private readonly axes: number[];

  /** `points` is [points, 3], and must not change. */
  constructor(private readonly points: Float64Array) {
    const [low, high] = [new Float64Array(3).fill(Infinity), new Float64Array(3).fill(-Infinity)];
    for (let at = 0; at < points.length; at++) {
      low[at % 3] = Math.min(low[at % 3], points[at]);
      high[at % 3] = Math.max(high[at % 3], points[at]);
    }
    this.axes = [0, 1, 2].sort((a, b) => high[b] - low[b] - (high[a] - low[a]));
    this.tree = new KDBush(points.length / 3);
    for (let at = 0; at < points.length; at += 3) {
      this.tree.add(points[at + this.axes[0]], points[at + this.axes[1]]);
    }
    this.tree.finish();
  }

  /** The points within a straight line of `reach`, in no set order. */
  within(centre: Vec3, reach: number): number[] {
    const { points, axes } = this;
    return this.tree.within(centre[axes[0]], centre[axes[1]], reach).filter((point) => {
      const x = points[3 * point] - centre[0];
      const y = points[3 * point + 1] - centre[1];
      const z = points[3 * point + 2] - centre[2];
      return x * x + y * y + z * z <= reach * reach;
    });
  }
}
