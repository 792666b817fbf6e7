import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { makeVec } from "../env/make-vec.js";
import { atLeast, type Measurement, medianMs } from "./measure.js";

const ROOT = dirname(createRequire(import.meta.url).resolve("leo-beam-gym/package.json"));
const TARGET_STEPS_PER_S = 5000;
const [COUNT, CALLS] = [64, 200];

/** Runs a script of bench/ in the repository's .venv, made if need be, and gives the JSON that it prints. */
export function runPython<Printed>(script: string, input = ""): Printed {
  execFileSync("bash", [join(ROOT, "python/venv.sh")], { stdio: ["ignore", 2, 2] });
  const printed = execFileSync(join(ROOT, ".venv/bin/python"), [join(ROOT, "bench", script)], {
    input,
    encoding: "utf8",
    env: { ...process.env, BEAMGYM: join(ROOT, "dist/cli/main.js") },
  });
  return JSON.parse(printed);
}

/** The same work as bench/python_adapter.py gives the vector: sampled actions, and resets. */
function inProcessStepsPerS(): number {
  const envs = makeVec("BeamFrequency-v0", { scenario: "hotspots", count: COUNT });
  envs.reset({ seed: 0 });
  envs.actionSpace.seed(0);
  const actions = Array.from({ length: 64 }, () => envs.actionSpace.sample());
  const ms = medianMs(() => {
    for (let call = 0; call < CALLS; call++) envs.stepEach(actions[call % actions.length]);
  });
  return (1000 * CALLS * COUNT) / ms;
}

export async function benchPython(): Promise<Measurement[]> {
  const { single, vector, learners } =
    runPython<Record<"single" | "vector" | "learners", number>>("python_adapter.py");
  const inProcess = inProcessStepsPerS();
  return [
    atLeast("Python on hotspots, one environment", single, "steps/s", TARGET_STEPS_PER_S),
    { what: `Python on hotspots, a vector of ${COUNT}`, measured: vector, unit: "steps/s" },
    { what: "The same vector and actions in TypeScript", measured: inProcess, unit: "steps/s" },
    atLeast("Python's rate over that", vector / inProcess, "×", 0.5),
    atLeast(`Python on loaded, a vector of ${COUNT} with priorities and graphs`, learners, "steps/s", 3000),
  ];
}
