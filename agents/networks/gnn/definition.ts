// A graph task as a network that can be trained: which parts it has, and which algorithms can train them.
import { InputError } from "../../../runtime/errors.js";
import type { Asked, NetworkDefinition, Runner, Sizes } from "../types.js";
import { type EdgeSizes, initialWeights, layoutOf, selectWeights } from "./layout.js";
import { GraphRunner } from "./runner.js";
import type { GraphTask, TrainingRecipe } from "./task.js";

const MOST_UNITS = 256;
/** The algorithms that take a gradient through the encoder and the heads. */
const HEAD_ALGORITHMS = ["imitation", "dagger", "distillation", "reinforce"];
/** Settings that only policy gradient reads. */
const POLICY_GRADIENT_SETTINGS = [
  "learningRate",
  "samplesPerBranch",
  "exploredSteps",
  "discount",
  "entropyBonus",
];

const recipeOf = (task: GraphTask, { costs }: Sizes): TrainingRecipe =>
  costs ? { ...task.recipe, ...task.evolutionRecipe } : task.recipe;

/** Imitation; then the values and rounds of distillation and evolution, or else policy gradient. */
function stagesOf(settings: Partial<TrainingRecipe>): string {
  const { imitationIterations = 0, valueIterations, distillationIterations, evolutionIterations } = settings;
  const round = `${distillationIterations ? `distillation:${distillationIterations}+` : ""}evolution:${evolutionIterations}`;
  const stages = [
    imitationIterations &&
      `imitation:${Math.ceil(imitationIterations / 2)}+dagger:${imitationIterations >> 1}`,
    valueIterations && `values:${valueIterations}`,
    evolutionIterations
      ? round
      : `${distillationIterations ? "distillation" : "reinforce"}:${settings.iterations}`,
  ];
  return stages.filter(Boolean).join();
}

/** Why a request that does not say `costs` is taken to mean a network without them. */
function reasonForNoCosts(task: GraphTask, { recipe }: Asked): string | undefined {
  if ("stages" in recipe) return undefined;
  if ("evolutionIterations" in recipe)
    return recipe.evolutionIterations === 0 ? "evolutionIterations=0" : undefined;
  const ignoresTeacher =
    (recipe.imitationIterations ?? recipeOf(task, { costs: 1 }).imitationIterations) === 0;
  const ignored = [...POLICY_GRADIENT_SETTINGS, ...(ignoresTeacher ? ["teacher"] : [])].find(
    (name) => name in recipe,
  );
  return ignored && `${ignored}, which the default stages do not read,`;
}

function chooseSizes(
  task: GraphTask,
  defaults: EdgeSizes,
  asked: Asked,
  notify: (message: string) => void,
): Sizes {
  const reason = task.evolutionRecipe && !("costs" in asked.sizes) && reasonForNoCosts(task, asked);
  if (reason) {
    notify(
      `The recipe's ${reason} selects the attention encoder without node costs, trained by imitation and policy ` +
        "gradient. Add --network costs=0 to say so, or --network costs=1 to keep the costs.",
    );
  }
  const usesCosts =
    (asked.recipe.evolutionIterations ?? recipeOf(task, { costs: 1 }).evolutionIterations ?? 0) !== 0;
  const sizes = {
    ...defaults,
    costs: Number(!reason && defaults.costs === 1 && (usesCosts || "stages" in asked.recipe)),
    ...asked.sizes,
  };
  const recipe = { ...recipeOf(task, sizes), ...asked.recipe };
  const stages = `${recipe.stages ?? stagesOf(recipe)}`;
  const trainsHeads = HEAD_ALGORITHMS.some((name) => stages.includes(`${name}:`));
  const hasRules = recipe.initialRules !== undefined || task.shape.edgeFeatures.length === 0;
  return { ...sizes, encoder: Number(trainsHeads || !hasRules), ...asked.sizes };
}

