// The one record of a run's settings, which its checkpoint keeps.
import { z } from "zod";
import { graphTaskOf } from "../agents/gnn/policy.js";
import type { ScenarioChoice } from "../agents/gnn/task.js";
import { DEFAULT_ENV_ID, definitionOf } from "../env/make.js";
import { resolveScenario } from "../env/scenario/resolve.js";
import { alternatives, InputError, lookUp } from "../runtime/errors.js";

export type BackendChoice = "auto" | "wasm" | "node" | "cpu";

const tunablesSchema = z.strictObject({
  teacher: z.string(),
  imitationIterations: z.int().min(0),
  iterations: z.int().min(1),
  lanes: z.int().min(1).max(1024),
  leadInSteps: z.int().min(0),
  branchesPerLane: z.int().min(1).max(1024),
  samplesPerBranch: z.int().min(2).max(1024),
  horizonSteps: z.int().min(1),
  exploredSteps: z.int().min(1),
  discount: z.number().min(0).lt(1),
  decisionShare: z.number().positive().max(1),
  imitationLearningRate: z.number().positive().max(1),
  learningRate: z.number().positive().max(1),
  entropyBonus: z.number().min(0),
  validationEpisodes: z.int().min(1).max(1000),
});

/** The fields of a `TrainingRecipe` that a user may change. */
export type Tunables = z.output<typeof tunablesSchema>;

export interface TrainingSettings extends Tunables {
  env: string;
  policy: string;
  reward: string;
  seed: number;
  messagePassing: boolean;
  /** Resolved; null to draw scenarios by the environment's recipe. */
  scenario: object | null;
}

/** What decides the weights. Anything left out comes from the recipe or, on resuming, from the checkpoint. */
export interface SettingsRequest extends Partial<ScenarioChoice> {
  env?: string;
  /** "gnn", or another graph task of the environment. */
  policy?: string;
  reward?: string;
  seed?: number;
  messagePassing?: boolean;
  recipe?: Record<string, unknown>;
}

function parseTunables(base: object, changes: Record<string, unknown>): Tunables {
  const known = Object.keys(tunablesSchema.shape);
  const unknown = Object.keys(changes).find((name) => !known.includes(name));
  if (unknown)
    throw new InputError(`The recipe has no setting "${unknown}". ${alternatives(unknown, known)}`);
  const merged: Record<string, unknown> = { leadInSteps: 0, ...base, ...changes };
  merged.exploredSteps ??= merged.horizonSteps;
  const result = tunablesSchema.safeParse(Object.fromEntries(known.map((name) => [name, merged[name]])));
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`The recipe's ${path.join(".")} is ${merged[String(path[0])]}. ${message}.`);
}

export function resolveSettings(request: SettingsRequest, earlier?: TrainingSettings): TrainingSettings {
  const env = request.env ?? earlier?.env ?? DEFAULT_ENV_ID;
  const definition = definitionOf(env);
  const policy = request.policy ?? earlier?.policy ?? "gnn";
  const { recipe } = graphTaskOf(env, policy);
  const reward = request.reward ?? earlier?.reward ?? recipe.reward ?? Object.keys(definition.rewards)[0];
  lookUp("reward", reward, definition.rewards);
  const seed = request.seed ?? earlier?.seed ?? 0;
  if (!Number.isSafeInteger(seed) || seed < 0)
    throw new InputError(`seed is ${seed}; it must be a whole number, 0 or more.`);
  const namesScenario = request.scenario !== undefined || Object.keys(request.set ?? {}).length > 0;
  return {
    env,
    policy,
    reward,
    seed,
    messagePassing: request.messagePassing ?? earlier?.messagePassing ?? true,
    scenario: namesScenario
      ? (resolveScenario(definition, request.scenario, request.set) as object)
      : (earlier?.scenario ?? null),
    ...parseTunables(earlier ?? recipe, request.recipe ?? {}),
  };
}

/** Refuses to resume with settings other than the run's own. */
export function requireSameSettings(
  wanted: TrainingSettings,
  earlier: TrainingSettings,
  folder: string,
): void {
  for (const name of Object.keys(wanted) as (keyof TrainingSettings)[]) {
    if (JSON.stringify(wanted[name]) === JSON.stringify(earlier[name])) continue;
    const was = name === "scenario" ? "another scenario" : `${name} ${earlier[name]}, not ${wanted[name]}`;
    throw new InputError(
      `The run in ${folder} has ${was}. Resume without changing it, or train into a new folder.`,
    );
  }
}
