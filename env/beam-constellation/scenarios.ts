import { z } from "zod";
import type { Preset } from "../core/definition.js";
import type { WalkerShell } from "../physics/constellation.js";
import {
  columnsField,
  constellationSchema,
  countField,
  elementFilterFields,
  fileField,
  geoPointField,
  gsoExclusionField,
  timeField,
  windowField,
} from "../scenario/fields.js";
import { LIMITS } from "../scenario/limits.js";
import { antennaField, rainField, rateModelField } from "../scenario/physics-fields.js";
import { counted } from "../scenario/text.js";

export function amount(
  least: number,
  most: number,
  fallback: number,
  meaning: string,
): z.ZodDefault<z.ZodNumber> {
  return z.number().min(least).max(most).default(fallback).describe(meaning);
}

function delta(
  planes: number,
  satellitesPerPlane: number,
  inclinationDeg: number,
  altitudeKm: number,
  phasing: number,
): WalkerShell {
  return { planes, satellitesPerPlane, altitudeKm, inclinationDeg, phasing, pattern: "delta" };
}

const { file, planes, satellitesPerPlane, altitudeKm, inclinationDeg, phasing, pattern } =
  constellationSchema.shape;
const shellSchema = z.strictObject({
  planes,
  satellitesPerPlane,
  altitudeKm,
  inclinationDeg,
  phasing: phasing.default(1),
  pattern: pattern.default("delta"),
});

/** The defaults are ours, after public descriptions of Starlink. */
export const constellationScenarioSchema = z.strictObject({
  steps: countField(1, 100_000_000, 240, "Steps in an episode."),
  stepMs: amount(100, 600_000, 15_000, "How long a plan holds. Satellites move between steps."),
  constellation: z
    .strictObject({
      file,
      shells: z
        .array(shellSchema)
        .min(1)
        .refine(
          (shells) =>
            shells.reduce((sum, shell) => sum + shell.planes * shell.satellitesPerPlane, 0) <=
            LIMITS.satellites,
          { error: `The shells are over the limit of ${counted(LIMITS.satellites, "satellite")}.` },
        )
        .default([
          delta(72, 22, 53, 550, 39),
          delta(72, 22, 53.2, 540, 17),
          delta(36, 20, 70, 570, 11),
          delta(6, 58, 97.6, 560, 1),
          delta(28, 76, 43, 530, 13),
        ])
        .describe("Walker shells, which serve together."),
      ...elementFilterFields,
    })
    .prefault({})
    .describe("The satellites: Walker shells, or a file of orbital elements."),
  time: timeField,
  windowHours: windowField,
  area: z
    .strictObject({
      centre: geoPointField.nullable().default(null).describe("If set, only the cells about it are served."),
      radiusKm: amount(1, 20_000, 300, "How far from the centre those cells may be."),
    })
    .prefault({})
    .describe("A part of the ground to keep."),
  users: z
    .strictObject({
      file: fileField.describe("Points or H3 indexes, with weights, in place of a country."),
      country: z
        .string()
        .min(1)
        .nullable()
        .default("GB")
        .describe("An ISO 3166-1 code or an English name. If null, every town in the area counts."),
      weightExponent: amount(0, 2, 0.5, "A cell's load goes as its population or weight to this power."),
      columns: columnsField,
    })
    .prefault({})
    .describe("Where the demand is."),
  cells: z
    .strictObject({
      resolution: countField(2, 7, 5, "Of the H3 grid. A cell has 253 km² at 5, and a seventh of that at 6."),
      links: countField(1, 256, 48, "The most usable links that a cell is offered: the highest."),
    })
    .prefault({})
    .describe("The grid."),
  traffic: z
    .strictObject({
      loadMbps: z
        .number()
        .positive()
        .max(1e12)
        .nullable()
        .default(null)
        .describe("All cells' demand, as a daily mean. If null, a load that the sky can nearly carry."),
      dailySwing: amount(
        0,
        1,
        0.25,
        "Demand is this share above its mean at the peak, and below it 12 h on.",
      ),
      peakHour: amount(0, 24, 20, "The peak's local solar time."),
      noiseSigma: amount(0, 2, 0.25, "The deviation of the logarithm of a cell's demand."),
      correlationMs: amount(0, 1e9, 600_000, "The time in which that noise's correlation falls to 1/e."),
    })
    .prefault({})
    .describe("The demand. What a step does not serve is lost."),
  minElevationDeg: amount(5, 89, 25, "A usable satellite stands at least this high."),
  gsoExclusionDeg: gsoExclusionField(18),
  payload: z
    .strictObject({
      frequencyGhz: amount(0.1, 300, 11.7, "The middle of the band."),
      channels: countField(1, 64, 8, "Channels, which every satellite reuses."),
      channelWidthMhz: amount(0.001, 10_000, 240, "The width of each."),
      beamsPerChannel: countField(1, 256, 4, "A satellite's beams on each channel."),
      fluxDbwM2: amount(-250, -50, -146, "Power holds the flux at a cell's centre to this, in 4 kHz."),
    })
    .prefault({})
    .describe("What each satellite carries."),
  satelliteAntenna: antennaField({ pattern: "itu-s1528", peakGainDbi: 38.5, halfBeamwidthDeg: 1 }).describe(
    "The pattern of every beam.",
  ),
  terminalAntenna: antennaField({
    pattern: "itu-s1528",
    peakGainDbi: 33,
    halfBeamwidthDeg: 1.75,
    floorDbi: -5,
  }).describe("A terminal's pattern, with its gain at the zenith."),
  link: z
    .strictObject({
      scanExponent: amount(0, 4, 1.2, "A terminal's gain falls as the sine of its elevation to this power."),
      noiseTemperatureK: amount(1, 100_000, 250, "The terminal's system noise temperature."),
      exactInterference: z.boolean().default(false).describe("Sums the distant terms too, which is slower."),
    })
    .prefault({})
    .describe("The link budget."),
  handover: z
    .strictObject({
      interruptionMs: amount(0, 600_000, 100, "What a cell loses of its first step with a satellite."),
      perSatellite: countField(1, 1_000_000, 12, "The most new cells that a satellite takes on in a step."),
    })
    .prefault({})
    .describe("The cost of changing satellites. An episode's first step is free of it."),
  alpha: amount(0, 1, 1, "The fairness of alpha-utility: 0 is the sum rate and 1 is proportional fairness."),
  rateModel: rateModelField,
  rain: rainField,
});

