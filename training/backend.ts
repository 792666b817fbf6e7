import { createRequire } from "node:module";
import * as tf from "@tensorflow/tfjs-core";
import { requireWasmMemory } from "../runtime/address-space.js";
import { InputError } from "../runtime/errors.js";
import "./gradients.js";
import type { BackendChoice } from "./types.js";

export interface ChosenBackend {
  name: Exclude<BackendChoice, "auto">;
  /** Why it is not the first choice. */
  reason?: string;
}

// A variable, so that neither the compiler nor a bundler needs the optional package.
const NATIVE_PACKAGE = "@tensorflow/tfjs-node";

/** A broken native build can load and then throw, or compute nonsense. */
function selfTest(): void {
  tf.tidy(() => {
    const lossOf = (w: tf.Tensor): tf.Tensor => tf.sum(tf.relu(tf.matMul(tf.tensor2d([[1, 2]]), w)));
    const { value, grad } = tf.valueAndGrad(lossOf)(tf.tensor2d([[3], [4]]));
    const results = [...value.dataSync(), ...grad.dataSync()].join();
    if (results !== "11,1,2") throw new Error(`its self-test gave ${results}`);
  });
}

async function activate(name: ChosenBackend["name"]): Promise<void> {
  if (name === "node") {
    // It calls these two, which Node 23 removed.
    const util = createRequire(import.meta.url)("node:util");
    util.isNullOrUndefined ??= (value: unknown): boolean => value === null || value === undefined;
    util.isArray ??= Array.isArray;
    process.env.TF_CPP_MIN_LOG_LEVEL ??= "2";
    await import(NATIVE_PACKAGE);
  }
  if (name === "cpu") await import("@tensorflow/tfjs-backend-cpu");
  if (name === "wasm" && tf.getBackend() !== "wasm") {
    requireWasmMemory("Training", "train more slowly with --backend cpu");
    await import("@tensorflow/tfjs-backend-wasm");
  }
  if (!(await tf.setBackend(name === "node" ? "tensorflow" : name))) throw new Error("it did not start");
  selfTest();
}

const MAX_REASON_LENGTH = 60;

/** A few words. The loader's own messages run to several lines of paths. */
export function reasonOf(error: unknown): string {
  const { code, message = String(error) } = Object(error) as NodeJS.ErrnoException;
  if (code === "ERR_MODULE_NOT_FOUND") return "it is not installed";
  if (code === "ERR_DLOPEN_FAILED") return "its binary does not load";
  if (message.includes("tfjs_binding.node")) return "its binary is missing";
  const [line] = message.replace(/\S*[/\\]\S*/g, "…").split("\n");
  return line.length > MAX_REASON_LENGTH ? `${line.slice(0, MAX_REASON_LENGTH)}…` : line.replace(/\.$/, "");
}

/** "auto" takes WASM, which `npm run bench -- backends` finds no slower, and the native one where WASM cannot start. */
export async function useBackend(choice: BackendChoice): Promise<ChosenBackend> {
  tf.enableProdMode();
  const name = choice === "auto" ? "wasm" : choice;
  try {
    await activate(name);
    return { name };
  } catch (error) {
    const hasNative =
      choice === "auto" &&
      (await activate("node").then(
        () => true,
        () => false,
      ));
    if (hasNative) return { name: "node", reason: "WASM does not start here" };
    if (error instanceof InputError) throw error;
    throw new InputError(
      `The backend "${name}" does not work here: ${reasonOf(error)}. Use --backend ${name === "wasm" ? "cpu" : "wasm"}, with --accept-changes if you resume.`,
    );
  }
}
