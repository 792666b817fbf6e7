// Every key that a step's `info` can have, for clients whose recorders need the same keys in every step.
import { MASKED_ACTION } from "../../agents/learner/edge-action.js";
import { innermost } from "../../agents/learner/innermost.js";
import { mapFields } from "../../env/core/fields-of.js";
import { isRecord, isTypedArray } from "../../env/core/plain-data.js";
import type { Env } from "../../env/core/types.js";

function zeroed(value: unknown): unknown {
  if (isTypedArray(value)) return value.map(() => 0);
  if (Array.isArray(value)) return value.map(zeroed);
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, zeroed(part)]));
  return { number: 0, boolean: false, string: "" }[typeof value as string] ?? null;
}

/** Plays one step of `env`, which must not be strict, and must be reset afterwards. Every number is 0. */
export function blankInfo(env: Env, seed: number, hasEdges: boolean): object {
  const base = innermost(env);
  base.reset({ seed });
  const action = mapFields(base.actionSpace, (_, box) =>
    box.zeros().fill(Math.max(box.low, Math.min(box.high, 0))),
  );
  const { info } = base.step(action);
  const costs = { ...info.costs, ...(hasEdges && { [MASKED_ACTION]: 0 }) };
  const violated = { ...costs, ...info.violated };
  return zeroed({
    ...info,
    ...(hasEdges && { slotsEnded: 0 }),
    costs,
    violated,
    metrics: base.metrics(),
  }) as object;
}
