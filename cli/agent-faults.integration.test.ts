// A module that exits or never answers must end the command with an error that names it.
import { expect, onTestFinished, test, vi } from "vitest";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { beamgym } from "./beamgym.fixture.js";

const EVAL = "eval --steps 8 --episodes 2 --no-report --agents ./bad.mjs --workers";
const acting = (body: string) =>
  `export default ({ actionSpace }) => ({ act() { ${body}; return actionSpace.sample(); } });`;
const inThread = (body: string) => `import { isMainThread } from "node:worker_threads"; ${body}`;

test.each([
  ["never resolves", `${EVAL} 1`, "export default () => new Promise(() => {});", /nothing will resolve/],
  ["never loads", "list --import ./bad.mjs", "await new Promise(() => {});", /nothing will resolve/],
  [
    "never resolves, and holds a timer",
    "replay --agents ./bad.mjs",
    "export default () => new Promise(() => setInterval(() => {}, 100));",
    /not ready after 2 s/,
  ],
  [
    "never resolves in a thread",
    `${EVAL} 2`,
    inThread("export default () => (isMainThread ? { act() {} } : new Promise(() => {}));"),
    /not ready after 2 s/,
  ],
  ["exits", `${EVAL} 1`, `import { exit } from "node:process"; ${acting("exit(0)")}`, /process.exit\(0\)/],
  ["exits in a thread", `${EVAL} 2`, acting("process.exit()"), /process.exit\(\)/],
  ["exits from a timer", `${EVAL} 1`, acting("setImmediate(process.exit)"), /process.exit/],
  [
    "exits from a thread's timer",
    `${EVAL} 2`,
    inThread(
      "export default () => (isMainThread ? { act() {} } : new Promise(() => setTimeout(process.exit)));",
    ),
    /process.exit/,
  ],
])("a module that %s", async (_, line, source, message) => {
  vi.stubEnv("BEAMGYM_WAIT_S", "2");
  onTestFinished(() => void vi.unstubAllEnvs());
  const { code, stderr } = await beamgym(line, temporaryFolder({ "bad.mjs": source }));
  expect(stderr).toMatch(/^error: .*bad\.mjs/m);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^ +at /m);
  expect(code).toBe(2);
});

test("a module's timer does not keep a finished command alive", async () => {
  const folder = temporaryFolder({ "bad.mjs": `setInterval(() => {}, 100); ${acting("")}` });
  expect((await beamgym(`${EVAL} 1`, folder)).code).toBe(0);
});
