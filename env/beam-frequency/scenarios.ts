import { z } from "zod";
import type { Preset } from "../core/definition.js";
import { planLeadField } from "../core/plan-lead.js";
import {
  columnsField,
  constellationField,
  countField,
  fileField,
  geoPointField,
  gsoExclusionField,
  siteColumnsField,
  timeField,
  windowField,
} from "../scenario/fields.js";
import type { OffsetKm } from "../scenario/layouts.js";
import { antennaField, rainField, rateModelField } from "../scenario/physics-fields.js";
import { maxLoadField } from "../scenario/spread.js";
import { trafficField } from "../traffic/arrivals.js";
import { csiField, linkAdaptationField, mobileFadingFields, pointingErrorField } from "./impairments.js";

const TOTAL_POWER_W = 16 * 0.79;
const EIRP_DENSITY_DBW_PER_MHZ = 15;
const POWER_LIMITED_DB = -35;

function offsetsField(what: string): z.ZodDefault<z.ZodType<(OffsetKm | null)[]>> {
  const km = z.number().min(-20_000).max(20_000);
  return z
    .array(z.tuple([km, km]).nullable())
    .default([])
    .describe(
      `Fixes each drawn ${what} at [east, north] from the area's centre. Each seed draws one that is null or not listed.`,
    );
}

const areaSchema = z.strictObject({
  centre: geoPointField
    .nullable()
    .default(null)
    .describe("If null, it follows from `users.file`, or each seed puts it under a satellite."),
  radiusKm: z
    .number()
    .min(1)
    .max(9000)
    .nullable()
    .default(null)
    .describe("If null, 500 km about a fixed centre, and else the satellite's footprint."),
});

const usersSchema = z.strictObject({
  file: fileField.describe("A file of terminals, in place of drawn users. Weights split the load."),
  cities: z.boolean().default(false).describe("Use the area's real cities, weighted by population."),
  count: countField(1, 50_000, 96, "How many users to draw."),
  clusters: countField(0, 1000, 0, "How many hotspots to draw."),
  clusteredShare: z.number().min(0).max(1).default(0.8).describe("The share of users in hotspots."),
  clusterSigmaKm: z.number().positive().max(5000).default(30).describe("A hotspot's standard deviation."),
  maxLoadMbps: maxLoadField,
  spacingKm: z.number().min(0.1).max(500).default(25).describe("Between the terminals of a spread row."),
  columns: columnsField,
  clusterOffsetsKm: offsetsField("hotspot"),
});

const bandSchema = z.strictObject({
  centreGhz: z.number().min(0.1).max(300).default(12),
  channels: countField(1, 64, 8, "How many channels divide the band."),
  channelWidthMhz: z.number().min(0.001).max(10_000).default(250),
  channelsPerBeam: countField(1, 64, 8, "The most channels that one beam may use."),
});

const powerSchema = z.strictObject({
  totalW: z.number().positive().max(1e6).default(TOTAL_POWER_W).describe("Each satellite's budget."),
  eirpDensityDbwPerMhz: z
    .number()
    .min(-100)
    .max(100)
    .default(EIRP_DENSITY_DBW_PER_MHZ)
    .describe("It caps the power on one channel of one beam."),
});

const fadingSchema = z
  .strictObject({
    logMean: z.number().min(-20).max(3).default(-0.5),
    logSigma: z.number().min(0).max(2).default(0.8),
    correlationMs: z
      .number()
      .positive()
      .default(1000)
      .describe("The time in which fading decorrelates by 1/e."),
    ...mobileFadingFields,
  })
  .refine(
    ({ clear, shadowed }) =>
      clear.stayProbability + shadowed.stayProbability >= 1 &&
      clear.stayProbability * shadowed.stayProbability < 1,
    {
      path: ["shadowed", "stayProbability"],
      error: "With clear.stayProbability it must sum to at least 1, and to less than 2. Change one of them.",
    },
  )
  .describe("Attenuation in dB is exp(Normal(logMean, logSigma)), for each user and channel.");

const protectedSitesSchema = z.strictObject({
  file: fileField.describe("A file of sites, in place of drawn ones."),
  count: countField(0, 1000, 1, "How many sites to draw in the area."),
  kind: z.enum(["telescope", "geostationary"]).default("telescope"),
  channel: z.int().min(0).nullable().default(null).describe("If null, each seed draws one for each site."),
  telescopeLimitDbwM2: z.number().min(-300).max(0).default(-160).describe("Per `telescopeBandwidthMhz`."),
  telescopeBandwidthMhz: z.number().positive().default(100),
  dishDiameterM: z
    .number()
    .min(0.3)
    .max(30)
    .default(1.2)
    .describe("Of a geostationary earth station. It picks the Article 22 curve."),
  limitSum: z
    .boolean()
    .default(false)
    .describe("Hold the sum over all satellites to the limit, and not each serving satellite alone."),
  columns: siteColumnsField,
  offsetsKm: offsetsField("site"),
});

