// How BeamFrequency grows with users, satellites and steps.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { make } from "../env/make.js";
import { atMost, environmentMb, heldMb, type Measurement } from "./measure.js";
import { FREQUENCY_ID, recordActions, stepUs } from "./replay.js";

const CATALOGUE = { planes: 100, satellitesPerPlane: 100 };
const MILLION = 1_000_000;

function memoryMb(set: Record<string, unknown>): number {
  return environmentMb(() => make(FREQUENCY_ID, { set }));
}

function withChecksum(line: string): string {
  return line + ([...line].reduce((sum, mark) => sum + (mark === "-" ? 1 : Number(mark) || 0), 0) % 10);
}

/** A 53° shell as two-line elements. */
function catalogueText(): string {
  const { planes, satellitesPerPlane } = CATALOGUE;
  const angle = (turns: number): string => (360 * (turns % 1)).toFixed(4).padStart(8);
  return Array.from({ length: planes * satellitesPerPlane }, (_, index) => {
    const [id, plane] = [10_000 + index, Math.floor(index / satellitesPerPlane)];
    const [node, anomaly] = [
      angle(plane / planes),
      angle(index / satellitesPerPlane + (17 * plane) / (planes * satellitesPerPlane)),
    ];
    return [
      `SHELL-${index}`,
      withChecksum(`1 ${id}U 26001A   26150.50000000  .00000000  00000-0  10000-3 0  999`),
      withChecksum(`2 ${id}  53.0000 ${node} 0001000   0.0000 ${anomaly} 15.06000000    1`),
    ].join("\n");
  }).join("\n");
}

/** In a new process, so that nothing is cached or compiled yet. */
function coldLoadS(set: Record<string, unknown>): number {
  const program = `const start = performance.now();
    const { make } = await import(${JSON.stringify(new URL("../entries/env.js", import.meta.url).href)});
    make("${FREQUENCY_ID}", { set: ${JSON.stringify(set)} }).reset({ seed: 0 });
    console.log(performance.now() - start);`;
  return (
    Number(execFileSync(process.execPath, ["--input-type=module", "-e", program], { encoding: "utf8" })) /
    1000
  );
}

async function benchCatalogue(baseUs: number): Promise<Measurement[]> {
  const folder = mkdtempSync(join(tmpdir(), "beamgym-bench-"));
  try {
    const set = {
      "constellation.file": join(folder, "shell.tle"),
      "area.centre": { latDeg: 48, lonDeg: 10 },
    };
    writeFileSync(set["constellation.file"], catalogueText());
    return [
      atMost("10,000-satellite file: import, load and first reset", coldLoadS(set), "s", 2),
      {
        what: "A step with that file, over one with 240 satellites",
        measured: (await stepUs(set)) / baseUs,
        unit: "×",
      },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function growthOverAMillionStepsMb(): Promise<number> {
  const actions = await recordActions({});
  const env = make(FREQUENCY_ID, { set: { steps: 2 * MILLION } });
  env.reset({ seed: 0 });
  const heldAfter = (steps: number): number => {
    for (let step = 0; step < steps; step++) env.step(actions[step % actions.length]);
    return heldMb();
  };
  const settledMb = heldAfter(MILLION / 10);
  return heldAfter(MILLION) - settledMb;
}

export async function benchScale(): Promise<Measurement[]> {
  const baseUs = await stepUs({});
  const [tenfold, hundredfold] = [{ "users.count": 960 }, { "users.count": 9600 }];
  const tenfoldUs = await stepUs(tenfold, 400);
  return [
    atMost("BeamFrequency, 96 to 960 users: a step", tenfoldUs / baseUs, "×", 10),
    atMost(
      "BeamFrequency, 960 to 9,600 users: a step",
      (await stepUs(hundredfold, 100)) / tenfoldUs,
      "×",
      10,
    ),
    atMost("BeamFrequency, 96 to 960 users: memory", memoryMb(tenfold) / memoryMb({}), "×", 10),
    atMost(
      "BeamFrequency, 10× the satellites: a step",
      (await stepUs({ "constellation.planes": 120 })) / baseUs,
      "×",
      10,
    ),
    ...(await benchCatalogue(baseUs)),
    atMost("Memory gained over a million steps", await growthOverAMillionStepsMb(), "MB", 1),
  ];
}
