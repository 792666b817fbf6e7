import { createPlainKernels, type Kernels } from "./kernels.js";

const PAGE_BYTES = 65_536;

async function compile(): Promise<WebAssembly.Module | undefined> {
  if (typeof WebAssembly === "undefined") return undefined;
  const { SIMD_BINARY } = await import("./simd-binary.js");
  return WebAssembly.validate(SIMD_BINARY) ? new WebAssembly.Module(SIMD_BINARY) : undefined;
}

/** Nothing where the memory cannot be reserved, as under `ulimit -v`. */
function instantiate(module: WebAssembly.Module): WebAssembly.Exports | undefined {
  // Each failure costs several collections of garbage, and every episode makes an agent.
  if (isOutOfAddresses) return undefined;
  try {
    return new WebAssembly.Instance(module).exports;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    isOutOfAddresses = true;
  }
}

let isOutOfAddresses = false;
let compiled: Promise<WebAssembly.Module | undefined> | undefined;

/** Kernels with a heap of their own: SIMD where the machine has it, else plain. */
export async function createKernels(): Promise<Kernels> {
  compiled ??= compile();
  const module = await compiled;
  const exported = module && instantiate(module);
  if (!exported) return createPlainKernels();
  const memory = exported.memory as WebAssembly.Memory;
  let heap = new Float32Array(memory.buffer);
  return {
    reserve(floats) {
      if (floats <= heap.length) return heap;
      memory.grow(Math.ceil((4 * (2 * floats - heap.length)) / PAGE_BYTES));
      heap = new Float32Array(memory.buffer);
      return heap;
    },
    dense: exported.dense as Kernels["dense"],
    score: exported.score as Kernels["score"],
  };
}
