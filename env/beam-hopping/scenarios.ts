import { z } from "zod";
import { cellFields, linkBudgetFields } from "../cells/fields.js";
import type { Preset } from "../core/definition.js";
import { planLeadField } from "../core/plan-lead.js";
import { constellationField, gsoExclusionField, timeField, windowField } from "../scenario/fields.js";
import { antennaField, rainField, rateModelField } from "../scenario/physics-fields.js";
import { trafficField } from "../traffic/arrivals.js";

/** The middle of the paper's grid, whose south-west cell lies at 20°N 30°E. */
export const PAPER_CENTRE = { latDeg: 20.4056, lonDeg: 30.7451 };

/** The paper's Table II, row by row. */
export const PAPER_DEMAND = [
  2.21, 6.36, 6.36, 3.25, 7.4, 3.25, 2.09, 4.28, 4.29, 5.32, 8.44, 4.28, 3.25, 2.21, 6.36, 7.4, 3.12, 8.44,
  4.28, 7.4,
];

const decibels = z.number().min(-100).max(100);
const bandwidthMhz = z.number().min(0.001).max(100_000);
const fraction = z.number().min(0).max(1);

const linkSchema = z.strictObject({
  frequencyGhz: z.number().min(0.1).max(300).default(20).describe("The carrier."),
  bandwidthMhz: bandwidthMhz.default(200).describe("The satellites' own band, which every beam fills."),
  snrDb: decibels.default(12).describe("Each beam's power is set to reach this SNR under a clear sky."),
  maxInrDb: decibels.default(-5).describe("The interference that a cell may get from all beams together."),
  residualInterference: z
    .boolean()
    .default(false)
    .describe("Whether the interference that the rule allows lowers the rate, as in the paper's (2)."),
  // 3GPP TR 38.821's Ka-band satellite of set 1 at 600 km.
  ...linkBudgetFields(4),
});

const sharingSchema = z
  .strictObject({
    enabled: z.boolean().default(false).describe("Whether beams may also use the terrestrial band."),
    bandwidthMhz: bandwidthMhz.default(80).describe("The terrestrial band."),
    clustersPerCell: z.int().min(1).max(100).default(10).describe("Base-station clusters for each cell."),
    clusterRadiusKm: z.number().min(0).max(500).default(50).describe("Clusters lie this near a cell."),
    clusterSpacingKm: z.number().min(0).max(100).default(10).describe("Kept between clusters if they fit."),
    minLoad: fraction.default(0.4).describe("The least share of an epoch's slots that a cluster needs."),
    maxLoad: fraction.default(0.6).describe("The greatest. Each epoch draws every load anew."),
    maxInrDb: decibels.default(-10).describe("A cluster loses any slot with more interference than this."),
    handheldGainDbi: decibels.default(0).describe("The terrestrial receivers' peak gain."),
    terminalGainDbi: decibels
      .default(0)
      .describe(
        "The satellite terminals' gain in this band. More gain needs less power, which disturbs less.",
      ),
  })
  .refine(({ minLoad, maxLoad }) => minLoad <= maxLoad, {
    path: ["minLoad"],
    error: "It is above sharing.maxLoad. Lower it, or raise that.",
  });

