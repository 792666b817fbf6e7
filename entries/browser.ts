// The `leo-beam-gym/browser` entry: the environments and the built-in agents, without training, evaluation or
// reports. It runs in Node too.
export { makeAgent } from "../agents/registry.js";
export type { Agent, Policy } from "../agents/types.js";
export * from "./env.js";
