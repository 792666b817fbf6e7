import { besselJ0, besselJ1 } from "./bessel.js";
import { acosDeg, RAD_PER_DEG } from "./geometry.js";
import { fromDb, SPEED_OF_LIGHT_M_PER_S, toDb } from "./link.js";

/** A radiation pattern that is symmetric about its boresight. */
export interface Antenna {
  peakGainDbi: number;
  /** Half the 3 dB beamwidth. */
  halfBeamwidthDeg: number;
  gainDbi(offAxisDeg: number): number;
  /** The gain as a power ratio, from the cosine of the off-axis angle: the form for hot loops. */
  gain(cosOffAxis: number): number;
}

/** Stands for the nulls and the back of ideal patterns, so that decibels stay finite. */
const NULL_GAIN = 1e-15;
/** Where 4 (J1(u) / u)² is a half. */
const APERTURE_HALF_POWER_ARGUMENT = 1.61634;

export function antennaFromDb(halfBeamwidthDeg: number, gainDbi: (offAxisDeg: number) => number): Antenna {
  return {
    peakGainDbi: gainDbi(0),
    halfBeamwidthDeg,
    gainDbi,
    gain: (cosOffAxis) => fromDb(gainDbi(acosDeg(cosOffAxis))),
  };
}

function antennaFromRatio(halfBeamwidthDeg: number, gain: (cosOffAxis: number) => number): Antenna {
  return {
    peakGainDbi: toDb(gain(1)),
    halfBeamwidthDeg,
    gainDbi: (offAxisDeg) => toDb(gain(Math.cos(offAxisDeg * RAD_PER_DEG))),
    gain,
  };
}

/** A fall of 25 dB a decade, without a logarithm. */
function sideLobeFall(angleRatio: number): number {
  return 1 / (angleRatio * angleRatio * Math.sqrt(angleRatio));
}

export interface LobeShape {
  peakGainDbi: number;
  halfBeamwidthDeg: number;
  /** Where the side lobes give way to the floor. */
  sideLobeEdgeDeg: number;
  floorDbi: number;
}

/** The satellite antenna of Zhang, Hu and Jung: ITU-R S.1528 with a flat top. */
export function flatTopSatellite(shape: LobeShape): Antenna {
  const [peak, floor] = [fromDb(shape.peakGainDbi), fromDb(shape.floorDbi)];
  const shoulder = fromDb(shape.peakGainDbi - 6.75);
  const cosTop = Math.cos(shape.halfBeamwidthDeg * RAD_PER_DEG);
  const cosEdge = Math.cos(shape.sideLobeEdgeDeg * RAD_PER_DEG);
  const widthsPerRad = 1 / (shape.halfBeamwidthDeg * RAD_PER_DEG);
  return antennaFromRatio(shape.halfBeamwidthDeg, (cosOffAxis) => {
    if (cosOffAxis >= cosTop) return peak;
    if (cosOffAxis < cosEdge) return floor;
    const widths = Math.acos(cosOffAxis) * widthsPerRad;
    return widths <= 1.5 ? peak * fromDb(-3 * widths * widths) : shoulder * sideLobeFall(widths / 1.5);
  });
}

/** The terminal antenna of Zhang, Hu and Jung: a flat top, then the slope of ITU-R S.465. */
export function flatTopTerminal(shape: LobeShape): Antenna {
  const [peak, floor] = [fromDb(shape.peakGainDbi), fromDb(shape.floorDbi)];
  const cosTop = Math.cos(shape.halfBeamwidthDeg * RAD_PER_DEG);
  const cosEdge = Math.cos(shape.sideLobeEdgeDeg * RAD_PER_DEG);
  const widthsPerRad = 1 / (shape.halfBeamwidthDeg * RAD_PER_DEG);
  return antennaFromRatio(shape.halfBeamwidthDeg, (cosOffAxis) => {
    if (cosOffAxis >= cosTop) return peak;
    return cosOffAxis < cosEdge ? floor : peak * sideLobeFall(Math.acos(cosOffAxis) * widthsPerRad);
  });
}

/** The peak gain inside the half beamwidth, and a fixed drop outside. */
export function twoLevel(peakGainDbi: number, halfBeamwidthDeg: number, dropDb: number): Antenna {
  const [inside, outside] = [fromDb(peakGainDbi), fromDb(peakGainDbi - dropDb)];
  const cosTop = Math.cos(halfBeamwidthDeg * RAD_PER_DEG);
  return antennaFromRatio(halfBeamwidthDeg, (cosOffAxis) => (cosOffAxis >= cosTop ? inside : outside));
}

/** The circular aperture of 3GPP TR 38.811, 6.4.1. It radiates forwards only. */
export function aperture3gpp(peakGainDbi: number, radiusM: number, frequencyHz: number): Antenna {
  const peak = fromDb(peakGainDbi);
  const ka = (2 * Math.PI * frequencyHz * radiusM) / SPEED_OF_LIGHT_M_PER_S;
  return antennaFromRatio(
    Math.asin(Math.min(1, APERTURE_HALF_POWER_ARGUMENT / ka)) / RAD_PER_DEG,
    (cosOffAxis) => {
      if (cosOffAxis >= 1) return peak;
      if (cosOffAxis < 0) return peak * NULL_GAIN;
      const u = ka * Math.sqrt(1 - cosOffAxis * cosOffAxis);
      return peak * Math.max(NULL_GAIN, 4 * (besselJ1(u) / u) ** 2);
    },
  );
}

/** The radius that gives `aperture3gpp` this half beamwidth. */
export function apertureRadiusM(halfBeamwidthDeg: number, frequencyHz: number): number {
  const ka = APERTURE_HALF_POWER_ARGUMENT / Math.sin(halfBeamwidthDeg * RAD_PER_DEG);
  return (ka * SPEED_OF_LIGHT_M_PER_S) / (2 * Math.PI * frequencyHz);
}

/** The tapered aperture (J1(u) / 2u + 36 J3(u) / u³)², with u = 2.07123 sin θ / sin θ3dB. */
export function besselTapered(peakGainDbi: number, halfBeamwidthDeg: number): Antenna {
  const peak = fromDb(peakGainDbi);
  const scale = 2.07123 / Math.sin(halfBeamwidthDeg * RAD_PER_DEG);
  return antennaFromRatio(halfBeamwidthDeg, (cosOffAxis) => {
    if (cosOffAxis < 0) return peak * NULL_GAIN;
    const uSquared = scale * scale * Math.max(0, 1 - cosOffAxis * cosOffAxis);
    // Near the axis the recurrence for J3 cancels, so the series stands in.
    if (uSquared < 0.01) return peak * (1 - (5 * uSquared) / 64 + (19 * uSquared * uSquared) / 7680) ** 2;
    const u = Math.sqrt(uSquared);
    const j1 = besselJ1(u);
    const j3 = (8 / uSquared - 1) * j1 - (4 / u) * besselJ0(u);
    return peak * Math.max(NULL_GAIN, (j1 / (2 * u) + (36 * j3) / (uSquared * u)) ** 2);
  });
}
