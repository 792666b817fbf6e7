import { z } from "zod";
import type { Preset } from "../core/definition.js";
import {
  columnsField,
  constellationField,
  fileField,
  geoPointField,
  gsoExclusionField,
  timeField,
} from "../scenario/fields.js";
import { rainField, rateModelField } from "../scenario/physics-fields.js";

export const MAX_USERS = 200_000;
/** An area of this radius is the whole globe. */
export const GLOBE_RADIUS_KM = 20_016;

const discRadiusKm = z.number().min(0.01).max(2500);

const areaField = z.strictObject({
  centre: geoPointField.nullable().default(null).describe("If null, chosen from users.file, or 0°N 32°E."),
  radiusKm: z.number().min(1).max(GLOBE_RADIUS_KM).default(500).describe("20016 is the whole globe."),
});

const usersField = z.strictObject({
  file: fileField.describe("A file of terminals, used in place of drawn users."),
  count: z.int().min(1).max(MAX_USERS).default(150).describe("How many users are drawn."),
  clusters: z.int().min(0).max(1000).default(0).describe("Gaussian clusters; with 0, users are uniform."),
  clusteredShare: z.number().min(0).max(1).default(0.8).describe("The share of users in clusters."),
  clusterSigmaKm: z.number().min(0).max(5000).default(50).describe("A cluster's standard deviation."),
  columns: columnsField,
});

const demandField = z.strictObject({
  meanMbit: z
    .number()
    .min(1e-6)
    .max(10_000)
    .default(0.5)
    .describe("A user's mean demand in one hopping period. A file's weights share it out."),
  spread: z
    .number()
    .min(0)
    .max(1)
    .default(0.5)
    .describe("Each episode scales every demand by a uniform draw within this much of 1."),
});

const beamsField = z
  .strictObject({
    count: z.int().min(1).max(1024).default(4).describe("How many positions one slot can light."),
    minRadiusKm: discRadiusKm.default(24).describe("The least radius of a position."),
    maxRadiusKm: discRadiusKm.default(100).describe("The greatest radius of a position."),
    reuseRadii: z
      .number()
      .min(0)
      .max(100)
      .default(6)
      .describe("Two positions conflict when their centres are nearer than this many of the larger radius."),
    pattern: z
      .enum(["bessel", "itu-s1528", "3gpp-aperture", "flat-top-satellite", "two-level"])
      .default("bessel")
      .describe("The satellite's pattern. Its width and peak gain follow from each position's radius."),
    apertureEfficiency: z.number().min(0.01).max(1).default(0.65).describe("The antenna's efficiency."),
  })
  .refine(({ minRadiusKm, maxRadiusKm }) => minRadiusKm <= maxRadiusKm, {
    path: ["maxRadiusKm"],
    error: "It is below beams.minRadiusKm. Raise it, or lower beams.minRadiusKm.",
  });

const linkField = z.strictObject({
  powerW: z.number().positive().max(1e6).default(100).describe("Shared equally by all beams, lit or not."),
  bandwidthMHz: z.number().min(0.001).max(1e5).default(240).describe("Every beam uses all of it."),
  frequencyGHz: z.number().min(0.1).max(300).default(20).describe("The carrier."),
  receiveGainDbi: z.number().min(-20).max(90).default(40).describe("The terminals' gain."),
  noiseTemperatureK: z.number().min(1).max(1e5).default(290).describe("The terminals' system noise."),
  lossDb: z.number().min(0).max(100).default(0).describe("A fixed loss on every link, besides rain."),
  minElevationDeg: z
    .number()
    .min(0)
    .max(89)
    .default(10)
    .describe("The satellite must stand this high from the whole area."),
  minBitPerHz: z
    .number()
    .min(0.001)
    .max(10)
    .default(0.05)
    .describe("A position with a lower spectral efficiency is in outage, and is given slots at this one."),
});

export const scenarioSchema = z.strictObject({
  steps: z.int().min(1).max(1e9).default(100_000).describe("The time limit: positions and slots together."),
  slotMs: z.number().min(0.001).max(60_000).default(2).describe("The length of a slot."),
  constellation: constellationField({
    planes: 24,
    satellitesPerPlane: 24,
    altitudeKm: 1000,
    inclinationDeg: 88,
    phasing: 1,
    pattern: "star",
  }).describe("With no file and no time, only its altitude counts: the satellite stands over the centre."),
  time: timeField,
  area: areaField.prefault({}).describe("The disc in which the users lie."),
  users: usersField.prefault({}).describe("The terminals to cover."),
  demand: demandField.prefault({}).describe("What the users ask for."),
  beams: beamsField.prefault({}).describe("The satellite's beams."),
  link: linkField.prefault({}).describe("The link budget."),
  rateModel: rateModelField,
  rain: rainField,
  exactTimeLimitS: z
    .number()
    .min(0)
    .max(1e6)
    .default(30)
    .describe("How long the agent exact may search, for positions and again for slots."),
  gsoExclusionDeg: gsoExclusionField(),
});

export type PlacementScenario = z.output<typeof scenarioSchema>;

export const PRESETS = {
  paper: { description: "150 uniform users under one satellite with four beams.", settings: {} },
  "paper-small": { description: "50 uniform users.", settings: { users: { count: 50 } } },
  clusters: { description: "150 users, 80% of them in four clusters.", settings: { users: { clusters: 4 } } },
} satisfies Record<string, Preset>;
