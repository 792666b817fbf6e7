// The rate and the beam pattern that a planner reckons with. Where the environment counts a cell's area, a link has
// one SNR for all its points, so the MODCODs' steps and the pattern are both smoothed over a typical cell.
import { areaPoints } from "../../../env/beam-constellation/model/cell-area.js";
import { Pattern, type Radio } from "../../../env/beam-constellation/model/radio.js";
import { settingsOf } from "../../../env/beam-constellation/scenarios-v1.js";
import type { ConstellationView } from "../../../env/beam-constellation/types.js";
import { antennaFromDb } from "../../../env/physics/antennas.js";
import { RAD_PER_DEG } from "../../../env/physics/geometry.js";
import { fromDb, shannonEfficiency, toDb } from "../../../env/physics/link.js";
import { loadOrbits, typicalAltitudeKm } from "../../../env/scenario/orbits.js";
import { h3 } from "../../../env/scenario/places/h3.js";

const SPREAD_DB = [-1.5, -1, -0.5, 0, 0.5, 1, 1.5];
/** Of Shannon's rate. Some of a cell may be served where its one SNR closes no MODCOD. */
const LEAST_EFFICIENCY = 0.05;
/** The table runs over the fourth root of the SINR, up to this. */
const [ENTRIES, MOST_ROOT] = [2048, 16];
/** A typical link's range over the altitude, and its cell's foreshortening. */
const [RANGE_FACTOR, SQUASH] = [1.25, 0.85];

export interface Estimates {
  rateMbps(sinr: number): number;
  /** What a beam puts on a cell, over what that cell's own beam would. */
  beam: Pattern;
}

function smoothRate(radio: Radio): (sinr: number) => number {
  const table = Float64Array.from({ length: ENTRIES + 1 }, (_, entry) => {
    const sinr = ((entry * MOST_ROOT) / ENTRIES) ** 4;
    const mbps = SPREAD_DB.reduce((sum, db) => sum + radio.rateMbps(sinr * fromDb(db)), 0) / SPREAD_DB.length;
    return Math.max(mbps, LEAST_EFFICIENCY * radio.channelMhz * shannonEfficiency(sinr));
  });
  return (sinr) => {
    const position = (Math.sqrt(Math.sqrt(sinr)) * ENTRIES) / MOST_ROOT;
    if (!(position < ENTRIES)) return radio.rateMbps(sinr);
    const entry = position | 0;
    return table[entry] + (position - entry) * (table[entry + 1] - table[entry]);
  };
}

/** The gain at a cell's points, as a mean of their ratios to the own beam's. */
function smoothBeam({ beam }: Radio, cellDeg: number, count: number): Pattern {
  const points = areaPoints(count);
  const gainAt = (x: number, y: number): number =>
    beam.gain(Math.cos(Math.min(180, Math.hypot(x, y)) * RAD_PER_DEG));
  const gainDbi = (offAxisDeg: number): number => {
    let [heard, own] = [0, 0];
    for (let point = 0; point < count; point++) {
      const [x, y] = [cellDeg * points[2 * point], cellDeg * points[2 * point + 1]];
      heard += (gainAt(offAxisDeg + x, y) + gainAt(offAxisDeg - x, y)) / 2;
      own += gainAt(x, y);
    }
    return toDb(heard / own);
  };
  return new Pattern(antennaFromDb(Math.max(beam.antenna.halfBeamwidthDeg, cellDeg, 2), gainDbi));
}

export function estimatesOf({ scenario, facts }: ConstellationView, radio: Radio): Estimates {
  const count = settingsOf(scenario).cells.areaPoints;
  if (count === 1) return { rateMbps: (sinr) => radio.rateMbps(sinr), beam: radio.beam };
  const altitudeKm = typicalAltitudeKm(loadOrbits(scenario.constellation, scenario.time));
  const discKm = Math.sqrt(h3().cellArea(facts.places[0].name, "km2") / Math.PI);
  const cellDeg = (SQUASH * discKm) / (RANGE_FACTOR * altitudeKm) / RAD_PER_DEG;
  return { rateMbps: smoothRate(radio), beam: smoothBeam(radio, cellDeg, count) };
}
