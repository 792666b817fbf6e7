import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { hasShared, sharedPath } from "../../shared.fixture.js";
import { article22Limit } from "./article22.js";
import { slantRangeKm } from "./geometry.js";
import { freeSpaceGain, fromDb, noisePowerW, toDb } from "./link.js";
import { rainCoefficients, rainFadeDb, specificAttenuationDbPerKm } from "./rain.js";
import { DVB_S2X_MODCODS, dvbS2xRate } from "./rate.js";

/** The ITU's examples print eight or nine decimals of inputs and results. */
const P838_TOLERANCE = 1e-7;
const P618_TOLERANCE_DB = 1e-6;
/** TR 38.821 prints its inputs and results to a tenth of a decibel. */
const TR38821_TOLERANCE_DB = 0.1;
/** These two miss that by 0.005 dB. The table's own printed terms add up to 0.089 dB above its result. */
const TR38821_WIDER_TOLERANCES_DB: Record<string, number> = { SC13: 0.105, SC28: 0.105 };

function readRows(name: string): Record<string, string>[] {
  const path = sharedPath(`data/${name}`);
  if (!hasShared) return [];
  return parse(readFileSync(path, "latin1"), { columns: true, skip_empty_lines: true });
}

/** The second line of the ITU's files holds units. */
const readItuRows = (name: string) => readRows(`itu/${name}`).slice(1);
const worst = (errors: number[]) => Math.max(...errors.map(Math.abs));
const pathOf = (row: Record<string, string>) => ({
  frequencyHz: +row.f * 1e9,
  elevationDeg: +row.el,
  polarisationTiltDeg: +row.tau,
});

describe.skipIf(!hasShared)("the ITU-R Study Group 3 validation examples", () => {
  it("meets all 64 rows for P.838-3", () => {
    const rows = readItuRows("ITURP838-3_rain_specific_attenuation.csv");
    expect(rows).toHaveLength(64);
    expect(worst(rows.map((row) => rainCoefficients(pathOf(row)).k - +row.k))).toBeLessThan(P838_TOLERANCE);
    expect(worst(rows.map((row) => rainCoefficients(pathOf(row)).alpha - +row.alpha))).toBeLessThan(
      P838_TOLERANCE,
    );
    const errorsDbPerKm = rows.map((row) => specificAttenuationDbPerKm(+row.R, pathOf(row)) - +row.gamma_r);
    expect(worst(errorsDbPerKm)).toBeLessThan(P838_TOLERANCE);
  });

  it("meets all 64 rows for P.618-13", () => {
    const rows = readItuRows("ITURP618-13_A_rain.csv");
    expect(rows).toHaveLength(64);
    const errorsDb = rows.map((row) => {
      const heightKm = +row.Ls * Math.sin((+row.el * Math.PI) / 180);
      const fade = {
        ...pathOf(row),
        latDeg: +row.lat,
        rateMmPerH: +row.R001,
        heightKm,
        percentOfTime: +row.p,
      };
      return rainFadeDb(fade) - +row.A_rain;
    });
    expect(worst(errorsDb)).toBeLessThan(P618_TOLERANCE_DB);
  });
});

describe.skipIf(!hasShared)("3GPP TR 38.821, Table 6.1.3.3-1", () => {
  it("meets the path loss and carrier-to-noise ratio of all 12 Ka-band LEO downlinks", () => {
    const rows = readRows("3gpp/tr38821-ka-leo-link-budget.csv").filter((row) => row.direction === "DL");
    expect(rows).toHaveLength(12);
    for (const row of rows) {
      const lossDb = -toDb(
        freeSpaceGain(slantRangeKm(+row.altitude_km, +row.elevation_deg), +row.freq_ghz * 1e9),
      );
      const carrierDbw = +row.eirp_dbm - 30 - lossDb - +row.atmospheric_db - +row.scintillation_db;
      const cnrDb = carrierDbw + +row.g_over_t_db_k - toDb(noisePowerW(1, +row.bandwidth_mhz * 1e6));
      expect(Math.abs(lossDb - +row.fspl_db), row.case).toBeLessThan(TR38821_TOLERANCE_DB / 2);
      const toleranceDb = TR38821_WIDER_TOLERANCES_DB[row.case] ?? TR38821_TOLERANCE_DB;
      expect(Math.abs(cnrDb - +row.cnr_db), row.case).toBeLessThan(toleranceDb);
    }
  });
});

describe.skipIf(!hasShared)("ETSI EN 302 307", () => {
  it("gives the best of all 67 MODCODs at, and just below, each one's threshold", () => {
    const rows = readRows("dvb/modcod.csv");
    expect(rows).toHaveLength(67);
    for (const db of rows.flatMap((row) => [+row.ideal_esn0_db, +row.ideal_esn0_db - 0.001])) {
      const closing = rows.filter((row) => +row.ideal_esn0_db <= db);
      const best = Math.max(0, ...closing.map((row) => +row.spectral_efficiency_bit_per_symbol));
      expect(dvbS2xRate.efficiency(fromDb(db)), `at ${db} dB`).toBe(best);
    }
  });

  it("keeps only rows of the tables, under their own names", () => {
    const tabled = readRows("dvb/modcod.csv").map((row) => ({
      name: `${row.modulation} ${row.code_rate}`,
      esN0Db: +row.ideal_esn0_db,
      bitsPerSymbol: +row.spectral_efficiency_bit_per_symbol,
    }));
    for (const modcod of DVB_S2X_MODCODS) expect(tabled).toContainEqual(modcod);
  });
});

describe.skipIf(!hasShared)("Radio Regulations, Article 22", () => {
  it("has every point of Tables 22-1A, B and C at both edges of every band", () => {
    const curves = new Map<string, Record<string, string>[]>();
    for (const row of readRows("itu/epfd-down-limits.csv")) {
      const key = `${row.table} ${row.dish_m} ${row.ref_bw_khz}`;
      curves.set(key, [...(curves.get(key) ?? []), row]);
    }
    expect(curves.size).toBe(18);
    for (const rows of curves.values()) {
      const [{ table, bands_ghz: bands, dish_m: dishM, ref_bw_khz: bandwidthKhz }] = rows;
      const perMegahertzDb = +bandwidthKhz === 1000 ? 14 : 0;
      for (const edgeGhz of bands.split(/[ -]/)) {
        expect(article22Limit(+edgeGhz * 1e9, +dishM)).toEqual({
          name: `Article 22, Table ${table}, ${+dishM} m dish`,
          referenceBandwidthHz: 40_000,
          points: rows.map((row) => ({
            levelDbwM2: expect.closeTo(+row.epfd_dbw_m2 - perMegahertzDb, 9),
            percentNotExceeded: +row.percent_time_not_exceeded,
          })),
        });
      }
    }
  });
});
