import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { hasShared, sharedPath } from "../../../shared.fixture.js";
import { calibrationReproduction } from "./calibration.js";
import { CASES, PERCENTILES } from "./cases.js";

const rowsOf = (name: string) =>
  parse(readFileSync(sharedPath(`data/3gpp/${name}.csv`)), { columns: true, cast: true }) as any[];

test("every percentile of TR 38.821's 20 LEO downlink cases is met within 1 dB", async () => {
  const { claims } = await calibrationReproduction.run({ quick: true, onProgress() {} });
  expect(claims).toHaveLength(20 * 3 * 3);
  expect(claims.filter(({ measured, published }) => !(Math.abs(measured - published!) <= 1))).toEqual([]);
  expect(claims.filter(({ holds }) => !holds)).toEqual([]);
});

test.skipIf(!hasShared)("the cases' settings and percentiles are those of the transcribed tables", () => {
  const [settings, results] = [rowsOf("tr38821-leo-downlink-cases"), rowsOf("tr38821-calibration")];
  expect(CASES.map(({ number }) => number)).toEqual(settings.map((row) => row.case));
  for (const [at, row] of settings.entries()) {
    const result = results.find((other) => other.case === row.case && other.link === "DL");
    const published = (name: string) => PERCENTILES.map((percent) => result[`${name}_p${percent}_db`]);
    const { rings, systemBandwidthMhz, bands } = CASES[at];
    expect(1 + 3 * rings * (rings + 1)).toBe(row.beams_with_wraparound);
    expect(systemBandwidthMhz / bands).toBeCloseTo(row.beam_bandwidth_mhz, 1);
    expect(CASES[at]).toMatchObject({
      altitudeKm: row.altitude_km,
      frequencyHz: 1e9 * row.frequency_ghz,
      diameterM: row.aperture_diameter_m,
      peakGainDbi: row.peak_gain_dbi,
      eirpDensityDbwPerMhz: row.eirp_density_dbw_mhz,
      beamSpacingUv: row.beam_spacing_uv,
      terminalGainDbi: row.terminal_gain_dbi,
      noiseFigureDb: row.noise_figure_db,
      antennaTemperatureK: row.antenna_temperature_k,
      published: {
        couplingLossDb: published("coupling_loss"),
        sirDb: published("sir"),
        sinrDb: published("sinr"),
      },
    });
  }
});
