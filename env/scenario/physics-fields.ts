// The physics that a scenario chooses: antenna patterns, the rate model and rain.
import { z } from "zod";
import { InputError, lookUp } from "../../runtime/errors.js";
import {
  type Antenna,
  aperture3gpp,
  apertureRadiusM,
  besselTapered,
  flatTopSatellite,
  flatTopTerminal,
  type LobeShape,
  twoLevel,
} from "../physics/antennas.js";
import { dishDiameterM, ituS465, ituS1428, ituS1528 } from "../physics/itu-antennas.js";
import { rainFadeDb } from "../physics/rain.js";
import { dvbS2xRate, type RateModel, shannonRate } from "../physics/rate.js";

const SATELLITE_FLOOR_DBI = 0;
const TERMINAL_FLOOR_DBI = -10;
const DEFAULT_DROP_DB = 30;
/** Where ITU-R P.838 starts and P.618 ends. */
const [RAIN_MIN_HZ, RAIN_MAX_HZ] = [1e9, 55e9];

const antennaSchema = z.strictObject({
  pattern: z
    .enum([
      "flat-top-satellite",
      "flat-top-terminal",
      "two-level",
      "bessel",
      "itu-s1528",
      "itu-s465",
      "itu-s1428",
      "3gpp-aperture",
    ])
    .describe("The radiation pattern."),
  peakGainDbi: z.number().min(0).max(90).describe("The gain on the boresight."),
  halfBeamwidthDeg: z
    .number()
    .min(0.001)
    .max(90)
    .describe("Half the 3 dB beamwidth. For itu-s465 and itu-s1428 the dish decides it."),
  sideLobeEdgeDeg: z
    .number()
    .positive()
    .max(180)
    .nullable()
    .describe("Flat-top patterns: where the floor starts. If null, where the side lobes fall to it."),
  floorDbi: z
    .number()
    .min(-100)
    .max(90)
    .nullable()
    .describe("Flat-top patterns and itu-s1528: the far gain. If null, 0, or -10 for flat-top-terminal."),
  dropDb: z.number().min(0).max(200).describe("two-level: the loss outside the beam."),
  diameterM: z
    .number()
    .min(0.01)
    .max(500)
    .nullable()
    .describe(
      "Replaces the peak gain of itu-s465 and itu-s1428, and the beamwidth of 3gpp-aperture. If null, it follows from them.",
    ),
});

export type AntennaSettings = z.output<typeof antennaSchema>;
export type AntennaDefaults = Pick<AntennaSettings, "pattern" | "peakGainDbi" | "halfBeamwidthDeg"> &
  Partial<AntennaSettings>;

/** An antenna setting. Every pattern can be built from the peak gain and the beamwidth alone. */
export function antennaField(defaults: AntennaDefaults): z.ZodType<AntennaSettings> {
  const { shape } = antennaSchema;
  return antennaSchema
    .extend({
      pattern: shape.pattern.default(defaults.pattern),
      peakGainDbi: shape.peakGainDbi.default(defaults.peakGainDbi),
      halfBeamwidthDeg: shape.halfBeamwidthDeg.default(defaults.halfBeamwidthDeg),
      sideLobeEdgeDeg: shape.sideLobeEdgeDeg.default(defaults.sideLobeEdgeDeg ?? null),
      floorDbi: shape.floorDbi.default(defaults.floorDbi ?? null),
      dropDb: shape.dropDb.default(defaults.dropDb ?? DEFAULT_DROP_DB),
      diameterM: shape.diameterM.default(defaults.diameterM ?? null),
    })
    .refine(({ floorDbi, peakGainDbi }) => floorDbi === null || floorDbi <= peakGainDbi, {
      path: ["floorDbi"],
      error: "The floor is above the peak gain. Lower it, or raise peakGainDbi.",
    })
    .prefault({});
}

