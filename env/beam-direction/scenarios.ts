import { z } from "zod";
import type { Preset } from "../core/definition.js";
import {
  columnsField,
  constellationField,
  countField,
  fileField,
  geoPointField,
  gsoExclusionField,
  timeField,
  windowField,
} from "../scenario/fields.js";
import { antennaField, rainField, rateModelField } from "../scenario/physics-fields.js";

export const MAX_USERS = 20_000;

function amount(
  least: number,
  most: number,
  fallback: number,
  description: string,
): z.ZodDefault<z.ZodNumber> {
  return z.number().min(least).max(most).default(fallback).describe(description);
}

/** The defaults are Table II of Yuan, Sun, Peng and Yuan, wherever it gives a value. */
export const directionSchema = z.strictObject({
  steps: countField(1, 100_000_000, 100, "Slots in an episode."),
  slotMs: amount(0.01, 60_000, 1000, "The length of a slot. Satellites move between slots."),
  periodSlots: countField(
    1,
    2000,
    100,
    "Slots in a configuration period, which keeps one set of satellites.",
  ),
  alpha: amount(0, 1, 0.5, "The utility's fairness: 0 is the sum rate and 1 is proportional fairness."),
  constellation: constellationField({
    planes: 16,
    satellitesPerPlane: 30,
    altitudeKm: 780,
    inclinationDeg: 45,
    phasing: 1,
    pattern: "delta",
  }).describe("The satellites' orbits."),
  time: timeField,
  area: z
    .strictObject({
      centre: geoPointField
        .nullable()
        .default(null)
        .describe("The middle of the area. By default the paper's site, or one from users.file."),
      radiusKm: amount(1, 3000, 250, "The radius of the disc that holds the users and the candidates."),
      candidates: countField(
        1,
        10_000,
        200,
        "Points, spread evenly over the area, at which a beam can be aimed.",
      ),
    })
    .prefault({})
    .describe("The ground to serve."),
  users: z
    .strictObject({
      file: fileField.describe("Terminals to use in place of drawn ones."),
      count: countField(1, MAX_USERS, 50, "How many users are drawn."),
      clusters: z.int().min(0).max(1000).default(0).describe("Discs that share the users; 0 is uniform."),
      clusterRadiusKm: amount(0, 3000, 50, "The radius of each cluster."),
      columns: columnsField,
    })
    .prefault({})
    .describe("The terminals, which always have data waiting."),
  satellites: z
    .strictObject({
      serving: countField(1, 16, 2, "How many satellites serve the area at once."),
      beams: countField(1, 64, 7, "Beams of each satellite."),
      minElevationDeg: amount(1, 89, 25, "A user accesses only satellites from this elevation up."),
      maxBeamPowerW: amount(1e-9, 1e6, 200, "The most that one beam sends, spread over all subchannels."),
      maxPowerW: amount(1e-9, 1e7, 1200, "The most that one satellite's beams send together."),
    })
    .prefault({})
    .describe("The serving satellites."),
  spectrum: z
    .strictObject({
      frequencyGhz: amount(0.1, 300, 20, "The carrier."),
      bandwidthMhz: amount(0.001, 10_000, 400, "The band, which every beam reuses."),
      subchannels: countField(1, 256, 20, "Equal parts of the band."),
      maxPerUser: countField(1, 256, 6, "The most subchannels that one user holds in a slot."),
    })
    .prefault({})
    .describe("The band and its subchannels."),
  link: z
    .strictObject({
      terminalGainDbi: amount(-30, 90, 39.7, "A terminal's gain, the same towards every satellite."),
      noiseTemperatureK: amount(1, 100_000, 150, "The terminal's system noise temperature."),
      ricianFactor: amount(0.001, 10, 0.95, "The paper's fixed factor for small-scale fading."),
      cloudFactor: amount(0, 10, 0.1, "Cloud loss at the zenith, in units of 4.343 dB."),
      rainFactor: amount(0, 50, 0.058, "Rain loss at the zenith, in dB. The rain setting adds to it."),
      minSinrDb: amount(-100, 100, -2.35, "The least SINR at which a subchannel may be assigned."),
    })
    .prefault({})
    .describe("The link budget."),
  // A 0.5 m aperture of efficiency 0.65 at 20 GHz.
  satelliteAntenna: antennaField({ pattern: "bessel", peakGainDbi: 38.54, halfBeamwidthDeg: 1.133 }).describe(
    "The pattern of every beam.",
  ),
  rateModel: rateModelField,
  rain: rainField,
  windowHours: windowField,
  gsoExclusionDeg: gsoExclusionField(),
});

export type DirectionScenario = z.output<typeof directionSchema>;

export const directionPresets: Record<string, Preset> = {
  paper: {
    description: "50 users spread over a 500 km disc, under two satellites of 7 beams.",
    settings: {},
  },
  dense: { description: "All 50 users within 50 km of one point.", settings: { users: { clusters: 1 } } },
  clusters: {
    description: "Five separate clusters of 10 users, each 50 km in radius.",
    settings: { users: { clusters: 5 } },
  },
  "dense-fine": {
    description: "The users of dense, with all 200 candidates within 60 km, in 25 slots of 4 s.",
    settings: { steps: 25, periodSlots: 25, slotMs: 4000, area: { radiusKm: 60 }, users: { clusters: 1 } },
  },
};
