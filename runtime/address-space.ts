// Node reserves about 10 GB of addresses for each WebAssembly memory, which `ulimit -v` can forbid.
import { InputError } from "./errors.js";

/** Call it before loading a library that would print and abort. `otherwise` is a way to do without it. */
export function requireWasmMemory(user: string, otherwise: string): void {
  try {
    new WebAssembly.Memory({ initial: 1 });
  } catch (cause) {
    throw new InputError(
      `${user} needs WebAssembly, which cannot reserve its 10 GB of addresses here. Raise ulimit -v, or set ` +
        `NODE_OPTIONS=--disable-wasm-trap-handler (Node 20.15 or later), or ${otherwise}.`,
      { cause },
    );
  }
}
