// Settings that all environments share. Every key that holds a path is named `file`.
import { z } from "zod";
import type { WalkerShell } from "../physics/constellation.js";
import { LIMITS } from "./limits.js";
import { counted, excerpt } from "./text.js";
import { TIME_ADVICE, timeMsOf } from "./time.js";

export const fileField = z.string().min(1).nullable().default(null);

function headingField(description: string): z.ZodDefault<z.ZodNullable<z.ZodType<string | number>>> {
  return z
    .union([z.string().min(1), z.number()])
    .nullable()
    .default(null)
    .describe(description);
}

const columnsSchema = z.strictObject({
  latitude: headingField("The heading of the latitudes. For whole positions in one column, give it twice."),
  longitude: headingField("The heading of the longitudes."),
  name: headingField("The heading of the names."),
  weight: headingField('The heading of the weights, or "none" for equal ones.'),
});
const COLUMNS = "The columns of `file`. Each that is null is found by its heading.";

export const columnsField = columnsSchema.prefault({}).describe(COLUMNS);
export const siteColumnsField = columnsSchema.omit({ weight: true }).prefault({}).describe(COLUMNS);

export const geoPointField = z.strictObject({
  latDeg: z.number().min(-90).max(90).describe("Latitude in WGS 84, north positive."),
  lonDeg: z.number().min(-180).max(360).describe("Longitude, east positive."),
});

export const timeField = z
  .string()
  .refine((text) => timeMsOf(text) !== undefined, {
    error: ({ input }) => `${excerpt(String(input))} is not a time. ${TIME_ADVICE}`,
  })
  .nullable()
  .default(null)
  .describe(
    "The episode's start, in ISO 8601 (UTC unless it names a zone). If null, the epoch of the elements; with a Walker shell, each seed draws one.",
  );

export const windowField = z
  .number()
  .min(0)
  .max(8784)
  .nullable()
  .default(null)
  .describe(
    "Each seed draws its start within this many hours after `time`. If null, 0, but a day for a Walker shell with no `time`.",
  );

function namesField(
  description: string,
): z.ZodDefault<z.ZodNullable<z.ZodType<string | number | (string | number)[]>>> {
  const text = z.union([z.string().min(1), z.number()]);
  return z
    .union([text, z.array(text)])
    .nullable()
    .default(null)
    .describe(description);
}

/** Which satellites of `constellation.file` serve. */
export const elementFilterFields = {
  maxAltitudeKm: z
    .number()
    .min(100)
    .nullable()
    .default(null)
    .describe(
      "Satellites of `file` with a higher apogee do not serve. If null, 2,000, unless all are higher.",
    ),
  minAltitudeKm: z
    .number()
    .min(0)
    .nullable()
    .default(null)
    .describe("Satellites of `file` with a lower perigee do not serve."),
  includeNames: namesField(
    "Only satellites of `file` whose names hold this text, or one of a list, serve. Case is ignored, and * is any text.",
  ),
  excludeNames: namesField(
    "Satellites of `file` whose names hold this text, or one of a list, do not serve.",
  ),
};

export const constellationSchema = z.strictObject({
  file: fileField.describe("Orbital elements (TLE or OMM), used in place of the Walker shell."),
  planes: z.int().min(1).max(1000).describe("Orbital planes of the Walker shell."),
  satellitesPerPlane: z.int().min(1).max(1000).describe("Satellites in each plane."),
  altitudeKm: z.number().min(160).max(40_000).describe("Height of the circular orbits above the equator."),
  inclinationDeg: z.number().min(0).max(180).describe("Inclination of the planes."),
  phasing: z
    .int()
    .min(0)
    .max(1000)
    .describe("Walker's F: each plane leads the last by F times 360° over the number of satellites."),
  pattern: z.enum(["delta", "star"]).describe("A delta spreads its planes over 360°, a star over 180°."),
  ...elementFilterFields,
});

export type ConstellationSettings = z.output<typeof constellationSchema>;

/** The `constellation` setting, with an environment's own Walker shell as the default. */
export function constellationField(shell: WalkerShell): z.ZodType<ConstellationSettings> {
  const { shape } = constellationSchema;
  return constellationSchema
    .extend({
      planes: shape.planes.default(shell.planes),
      satellitesPerPlane: shape.satellitesPerPlane.default(shell.satellitesPerPlane),
      altitudeKm: shape.altitudeKm.default(shell.altitudeKm),
      inclinationDeg: shape.inclinationDeg.default(shell.inclinationDeg),
      phasing: shape.phasing.default(shell.phasing),
      pattern: shape.pattern.default(shell.pattern),
    })
    .refine(({ planes, satellitesPerPlane }) => planes * satellitesPerPlane <= LIMITS.satellites, {
      error: `planes times satellitesPerPlane is over the limit of ${counted(LIMITS.satellites, "satellite")}.`,
    })
    .prefault({})
    .describe("The satellites: a Walker shell, or a file of orbital elements.");
}

export function gsoExclusionField(fallbackDeg = 0): z.ZodDefault<z.ZodNumber> {
  return z
    .number()
    .min(0)
    .max(90)
    .default(fallbackDeg)
    .describe("A satellite serves only ground that sees it at least this far from the geostationary arc.");
}

export function countField(
  least: number,
  most: number,
  fallback: number,
  description: string,
): z.ZodDefault<z.ZodInt> {
  return z.int().min(least).max(most).default(fallback).describe(description);
}
