// A limit on the time of each decision. It is the one setting whose results depend on the machine.
import { mapFields } from "../env/core/fields-of.js";
import type { Space } from "../env/core/spaces.js";
import type { MetricSpec } from "../env/core/types.js";
import { InputError } from "../runtime/errors.js";

export const LATE_SHARE: MetricSpec = {
  name: "lateShare",
  label: "Share of decisions that were late",
  better: "lower",
};

export function checkDeadline(deadlineMs: unknown): void {
  if (deadlineMs === undefined || (typeof deadlineMs === "number" && deadlineMs > 0 && deadlineMs < Infinity))
    return;
  throw new InputError(`deadlineMs is ${deadlineMs}; it must be a number of milliseconds above 0.`);
}

export function deadlineNotice(deadlineMs: number): string {
  return (
    `A decision that took over ${deadlineMs} ms was dropped, and the previous action was repeated. ` +
    "These results depend on the machine and on its load."
  );
}

/** Stands until an action is on time. Integers are at their lowest, which is "none" in every built-in action. */
export function idleAction<Action>(space: Space<Action>): Action {
  return mapFields(space as Space, (_, box) =>
    box
      .zeros()
      .fill(box.isInteger && box.low > -Infinity ? box.low : Math.min(box.high, Math.max(box.low, 0))),
  ) as Action;
}
