// `npm run bench [-- NAME ...] [--json]`: every speed and scale target, side by side.
import "../io/node.js";
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { formatNumber, formatTable } from "../cli/table.js";
import { alternatives, InputError } from "../runtime/errors.js";
import type { Measurement } from "./measure.js";

const BENCHES: Record<string, () => Promise<Measurement[]>> = {
  frequency: async () => (await import("./beam-frequency.js")).benchBeamFrequency(),
  "graph-gen": async () => (await import("./training.js")).benchGraphGen(),
  backends: async () => (await import("./training.js")).benchBackends(),
  numpy: async () => (await import("./numpy.js")).benchNumpy(),
  scale: async () => (await import("./scale.js")).benchScale(),
  hopping: async () => (await import("./costs.js")).benchBeamHopping(),
  revisit: async () => (await import("./costs.js")).benchBeamRevisit(),
  placement: async () => (await import("./costs.js")).benchBeamPlacement(),
  workers: async () => (await import("./workers.js")).benchWorkers(),
  direction: async () => (await import("./costs.js")).benchBeamDirection(),
  constellation: async () => (await import("./beam-constellation.js")).benchBeamConstellation(),
  python: async () => (await import("./python.js")).benchPython(),
  priorities: async () => (await import("./priorities.js")).benchPriorities(),
  views: async () => (await import("./views.js")).benchViews(),
  effort: async () => (await import("./effort.js")).benchEffort(),
};
/** These take many minutes, so they run only when named. */
const SLOW = ["views", "effort"];

function tableOf(rows: Measurement[]): string {
  const column = (title: string, cell: (row: Measurement) => string): { title: string; cells: string[] } => ({
    title,
    cells: rows.map(cell),
  });
  return formatTable(
    [column("what", ({ what }) => what)],
    [
      column("measured", ({ measured, unit }) => `${formatNumber(measured)} ${unit}`),
      column("target", ({ target }) => target ?? ""),
      column("met", ({ met }) => (met === undefined ? "" : met ? "yes" : "NO")),
    ],
    Infinity,
  );
}

function refuse(error: unknown): never {
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${error.message}`);
  process.exit(2);
}

const words = process.argv.slice(2);
const named = words.filter((word) => word !== "--json");
const unknown = named.find((name) => !Object.hasOwn(BENCHES, name) && !name.startsWith("tune-"));
if (unknown)
  refuse(
    new InputError(`There is no benchmark "${unknown}". ${alternatives(unknown, Object.keys(BENCHES))}`),
  );
setFlagsFromString("--expose-gc");
globalThis.gc ??= runInNewContext("gc");

/** In a process of its own, so that no benchmark inherits another's caches or compiled code. */
function measureApart(name: string): Measurement[] {
  const printed = execFileSync(process.execPath, [fileURLToPath(import.meta.url), name, "--json"], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  return JSON.parse(printed).measurements;
}

const hardware = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`;
const measurements: Measurement[] = [];
if (named.length === 1) {
  console.error(`Measuring ${named[0]}...`);
  measurements.push(
    ...(await (BENCHES[named[0]]?.() ??
      (await import("./tune.js")).tune(named[0].slice("tune-".length)).catch(refuse))),
  );
} else {
  for (const name of named.length > 0 ? named : Object.keys(BENCHES).filter((each) => !SLOW.includes(each)))
    measurements.push(...measureApart(name));
}
console.log(
  words.includes("--json")
    ? JSON.stringify({ hardware, measurements }, null, 2)
    : `${hardware}\n\n${tableOf(measurements)}`,
);
