import { fromDb, shannonEfficiency } from "./link.js";

/** How a link's SINR, as a power ratio, turns into bit/s/Hz. */
export interface RateModel {
  /** Whether it is log₂(1 + SINR), which has quicker formulas. */
  isShannon?: boolean;
  efficiency(sinr: number): number;
  /** The least SINR that gives at least this efficiency; Infinity if none does. */
  requiredSinr(efficiency: number): number;
}

export interface Modcod {
  name: string;
  /** The ideal threshold in white noise, with normal frames. */
  esN0Db: number;
  bitsPerSymbol: number;
}

/** ETSI EN 302 307-1 Table 13 and EN 302 307-2 Table 20a, less the rows that another beats on both counts. */
export const DVB_S2X_MODCODS: readonly Modcod[] = [
  { name: "QPSK 2/9", esN0Db: -2.85, bitsPerSymbol: 0.434841 },
  { name: "QPSK 1/4", esN0Db: -2.35, bitsPerSymbol: 0.490243 },
  { name: "QPSK 13/45", esN0Db: -2.03, bitsPerSymbol: 0.567805 },
  { name: "QPSK 1/3", esN0Db: -1.24, bitsPerSymbol: 0.656448 },
  { name: "QPSK 2/5", esN0Db: -0.3, bitsPerSymbol: 0.789412 },
  { name: "QPSK 9/20", esN0Db: 0.22, bitsPerSymbol: 0.889135 },
  { name: "QPSK 1/2", esN0Db: 1, bitsPerSymbol: 0.988858 },
  { name: "QPSK 11/20", esN0Db: 1.45, bitsPerSymbol: 1.088581 },
  { name: "QPSK 3/5", esN0Db: 2.23, bitsPerSymbol: 1.188304 },
  { name: "QPSK 2/3", esN0Db: 3.1, bitsPerSymbol: 1.322253 },
  { name: "QPSK 3/4", esN0Db: 4.03, bitsPerSymbol: 1.487473 },
  { name: "QPSK 4/5", esN0Db: 4.68, bitsPerSymbol: 1.587196 },
  { name: "8APSK 5/9-L", esN0Db: 4.73, bitsPerSymbol: 1.647211 },
  { name: "8APSK 26/45-L", esN0Db: 5.13, bitsPerSymbol: 1.713601 },
  { name: "8PSK 3/5", esN0Db: 5.5, bitsPerSymbol: 1.779991 },
  { name: "16APSK 1/2-L", esN0Db: 5.97, bitsPerSymbol: 1.972253 },
  { name: "16APSK 8/15-L", esN0Db: 6.55, bitsPerSymbol: 2.10485 },
  { name: "16APSK 5/9-L", esN0Db: 6.84, bitsPerSymbol: 2.193247 },
  { name: "16APSK 3/5-L", esN0Db: 7.41, bitsPerSymbol: 2.370043 },
  { name: "16APSK 28/45", esN0Db: 8.1, bitsPerSymbol: 2.458441 },
  { name: "16APSK 23/36", esN0Db: 8.38, bitsPerSymbol: 2.524739 },
  { name: "16APSK 2/3-L", esN0Db: 8.43, bitsPerSymbol: 2.635236 },
  { name: "16APSK 2/3", esN0Db: 8.97, bitsPerSymbol: 2.637201 },
  { name: "16APSK 25/36", esN0Db: 9.27, bitsPerSymbol: 2.745734 },
  { name: "16APSK 13/18", esN0Db: 9.71, bitsPerSymbol: 2.856231 },
  { name: "16APSK 3/4", esN0Db: 10.21, bitsPerSymbol: 2.966728 },
  { name: "16APSK 7/9", esN0Db: 10.65, bitsPerSymbol: 3.077225 },
  { name: "16APSK 4/5", esN0Db: 11.03, bitsPerSymbol: 3.165623 },
  { name: "32APSK 2/3-L", esN0Db: 11.1, bitsPerSymbol: 3.291954 },
  { name: "16APSK 5/6", esN0Db: 11.61, bitsPerSymbol: 3.300184 },
  { name: "32APSK 32/45", esN0Db: 11.75, bitsPerSymbol: 3.510192 },
  { name: "32APSK 11/15", esN0Db: 12.17, bitsPerSymbol: 3.620536 },
  { name: "32APSK 3/4", esN0Db: 12.73, bitsPerSymbol: 3.703295 },
  { name: "32APSK 7/9", esN0Db: 13.05, bitsPerSymbol: 3.841226 },
  { name: "32APSK 4/5", esN0Db: 13.64, bitsPerSymbol: 3.951571 },
  { name: "64APSK 32/45-L", esN0Db: 13.98, bitsPerSymbol: 4.206428 },
  { name: "64APSK 11/15", esN0Db: 14.81, bitsPerSymbol: 4.338659 },
  { name: "64APSK 7/9", esN0Db: 15.47, bitsPerSymbol: 4.603122 },
  { name: "64APSK 4/5", esN0Db: 15.87, bitsPerSymbol: 4.735354 },
  { name: "64APSK 5/6", esN0Db: 16.55, bitsPerSymbol: 4.936639 },
  { name: "256APSK 29/45-L", esN0Db: 16.98, bitsPerSymbol: 5.06569 },
  { name: "256APSK 2/3-L", esN0Db: 17.24, bitsPerSymbol: 5.241514 },
  { name: "256APSK 31/45-L", esN0Db: 18.1, bitsPerSymbol: 5.417338 },
  { name: "256APSK 32/45", esN0Db: 18.59, bitsPerSymbol: 5.593162 },
  { name: "256APSK 11/15-L", esN0Db: 18.84, bitsPerSymbol: 5.768987 },
  { name: "256APSK 3/4", esN0Db: 19.57, bitsPerSymbol: 5.900855 },
];

/** [modcods] rising. */
const THRESHOLDS = Float64Array.from(DVB_S2X_MODCODS, ({ esN0Db }) => fromDb(esN0Db));
const EFFICIENCIES = Float64Array.from(DVB_S2X_MODCODS, ({ bitsPerSymbol }) => bitsPerSymbol);

export const shannonRate: RateModel = {
  isShannon: true,
  efficiency: shannonEfficiency,
  requiredSinr: (efficiency) => Math.max(0, Math.expm1(efficiency * Math.LN2)),
};

/** The rate of a SINR that is `marginDb` lower, at 1 / (1 + rollOff) symbols a second for each hertz. */
export function withMargin(model: RateModel, marginDb: number, rollOff: number): RateModel {
  if (marginDb === 0 && rollOff === 0) return model;
  const margin = fromDb(marginDb);
  return {
    efficiency: (sinr) => model.efficiency(sinr / margin) / (1 + rollOff),
    requiredSinr: (efficiency) => margin * model.requiredSinr(efficiency * (1 + rollOff)),
  };
}

/** The best MODCOD that closes, at one symbol a second for each hertz: no roll-off and no margin. */
export const dvbS2xRate: RateModel = {
  efficiency(sinr: number): number {
    let closing = 0;
    for (let failing = THRESHOLDS.length; closing < failing; ) {
      const middle = (closing + failing) >> 1;
      if (THRESHOLDS[middle] <= sinr) closing = middle + 1;
      else failing = middle;
    }
    return closing === 0 ? 0 : EFFICIENCIES[closing - 1];
  },
  requiredSinr(efficiency: number): number {
    if (efficiency <= 0) return 0;
    for (let row = 0; row < EFFICIENCIES.length; row++)
      if (EFFICIENCIES[row] >= efficiency) return THRESHOLDS[row];
    return Number.POSITIVE_INFINITY;
  },
};