export const scenarioSchema = z
  .strictObject({
    steps: countField(1, 1e9, 200, "Slots in an episode."),
    slotMs: z.number().min(0.001).max(600_000).default(1),
    geometryIntervalMs: z.number().positive().default(100).describe("How often orbits and fading advance."),
    time: timeField,
    constellation: constellationField({
      planes: 12,
      satellitesPerPlane: 20,
      altitudeKm: 550,
      inclinationDeg: 53,
      phasing: 1,
      pattern: "delta",
    }),
    minElevationDeg: z.number().min(1).max(89).default(25).describe("The edge of the control beam."),
    servingSatellites: countField(1, 16, 1, "Satellites that the agent controls."),
    neighbourSatellites: countField(0, 64, 2, "The nearest other satellites, which interfere."),
    beams: countField(1, 256, 16, "Spot beams on each satellite."),
    area: areaSchema.prefault({}),
    users: usersSchema.prefault({}),
    band: bandSchema.prefault({}),
    power: powerSchema.prefault({}),
    satelliteAntenna: antennaField({
      pattern: "flat-top-satellite",
      peakGainDbi: 40,
      halfBeamwidthDeg: 1,
      sideLobeEdgeDeg: 20,
      floorDbi: 5,
    }),
    terminalAntenna: antennaField({
      pattern: "flat-top-terminal",
      peakGainDbi: 35,
      halfBeamwidthDeg: 1,
      sideLobeEdgeDeg: 40,
      floorDbi: -5,
    }),
    noiseTemperatureK: z.number().min(1).max(1e6).default(290),
    rateModel: rateModelField,
    fading: fadingSchema.prefault({}),
    rain: rainField,
    protectedSites: protectedSitesSchema.prefault({}),
    traffic: trafficField({ loadMbps: 80_000, packetKbit: 2000 }),
    bufferPackets: countField(1, 1e9, 256, "Each user's buffer."),
    timeToLiveSlots: countField(1, 10_000, 100, "A packet is dropped once it has waited this long."),
    alpha: z.number().min(0).max(5).default(0.5).describe("Of the α-fair utility."),
    windowHours: windowField,
    gsoExclusionDeg: gsoExclusionField(),
    csi: csiField,
    pointingErrorDeg: pointingErrorField,
    linkAdaptation: linkAdaptationField,
    planLeadSteps: planLeadField,
  })
  .refine(({ band }) => band.channels * band.channelWidthMhz < 2000 * band.centreGhz, {
    path: ["band"],
    error: "The band reaches below 0 Hz. Raise centreGhz, or use fewer or narrower channels.",
  })
  .refine(({ users }) => users.clusterOffsetsKm.length <= (users.file || users.cities ? 0 : users.clusters), {
    path: ["users", "clusterOffsetsKm"],
    error:
      "It lists more hotspots than are drawn. Shorten it, or raise users.clusters and give no file or cities.",
  })
  .refine(({ protectedSites: { file, count, offsetsKm } }) => offsetsKm.length <= (file ? 0 : count), {
    path: ["protectedSites", "offsetsKm"],
    error: "It lists more sites than are drawn. Shorten it, or raise protectedSites.count and give no file.",
  })
  .refine(({ band, protectedSites }) => (protectedSites.channel ?? 0) < band.channels, {
    path: ["protectedSites", "channel"],
    error: "Channels count from 0, so it must be below band.channels.",
  });

export type BeamFrequencyScenario = z.output<typeof scenarioSchema>;

const powerLimitedRatio = 10 ** (POWER_LIMITED_DB / 10);
const loaded = { users: { clusters: 3 }, traffic: { loadMbps: 60_000 } };

export const presets: Record<string, Preset> = {
  hotspots: {
    description: "80% of the users in three clusters, 35 Gbit/s.",
    settings: { users: { clusters: 3 }, traffic: { loadMbps: 35_000 } },
  },
  paper: { description: "The paper's link budget with uniform users, 80 Gbit/s.", settings: {} },
  "power-limited": {
    description: "35 dB less power, where the paper's reported ordering appears; 130 Mbit/s.",
    settings: {
      power: {
        totalW: TOTAL_POWER_W * powerLimitedRatio,
        eirpDensityDbwPerMhz: EIRP_DENSITY_DBW_PER_MHZ + POWER_LIMITED_DB,
      },
      traffic: { loadMbps: 130, packetKbit: 5 },
    },
  },
  starlink: {
    description: "Starlink's 53° shell over real cities around 48°N 10°E, 35 Gbit/s.",
    settings: {
      constellation: { planes: 72, satellitesPerPlane: 22, phasing: 17 },
      area: { centre: { latDeg: 48, lonDeg: 10 } },
      users: { cities: true },
      traffic: { loadMbps: 35_000 },
    },
  },
  loaded: {
    description: "`hotspots` at 60 Gbit/s, where interference limits the clusters.",
    settings: loaded,
  },
  bursty: {
    description: "`loaded` with on-off traffic.",
    settings: { ...loaded, traffic: { ...loaded.traffic, model: "on-off" } },
  },
  crowded: {
    description: "`hotspots` with 384 users, 32 beams and 70 Gbit/s, for 80 slots.",
    settings: { steps: 80, beams: 32, users: { clusters: 3, count: 384 }, traffic: { loadMbps: 70_000 } },
  },
  deadline: {
    description: "`loaded` with a time to live of 8 slots.",
    settings: { ...loaded, timeToLiveSlots: 8 },
  },
  overload: {
    description: "`hotspots` at 120 Gbit/s, more than can be carried, with α = 1, for 100 slots.",
    settings: { ...loaded, steps: 100, traffic: { loadMbps: 120_000 }, alpha: 1 },
  },
  noisy: {
    description: "`loaded` with 1.5 dB of error in each report.",
    settings: { ...loaded, csi: { errorDb: 1.5 } },
  },
  mobile: {
    description:
      "`hotspots` at 100 km/h, with shadowing, a late report every 10 slots, and lost blocks; 40 Gbit/s.",
    settings: {
      users: { clusters: 3 },
      traffic: { loadMbps: 40_000 },
      fading: { model: "mobile" },
      csi: { errorDb: 1.5, periodSlots: 10, delaySlots: 4, positionErrorKm: 0.05 },
      linkAdaptation: { model: "olla", initialMarginDb: 1.5 },
    },
  },
};