function checked(task: GraphTask, sizes: Sizes): EdgeSizes {
  const notSwitch = ["encoder", "costs", "messagePassing"].find(
    (name) => sizes[name] !== 0 && sizes[name] !== 1,
  );
  if (notSwitch)
    throw new InputError(`The network's ${notSwitch} is ${sizes[notSwitch]}; it must be 0 or 1.`);
  if (!Number.isInteger(sizes.units) || sizes.units < 0 || sizes.units > MOST_UNITS)
    throw new InputError(
      `The network's units is ${sizes.units}; it must be a whole number from 0 to ${MOST_UNITS}.`,
    );
  if (sizes.costs && !task.shape.costs)
    throw new InputError(`The network's costs must be 0, as ${task.name} has none here.`);
  return sizes as EdgeSizes;
}

/** Heads that are still their rules ignore the encoder, so an agent leaves it out. */
function load(task: GraphTask, sizes: EdgeSizes, acting?: Float32Array): Runner {
  const whole = layoutOf(task.shape, sizes);
  const ruled = whole.encoder?.heads.slice(0, recipeOf(task, sizes).initialRules?.length ?? 0) ?? [];
  const isDead =
    ruled.length > 0 &&
    ruled.every(({ output, skip }) =>
      acting?.subarray(output.offset, skip.offset).every((weight) => weight === 0),
    );
  if (!isDead) return new GraphRunner(task, whole);
  const used = layoutOf(task.shape, { ...sizes, encoder: 0 });
  const runner = new GraphRunner(task, used);
  return {
    setWeights: (weights) => runner.setWeights(selectWeights(weights, whole, used)),
    policyFor: (env) => runner.policyFor(env),
  };
}

function refuses(task: GraphTask, algorithm: string, sizes: Sizes, teacher?: string): string | undefined {
  if ((algorithm === "imitation" || algorithm === "dagger") && teacher === undefined)
    return "names no teacher in its recipe";
  if (algorithm === "distillation" && !task.createSearch)
    return "has no search to distil in this environment";
  if (algorithm === "values" && !task.createValueProbe) return "has no values to learn in this environment";
  if (algorithm === "values" && !sizes.costs) return "has no values with --network costs=0";
  if (algorithm === "evolution" && !sizes.costs && !recipeOf(task, { costs: 1 }).evolvedKinds?.length)
    return `has no costs to evolve ${task.shape.costs ? "with --network costs=0" : "in this environment"}`;
  return HEAD_ALGORITHMS.includes(algorithm) && !sizes.encoder
    ? "has no heads to train with --network encoder=0"
    : undefined;
}

export function edgeNetwork(task: GraphTask, place: number): NetworkDefinition {
  const { name, description, featureVersion, shape } = task;
  const units = (shape.values ?? shape.costs)?.units ?? 0;
  const sizes = { encoder: 1, costs: Number(shape.costs !== undefined), units, messagePassing: 1 };
  const untrained = {
    description: "The decoder of gnn with seeded random weights. decoder-only is the fairer control.",
    sizes: { ...sizes, costs: 0 },
    weights: (seed: number) => initialWeights(shape, { ...sizes, costs: 0 }, seed),
  };
  return {
    name,
    description,
    featureVersion,
    costVersion: shape.costs?.version,
    sizes,
    untrained: place === 0 ? untrained : undefined,
    stagesOf,
    chooseSizes: (asked, notify) => chooseSizes(task, sizes, asked, notify),
    tensors: (given) =>
      layoutOf(shape, checked(task, given)).matrices.map(({ name, rows, columns }) => ({
        name,
        shape: [rows, columns],
      })),
    initialWeights: (given, seed) =>
      initialWeights(shape, given as EdgeSizes, seed, recipeOf(task, given).initialRules),
    load: (given, acting) => load(task, given as EdgeSizes, acting),
    recipe: (given) => recipeOf(task, given),
    refuses: (algorithm, { network, teacher }) => refuses(task, algorithm, network, teacher),
    algorithms: [...HEAD_ALGORITHMS, "values", "evolution"],
  };
}
