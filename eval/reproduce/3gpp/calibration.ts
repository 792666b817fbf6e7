// The system-level calibration of 3GPP TR 38.821: a claim for every published percentile.
import { setImmediate } from "node:timers/promises";
import { Random } from "../../../env/core/random.js";
import { meanInterval } from "../../statistics.js";
import { claimBuilder } from "../claims.js";
import { lineFigure } from "../runs.js";
import { CALIBRATION, type Claim, type Figure, type Reproduction } from "../types.js";
import { LEAST_SEEDS, within } from "../verdict.js";
import { CASES, type CalibrationCase, PERCENTILES, QUANTITIES, type Quantity } from "./cases.js";
import { dropUsers } from "./drop.js";

const TOLERANCE_DB = 1;
const NAMES = Object.keys(QUANTITIES) as Quantity[];

/** Each is [PERCENTILES]. */
type CaseClaims = Record<Quantity, Claim[]>;

function percentileOf(values: readonly number[], percent: number): number {
  return Float64Array.from(values).sort()[Math.round((percent / 100) * (values.length - 1))];
}

function judge(setting: CalibrationCase, seeds: number, usersPerBeam: number): CaseClaims {
  const drops = Array.from({ length: seeds }, (_, seed) =>
    dropUsers(setting, usersPerBeam, new Random(seed, `case ${setting.number}`)),
  );
  const claimsOf = (name: Quantity): Claim[] =>
    setting.published[name].map((published, at) =>
      claimBuilder(CALIBRATION)(
        `Case ${setting.number} (${setting.description}): ${QUANTITIES[name]}, ${PERCENTILES[at]}th percentile.`,
        within([published - TOLERANCE_DB, published + TOLERANCE_DB], "dB", published),
        { ...meanInterval(drops.map((drop) => percentileOf(drop[name], PERCENTILES[at]))), seeds },
      ),
    );
  return Object.fromEntries(NAMES.map((name) => [name, claimsOf(name)])) as CaseClaims;
}

function errorDb({ measured, published }: Claim): number {
  return Math.abs(measured - (published as number));
}

function summaryOf(judged: CaseClaims[]): string[][] {
  const rows = judged.map((claims, at) => {
    const all = Object.values(claims).flat();
    return [
      `${CASES[at].number}: ${CASES[at].description}`,
      ...NAMES.map((name) => claims[name].map(({ measured }) => measured.toFixed(1)).join(" / ")),
      `${Math.max(...all.map(errorDb)).toFixed(2)} dB`,
    ];
  });
  return [["case", ...NAMES.map((name) => `${QUANTITIES[name]} (dB)`), "worst error"], ...rows];
}

function figureOf(judged: CaseClaims[], name: Quantity): Figure {
  const points = (field: "measured" | "published"): Figure["points"] =>
    judged.flatMap((claims, at) =>
      claims[name].map((claim, place) => ({
        series: `${PERCENTILES[place]}th percentile`,
        x: CASES[at].number,
        y: claim[field] as number,
      })),
    );
  const title = `Percentiles of ${QUANTITIES[name]}`;
  const axes: [string, string] = ["Case (number)", `${QUANTITIES[name]} (dB)`];
  return { ...lineFigure(name, title, axes, points("measured"), points("published")), kind: "dots" };
}

export const calibrationReproduction: Reproduction = {
  env: CALIBRATION,
  paper: "3GPP TR 38.821, section 6.1.1: the system-level calibration's 20 LEO downlink cases",
  async run({ quick, onProgress }) {
    const [seeds, usersPerBeam] = quick ? [LEAST_SEEDS, 50] : [10, 100];
    const judged: CaseClaims[] = [];
    onProgress(`${CASES.length} cases`);
    for (const setting of CASES) {
      // Lets a signal through.
      await setImmediate();
      judged.push(judge(setting, seeds, usersPerBeam));
    }
    return {
      claims: judged.flatMap((claims) => Object.values(claims).flat()),
      figures: NAMES.map((name) => figureOf(judged, name)),
      method:
        `The 5th / 50th / 95th percentiles, as means over ${seeds} drops of ${usersPerBeam} users in each of 19 beams. ` +
        `One holds if its 95% interval lies within ${TOLERANCE_DB} dB of the published one. claims.csv has them all.`,
      summary: summaryOf(judged),
    };
  },
};