export type ConstellationScenario = z.output<typeof constellationScenarioSchema>;

export const constellationPresets: Record<string, Preset> = {
  britain: {
    description: "The United Kingdom at 1,500 Gbit/s, under five shells like Starlink's.",
    settings: { traffic: { loadMbps: 1_500_000 } },
  },
  "south-africa": {
    description: "South Africa at 2,500 Gbit/s.",
    settings: { users: { country: "ZA" }, traffic: { loadMbps: 2_500_000 } },
  },
  usa: {
    description: "The contiguous United States at 8,000 Gbit/s.",
    settings: {
      users: { country: "US" },
      area: { centre: { latDeg: 38, lonDeg: -96 }, radiusKm: 2800 },
      traffic: { loadMbps: 8_000_000 },
    },
  },
  oneweb: {
    description: "The United Kingdom under OneWeb's 588 satellites, each with 16 beams of 250 MHz.",
    settings: {
      constellation: { shells: [{ ...delta(12, 49, 87.9, 1200, 6), pattern: "star" }] },
      payload: { channelWidthMhz: 250, beamsPerChannel: 2 },
    },
  },
  kuiper: {
    description: "Germany under Kuiper's three shells, with the default payload.",
    settings: {
      constellation: {
        shells: [delta(34, 34, 51.9, 630, 3), delta(36, 36, 42, 610, 17), delta(28, 28, 33, 590, 13)],
      },
      users: { country: "DE" },
    },
  },
};
