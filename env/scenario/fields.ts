// Settings that all environments share. Every key that holds a path is named `file`.
import { z } from "zod";
import type { WalkerShell } from "../physics/constellation.js";

export const fileField = z.string().min(1).nullable().default(null);

export const geoPointField = z.strictObject({
  latDeg: z.number().min(-90).max(90),
  lonDeg: z.number().min(-180).max(360),
});

export const timeField = z
  .string()
  .nullable()
  .default(null)
  .describe("The episode's start, in ISO 8601 (UTC unless it names a zone).");

export const constellationSchema = z.strictObject({
  file: fileField.describe("Orbital elements (TLE or OMM), used in place of the Walker shell."),
  planes: z.int().min(1).max(1000),
  satellitesPerPlane: z.int().min(1).max(1000),
  altitudeKm: z.number().min(160).max(40_000),
  inclinationDeg: z.number().min(0).max(180),
  phasing: z.int().min(0),
  pattern: z.enum(["delta", "star"]),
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
    .prefault({});
}
