import type { Runner } from "../types.js";
import type { Problem } from "./problem.js";
import type { AllocatorSizes } from "./weights.js";

/** What the pathwise gradient needs of a network that is built on the allocator. Its weights start with the allocator's. */
export interface AllocatorRunner extends Runner {
  readonly sizes: AllocatorSizes;
  /** Called in each slot that a policy decides. `copy` gives a problem that lasts. */
  onProblem?(copy: () => Problem): void;
}
