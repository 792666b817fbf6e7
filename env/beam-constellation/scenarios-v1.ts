// BeamConstellation-v1's settings: those of -v0, and the limits that an operator has besides.
import { z } from "zod";
import type { Preset } from "../core/definition.js";
import { countField } from "../scenario/fields.js";
import { rateModelField } from "../scenario/physics-fields.js";
import { merge } from "../scenario/settings.js";
import {
  amount,
  type ConstellationScenario,
  constellationPresets,
  constellationScenarioSchema,
} from "./scenarios.js";

function limit(
  least: number,
  most: number,
  fallback: number | null,
  meaning: string,
): z.ZodDefault<z.ZodNullable<z.ZodNumber>> {
  return z.number().min(least).max(most).nullable().default(fallback).describe(meaning);
}

/** A group of -v0's settings, with more. */
function extended<Shape extends z.core.$ZodShape, More extends z.core.$ZodShape>(
  group: z.ZodPrefault<z.ZodObject<Shape, z.core.$strict>>,
  more: More,
): z.ZodPrefault<z.ZodObject<z.core.util.Extend<Shape, More>, z.core.$strict>> {
  const wider = group.unwrap().extend(more);
  return wider.prefault({} as never).describe(group.description ?? "") as never;
}

const { users, cells, traffic, payload, link } = constellationScenarioSchema.shape;

/** The defaults are ours. */
export const constellationV1Schema = constellationScenarioSchema
  .extend({
    users: extended(users, {
      countOnce: z.boolean().default(true).describe("Leaves out districts whose people their city counts."),
    }),
    cells: extended(cells, {
      areaPoints: countField(1, 30, 12, "Points of equal area at which a cell is served; 1 is its centre."),
      maxSatellites: countField(1, 256, 2, "The most satellites that serve a cell in one step."),
    }),
    traffic: extended(traffic, {
      busyHour: z
        .boolean()
        .default(false)
        .describe("Starts each episode in the half hour before the local peak, on a drawn day."),
    }),
    payload: extended(payload, {
      polarisations: countField(1, 2, 2, "Each channel's beams are split between this many."),
      crossPolarDb: amount(0, 100, 25, "The isolation between the two polarisations."),
      maxEirpDensityDbwPerMhz: limit(
        -100,
        100,
        13,
        "No beam radiates more, whatever the flux. Null is no cap.",
      ),
      totalPowerW: limit(1e-6, 1e9, 15, "A satellite's radiated power, in all of its beams. Null is no cap."),
      feederMbps: limit(1e-3, 1e12, 20_000, "What a satellite's feeder link carries. Null is no cap."),
      minDwellMs: amount(0, 600_000, 5, "A beam stays on a cell for at least this long."),
      guardMs: amount(0, 600_000, 0.1, "A beam is dark for this long before each dwell."),
      scanExponent: amount(
        0,
        4,
        1.2,
        "A beam's gain falls as the cosine of its angle off nadir to this power.",
      ),
      beamBroadening: z.boolean().default(true).describe("Beams widen off nadir, as a flat array's do."),
    }),
    link: extended(link, {
      marginDb: amount(0, 30, 1, "The rate is that of a SINR this much lower."),
      rollOff: amount(0, 1, 0.1, "The symbol rate is the channel's width over 1 plus this."),
      gOverTDbPerK: limit(-60, 60, null, "The terminal's G/T at the zenith, in place of its gain and noise."),
    }),
    rateModel: rateModelField.unwrap().default("dvb-s2x").describe(`${rateModelField.description}`),
    neighbours: z
      .strictObject({
        load: amount(
          0,
          1000,
          1,
          "Their demand for each unit of weight, as a multiple of the served ground's.",
        ),
      })
      .prefault({})
      .describe("The other land in the satellites' view, which shares them."),
    wholeStepMasks: z
      .boolean()
      .default(true)
      .describe("A link is usable only if it keeps to the masks throughout the step, not just at its start."),
    warmUpSteps: countField(
      0,
      100_000_000,
      0,
      "How many of the episode's first steps its results leave out.",
    ),
  })
  .refine(({ warmUpSteps, steps }) => warmUpSteps < steps, {
    path: ["warmUpSteps"],
    error: "It leaves no step to measure. Lower it, or raise steps, which includes it.",
  })
  .refine(({ payload, stepMs }) => payload.minDwellMs + payload.guardMs <= stepMs - 0.003, {
    path: ["payload", "minDwellMs"],
    error: "With payload.guardMs, it must be shorter than stepMs.",
  });

export type ConstellationV1Scenario = z.output<typeof constellationV1Schema>;

export const constellationV1Presets: Record<string, Preset> = {
  ...constellationPresets,
  "busy-hour": {
    description:
      "Five minutes of Ireland's busy hour, after a warm-up, at a load that the best planner just carries.",
    settings: {
      steps: 38,
      warmUpSteps: 18,
      users: { country: "IE" },
      traffic: { busyHour: true, loadMbps: 21_000 },
    },
  },
};

/** The values at which -v1's settings give -v0's model. */
export const IDEAL_SETTINGS = {
  users: { countOnce: false },
  cells: { areaPoints: 1, maxSatellites: 256 },
  traffic: { busyHour: false },
  payload: {
    polarisations: 1,
    crossPolarDb: 25,
    maxEirpDensityDbwPerMhz: null,
    totalPowerW: null,
    feederMbps: null,
    minDwellMs: 0,
    guardMs: 0,
    scanExponent: 0,
    beamBroadening: false,
  },
  link: { marginDb: 0, rollOff: 0, gOverTDbPerK: null },
  neighbours: { load: 0 },
  wholeStepMasks: false,
  warmUpSteps: 0,
};

export function isV1(scenario: ConstellationScenario): scenario is ConstellationV1Scenario {
  return "neighbours" in scenario;
}

/** Either version's scenario, with every setting that the model reads. */
export function settingsOf(scenario: ConstellationScenario): ConstellationV1Scenario {
  return isV1(scenario) ? scenario : (merge(IDEAL_SETTINGS, scenario) as ConstellationV1Scenario);
}
