// Checks the reports in api/ against the built package's declarations. With --update, rewrites them.
// Either way, fails if a name of the release has gone.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { lostNames } from "./public-names.js";

const root = fileURLToPath(new URL("..", import.meta.url));

// The main entry holds all of the other, so it alone lists the types that exports merely refer to.
const ENTRIES = [
  { report: "leo-beam-gym.api.md", declarations: "dist/index.d.ts", includeForgottenExports: true },
  {
    report: "leo-beam-gym-env.api.md",
    declarations: "dist/entries/env.d.ts",
    includeForgottenExports: false,
  },
];

/**
 * @param {(typeof ENTRIES)[number]} entry
 * @param {string} folder for api-extractor's own files
 * @returns {string}
 */
function extractReport({ report, declarations, includeForgottenExports }, folder) {
  const entryPoint = join(root, declarations);
  const compilerOptions = { target: "es2023", module: "nodenext", strict: true, skipLibCheck: true };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, "package.json"),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entryPoint,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [entryPoint] } },
      apiReport: {
        enabled: true,
        reportFileName: report,
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports,
      },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message) {
      message.handled = message.logLevel !== "error";
    },
  });
  if (!succeeded) throw new Error(`api-extractor could not read ${declarations}.`);
  // Without the notes on comments and release tags, the report changes only when the API does.
  return readFileSync(join(folder, report), "utf8").replace(/^ *\/\/ (@public|\(undocumented\)).*\n/gm, "");
}

const folder = mkdtempSync(join(tmpdir(), "api-report-"));
try {
  for (const entry of ENTRIES) {
    const path = join(root, "api", entry.report);
    const report = extractReport(entry, folder);
    if (process.argv.includes("--update")) {
      mkdirSync(join(root, "api"), { recursive: true });
      writeFileSync(path, report);
    } else if (existsSync(path) && readFileSync(path, "utf8") === report) {
      console.log(`api/${entry.report} is up to date.`);
    } else {
      console.error(`api/${entry.report} is stale. Run "npm run api:update" and review the diff.`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}

const lost = lostNames(root);
if (lost.length > 0) {
  console.error(`These were released, and must be kept:\n${lost.join("\n")}`);
  process.exitCode = 1;
} else console.log("Every released name is still there.");
