export { makeAgent } from "./agents/registry.js";
export type { Agent } from "./agents/types.js";
export * from "./env/index.js";
