// Installs the package in empty folders, as a user would.
import { execFile } from "node:child_process";
import { once } from "node:events";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { expectNodesResultsInChromium } from "./entries/browser.fixture.js";

const ROOT = fileURLToPath(new URL(".", import.meta.url));
const INSTALL_TIMEOUT_MS = 900_000;
const TSC = join(ROOT, "node_modules/typescript/bin/tsc");
// With no skipLibCheck and no @types/node, a declaration that needs a development dependency is an error.
const STRICT = ["--strict", "--exactOptionalPropertyTypes", "--module", "nodenext", "--target", "es2022"];

const scratch = mkdtempSync(join(tmpdir(), "package-"));
const source = join(scratch, "source");
let tarball: string;
// tfjs-node's install script fetches its binary from here, so it fails as it does for a user with no access.
const deadMirror = createServer((socket) => socket.destroy());

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  // npm hands its scripts this repository's settings, which a user's shell would not have.
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle)_|npm_config_local_prefix$|INIT_CWD$|NODE_ENV$|NODE_PATH$)/.test(name),
  );
  const mirror = `http://127.0.0.1:${(deadMirror.address() as AddressInfo).port}/`;
  const env = { ...Object.fromEntries(inherited), TFJS_NODE_CDN_STORAGE: mirror };
  const { stdout } = await promisify(execFile)(command, args, { cwd, env, maxBuffer: 1e8 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

// Packs a copy of the working tree, because packing rebuilds dist, which other tests are using.
beforeAll(async () => {
  await once(deadMirror.listen(0, "127.0.0.1"), "listening");
  const listed = await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(source, file));
  }
  const identity = ["user.name=test", "user.email=test@localhost", "commit.gpgsign=false"];
  await run(source, "git", "init", "--quiet");
  await run(source, "git", "add", "--all");
  await run(source, "git", ...identity.flatMap((setting) => ["-c", setting]), "commit", "--message", "Copy");
  symlinkSync(join(ROOT, "node_modules"), join(source, "node_modules"));
  await run(source, "npm", "pack", "--pack-destination", scratch);
  tarball = join(scratch, readdirSync(scratch).find((name) => name.endsWith(".tgz"))!);
});

afterAll(() => {
  deadMirror.close();
  rmSync(scratch, { recursive: true, force: true });
});

test.each([
  ["the tarball", () => [tarball]],
  [
    "the tarball, with no scripts or optional packages",
    () => [tarball, "--ignore-scripts", "--omit=optional"],
  ],
  ["a git URL", () => [`git+${pathToFileURL(source)}`]],
])(
  "installed from %s, the command and the library work",
  async (name, specifier) => {
    const folder = join(scratch, name);
    mkdirSync(folder);
    writeFileSync(join(folder, "package.json"), '{ "private": true }');
    await run(folder, "npm", "install", "--prefer-offline", "--no-audit", ...specifier());
    if (specifier().includes("--omit=optional")) {
      const packages = await run(folder, "npm", "ls", "--all", "--parseable", "--omit=optional");
      expect(packages.trim().split("\n").length).toBeLessThan(200);
      const diskKib = Number.parseInt(await run(folder, "du", "-sk", "node_modules"), 10);
      expect(diskKib * 1024).toBeLessThan(170e6);
      await expectNodesResultsInChromium(folder);
    }
    const beamgym = async (line: string) =>
      JSON.parse(
        await run(folder, "npx", "--no", "--", "beamgym", ...line.split(" "), "--workers", "1", "--json"),
      );

    const recipe = "--recipe lanes=1 --recipe validationEpisodes=1";
    const training = await beamgym(
      `train --set users.count=20 --steps 10 --iterations 1 ${recipe} --out run`,
    );
    expect(training).toMatchObject({ env: "BeamFrequency-v0", iterations: 1 });

    const { results } = await beamgym("eval --agents gnn,run,random --episodes 1 --steps 40 --no-report");
    const [gnn, trained, random] = results;
    expect([gnn.violations, trained.violations]).toEqual([0, 0]);
    expect(gnn.metrics.latencyMs.mean).toBeLessThan(random.metrics.latencyMs.mean);

    cpSync(join(ROOT, "api/consumer.fixture.ts"), join(folder, "consumer.mts"));
    await run(folder, process.execPath, TSC, ...STRICT, "consumer.mts");
    const printed = JSON.parse(await run(folder, process.execPath, "consumer.mjs"));
    expect(printed.latencyMs).toBe(gnn.metrics.latencyMs.mean);
    expect(printed.rewards).toEqual(Array(5).fill(expect.any(Number)));

    for (const shipped of ["checkpoints", "schema", "python/leo_beam_gym"]) {
      const filesOf = (root: string) => readdirSync(join(root, shipped), { recursive: true }).sort();
      expect(filesOf(join(folder, "node_modules/leo-beam-gym"))).toEqual(filesOf(source));
    }
  },
  INSTALL_TIMEOUT_MS,
);

/** The URL of every module that importing `entry` loads. */
async function modulesLoadedBy(entry: string): Promise<string> {
  const hook = `import { writeSync } from "node:fs";
    export function load(url, context, next) { writeSync(1, url + "\\n"); return next(url, context); }`;
  const program = `import { register } from "node:module";
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    await import("${entry}");`;
  return run(source, process.execPath, "--input-type=module", "--eval", program);
}

test.each(["leo-beam-gym", "leo-beam-gym/env"])("importing %s loads no TensorFlow.js", async (entry) => {
  const loaded = await modulesLoadedBy(entry);
  expect(loaded).toContain("node_modules/seedrandom/");
  expect(loaded).not.toContain("@tensorflow");
  expect(loaded.includes("/dist/agents/")).toBe(entry === "leo-beam-gym");
});