/** For side lobes that start `startDropDb` down at `startWidths` half beamwidths and fall 25 dB a decade. */
function lobeShape(
  { peakGainDbi, halfBeamwidthDeg, sideLobeEdgeDeg }: AntennaSettings,
  floorDbi: number,
  startWidths: number,
  startDropDb: number,
): LobeShape {
  const meetsFloorDeg = startWidths * halfBeamwidthDeg * 10 ** ((peakGainDbi - startDropDb - floorDbi) / 25);
  return {
    peakGainDbi,
    halfBeamwidthDeg,
    floorDbi,
    sideLobeEdgeDeg: sideLobeEdgeDeg ?? Math.min(180, meetsFloorDeg),
  };
}

export function createAntenna(settings: AntennaSettings, frequencyHz: number): Antenna {
  const { peakGainDbi, halfBeamwidthDeg, floorDbi, diameterM } = settings;
  switch (settings.pattern) {
    case "flat-top-satellite":
      return flatTopSatellite(lobeShape(settings, floorDbi ?? SATELLITE_FLOOR_DBI, 1.5, 6.75));
    case "flat-top-terminal":
      return flatTopTerminal(lobeShape(settings, floorDbi ?? TERMINAL_FLOOR_DBI, 1, 0));
    case "two-level":
      return twoLevel(peakGainDbi, halfBeamwidthDeg, settings.dropDb);
    case "bessel":
      return besselTapered(peakGainDbi, halfBeamwidthDeg);
    case "itu-s1528":
      return ituS1528(peakGainDbi, halfBeamwidthDeg, floorDbi ?? SATELLITE_FLOOR_DBI);
    case "itu-s465":
      return ituS465(diameterM ?? dishDiameterM(peakGainDbi, frequencyHz), frequencyHz);
    case "itu-s1428":
      return ituS1428(diameterM ?? dishDiameterM(peakGainDbi, frequencyHz), frequencyHz);
    case "3gpp-aperture": {
      const radiusM = diameterM === null ? apertureRadiusM(halfBeamwidthDeg, frequencyHz) : diameterM / 2;
      return aperture3gpp(peakGainDbi, radiusM, frequencyHz);
    }
  }
}

export const rateModelField = z
  .enum(["shannon", "dvb-s2x"])
  .default("shannon")
  .describe("How SINR becomes a rate: Shannon's bound, or the best DVB-S2X MODCOD that closes.");

export type RateModelName = z.output<typeof rateModelField>;

const RATE_MODELS: Record<RateModelName, RateModel> = { shannon: shannonRate, "dvb-s2x": dvbS2xRate };

export function createRateModel(name: RateModelName): RateModel {
  return lookUp("rate model", name, RATE_MODELS);
}

export const rainField = z
  .strictObject({
    rateMmPerH: z
      .number()
      .min(0)
      .max(300)
      .default(0)
      .describe("The rain rate exceeded for 0.01% of an average year; 0 is a clear sky."),
    heightKm: z.number().min(0).max(10).default(3).describe("The top of the rain, above the terminals."),
    percentOfTime: z
      .number()
      .min(0.001)
      .max(5)
      .default(0.01)
      .describe("Links suffer the fade that is exceeded for this percentage of the year."),
    polarisationTiltDeg: z
      .number()
      .min(0)
      .max(90)
      .default(45)
      .describe("0 is horizontal, 90 vertical and 45 circular."),
  })
  .prefault({})
  .describe("Rain fade by ITU-R P.838 and P.618.");

export type RainSettings = z.output<typeof rainField>;

export function rainAttenuationDb(
  settings: RainSettings,
  link: { latDeg: number; elevationDeg: number; frequencyHz: number },
): number {
  if (settings.rateMmPerH === 0) return 0;
  const { latDeg, elevationDeg, frequencyHz } = link;
  if (frequencyHz < RAIN_MIN_HZ || frequencyHz > RAIN_MAX_HZ) {
    throw new InputError(
      `The rain model holds from 1 to 55 GHz, but the link is at ${frequencyHz / 1e9} GHz. ` +
        "Change the frequency, or set the rain's rateMmPerH to 0.",
    );
  }
  const { rateMmPerH, heightKm, percentOfTime, polarisationTiltDeg } = settings;
  return rainFadeDb({
    rateMmPerH,
    heightKm,
    percentOfTime,
    polarisationTiltDeg,
    latDeg,
    elevationDeg,
    frequencyHz,
  });
}