export const hoppingSchema = z
  .strictObject({
    steps: z.int().min(1).max(1e9).default(500).describe("Epochs in an episode. The paper runs 20,000."),
    slots: z.int().min(1).max(2000).default(200).describe("Slots in an epoch."),
    slotMs: z.number().min(0.01).max(1000).default(1).describe("The length of a slot."),
    beams: z.int().min(1).max(128).default(4).describe("Each satellite's, split evenly by polarisation."),
    polarisations: z.int().min(1).max(2).default(2).describe("Beams of different ones never interfere."),
    handoverLimit: fraction.default(0.004).describe("The long-run handovers allowed a cell in an epoch."),
    penaltyWeight: z
      .number()
      .min(0)
      .max(1e9)
      .default(100)
      .describe("V, the weight of service against handovers."),
    // Of all phasings, 20 best keeps two satellites over the paper's cells, as the paper assumes.
    constellation: constellationField({
      planes: 30,
      satellitesPerPlane: 40,
      altitudeKm: 550,
      inclinationDeg: 53,
      phasing: 20,
      pattern: "delta",
    }),
    time: timeField,
    ...cellFields({ rows: 4, columns: 5, spacingKm: 34.6, seats: 2, minElevationDeg: 35, refreshMs: 200 }),
    demand: z
      .array(z.number().min(0).max(1e12))
      .min(1)
      .max(2500)
      .default(PAPER_DEMAND)
      .describe("The grid cells' weights in the load, repeated as needed. users.file brings its own."),
    traffic: trafficField({ loadMbps: 6520, packetKbit: 12, meanOnMs: 2000, meanOffMs: 2000 }),
    link: linkSchema.prefault({}).describe("The downlink."),
    // 3GPP TR 38.821's Ka-band satellite (set 1, 600 km) and its 60 cm terminal.
    satelliteAntenna: antennaField({
      pattern: "3gpp-aperture",
      peakGainDbi: 38.5,
      halfBeamwidthDeg: 0.88235,
    }),
    terminalAntenna: antennaField({ pattern: "itu-s465", peakGainDbi: 39.7, halfBeamwidthDeg: 0.87 }),
    rateModel: rateModelField,
    rain: rainField,
    sharing: sharingSchema.prefault({}).describe("The terrestrial network and its band."),
    windowHours: windowField,
    enforceHandoverLimit: z
      .boolean()
      .default(false)
      .describe("Refuse a handover by choice that would take a cell past handoverLimit × the epochs so far."),
    gsoExclusionDeg: gsoExclusionField(),
    planLeadSteps: planLeadField,
  })
  .refine(({ beams, polarisations }) => beams % polarisations === 0, {
    path: ["beams"],
    error: "Two polarisations need an even number of beams. Change it, or set polarisations to 1.",
  })
  .refine(({ demand, cells }) => demand.slice(0, cells.rows * cells.columns).some((weight) => weight > 0), {
    path: ["demand"],
    error: "Every cell's weight is 0. Raise one; for no traffic, set traffic.loadMbps to 0.",
  });

export type HoppingScenario = z.output<typeof hoppingSchema>;

/** The paper's handovers a second, in epochs five times as long. */
const LONG = { steps: 1000, slots: 40, slotMs: 25, handoverLimit: 0.02, enforceHandoverLimit: true };

export const HOPPING_PRESETS: Record<string, Preset> = {
  paper: {
    description: "20 cells, two satellites and 6.52 Gbit/s, which is their full capacity.",
    settings: {},
  },
  "paper-sharing": {
    description: "7.32 Gbit/s, which needs the band of 200 terrestrial clusters too.",
    settings: { traffic: { loadMbps: 7320 }, sharing: { enabled: true } },
  },
  long: {
    description:
      "paper for 1,000 epochs of a second, in which many satellites set, with the handover limit enforced.",
    settings: LONG,
  },
  "wide-beams": {
    description: "long with beams that cover a whole cell, so that most pairs conflict, at 5.9 Gbit/s.",
    settings: {
      ...LONG,
      steps: 600,
      traffic: { loadMbps: 5900 },
      satelliteAntenna: { halfBeamwidthDeg: 2.08 },
    },
  },
  "ground-scheduled": {
    description:
      "paper with plans that take effect two epochs later, and heavy-tailed bursts, at 5.3 Gbit/s.",
    settings: {
      steps: 300,
      slots: 40,
      slotMs: 5,
      enforceHandoverLimit: true,
      planLeadSteps: 2,
      traffic: { model: "pareto", loadMbps: 5300 },
    },
  },
};
