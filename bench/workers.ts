// What a second thread gains, and what a long training holds on to.
import * as tf from "@tensorflow/tfjs-core";
import { DEFAULT_ENV_ID } from "../env/make.js";
import { evaluate } from "../eval/evaluate.js";
import { type TrainingRequest, train } from "../training/train.js";
import { atLeast, atMost, heldMb, type Measurement, withFolder } from "./measure.js";

const env = DEFAULT_ENV_ID;
const SPEED_UP_TARGET = 1.7;
const [EPISODES, ITERATIONS] = [45, 45];
/** Of the work, in which threads start and their code is compiled. */
const WARM_UP_SHARE = 1 / 3;
/** Smaller than the shipped recipe, and validated only at the start and the end. */
const RECIPE = {
  imitationIterations: 0,
  iterations: 1e6,
  validationEpisodes: 1,
  lanes: 8,
  leadInSteps: 0,
  branchesPerLane: 2,
  samplesPerBranch: 4,
  horizonSteps: 2,
  exploredSteps: 2,
};
const LONG_RUN = { iterations: 1000, firstReading: 200, growthLimitMb: 2 };

/** Milliseconds from the call to the end of each unit of work. */
async function timeUnits(work: (tick: () => void) => Promise<unknown>): Promise<number[]> {
  const startMs = performance.now();
  const endsMs: number[] = [];
  await work(() => endsMs.push(performance.now() - startMs));
  return endsMs;
}

/** Both lists time the same units. */
function speedUp(what: string, one: number[], two: number[]): Measurement[] {
  const [warm, last] = [Math.floor(WARM_UP_SHARE * one.length), one.length - 1];
  const steady = (one[last] - one[warm]) / (two[last] - two[warm]);
  return [
    atLeast(`${what}, two workers against one, once warm`, steady, "×", SPEED_UP_TARGET),
    { what: `${what}, the same with start-up, on a short run`, measured: one[last] / two[last], unit: "×" },
  ];
}

async function benchEvaluation(): Promise<Measurement[]> {
  const run = (workers: number): Promise<number[]> =>
    timeUnits((tick) =>
      evaluate({
        env,
        agents: ["gnn"],
        episodes: EPISODES,
        workers,
        onProgress: (done) => done && tick(),
      }),
    );
  return speedUp("Evaluation", await run(1), await run(2));
}

async function trainAside(request: Omit<TrainingRequest, "out">): Promise<void> {
  const recipe = { ...RECIPE, ...request.recipe };
  await withFolder((out) =>
    train({ env, set: { steps: 20 }, backend: "wasm", curves: false, ...request, recipe, out }),
  );
}

async function benchTraining(): Promise<Measurement[]> {
  const run = (workers: number): Promise<number[]> =>
    timeUnits((onProgress) => trainAside({ workers, iterations: ITERATIONS, onProgress }));
  return speedUp("Training", await run(1), await run(2));
}

/** Tensors live in the backend's own heap, which JavaScript's figures leave out. */
function tensorHeapMb(): number {
  return (tf.backend() as unknown as { wasm: { HEAPU8: Uint8Array } }).wasm.HEAPU8.length / 1e6;
}

async function benchLongRun(): Promise<Measurement[]> {
  const { iterations, firstReading, growthLimitMb } = LONG_RUN;
  const tensors: number[] = [];
  const readingsMb: number[] = [];
  await trainAside({
    workers: 1,
    iterations,
    set: { steps: 50, beams: 2, "users.count": 6, "band.channels": 2 },
    recipe: { lanes: 1, samplesPerBranch: 2, horizonSteps: 1 },
    onProgress({ iteration }) {
      tensors.push(tf.memory().numTensors);
      if (iteration === firstReading || iteration === iterations) readingsMb.push(heldMb() + tensorHeapMb());
    },
  });
  const [what, growthMb] = ["1,000 small training iterations", readingsMb[1] - readingsMb[0]];
  return [
    atMost(`${what}, memory gained after the first ${firstReading}`, growthMb, "MB", growthLimitMb),
    atMost(`${what}, change in tensor count`, Math.max(...tensors) - Math.min(...tensors), "tensors", 0),
  ];
}

export async function benchWorkers(): Promise<Measurement[]> {
  return [...(await benchEvaluation()), ...(await benchTraining()), ...(await benchLongRun())];
}
