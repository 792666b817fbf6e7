// All that `makeAgent` needs of the disk. package.json's `browser` field has bundlers take files-browser.ts instead.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { readCheckpoint } from "./networks/checkpoint.js";
import type { Checkpoint } from "./networks/model.js";
import type { AgentDefinition } from "./types.js";
import { loadAgentModule } from "./user-module.js";

export interface AgentFiles {
  exists(path: string): boolean;
  loadModule(path: string): Promise<AgentDefinition>;
  readCheckpoint(path: string): Checkpoint | Promise<Checkpoint>;
  /** The path of a shipped checkpoint, from a name such as "beam-frequency/gnn". */
  shippedPath(name: string): string;
}

export const agentFiles: AgentFiles = {
  exists: existsSync,
  loadModule: loadAgentModule,
  readCheckpoint,
  shippedPath(name: string): string {
    const root = dirname(createRequire(import.meta.url).resolve("leo-beam-gym/package.json"));
    return join(root, "checkpoints", `${name}.json`);
  },
};
