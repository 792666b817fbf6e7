// What a browser's bundle has in place of files.ts. A shipped checkpoint is fetched when its agent is first made.
import { InputError } from "../runtime/errors.js";
import type { AgentFiles } from "./files.js";
import { parseCheckpoint } from "./networks/checkpoint-format.js";
import type { Checkpoint } from "./networks/model.js";
import { PACKED } from "./packed-checkpoints.js";

export const agentFiles: AgentFiles = {
  exists: (path: string): boolean => Object.hasOwn(PACKED, path),
  async loadModule(path: string): Promise<never> {
    throw new InputError(
      `${path}: a browser cannot load an agent by its path. Import the module, and call it yourself.`,
    );
  },
  async readCheckpoint(path: string): Promise<Checkpoint> {
    if (Object.hasOwn(PACKED, path))
      return parseCheckpoint(JSON.stringify((await PACKED[path]()).default), path);
    throw new InputError(
      `${path} is taken for a path, and a browser has no disk. Give the checkpoint's text.`,
    );
  },
  shippedPath: (name: string): string => name,
};
