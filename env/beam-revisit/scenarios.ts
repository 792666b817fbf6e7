import { z } from "zod";
import { cellFields, linkBudgetFields } from "../cells/fields.js";
import type { Preset } from "../core/definition.js";
import { planLeadField } from "../core/plan-lead.js";
import type { GeoPoint } from "../physics/geometry.js";
import { constellationField, gsoExclusionField, timeField, windowField } from "../scenario/fields.js";
import { antennaField, rainField, rateModelField } from "../scenario/physics-fields.js";
import { trafficField } from "../traffic/arrivals.js";

/** The paper's site is lost; it says only that it lies between the latitudes of Sanya and Beijing. */
export const DEFAULT_CENTRE: GeoPoint = { latDeg: 35, lonDeg: 110 };

/** An epoch's slots fit the bits of one integer. */
const MAX_SLOTS = 30;

const weightField = z.number().min(0).max(1e6);

export const revisitSchema = z.strictObject({
  steps: z.int().min(1).max(1e9).default(500).describe("Epochs in an episode."),
  epochMs: z.number().min(0.1).max(60_000).default(20).describe("The length of an epoch, which is one step."),
  slots: z.int().min(1).max(MAX_SLOTS).default(15).describe("Slots in an epoch."),
  beams: z.int().min(1).max(64).default(4).describe("Beams of a satellite. Beam b of every one uses band b."),
  revisitLimitSlots: z
    .int()
    .min(0)
    .max(1e6)
    .default(50)
    .describe("A cell that waits longer for a beam is overdue."),
  constellation: constellationField({
    planes: 40,
    satellitesPerPlane: 30,
    altitudeKm: 600,
    inclinationDeg: 53,
    phasing: 1,
    pattern: "delta",
  }).describe("The satellites."),
  time: timeField,
  ...cellFields({ rows: 6, columns: 7, spacingKm: 50, seats: 8, minElevationDeg: 40, refreshMs: 1000 }),
  link: z
    .strictObject({
      frequencyGhz: z.number().min(1).max(300).default(30).describe("The centre frequency."),
      bandwidthMhz: z.number().min(0.001).max(1e5).default(500).describe("Of one beam."),
      targetSnrDb: z.number().min(-20).max(60).default(20).describe("What power control gives in clear sky."),
      conflictDb: z
        .number()
        .min(-200)
        .max(0)
        .default(-51)
        .describe("Two co-band beams conflict when both antennas together reject less than this."),
      // Gives about the paper's 20 dB from 600 km straight above.
      ...linkBudgetFields(9.5),
    })
    .prefault({})
    .describe("The downlink."),
  satelliteAntenna: antennaField({ pattern: "two-level", peakGainDbi: 30, halfBeamwidthDeg: 4.13 }).describe(
    "A spot beam. Only its shape counts, not its peak gain.",
  ),
  terminalAntenna: antennaField({ pattern: "itu-s465", peakGainDbi: 43.2, halfBeamwidthDeg: 0.58 }).describe(
    "The terminals' dish.",
  ),
  rateModel: rateModelField,
  rain: rainField,
  traffic: trafficField({ loadMbps: 30_000, packetKbit: 100 }).describe("The arrivals of all cells."),
  demand: z
    .strictObject({
      spread: z.number().min(1).max(1000).default(4).describe("Weights are uniform from 1 to this."),
      seed: z.int().min(0).default(0).describe("Picks the weights, which all episodes share."),
    })
    .prefault({})
    .describe("How the grid's cells share the load. users.file brings its own weights."),
  objective: z
    .strictObject({
      v: weightField.default(1).describe("The paper's V: revisit time against queues, both in slots."),
      backlogWeight: weightField
        .default(0.05)
        .describe("In the revisit reward: the idle slots that one slot's worth of backlog costs."),
      handoverWeight: weightField
        .default(15)
        .describe("In the revisit reward: the idle slots that one handover costs."),
    })
    .prefault({})
    .describe("The weights in the rewards."),
  reallocationEpochs: z
    .int()
    .min(1)
    .max(1e9)
    .default(600)
    .describe("How often the paper's agents choose every cell's satellite afresh."),
  windowHours: windowField,
  gsoExclusionDeg: gsoExclusionField(),
  planLeadSteps: planLeadField,
});

export type RevisitScenario = z.output<typeof revisitSchema>;

export const REVISIT_PRESETS = {
  paper: { description: "42 cells and 20 ms epochs, for 10 s.", settings: {} },
  "paper-long": {
    description: "120 ms epochs, for 3 minutes, in which every satellite sets.",
    settings: { epochMs: 120, steps: 1500 },
  },
  loaded: {
    description:
      "120 ms epochs for a minute, at 60 Gbit/s, where queues build up whenever few satellites are in view.",
    settings: { epochMs: 120, traffic: { loadMbps: 60_000 } },
  },
} satisfies Record<string, Preset>;
