// The settings for what the scheduler does not know. All are off by default.
import { z } from "zod";
import type { ShadowingState } from "../physics/mobile-fading.js";
import { countField } from "../scenario/fields.js";

export const csiField = z
  .strictObject({
    errorDb: z
      .number()
      .min(0)
      .max(20)
      .default(0)
      .describe("σ of the Gaussian error of each report, for each user and channel."),
    periodSlots: countField(1, 1000, 1, "How often a terminal reports. Terminals take turns."),
    delaySlots: countField(0, 1000, 0, "How old a report is when it arrives."),
    positionErrorKm: z
      .number()
      .min(0)
      .max(100)
      .default(0)
      .describe("σ of a reported position's error, east and north each. Beams aim at the reported one."),
  })
  .prefault({})
  .describe("Channel state information: what the terminals report, and the observation shows.");

export const pointingErrorField = z
  .number()
  .min(0)
  .max(10)
  .default(0)
  .describe("σ of the angle by which a beam misses its aim, about each of two axes.");

function shadowingField(
  defaults: ShadowingState,
  description: string,
): z.ZodPrefault<z.ZodType<ShadowingState, object>> {
  return z
    .strictObject({
      stayProbability: z
        .number()
        .min(0)
        .max(1)
        .default(defaults.stayProbability)
        .describe("The chance of being in this state again 100 m further on."),
      meanDb: z.number().min(-60).max(10).default(defaults.meanDb).describe("Of the direct ray's power."),
      sigmaDb: z.number().min(0).max(10).default(defaults.sigmaDb),
    })
    .prefault({})
    .describe(description);
}

/** To spread into `fading`. The states and the multipath are those of the SNS3 simulator at 30° of elevation. */
export const mobileFadingFields = {
  model: z
    .enum(["fixed", "mobile"])
    .default("fixed")
    .describe("A mobile terminal has two-state shadowing and Rician multipath on top of the attenuation."),
  speedKmPerH: z.number().min(0).max(2000).default(100).describe("mobile: every terminal's speed."),
  clear: shadowingField({ stayProbability: 0.9684, meanDb: 0, sigmaDb: 0.5 }, "mobile: in line of sight."),
  shadowed: shadowingField({ stayProbability: 0.5845, meanDb: -10, sigmaDb: 3 }, "mobile: in shadow."),
  correlationM: z
    .number()
    .positive()
    .default(2)
    .describe("mobile: the distance in which the direct ray's level decorrelates by 1/e."),
  multipathDb: z
    .number()
    .min(-100)
    .max(10)
    .default(-25)
    .describe("mobile: the multipath's mean power, relative to an unshadowed direct ray."),
};

export const linkAdaptationField = z
  .strictObject({
    model: z
      .enum(["ideal", "olla"])
      .default("ideal")
      .describe(
        "ideal: the rate follows the true SINR. olla: it follows the predicted SINR less an outer loop's margin, and a block above the true capacity is lost.",
      ),
    targetBlockErrorRate: z
      .number()
      .min(0.0001)
      .max(0.9)
      .default(0.1)
      .describe("olla: where the loop settles."),
    stepDb: z
      .number()
      .min(0)
      .max(10)
      .default(1)
      .describe("olla: a loss adds this to the margin, and a success takes off target / (1 - target) of it."),
    initialMarginDb: z.number().min(-10).max(30).default(0).describe("olla: each user's, at the start."),
    roundTripMs: z
      .number()
      .min(0)
      .max(10_000)
      .nullable()
      .default(null)
      .describe(
        "olla: until the scheduler hears of a block's fate. If null, the user's range there and back.",
      ),
  })
  .prefault({})
  .describe("How a beam's rate is chosen.");
