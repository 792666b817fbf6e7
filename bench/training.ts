// graph-gen's decision and update, and each algorithm on each backend.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { make } from "../env/make.js";
import { InputError } from "../runtime/errors.js";
import { type TrainingRequest, train } from "../training/train.js";
import { play } from "./costs.js";
import { atLeast, atMost, type Measurement, median, withFolder } from "./measure.js";

const DIST = fileURLToPath(new URL("..", import.meta.url));
const PROTOTYPE = join(DIST, "../../shared/prototypes/allocator.mjs");
const UPDATES = 25;
/** The prototype's work: 14 rounds of 24 units, 8 of them on all nodes, for 16 slots that are played first. */
const PROTOTYPE_WORK = {
  network: { width: 24, rounds: 14, softRounds: 8, wideRounds: 8 },
  recipe: { lanes: 1, slotsPerLane: 16, updatesPerIteration: UPDATES, episodesPerLane: 2 },
};

/** The median of an algorithm's iterations on `loaded`, on one thread. The first two warm up the compiler. */
async function iterationMs(algorithm: string, request: Partial<TrainingRequest>): Promise<number> {
  const endsMs: number[] = [];
  const recipe = {
    stages: `${algorithm}:1000000`,
    teacher: "full-reuse",
    validationEpisodes: 1,
    ...request.recipe,
  };
  const onProgress = (): number => endsMs.push(performance.now());
  await withFolder((out) =>
    train({
      scenario: "loaded",
      iterations: 7,
      workers: 1,
      curves: false,
      ...request,
      recipe,
      out,
      onProgress,
    }),
  );
  return median(endsMs.slice(2).map((ms, at) => ms - endsMs[at + 1]));
}

/** An unfused network of the same kind, which the reference data holds. It loads three modules from its working folder. */
function prototypeUpdateMs(): Promise<number> {
  return withFolder(async (folder) => {
    const modules = {
      "dist/index.js": "index.js",
      "dist/training/backend.js": "training/backend.js",
      "dist/agents/beam-frequency/model/slot.js": "agents/beam-frequency/solver/slot.js",
      node_modules: "../node_modules",
    };
    for (const [link, target] of Object.entries(modules)) {
      mkdirSync(dirname(join(folder, link)), { recursive: true });
      symlinkSync(join(DIST, target), join(folder, link));
    }
    return Number.parseFloat(
      execFileSync(process.execPath, [PROTOTYPE, "train", "20"], { cwd: folder, encoding: "utf8" }),
    );
  });
}

export async function benchGraphGen(): Promise<Measurement[]> {
  const env = make("BeamFrequency-v0", { scenario: "loaded" });
  const [own, reference]: number[][] = [[], []];
  await play(env, "graph-gen", 10);
  for (let seed = 0; seed < 10; seed++) own.push(...(await play(env, "graph-gen", seed)).timesMs);
  for (let seed = 0; seed < 10; seed++) reference.push(...(await play(env, "tuned-search", seed)).timesMs);
  const tailMs = own.toSorted((a, b) => a - b)[Math.floor(0.99 * own.length)];
  const updateMs =
    (await iterationMs("pathwise", { policy: "graph-gen", backend: "wasm", ...PROTOTYPE_WORK })) / UPDATES;
  const rows = [
    { what: "A graph-gen decision on loaded, median", measured: median(own), unit: "ms" },
    atMost("Its 99th percentile", tailMs, "ms", env.facts.slotMs),
    atMost("That percentile over the median", tailMs / median(own), "×", 2.5),
    atLeast("The median of tuned-search over graph-gen's", median(reference) / median(own), "×", 20),
    { what: "A pathwise update of 16 slots, with their play", measured: updateMs, unit: "ms" },
  ];
  if (!existsSync(PROTOTYPE)) return rows;
  const unfusedMs = await prototypeUpdateMs();
  return [
    ...rows,
    { what: "The same in the unfused prototype", measured: unfusedMs, unit: "ms" },
    atLeast("That over ours", unfusedMs / updateMs, "×", 3),
  ];
}

/** Evolution takes no gradient, so it has no row. */
export async function benchBackends(): Promise<Measurement[]> {
  const edges = { policy: "gnn-kmeans", recipe: { lanes: 2 } };
  const runs = {
    pathwise: {
      policy: "graph-gen",
      recipe: { updatesPerIteration: 10, episodesPerLane: 1, episodeSteps: 80 },
    },
    values: { recipe: { lanes: 2 } },
    imitation: edges,
    reinforce: edges,
  };
  const rows: Measurement[] = [];
  for (const [algorithm, request] of Object.entries(runs)) {
    for (const backend of ["wasm", "node"] as const) {
      try {
        rows.push({
          what: `An iteration of ${algorithm} on ${backend}`,
          measured: await iterationMs(algorithm, { ...request, backend }),
          unit: "ms",
        });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        console.error(`note: ${error.message}`);
      }
    }
  }
  return rows;
}
