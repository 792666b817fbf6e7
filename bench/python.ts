import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { atLeast, type Measurement } from "./measure.js";

const ROOT = dirname(createRequire(import.meta.url).resolve("leo-beam-gym/package.json"));
const TARGET_STEPS_PER_S = 5000;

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

export async function benchPython(): Promise<Measurement[]> {
  const { single, vector, vectorSize } =
    runPython<Record<"single" | "vector" | "vectorSize", number>>("python_adapter.py");
  return [
    atLeast("Python on hotspots, one environment", single, "steps/s", TARGET_STEPS_PER_S),
    { what: `Python on hotspots, a vector of ${vectorSize}`, measured: vector, unit: "steps/s" },
  ];
}
