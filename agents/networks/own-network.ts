// A user's own network, which evolution or their own algorithm then trains.
import type { EnvView } from "../../env/core/types.js";
import { definitionOf } from "../../env/make.js";
import { InputError } from "../../runtime/errors.js";
import type { Policy } from "../policy.js";
import { builtinNetworksOf, OWN_NETWORKS } from "./registry.js";
import { TensorLayout, type TensorSpec } from "./tensors.js";
import type { Recipe, Runner, Sizes } from "./types.js";

// biome-ignore lint/suspicious/noExplicitAny: the environment is chosen by a string, so the caller states its types.
export interface NetworkSpec<Observation = any, Action = any> {
  /** For `train --policy`. */
  name: string;
  /** The defaults of `train --network`. */
  sizes?: Sizes;
  /** Raise it when the meaning of the weights changes, so that older ones are refused. By default, 1. */
  featureVersion?: number;
  tensors(sizes: Sizes): TensorSpec[];
  /** `tensors` are row-major. Training changes their values in place, so read them in each `act`. */
  create(
    env: EnvView<Observation, Action>,
    tensors: Readonly<Record<string, Float32Array>>,
    sizes: Sizes,
  ): Policy<Observation, Action>;
  /** The defaults of `beamgym train`, and of its algorithms. By default, evolution on the first preset. */
  recipe?: Partial<Recipe> & Record<string, unknown>;
}

const MOST_WEIGHTS = 10_000_000;

function checkedTensors(spec: NetworkSpec, sizes: Sizes): TensorSpec[] {
  const tensors = spec.tensors(sizes);
  const isTensor = ({ name, shape }: TensorSpec, at: number): boolean =>
    typeof name === "string" &&
    tensors.findIndex((other) => other.name === name) === at &&
    Array.isArray(shape) &&
    shape.every((length) => Number.isInteger(length) && length > 0);
  if (
    Array.isArray(tensors) &&
    tensors.length > 0 &&
    tensors.every((one, at) => isTensor(Object(one), at)) &&
    new TensorLayout(tensors).size <= MOST_WEIGHTS
  )
    return tensors;
  throw new InputError(
    `The network ${spec.name}: for the sizes ${JSON.stringify(sizes)}, tensors() must give a list such as ` +
      `[{ name: "hidden", shape: [4, 8] }], with different names, whole lengths above 0 and at most ${MOST_WEIGHTS} weights.`,
  );
}

function load(spec: NetworkSpec, sizes: Sizes): Runner {
  const layout = new TensorLayout(spec.tensors(sizes));
  const weights = new Float32Array(layout.size);
  const tensors = Object.fromEntries(layout.tensors.map(({ name }) => [name, layout.view(weights, name)]));
  return { setWeights: (given) => weights.set(given), policyFor: (env) => spec.create(env, tensors, sizes) };
}

/** Lets `beamgym train --policy NAME` train a network of your own, whose runs are then agents. */
export function registerNetwork(envId: string, spec: NetworkSpec): void {
  const [scenario] = Object.keys(definitionOf(envId).presets);
  if (
    typeof spec?.name !== "string" ||
    typeof spec.tensors !== "function" ||
    typeof spec.create !== "function"
  )
    throw new InputError(
      "A network needs a name, and the functions tensors(sizes) and create(env, tensors, sizes).",
    );
  const { name, sizes = {}, featureVersion = 1 } = spec;
  const own = OWN_NETWORKS[envId] ?? [];
  if ([...builtinNetworksOf(envId), ...own].some((network) => network.name === name))
    throw new InputError(`${envId} has a network "${name}" already.`);
  checkedTensors(spec, sizes);
  const defaults = {
    iterations: 100,
    lanes: 4,
    drawScenario: () => ({ scenario }),
    validation: [{ scenario }],
    validationEpisodes: 4,
  };
  own.push({
    name,
    description: "Registered by a module.",
    featureVersion,
    sizes,
    algorithms: ["evolution"],
    tensors: (given) => checkedTensors(spec, given),
    load: (given) => load(spec, given),
    recipe: () => ({ ...defaults, ...spec.recipe }),
    stagesOf: ({ iterations }) => `evolution:${iterations}`,
  });
  OWN_NETWORKS[envId] = own;
}
