// The LEO downlink cases of 3GPP TR 38.821, section 6.1.1, and the percentiles of its Table 6.1.1.2-1.

export const PERCENTILES = [5, 50, 95];
export const QUANTITIES = { couplingLossDb: "coupling loss", sirDb: "SIR", sinrDb: "SINR" } as const;
export type Quantity = keyof typeof QUANTITIES;

/** Each band's terminal, and the losses of TR 38.811 on a rural line of sight. */
const BANDS = {
  S: {
    frequencyHz: 2e9,
    systemBandwidthMhz: 30,
    terminalGainDbi: 0,
    noiseFigureDb: 7,
    antennaTemperatureK: 290,
    zenithGasDb: 0,
    scintillationDb: 0,
    shadowSigmaDb: { 70: 0.85, 80: 0.72, 90: 0.72 } as Record<number, number>,
  },
  Ka: {
    frequencyHz: 20e9,
    systemBandwidthMhz: 400,
    terminalGainDbi: 39.7,
    noiseFigureDb: 1.2,
    antennaTemperatureK: 150,
    // The 0.5 dB at 30° of the link budgets in Table 6.1.3.3-1.
    zenithGasDb: 0.25,
    // From 70° to the zenith, where all the users are.
    scintillationDb: 0.12,
    shadowSigmaDb: { 70: 3, 80: 3.6, 90: 0.4 } as Record<number, number>,
  },
};

/** By parameter set and band. The EIRP density is that at 600 km; it is 6 dB more at 1,200 km. */
const PAYLOADS = {
  1: {
    S: { diameterM: 2, peakGainDbi: 30, eirpDensityDbwPerMhz: 34, beamSpacingUv: 0.0668 },
    Ka: { diameterM: 0.5, peakGainDbi: 38.5, eirpDensityDbwPerMhz: 4, beamSpacingUv: 0.0267 },
  },
  2: {
    S: { diameterM: 1, peakGainDbi: 24, eirpDensityDbwPerMhz: 28, beamSpacingUv: 0.1333 },
    Ka: { diameterM: 0.2, peakGainDbi: 30.5, eirpDensityDbwPerMhz: -4, beamSpacingUv: 0.0666 },
  },
};

/** By reuse option. Option 3 has two bands in each of two polarisations. Rings beyond the second only interfere. */
const REUSE = {
  1: { bands: 1, colours: 1, rings: 4 },
  2: { bands: 3, colours: 3, rings: 6 },
  3: { bands: 2, colours: 4, rings: 6 },
};

type Row = [
  number: number,
  set: keyof typeof PAYLOADS,
  altitudeKm: 600 | 1200,
  band: keyof typeof BANDS,
  reuseOption: keyof typeof REUSE,
  couplingLossDb: number[],
  sirDb: number[],
  sinrDb: number[],
];

const ROWS: Row[] = [
  [6, 1, 600, "Ka", 1, [96.2, 97.5, 98.9], [-3, -1.1, 1.1], [-3.2, -1.2, 0.8]],
  [7, 1, 600, "Ka", 2, [96.2, 97.5, 98.9], [8.3, 9, 9.2], [6.6, 7.6, 7.8]],
  [8, 1, 600, "Ka", 3, [96.2, 97.5, 98.9], [9.7, 9.9, 10.1], [7.5, 8.1, 8.5]],
  [9, 1, 600, "S", 1, [123.7, 125.3, 127], [-3, -1.1, 1.1], [-3.1, -1.1, 1]],
  [10, 1, 600, "S", 2, [123.7, 125.3, 127], [8.3, 9, 9.2], [7.3, 8.2, 8.5]],
  [11, 1, 1200, "Ka", 1, [102.2, 103.5, 105], [-3, -1.1, 1.1], [-3.2, -1.2, 0.8]],
  [12, 1, 1200, "Ka", 2, [102.2, 103.5, 105], [8.3, 9, 9.2], [6.6, 7.6, 7.8]],
  [13, 1, 1200, "Ka", 3, [102.2, 103.5, 105], [9.7, 9.9, 10.1], [7.5, 8.1, 8.5]],
  [14, 1, 1200, "S", 1, [129.8, 131.3, 133], [-3, -1.1, 1.1], [-3.1, -1.1, 1]],
  [15, 1, 1200, "S", 2, [129.8, 131.4, 133], [8.3, 9, 9.2], [7.3, 8.2, 8.5]],
  [21, 2, 600, "Ka", 1, [100.3, 105.5, 111.1], [-3, -1.1, 1.1], [-4.5, -2.3, -0.1]],
  [22, 2, 600, "Ka", 2, [100.3, 105.5, 111.1], [8.3, 9, 9.2], [-1.3, 3.4, 6.4]],
  [23, 2, 600, "Ka", 3, [100.4, 105.6, 111.1], [9.7, 9.9, 10.1], [-1.2, 3.5, 6.9]],
  [24, 2, 600, "S", 1, [129.8, 131.5, 133.3], [-3, -1, 1.2], [-3.3, -1.4, 0.7]],
  [25, 2, 600, "S", 2, [129.8, 131.5, 133.3], [8.3, 8.9, 9.3], [5, 6.2, 6.9]],
  [26, 2, 1200, "Ka", 1, [106.1, 111.6, 117.3], [-3, -1.1, 1.1], [-4.6, -2.3, 0]],
  [27, 2, 1200, "Ka", 2, [106.1, 111.6, 117.2], [8.3, 9, 9.2], [-1.4, 3.3, 6.5]],
  [28, 2, 1200, "Ka", 3, [106.2, 111.6, 117.3], [9.7, 9.9, 10.1], [-1.4, 3.5, 7]],
  [29, 2, 1200, "S", 1, [135.8, 137.6, 139.4], [-3, -1, 1.2], [-3.3, -1.4, 0.7]],
  [30, 2, 1200, "S", 2, [135.8, 137.6, 139.4], [8.3, 8.9, 9.3], [5, 6.2, 6.9]],
];

export type CalibrationCase = (typeof BANDS)["S"] &
  (typeof PAYLOADS)[1]["S"] &
  (typeof REUSE)[1] & {
    number: number;
    description: string;
    altitudeKm: number;
    /** Each is [PERCENTILES]. */
    published: Record<Quantity, number[]>;
  };

export const CASES: readonly CalibrationCase[] = ROWS.map(
  ([number, set, altitudeKm, band, reuseOption, couplingLossDb, sirDb, sinrDb]) => ({
    number,
    description: `set ${set}, ${altitudeKm} km, ${band}, reuse ${reuseOption}`,
    altitudeKm,
    ...BANDS[band],
    ...PAYLOADS[set][band],
    eirpDensityDbwPerMhz: PAYLOADS[set][band].eirpDensityDbwPerMhz + (altitudeKm === 1200 ? 6 : 0),
    ...REUSE[reuseOption],
    published: { couplingLossDb, sirDb, sinrDb },
  }),
);
