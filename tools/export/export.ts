// A trained network as a safetensors file, which NumPy, PyTorch and JAX read.
import { existsSync } from "node:fs";
import { openWeights, shippedPath } from "../../agents/networks/agents.js";
import { readCheckpoint } from "../../agents/networks/checkpoint.js";
import { builtinNetworksOf } from "../../agents/networks/registry.js";
import { TensorLayout } from "../../agents/networks/tensors.js";
import { agentsOf } from "../../agents/registry.js";
import { DEFAULT_ENV_ID, definitionOf } from "../../env/make.js";
import { alternatives, InputError, lookUp } from "../../runtime/errors.js";
import { PACKAGE_VERSION } from "../../runtime/version.js";
import { writeWhole } from "../../runtime/write-file.js";

export interface ExportRequest {
  /** A shipped network's name, a checkpoint, or a run's folder. */
  agent: string;
  /** These two pick among the shipped weights. */
  env?: string;
  reward?: string;
  out: string;
}

export interface Exported {
  format: "leo-beam-gym/weights";
  version: 1;
  packageVersion: string;
  env: string;
  policy: string;
  reward: string;
  architecture: object;
  /** Each one's shape. */
  tensors: Record<string, readonly number[]>;
}

interface Tensor {
  name: string;
  shape: readonly number[];
  values: Float32Array;
}

const HEADER_ALIGNMENT = 8;

/** The header's length in 8 bytes, the header as JSON, and then the data. All is little-endian. */
function safetensorsOf(tensors: readonly Tensor[], metadata: Record<string, string>): Buffer {
  let bytes = 0;
  const entries = tensors.map(({ name, shape, values }) => {
    bytes += values.byteLength;
    return [name, { dtype: "F32", shape, data_offsets: [bytes - values.byteLength, bytes] }];
  });
  const json = Buffer.from(JSON.stringify({ __metadata__: metadata, ...Object.fromEntries(entries) }));
  const header = Buffer.alloc(8 + Math.ceil(json.length / HEADER_ALIGNMENT) * HEADER_ALIGNMENT, " ");
  header.writeBigUInt64LE(BigInt(header.length - 8));
  json.copy(header, 8);
  return Buffer.concat([
    header,
    ...tensors.map(({ values }) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength)),
  ]);
}

/** As for any agent, a known name wins over a folder of the same name. */
function checkpointOf({ agent, env = DEFAULT_ENV_ID, reward }: ExportRequest): string {
  const { rewards } = definitionOf(env);
  if (reward !== undefined) lookUp("reward", reward, rewards);
  const isKnown = Object.hasOwn(agentsOf(env), agent);
  if (!isKnown && (existsSync(agent) || /[/\\]|\.json$/.test(agent))) return agent;
  const pathOf = (name: string): string => shippedPath(name, env, reward ?? Object.keys(rewards)[0]);
  const shipped = builtinNetworksOf(env)
    .map(({ name }) => name)
    .filter((name) => existsSync(pathOf(name)));
  if (shipped.includes(agent)) return pathOf(agent);
  const fault = isKnown ? `"${agent}" has no trained weights.` : `Unknown network "${agent}" in ${env}.`;
  throw new InputError(
    `${fault} ${alternatives(agent, shipped)} A run's folder or a checkpoint will do too.`,
  );
}

export function exportWeights(request: ExportRequest): Exported {
  const path = checkpointOf(request);
  const checkpoint = readCheckpoint(path);
  const { env, policy, reward, architecture } = checkpoint;
  const { network, sizes, weights } = openWeights(checkpoint, path, request.env ?? env);
  const layout = new TensorLayout(network.tensors(sizes));
  const tensors: Tensor[] = [
    ...layout.tensors.map(({ name, shape }) => ({ name, shape, values: layout.view(weights, name) })),
    ...Object.entries(network.constants ?? {}).map(([name, values]) => ({
      name,
      shape: [values.length],
      values,
    })),
  ];
  const about = {
    format: "leo-beam-gym/weights",
    version: 1,
    packageVersion: PACKAGE_VERSION,
    env,
    policy,
    reward,
    architecture,
  } as const;
  const metadata = Object.entries(about).map(([key, value]) => [
    key,
    typeof value === "string" ? value : JSON.stringify(value),
  ]);
  writeWhole(request.out, safetensorsOf(tensors, Object.fromEntries(metadata)));
  return { ...about, tensors: Object.fromEntries(tensors.map(({ name, shape }) => [name, shape])) };
}
