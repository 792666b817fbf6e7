// The one record of a run's settings, which its checkpoint keeps.
import { z } from "zod";
import { type Layout, layoutOf } from "../agents/gnn/layout.js";
import { graphTaskOf } from "../agents/gnn/policy.js";
import type { GraphTask, ScenarioChoice, TrainingRecipe } from "../agents/gnn/task.js";
import { DEFAULT_ENV_ID, definitionOf } from "../env/make.js";
import { resolveScenario } from "../env/scenario/resolve.js";
import { alternatives, InputError, lookUp } from "../runtime/errors.js";

export type BackendChoice = "auto" | "wasm" | "node" | "cpu";

const tunablesSchema = z.strictObject({
  teacher: z.string().optional(),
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
  valueIterations: z.int().min(0),
  valueLearningRate: z.number().positive().max(1),
  evolutionIterations: z.int().min(0),
  distillationIterations: z.int().min(0),
  pairsPerLane: z.int().min(1).max(1024),
  episodeSteps: z.int().min(1),
  noise: z.number().positive().max(10),
  evolutionLearningRate: z.number().positive().max(1),
  linearPrices: z.literal([0, 1]),
});

/** For what a recipe, or a run of an earlier release, leaves out. */
const DEFAULTS = {
  leadInSteps: 0,
  valueIterations: 0,
  valueLearningRate: 0.01,
  evolutionIterations: 0,
  distillationIterations: 0,
  pairsPerLane: 2,
  episodeSteps: 1000,
  noise: 0.1,
  evolutionLearningRate: 0.02,
  linearPrices: 0,
} as const;

/** A checkpoint's settings, with those that its release did not have. */
export function storedSettings(stored: unknown): TrainingSettings {
  const settings = stored as TrainingSettings;
  return { ...DEFAULTS, ...settings };
}

export function recipeOf(task: GraphTask, evolutionIterations: unknown): TrainingRecipe {
  return evolutionIterations === 0 ? task.recipe : { ...task.recipe, ...task.evolutionRecipe };
}

export function layoutOfRun(task: GraphTask, settings: TrainingSettings): Layout {
  return layoutOf(task.shape, settings.messagePassing, settings.evolutionIterations > 0);
}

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
  const merged: Record<string, unknown> = { ...DEFAULTS, ...base, ...changes };
  merged.exploredSteps ??= merged.horizonSteps;
  const result = tunablesSchema.safeParse(Object.fromEntries(known.map((name) => [name, merged[name]])));
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`The recipe's ${path.join(".")} is ${merged[String(path[0])]}. ${message}.`);
}

/** Refuses a phase that would have nothing to work with. */
function requireMethods(tunables: Tunables, task: GraphTask, recipe: TrainingRecipe): void {
  const { teacher, imitationIterations, valueIterations, evolutionIterations, distillationIterations } =
    tunables;
  const refuse = (setting: string, reason: string): never => {
    throw new InputError(`The recipe's ${setting} must be 0, as ${reason}.`);
  };
  if (imitationIterations > 0 && teacher === undefined) refuse("imitationIterations", "it names no teacher");
  if (evolutionIterations > 0 && !task.shape.prices && !recipe.evolvedKinds?.length)
    refuse("evolutionIterations", `${task.name} has no prices to evolve in this environment`);
  if (valueIterations > 0 && !task.createValueProbe)
    refuse("valueIterations", `${task.name} has no values to learn in this environment`);
  if (valueIterations > 0 && evolutionIterations === 0) refuse("valueIterations", "evolutionIterations is");
  if (distillationIterations > 0 && !task.createSearch)
    refuse("distillationIterations", `${task.name} has no search to distil in this environment`);
  if (distillationIterations > 0 && evolutionIterations === 0)
    refuse("distillationIterations", "evolutionIterations is");
}

/** Settings that only policy gradient reads. */
const POLICY_GRADIENT_SETTINGS = [
  "learningRate",
  "samplesPerBranch",
  "exploredSteps",
  "discount",
  "entropyBonus",
];

/** A change that evolution would ignore asks for imitation and policy gradient, so that it has its effect. */
function recipeFor(task: GraphTask, changes: Record<string, unknown>): TrainingRecipe {
  const recipe = recipeOf(task, changes.evolutionIterations);
  const ignoresTeacher = (changes.imitationIterations ?? recipe.imitationIterations) === 0;
  const ignored = [...POLICY_GRADIENT_SETTINGS, ...(ignoresTeacher ? ["teacher"] : [])];
  const isIgnored = !("evolutionIterations" in changes) && ignored.some((name) => name in changes);
  return isIgnored ? task.recipe : recipe;
}

export function resolveSettings(request: SettingsRequest, earlier?: TrainingSettings): TrainingSettings {
  const env = request.env ?? earlier?.env ?? DEFAULT_ENV_ID;
  const definition = definitionOf(env);
  const policy = request.policy ?? earlier?.policy ?? "gnn";
  const task = graphTaskOf(env, policy);
  const recipe = earlier
    ? recipeOf(task, request.recipe?.evolutionIterations ?? earlier.evolutionIterations)
    : recipeFor(task, request.recipe ?? {});
  const reward = request.reward ?? earlier?.reward ?? recipe.reward ?? Object.keys(definition.rewards)[0];
  lookUp("reward", reward, definition.rewards);
  const seed = request.seed ?? earlier?.seed ?? 0;
  if (!Number.isSafeInteger(seed) || seed < 0)
    throw new InputError(`seed is ${seed}; it must be a whole number, 0 or more.`);
  const tunables = parseTunables(earlier ?? recipe, request.recipe ?? {});
  requireMethods(tunables, task, recipe);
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
    ...tunables,
  };
}
