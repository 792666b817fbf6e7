// The entry of every npm script: installs what is missing, builds what is stale, then runs the task.
// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { packData } from "./pack-data.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const SOURCE_FOLDERS = [
  "runtime",
  "env",
  "io",
  "entries",
  "agents",
  "eval",
  "report",
  "training",
  "tools",
  "cli",
  "bench",
];
const dist = join(root, "dist");
const buildStamp = join(dist, ".built");
// Modules of dist that take in what they import, with its licence notices, and where each goes if not in place.
const BUNDLES = [
  ["report/replay/player/main.js", "report/replay/player.bundle.js"],
  ["env/physics/bessel.js"],
  ["env/physics/sgp4.js"],
  ["training/gradients.js"],
  ["tools/playground/client/main.js", "tools/playground/client.bundle.js"],
  // A page that is opened from a file can start only a classic worker.
  ["tools/playground/worker.js", "tools/playground/worker.bundle.js", "iife"],
];

/**
 * Runs a step with its output on standard error, which keeps `--json` output clean.
 * @param {string} command
 * @param {string[]} args
 * @param {boolean} shell
 * @returns {void}
 */
function runStep(command, args, shell) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

/** @returns {void} */
function installIfMissing() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  // The compiler's and the bundler's binaries are optional dependencies of theirs.
  const names = [
    ...Object.keys({ ...dependencies, ...devDependencies }),
    `@esbuild/${process.platform}-${process.arch}`,
  ];
  if (names.every((name) => existsSync(join(root, "node_modules", name)))) return;
  console.error("Installing dependencies...");
  // No dependency needs its install script, except the optional native TensorFlow backend.
  const args = [
    "ci",
    "--include=dev",
    "--include=optional",
    "--ignore-scripts",
    "--no-audit",
    "--loglevel=error",
  ];
  runStep("npm", args, process.platform === "win32");
}

/** @returns {number} */
function newestSourceMs() {
  const files = SOURCE_FOLDERS.filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((file) =>
        join(folder, file),
      ),
    )
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"));
  return Math.max(...[...files, "index.ts"].map((file) => statSync(join(root, file)).mtimeMs));
}

/** @returns {Promise<void>} */
async function build() {
  rmSync(dist, { recursive: true, force: true });
  const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
  runStep(process.execPath, [tsc, "-p", "tsconfig.build.json", "--noCheck"], false);
  packData(root, dist);
  const esbuild = await import("esbuild");
  for (const [from, to = from, format] of BUNDLES) {
    const paths = { entryPoints: [join(dist, from)], outfile: join(dist, to), allowOverwrite: true };
    await esbuild.build({
      ...paths,
      bundle: true,
      format: format === "iife" ? "iife" : "esm",
      minify: true,
      logLevel: "error",
      external: ["#wasm-*"],
    });
  }
  chmodSync(join(dist, "cli/main.js"), 0o755);
  writeFileSync(buildStamp, "");
}

/** @type {Record<string, string>} */
const ENTRY_POINTS = {
  api: "scripts/api-report.js",
  beamgym: "dist/cli/main.js",
  bench: "dist/bench/main.js",
  images: "scripts/images.js",
  results: "scripts/results-page.js",
  vitest: "node_modules/vitest/vitest.mjs",
};

const [task] = process.argv.splice(2, 1);
installIfMissing();
if (task === "build" || !existsSync(buildStamp) || statSync(buildStamp).mtimeMs < newestSourceMs())
  await build();
if (task !== "build") {
  // npm moves to the package's root; the user's relative paths start where they typed the command.
  if (task === "beamgym" && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
  await import(pathToFileURL(join(root, ENTRY_POINTS[task])).href);
}
