// The contract's points on what an environment returns, and when it may be called.

import { type EnvDefinition, metricSpecsOf } from "../definition.js";
import { boxesOf, fieldOf } from "../fields-of.js";
import type { Frame } from "../frame.js";
import { walk } from "../plain-data.js";
import { ARRAY_TYPES } from "../spaces.js";
import type { Env } from "../types.js";
import { ensure, ensureSame, ensureThrows, type Trial, throughJson } from "./trial.js";

function ensureFinite(value: unknown, name: string): void {
  walk(value, name, (part, path) => {
    ensure(typeof part !== "number" || Number.isFinite(part), `${path} is ${part}; it must be finite`);
  });
}

export function checkSpaces({ env, episode }: Trial): void {
  for (const action of episode.actions) {
    ensure(env.actionSpace.contains(action), "the action space must contain its own samples");
  }
  for (const [step, observation] of episode.observations.entries()) {
    for (const [name, box] of boxesOf(env.observationSpace)) {
      const path = `observation${name && `.${name}`}`;
      const values = fieldOf(observation, name);
      const type = ARRAY_TYPES[box.dtype];
      ensure(values instanceof type, `${path} must be a ${type.name}`);
      ensure(values.length === box.size, `${path} has ${values.length} numbers, not shape [${box.shape}]`);
      const bad = values.findIndex(
        (entry) => !(Number.isFinite(entry) && entry >= box.low && entry <= box.high),
      );
      ensure(
        bad < 0,
        `after ${step} steps ${path}[${bad}] is ${values[bad]}, outside [${box.low}, ${box.high}]`,
      );
    }
    ensure(env.observationSpace.contains(observation), "the observation has a field that its space lacks");
  }
}

export function checkScenario({ make, env }: Trial): void {
  ensureSame(env.scenario, throughJson(env.scenario), "scenario", "a scenario must be plain JSON");
  const again = make({ scenario: throughJson(env.scenario) as object, set: {} });
  ensureSame(again.scenario, env.scenario, "scenario", "a resolved scenario must resolve to itself");
}

export function checkLifeCycle({ make, episode }: Trial): void {
  const env = make();
  const step = (): unknown => env.step(structuredClone(episode.actions[0]));
  const { terminated, truncated } = episode.results[episode.results.length - 1];
  ensure(terminated === !truncated, "the last step must be either terminated or truncated");
  const { steps } = env.scenario as { steps: number };
  ensure(
    terminated || episode.results.length === steps,
    `the episode was truncated before its ${steps} steps`,
  );
  ensureThrows(step, "step before reset must throw");
  env.restore(throughJson(episode.snapshots[episode.actions.length]));
  ensureThrows(step, "step after the episode's end must throw");
  env.restore(throughJson(episode.snapshots[0]));
  env.close();
  env.close();
  ensureThrows(step, "step after close must throw");
}

export function checkRewards({ make, episode }: Trial, definition: EnvDefinition): void {
  const declared = definition.metrics.map(({ name }) => name);
  for (const [name, { metric }] of Object.entries(definition.rewards)) {
    ensure(
      declared.includes(metric),
      `the reward "${name}" aims at "${metric}", which is no declared metric`,
    );
  }
  const custom = 0.25;
  for (const reward of [...Object.keys(definition.rewards).slice(1), (): number => custom]) {
    const env = make({ reward });
    const name = typeof reward === "string" ? reward : "custom";
    ensure(env.rewardName === name, `rewardName is "${env.rewardName}", not "${name}"`);
    env.reset({ seed: episode.seed });
    for (const [step, action] of episode.actions.entries()) {
      const result = env.step(structuredClone(action));
      ensureFinite(result.reward, `the reward "${name}"`);
      ensure(name === reward || result.reward === custom, "a caller's reward function must give the reward");
      const breach = `the reward "${name}" must not change the episode`;
      ensureSame(result.observation, episode.results[step].observation, "observation", breach);
    }
  }
  for (const { reward } of episode.results) ensureFinite(reward, "the reward");
}

function checkFrame(frame: Frame, first: Frame, step: number): void {
  ensureFinite(frame, "frame");
  ensureSame(frame, throughJson(frame), "frame", "a frame must be plain JSON");
  ensure(frame.step === step, `frame.step is ${frame.step} after ${step} steps`);
  const { rows, columns, values } = frame.allocation;
  ensure(
    values.length === rows * columns,
    `frame.allocation has ${values.length} values, not ${rows} × ${columns}`,
  );
  const names = ({ ground }: Frame): string[] => ground.map(({ name }) => name);
  ensureSame(names(frame), names(first), "frame.ground", "every frame must list the same ground");
}

function checkMetrics(env: Env, definition: EnvDefinition): void {
  const metrics = env.metrics();
  const declared = metricSpecsOf(definition, env.scenario).map(({ name }) => name);
  ensureSame(
    Object.keys(metrics).sort(),
    declared.sort(),
    "names",
    "metrics() must give the declared metrics",
  );
  for (const name of declared) {
    ensure(Number.isFinite(metrics[name]), `the metric "${name}" is ${metrics[name]}; it must be finite`);
  }
  ensureFinite(env.distributions(), "distributions");
}

export function checkMetricsAndFrames({ env, episode }: Trial, definition: EnvDefinition): void {
  env.restore(throughJson(episode.snapshots[0]));
  const first = env.frame();
  checkFrame(first, first, 0);
  checkMetrics(env, definition);
  for (const [step, action] of episode.actions.entries()) {
    const breach = "metrics(), distributions() and frame() must not change the episode";
    ensureSame(env.step(structuredClone(action)), episode.results[step], "result", breach);
    checkFrame(env.frame(), first, step + 1);
    checkMetrics(env, definition);
  }
}
