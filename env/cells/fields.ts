// The settings that the environments with Earth-fixed cells share.
import { z } from "zod";
import { columnsField, fileField, geoPointField } from "../scenario/fields.js";
import { maxLoadField } from "../scenario/spread.js";

export const MAX_CELLS = 2500;

export interface CellSettings {
  area: { centre: z.output<typeof geoPointField> | null; radiusKm: number };
  users: { maxLoadMbps: number | null; file: string | null; columns: z.output<typeof columnsField> };
  cells: { rows: number; columns: number; spacingKm: number };
  sky: { seats: number; minElevationDeg: number; refreshMs: number };
}

/** The fields `area`, `users`, `cells` and `sky`, to spread into a scenario's `strictObject`. */
export function cellFields(defaults: CellSettings["cells"] & CellSettings["sky"]): {
  [Name in keyof CellSettings]: z.ZodType<CellSettings[Name]>;
} {
  return {
    area: z
      .strictObject({
        centre: geoPointField
          .nullable()
          .default(null)
          .describe("The middle of the cells. By default the environment's site, or one from users.file."),
        radiusKm: z
          .number()
          .min(1)
          .max(3000)
          .default(250)
          .describe("Rows of users.file farther than this from the centre are left out."),
      })
      .prefault({})
      .describe("Where the cells lie."),
    users: z
      .strictObject({
        file: fileField.describe("Places to use as the cells, in place of the grid. Weights share the load."),
        maxLoadMbps: maxLoadField,
        columns: columnsField,
      })
      .prefault({})
      .describe("Your own cells."),
    cells: z
      .strictObject({
        rows: z.int().min(1).max(50).default(defaults.rows).describe("Rows of the grid, from the south."),
        columns: z.int().min(1).max(50).default(defaults.columns).describe("Cells in a row, from the west."),
        spacingKm: z
          .number()
          .min(1)
          .max(300)
          .default(defaults.spacingKm)
          .describe("Between neighbouring centres. It also sizes the cells of users.file."),
      })
      .prefault({})
      .describe("The grid of hexagonal cells."),
    sky: z
      .strictObject({
        seats: z
          .int()
          .min(1)
          .max(64)
          .default(defaults.seats)
          .describe("How many satellites can serve the cells at once."),
        minElevationDeg: z
          .number()
          .min(5)
          .max(89)
          .default(defaults.minElevationDeg)
          .describe("A satellite can serve a cell only from this elevation up."),
        refreshMs: z
          .number()
          .min(1)
          .max(60_000)
          .default(defaults.refreshMs)
          .describe("How long satellite positions are held between updates."),
      })
      .prefault({})
      .describe("Which satellites can serve."),
  };
}

/** The fields of `link` that replace its fixed SNR by a link budget. */
export function linkBudgetFields(eirpDensityDbwPerMhz: number): {
  snrFromRange: z.ZodDefault<z.ZodBoolean>;
  eirpDensityDbwPerMhz: z.ZodDefault<z.ZodNumber>;
  noiseTemperatureK: z.ZodDefault<z.ZodNumber>;
} {
  return {
    snrFromRange: z
      .boolean()
      .default(false)
      .describe("Compute each link's SNR from its range and a fixed EIRP, in place of the fixed SNR."),
    eirpDensityDbwPerMhz: z
      .number()
      .min(-100)
      .max(100)
      .default(eirpDensityDbwPerMhz)
      .describe("With snrFromRange: every beam's, on its axis."),
    noiseTemperatureK: z
      .number()
      .min(1)
      .max(1e6)
      .default(240)
      .describe("With snrFromRange: the terminals' system noise."),
  };
}
