// From a request, the network's recipe and the algorithms' defaults to the settings of a run.
import { z } from "zod";
import { networkOf } from "../agents/networks/registry.js";
import type { NetworkDefinition, ScenarioChoice, Sizes } from "../agents/networks/types.js";
import { DEFAULT_ENV_ID, definitionOf } from "../env/make.js";
import { resolveScenario } from "../env/scenario/resolve.js";
import { alternatives, InputError, lookUp } from "../runtime/errors.js";
import { algorithmOf, isBuiltinAlgorithm } from "./algorithms/registry.js";
import { lengthOf, parseStages, stagesOf } from "./stages.js";
import type { TrainingSettings } from "./types.js";

const LOOP_SETTINGS = {
  teacher: z.string().optional(),
  stages: z.string().optional(),
  iterations: z.int().min(1),
  lanes: z.int().min(1).max(1024),
  validationEpisodes: z.int().min(1).max(1000),
};

/** What decides the weights. Anything left out comes from the recipe or, on resuming, from the checkpoint. */
export interface SettingsRequest extends Partial<ScenarioChoice> {
  env?: string;
  /** The network: "gnn", or another that the environment has. */
  policy?: string;
  reward?: string;
  seed?: number;
  /** The same as `network: { messagePassing: 0 }` if false. */
  messagePassing?: boolean;
  /** Changes to the network's sizes, such as `{ width: 48 }`. */
  network?: Record<string, number>;
  recipe?: Record<string, unknown>;
  onNotice?(message: string): void;
}

function resolveSizes(network: NetworkDefinition, request: SettingsRequest, earlier?: Sizes): Sizes {
  const { messagePassing, recipe = {}, onNotice = () => {} } = request;
  const asked = {
    ...(messagePassing === undefined ? {} : { messagePassing: Number(messagePassing) }),
    ...request.network,
  };
  if (messagePassing && !("messagePassing" in network.sizes)) delete asked.messagePassing;
  for (const [name, value] of Object.entries(asked)) {
    const known = Object.keys(network.sizes);
    if (!known.includes(name))
      throw new InputError(`The network ${network.name} has no size "${name}". ${alternatives(name, known)}`);
    if (!Number.isFinite(value))
      throw new InputError(`The network's ${name} is ${value}; it must be a number.`);
  }
  const sizes = earlier ?? network.chooseSizes?.({ sizes: asked, recipe }, onNotice) ?? network.sizes;
  network.tensors({ ...sizes, ...asked });
  return { ...sizes, ...asked };
}

/** The recipe's settings: the loop's, and those of the algorithms that the network or the stages name. */
export function resolveRecipe(
  network: NetworkDefinition,
  base: object,
  changes: Record<string, unknown>,
): Record<string, unknown> {
  const merged: Record<string, unknown> = { ...base, ...changes };
  const stages = merged.stages === undefined ? [] : parseStages(`${merged.stages}`);
  if (
    "stages" in changes &&
    !("iterations" in changes) &&
    changes.stages !== (base as TrainingSettings).stages
  )
    merged.iterations = lengthOf(stages.flat());
  const own = stages.flat().flatMap(({ algorithm }) => (isBuiltinAlgorithm(algorithm.name) ? [] : algorithm));
  const algorithms = [...network.algorithms.map(algorithmOf), ...own];
  const shape = Object.assign({}, ...algorithms.map(({ settings }) => settings), LOOP_SETTINGS);
  const known = Object.keys(shape);
  const unknown = Object.keys(changes).find((name) => !known.includes(name));
  if (unknown)
    throw new InputError(`The recipe has no setting "${unknown}". ${alternatives(unknown, known)}`);
  merged.exploredSteps ??= merged.horizonSteps;
  const result = z.object(shape).safeParse(merged);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`The recipe's ${path.join(".")} is ${merged[String(path[0])]}. ${message}.`);
}

/** Refuses an algorithm that would have nothing to work with. */
function checkStages(network: NetworkDefinition, settings: TrainingSettings): void {
  for (const { algorithm } of stagesOf(settings).flat()) {
    const { name } = algorithm;
    if (!isBuiltinAlgorithm(name)) continue;
    const reason = network.algorithms.includes(name)
      ? network.refuses?.(name, settings)
      : `is trained by ${network.algorithms.join(" or ")}`;
    if (reason) throw new InputError(`The stages cannot have ${name}, as ${network.name} ${reason}.`);
  }
}

export function resolveSettings(request: SettingsRequest, earlier?: TrainingSettings): TrainingSettings {
  const env = request.env ?? earlier?.env ?? DEFAULT_ENV_ID;
  const definition = definitionOf(env);
  const network = networkOf(env, request.policy ?? earlier?.policy);
  const sizes = resolveSizes(
    network,
    request,
    earlier?.policy === network.name ? earlier.network : undefined,
  );
  const recipe = network.recipe(sizes);
  const reward = request.reward ?? earlier?.reward ?? recipe.reward ?? Object.keys(definition.rewards)[0];
  lookUp("reward", reward, definition.rewards);
  const seed = request.seed ?? earlier?.seed ?? 0;
  if (!Number.isSafeInteger(seed) || seed < 0)
    throw new InputError(`seed is ${seed}; it must be a whole number, 0 or more.`);
  const namesScenario = request.scenario !== undefined || Object.keys(request.set ?? {}).length > 0;
  const settings = {
    env,
    policy: network.name,
    reward,
    seed,
    network: sizes,
    scenario: namesScenario
      ? (resolveScenario(definition, request.scenario, request.set) as object)
      : (earlier?.scenario ?? null),
    ...resolveRecipe(network, earlier?.policy === network.name ? earlier : recipe, request.recipe ?? {}),
  } as TrainingSettings;
  checkStages(network, settings);
  return settings;
}

/** Notes on the recipe's changes that no algorithm reads before `lastIteration`. */
export function idleSettingNotes(
  settings: TrainingSettings,
  changes: object,
  lastIteration: number,
): string[] {
  const firstUse = new Map<string, number>();
  let start = 0;
  for (const { algorithm, iterations } of stagesOf(settings).flat()) {
    for (const name of Object.keys(algorithm.settings)) if (!firstUse.has(name)) firstUse.set(name, start);
    start += iterations;
  }
  return Object.entries(changes).flatMap(([name, value]) => {
    if (name in LOOP_SETTINGS || (name.endsWith("Iterations") && value === 0)) return [];
    const first = name.endsWith("Iterations") && settings.stages ? undefined : firstUse.get(name);
    if (first === undefined) return `${name} has no effect, as no stage of this run reads it.`;
    return first < lastIteration
      ? []
      : `${name} has no effect before iteration ${first}. Train for longer, or change the recipe's stages.`;
  });
}
