// `npm run bench [-- NAME ...] [--json]`: every speed and scale target, side by side.
import "../io/node.js";
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { formatNumber, formatTable } from "../cli/table.js";
import { alternatives } from "../runtime/errors.js";
import type { Measurement } from "./measure.js";

const TUNINGS = ["noisy", "pointing", "lead", "mobile", "ground-scheduled"] as const;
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
  ...Object.fromEntries(
    TUNINGS.map((name) => [`tune-${name}`, async () => (await import("./tune.js")).tune(name)]),
  ),
};
/** These take many minutes, so they run only when named. */
const SLOW = [...TUNINGS.map((name) => `tune-${name}`), "views", "effort"];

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

const words = process.argv.slice(2);
const named = words.filter((word) => word !== "--json");
const unknown = named.find((name) => !Object.hasOwn(BENCHES, name));
if (unknown) {
  console.error(`error: There is no benchmark "${unknown}". ${alternatives(unknown, Object.keys(BENCHES))}`);
  process.exit(2);
}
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
  measurements.push(...(await BENCHES[named[0]]()));
} else {
  for (const name of named.length > 0 ? named : Object.keys(BENCHES).filter((each) => !SLOW.includes(each)))
    measurements.push(...measureApart(name));
}
console.log(
  words.includes("--json")
    ? JSON.stringify({ hardware, measurements }, null, 2)
    : `${hardware}\n\n${tableOf(measurements)}`,
);
