// The contract's points on malformed and infeasible actions.

import { ConstraintError, InputError } from "../../../runtime/errors.js";
import { boxesOf, fieldOf, mapFields } from "../fields-of.js";
import type { Box } from "../spaces.js";
import { ensure, ensureSame, ensureThrows, replay, type Trial, throughJson } from "./trial.js";

function malformations(values: number[], box: Box): Record<string, unknown> {
  return {
    "one number too many": [...values, values[0] ?? 0],
    "no array": undefined,
    ...(box.size > 0 && { NaN: values.with(-1, Number.NaN) }),
    ...(box.size > 0 && box.isInteger && { "a fraction": values.with(-1, 0.5) }),
    ...(box.size > 0 && box.isInteger && { "an index out of range": values.with(-1, box.high + 1) }),
  };
}

export function checkMalformedActions({ env, episode }: Trial): void {
  const step = Math.floor(episode.actions.length / 2);
  env.restore(throughJson(episode.snapshots[step]));
  const before = structuredClone(env.snapshot());
  for (const [name, box] of boxesOf(env.actionSpace)) {
    const action = structuredClone(episode.actions[step]);
    const values = Array.from(fieldOf(action, name));
    for (const [fault, bad] of Object.entries(malformations(values, box))) {
      const what = `an action with ${fault}${name && ` in "${name}"`}`;
      const malformed = name === "" ? bad : { ...(action as object), [name]: bad };
      const error = ensureThrows(() => env.step(malformed), `${what} must throw`);
      ensure(error instanceof InputError, `${what} must throw an InputError, not "${error}"`);
      ensure(error.message.includes(name), `the error for ${what} must name the field: "${error.message}"`);
    }
  }
  const breach = "a malformed action must leave the state as it was";
  ensureSame(env.snapshot(), before, "snapshot", breach);
  replay(env, episode, step, breach);
}

export function checkRepairAndStrict({ make, episode }: Trial): void {
  const strict = make({ strict: true });
  for (const [step, result] of episode.results.entries()) {
    const { violations, violated = {} } = result.info;
    ensure(Number.isInteger(violations) && violations >= 0, `info.violations is ${violations}, not a count`);
    const sum = Object.values(violated).reduce((total, count) => total + count, 0);
    ensure(sum === violations, `info.violated sums to ${sum}, but info.violations is ${violations}`);

    strict.restore(throughJson(episode.snapshots[step]));
    const action = structuredClone(episode.actions[step]);
    if (violations === 0) {
      ensureSame(strict.step(action), result, "result", "strict must not change a feasible step");
      continue;
    }
    const before = structuredClone(strict.snapshot());
    const error = ensureThrows(() => strict.step(action), "under strict, an infeasible action must throw");
    ensure(error instanceof ConstraintError, `strict must throw a ConstraintError, not "${error}"`);
    ensureSame(strict.snapshot(), before, "snapshot", "a refused action must leave the state as it was");
  }
}

/** Samples never reach the corners of a real box, where zeros are divided by and budgets overflow. */
export function checkExtremeActions({ env, episode }: Trial): void {
  for (const bound of ["low", "high"] as const) {
    const action = mapFields(env.actionSpace, (name, box) =>
      Number.isFinite(box[bound]) ? box.zeros().fill(box[bound]) : fieldOf(episode.actions[0], name).slice(),
    );
    env.restore(throughJson(episode.snapshots[0]));
    const what = `an action at its space's ${bound} bound`;
    const { observation } = env.step(action);
    ensure(env.observationSpace.contains(observation), `${what} gave an observation outside its space`);
    for (const [name, value] of Object.entries(env.metrics())) {
      ensure(Number.isFinite(value), `${what} made the metric "${name}" ${value}`);
    }
  }
}
