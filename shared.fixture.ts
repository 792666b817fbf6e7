// The reference data beside the repository. A test that reads it begins `test.skipIf(!hasShared)`.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const sharedPath = (path: string) => fileURLToPath(new URL(`../shared/${path}`, import.meta.url));
export const hasShared = existsSync(sharedPath("data"));
