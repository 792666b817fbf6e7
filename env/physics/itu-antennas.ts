import { InputError } from "../../runtime/errors.js";
import { type Antenna, antennaFromDb } from "./antennas.js";
import { SPEED_OF_LIGHT_M_PER_S } from "./link.js";

const S1428_MIN_WAVELENGTHS = 20;
/** A dish's half beamwidth times its diameter in wavelengths: where `mainLobeDbi` is 3 dB down. */
const HALF_POWER_DEG_WAVELENGTHS = Math.sqrt(3 / 0.0025);

function inWavelengths(diameterM: number, frequencyHz: number): number {
  return (diameterM * frequencyHz) / SPEED_OF_LIGHT_M_PER_S;
}

function dishPeakGainDbi(wavelengths: number): number {
  return 20 * Math.log10(wavelengths) + (wavelengths > 100 ? 8.4 : 7.7);
}

function mainLobeDbi(peakGainDbi: number, wavelengths: number, offAxisDeg: number): number {
  return peakGainDbi - 0.0025 * (wavelengths * offAxisDeg) ** 2;
}

/** The dish to which ITU-R S.1428 gives this peak gain. No dish has 47.7 to 48.4 dBi: those get 47.7. */
export function dishDiameterM(peakGainDbi: number, frequencyHz: number): number {
  const large = 10 ** ((peakGainDbi - 8.4) / 20);
  // Just under 100, so that rounding cannot carry the dish into the next class.
  const wavelengths = large > 100 ? large : Math.min(100 - 1e-9, 10 ** ((peakGainDbi - 7.7) / 20));
  return (wavelengths * SPEED_OF_LIGHT_M_PER_S) / frequencyHz;
}

/** The LEO satellite antenna of ITU-R S.1528, section 1.3. */
export function ituS1528(peakGainDbi: number, halfBeamwidthDeg: number, floorDbi = 0): Antenna {
  return antennaFromDb(halfBeamwidthDeg, (offAxisDeg) => {
    const widths = Math.abs(offAxisDeg) / halfBeamwidthDeg;
    const dropDb = widths <= 1.5 ? 3 * widths * widths : 6.75 + 25 * Math.log10(widths / 1.5);
    return Math.max(floorDbi, peakGainDbi - dropDb);
  });
}

/**
 * The earth station of ITU-R S.465-6. The Recommendation has no main lobe, so inside its least angle this
 * takes the peak gain and parabola of S.1428, held at the first side lobe's level.
 */
export function ituS465(diameterM: number, frequencyHz: number): Antenna {
  const wavelengths = inWavelengths(diameterM, frequencyHz);
  const peakDbi = dishPeakGainDbi(wavelengths);
  const leastDeg =
    wavelengths >= 50 ? Math.max(1, 100 / wavelengths) : Math.max(2, 114 * wavelengths ** -1.09);
  const sideLobeDbi = (angleDeg: number): number => (angleDeg < 48 ? 32 - 25 * Math.log10(angleDeg) : -10);
  const shoulderDbi = sideLobeDbi(leastDeg);
  return antennaFromDb(HALF_POWER_DEG_WAVELENGTHS / wavelengths, (offAxisDeg) => {
    const angleDeg = Math.abs(offAxisDeg);
    if (angleDeg >= leastDeg) return sideLobeDbi(angleDeg);
    return Math.max(shoulderDbi, mainLobeDbi(peakDbi, wavelengths, angleDeg));
  });
}

function s1428SideLobeDbi(wavelengths: number, angleDeg: number): number {
  if (wavelengths > 100) {
    if (angleDeg < 10) return 29 - 25 * Math.log10(angleDeg);
    if (angleDeg < 34.1) return 34 - 30 * Math.log10(angleDeg);
    return angleDeg >= 80 && angleDeg < 120 ? -7 : -12;
  }
  if (angleDeg < 33.1) return 29 - 25 * Math.log10(angleDeg);
  if (angleDeg <= 80) return -9;
  if (wavelengths <= 25) return -5;
  return angleDeg <= 120 ? -4 : -9;
}

/** The geostationary earth station of ITU-R S.1428-1, which the Article 22 limits refer to. */
export function ituS1428(diameterM: number, frequencyHz: number): Antenna {
  const wavelengths = inWavelengths(diameterM, frequencyHz);
  if (!(wavelengths >= S1428_MIN_WAVELENGTHS)) {
    const leastM = Math.ceil((1000 * S1428_MIN_WAVELENGTHS * SPEED_OF_LIGHT_M_PER_S) / frequencyHz) / 1000;
    throw new InputError(
      `ITU-R S.1428 covers dishes of ${S1428_MIN_WAVELENGTHS} wavelengths or more (33.8 dBi), but this one is ` +
        `${diameterM.toPrecision(3)} m. Give a diameter of at least ${leastM} m, or use the pattern itu-s465.`,
    );
  }
  const peakDbi = dishPeakGainDbi(wavelengths);
  const isLarge = wavelengths > 100;
  const shoulderDbi = isLarge ? -1 + 15 * Math.log10(wavelengths) : 29 - 25 * Math.log10(95 / wavelengths);
  const shoulderEndDeg = isLarge ? 15.85 * wavelengths ** -0.6 : 95 / wavelengths;
  return antennaFromDb(HALF_POWER_DEG_WAVELENGTHS / wavelengths, (offAxisDeg) => {
    const angleDeg = Math.abs(offAxisDeg);
    if (angleDeg >= shoulderEndDeg) return s1428SideLobeDbi(wavelengths, angleDeg);
    return Math.max(shoulderDbi, mainLobeDbi(peakDbi, wavelengths, angleDeg));
  });
}
