// Version 1 of the checkpoint, which had one flat array of weights and always an encoder. Only the loader uses this.
import { z } from "zod";
import { InputError } from "../../runtime/errors.js";
import { type Checkpoint, packModel, unpackFloats } from "../networks/model.js";
import { networkOf } from "../networks/registry.js";
import { TensorLayout } from "../networks/tensors.js";

export const version1Schema = z.object({
  env: z.string(),
  policy: z.string(),
  featureVersion: z.int(),
  /** Of the cost network's features, if the weights end with one. */
  priceVersion: z.int().optional(),
  messagePassing: z.boolean(),
  reward: z.string(),
  weights: z.base64(),
  settings: z.unknown(),
  state: z.unknown(),
});

/** What the first release did, where its runs have no such setting. */
const FIRST_SETTINGS = {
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
};

/** The tensors keep the order of the flat array, so a run's state needs no change. */
export function fromVersion1(old: z.output<typeof version1Schema>, path: string): Checkpoint {
  const { env, policy, reward, featureVersion, priceVersion, messagePassing, state } = old;
  const network = networkOf(env, policy, path);
  const sizes = {
    ...network.sizes,
    encoder: 1,
    costs: Number(priceVersion !== undefined),
    messagePassing: Number(messagePassing),
  };
  const weights = unpackFloats(old.weights);
  const { size } = new TensorLayout(network.tensors(sizes));
  if (
    weights.length !== size &&
    featureVersion === network.featureVersion &&
    (priceVersion ?? network.costVersion) === network.costVersion
  ) {
    throw new InputError(
      `${path} has ${weights.length} weights, but this release needs ${size}. Upgrade leo-beam-gym, or train again.`,
    );
  }
  const { messagePassing: _, ...settings } = Object(old.settings);
  return {
    env,
    policy,
    reward,
    ...packModel(network, sizes, weights),
    architecture: {
      featureVersion,
      ...(priceVersion === undefined ? {} : { costVersion: priceVersion }),
      sizes,
    },
    settings: { ...FIRST_SETTINGS, ...settings, network: sizes },
    state,
  };
}
