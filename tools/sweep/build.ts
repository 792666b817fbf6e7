// The package's version alone does not tell two checkouts apart, and their results can differ.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { PACKAGE_VERSION } from "../../runtime/version.js";

const CODE_FOLDERS = ["runtime", "env", "agents", "eval", "report", "training", "tools"];
let cached: string | undefined;

function filesIn(folder: string, extension: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(extension))
    .map((name) => name.replaceAll("\\", "/"))
    .sort()
    .map((name) => join(folder, name));
}

/** The version, then a hash of the code and the shipped weights: "0.1.0+3fa9c1d2e0b4". */
export function buildVersion(): string {
  if (cached !== undefined) return cached;
  const thisFile = fileURLToPath(import.meta.url);
  const packageFolder = dirname(createRequire(thisFile).resolve("leo-beam-gym/package.json"));
  const files = [
    ...CODE_FOLDERS.flatMap((name) => filesIn(join(thisFile, "..", "..", "..", name), extname(thisFile))),
    ...filesIn(join(packageFolder, "checkpoints"), ".json"),
  ];
  const hash = createHash("sha256");
  for (const file of files) hash.update(readFileSync(file, "latin1").replaceAll("\r\n", "\n"));
  cached = `${PACKAGE_VERSION}+${hash.digest("hex").slice(0, 12)}`;
  return cached;
}
