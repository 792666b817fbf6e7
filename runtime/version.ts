import { createRequire } from "node:module";

export const PACKAGE_VERSION: string = createRequire(import.meta.url)("leo-beam-gym/package.json").version;
