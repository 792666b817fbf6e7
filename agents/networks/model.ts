// A checkpoint's content, and the way between its named tensors and a network's weights.
import { z } from "zod";
import { InputError } from "../../runtime/errors.js";
import { TensorLayout } from "./tensors.js";
import type { NetworkDefinition, Sizes } from "./types.js";

export const checkpointSchema = z.object({
  env: z.string(),
  /** The network's name. */
  policy: z.string(),
  reward: z.string(),
  architecture: z.object({
    featureVersion: z.int(),
    costVersion: z.int().optional(),
    sizes: z.record(z.string(), z.number()),
  }),
  /** The best by validation. `data` is row-major, and packed by `packFloats`. */
  tensors: z.record(z.string(), z.object({ shape: z.array(z.int()), data: z.base64() })),
  /** The settings, and the optimiser's and random state. Acting needs neither. */
  settings: z.unknown(),
  state: z.unknown(),
});

export type Checkpoint = z.output<typeof checkpointSchema>;

/** Little-endian float32, in base64. */
export function packFloats(values: Float32Array): string {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  for (const [index, value] of values.entries()) view.setFloat32(4 * index, value, true);
  return btoa(Array.from(new Uint8Array(view.buffer), (byte) => String.fromCharCode(byte)).join(""));
}

export function unpackFloats(text: string): Float32Array {
  const letters = atob(text);
  const view = new DataView(new ArrayBuffer(letters.length));
  for (let at = 0; at < letters.length; at++) view.setUint8(at, letters.charCodeAt(at));
  return new Float32Array(letters.length >> 2).map((_, index) => view.getFloat32(4 * index, true));
}

export function packModel(
  network: NetworkDefinition,
  sizes: Sizes,
  weights: Float32Array,
): Pick<Checkpoint, "architecture" | "tensors"> {
  const layout = new TensorLayout(network.tensors(sizes));
  const tensors = layout.tensors.map(({ name, shape }) => [
    name,
    { shape, data: packFloats(layout.view(weights, name)) },
  ]);
  const { featureVersion, costVersion } = network;
  return {
    architecture: { featureVersion, ...(sizes.costs ? { costVersion } : {}), sizes },
    tensors: Object.fromEntries(tensors),
  };
}

/** Checks that the checkpoint at `path` fits this release's network, and gives its weights. */
export function unpackModel(
  network: NetworkDefinition,
  { architecture, tensors }: Checkpoint,
  path: string,
): Float32Array {
  const refuse = (reason: string): never => {
    throw new InputError(`${path} ${reason}. Upgrade leo-beam-gym, or train again.`);
  };
  const { featureVersion, costVersion = network.costVersion, sizes } = architecture;
  if (featureVersion !== network.featureVersion)
    refuse(
      `is for version ${featureVersion} of the features, but this release has version ${network.featureVersion}`,
    );
  if (costVersion !== network.costVersion)
    refuse(`has version ${costVersion} of the cost network, which this release lacks`);
  const unknown = Object.keys({ ...sizes, ...network.sizes }).find(
    (name) => !(name in sizes && name in network.sizes),
  );
  if (unknown) refuse(`and this release's ${network.name} do not both have the size "${unknown}"`);
  const layout = new TensorLayout(network.tensors(sizes));
  const weights = new Float32Array(layout.size);
  for (const { name, shape, offset, size } of layout.tensors) {
    const values = unpackFloats(tensors[name]?.data ?? "");
    if (`${tensors[name]?.shape}` !== `${shape}` || values.length !== size)
      refuse(`has no tensor "${name}" of shape [${shape.join(", ")}], which ${network.name} needs`);
    if (!values.every(Number.isFinite)) refuse(`has a weight in "${name}" that is not finite`);
    weights.set(values, offset);
  }
  return weights;
}
