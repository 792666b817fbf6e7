import { z } from "zod";
import { InputError } from "../../runtime/errors.js";
import { host } from "../host.js";
import { fileField } from "../scenario/fields.js";
import type { FileRows } from "../scenario/places.js";
import type { Arrivals } from "./arrival-types.js";
import { OnOffArrivals, PoissonArrivals } from "./random-arrivals.js";
import { TraceArrivals } from "./trace-arrivals.js";

export type { Arrivals, ArrivalsState } from "./arrival-types.js";

/** Each burst is simulated, and far more of them than this in a step average out to Poisson traffic. */
const MAX_BURSTS_PER_STEP = 1000;

const NEEDS_FILE = 'The model "trace" needs a file to replay. Set traffic.file.';

const spellMsField = z.number().min(0.01).max(86_400_000);

const trafficSchema = z.strictObject({
  model: z
    .enum(["poisson", "on-off", "pareto", "trace"])
    .default("poisson")
    .describe(
      "Steady random arrivals, bursts of the same mean load with exponential or heavy-tailed lengths, or the replay of `file`.",
    ),
  loadMbps: z.number().min(0).max(1e8).describe("The mean load of all users together. A trace ignores it."),
  packetKbit: z.number().min(0.001).max(1e7).describe("The size of every packet."),
  meanOnMs: spellMsField.describe("on-off and pareto: the mean length of a user's burst."),
  meanOffMs: spellMsField.describe("on-off and pareto: the mean silence between a user's bursts."),
  file: fileField.describe("trace: a CSV file with the columns time_ms, user, and bits or packets."),
  paretoShape: z
    .number()
    .min(1.05)
    .max(10)
    .default(1.4)
    .describe("pareto: α of the lengths. Below 2, the Hurst exponent is (3 - α) / 2."),
  randomStart: z
    .boolean()
    .default(false)
    .describe("trace: each seed starts at its own step of the trace, which then repeats."),
});

export type TrafficSettings = z.output<typeof trafficSchema>;
export type TrafficDefaults = Pick<TrafficSettings, "loadMbps" | "packetKbit"> &
  Partial<Pick<TrafficSettings, "meanOnMs" | "meanOffMs">>;

/** The `traffic` setting, with an environment's own load and packet size as the defaults. */
export function trafficField(defaults: TrafficDefaults): z.ZodType<TrafficSettings> {
  const { shape } = trafficSchema;
  return trafficSchema
    .extend({
      loadMbps: shape.loadMbps.default(defaults.loadMbps),
      packetKbit: shape.packetKbit.default(defaults.packetKbit),
      meanOnMs: shape.meanOnMs.default(defaults.meanOnMs ?? 20),
      meanOffMs: shape.meanOffMs.default(defaults.meanOffMs ?? 80),
    })
    .refine(({ model, file }) => model !== "trace" || file !== null, {
      path: ["file"],
      error: NEEDS_FILE,
    })
    .refine(({ model, file }) => model === "trace" || file === null, {
      path: ["model"],
      error: 'Only the model "trace" reads traffic.file. Set the model to "trace", or remove the file.',
    })
    .refine(({ model, randomStart }) => model === "trace" || !randomStart, {
      path: ["randomStart"],
      error: "Only a trace has a start to draw. Set traffic.model and traffic.file, or remove this.",
    })
    .prefault({});
}

function meanPacketsPerStep(
  settings: TrafficSettings,
  weights: ArrayLike<number>,
  stepMs: number,
): Float64Array {
  const shares = Float64Array.from(weights);
  const bad = shares.findIndex((share) => !(Number.isFinite(share) && share >= 0));
  if (bad >= 0)
    throw new InputError(`User ${bad} has a traffic weight of ${shares[bad]}; it must be 0 or more.`);
  const total = shares.reduce((sum, share) => sum + share, 0);
  // A megabit a second is a kilobit a millisecond.
  const packets = (settings.loadMbps * stepMs) / settings.packetKbit;
  return shares.map((share) => (share > 0 ? (packets * share) / total : 0));
}

/** `weights` [users] splits the load among the users, on any scale. A trace uses their number, or `fileRows`. */
export function createArrivals(
  settings: TrafficSettings,
  weights: ArrayLike<number>,
  stepMs: number,
  fileRows?: FileRows,
  episodeSteps?: number,
): Arrivals {
  const { model, meanOnMs, meanOffMs, file } = settings;
  if (model === "trace") {
    if (file === null) throw new InputError(NEEDS_FILE);
    return new TraceArrivals(
      host().readTrace(file),
      weights.length,
      1000 * settings.packetKbit,
      stepMs,
      fileRows,
      episodeSteps,
      settings.randomStart,
    );
  }
  const means = meanPacketsPerStep(settings, weights, stepMs);
  if (model === "poisson") return new PoissonArrivals(means);
  if (stepMs > MAX_BURSTS_PER_STEP * (meanOnMs + meanOffMs)) {
    throw new InputError(
      `A step of ${stepMs} ms would hold over ${MAX_BURSTS_PER_STEP} bursts. ` +
        'Raise traffic.meanOnMs and traffic.meanOffMs, or use the model "poisson".',
    );
  }
  return new OnOffArrivals(
    means,
    meanOnMs,
    meanOffMs,
    stepMs,
    model === "pareto" ? settings.paretoShape : undefined,
  );
}
