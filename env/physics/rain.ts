import { RAD_PER_DEG } from "./geometry.js";

/** A sum of Gaussians and a line, in the logarithm of the frequency. */
interface Fit {
  a: number[];
  b: number[];
  c: number[];
  slope: number;
  offset: number;
}

/** ITU-R P.838-3, Tables 1 to 4. */
const FITS = {
  kH: {
    a: [-5.3398, -0.35351, -0.23789, -0.94158],
    b: [-0.10008, 1.2697, 0.86036, 0.64552],
    c: [1.13098, 0.454, 0.15354, 0.16817],
    slope: -0.18961,
    offset: 0.71147,
  },
  kV: {
    a: [-3.80595, -3.44965, -0.39902, 0.50167],
    b: [0.56934, -0.22911, 0.73042, 1.07319],
    c: [0.81061, 0.51059, 0.11899, 0.27195],
    slope: -0.16398,
    offset: 0.63297,
  },
  alphaH: {
    a: [-0.14318, 0.29591, 0.32177, -5.3761, 16.1721],
    b: [1.82442, 0.77564, 0.63773, -0.9623, -3.2998],
    c: [-0.55187, 0.19822, 0.13164, 1.47828, 3.4399],
    slope: 0.67849,
    offset: -1.95537,
  },
  alphaV: {
    a: [-0.07771, 0.56727, -0.20238, -48.2991, 48.5833],
    b: [2.3384, 0.95545, 1.1452, 0.791669, 0.791459],
    c: [-0.76284, 0.54039, 0.26809, 0.116226, 0.116479],
    slope: -0.053739,
    offset: 0.83433,
  },
} satisfies Record<string, Fit>;

const EFFECTIVE_EARTH_RADIUS_KM = 8500;

export interface RainPath {
  frequencyHz: number;
  elevationDeg: number;
  /** From the horizontal; 45 for circular polarisation. */
  polarisationTiltDeg: number;
}

export interface RainFade extends RainPath {
  latDeg: number;
  /** The rate exceeded for 0.01% of an average year. */
  rateMmPerH: number;
  /** The top of the rain, above the station. */
  heightKm: number;
  /** 0.001 to 5. */
  percentOfTime: number;
}

function evaluate({ a, b, c, slope, offset }: Fit, logGhz: number): number {
  let sum = slope * logGhz + offset;
  for (let term = 0; term < a.length; term++)
    sum += a[term] * Math.exp(-(((logGhz - b[term]) / c[term]) ** 2));
  return sum;
}

/** ITU-R P.838-3: rain of R mm/h attenuates by k R^alpha dB/km. */
export function rainCoefficients(path: RainPath): { k: number; alpha: number } {
  const logGhz = Math.log10(path.frequencyHz / 1e9);
  const lean =
    Math.cos(path.elevationDeg * RAD_PER_DEG) ** 2 * Math.cos(2 * path.polarisationTiltDeg * RAD_PER_DEG);
  const horizontal = (10 ** evaluate(FITS.kH, logGhz) * (1 + lean)) / 2;
  const vertical = (10 ** evaluate(FITS.kV, logGhz) * (1 - lean)) / 2;
  const k = horizontal + vertical;
  return {
    k,
    alpha: (horizontal * evaluate(FITS.alphaH, logGhz) + vertical * evaluate(FITS.alphaV, logGhz)) / k,
  };
}

export function specificAttenuationDbPerKm(rateMmPerH: number, path: RainPath): number {
  const { k, alpha } = rainCoefficients(path);
  return k * rateMmPerH ** alpha;
}

/** Below 5° the Earth's curve shortens the path. */
function slantPathKm(heightKm: number, elevationDeg: number): number {
  const sine = Math.sin(elevationDeg * RAD_PER_DEG);
  if (elevationDeg >= 5) return heightKm / sine;
  return (2 * heightKm) / (Math.sqrt(sine * sine + (2 * heightKm) / EFFECTIVE_EARTH_RADIUS_KM) + sine);
}

/** ITU-R P.618-13, 2.2.1.1: the attenuation exceeded for a percentage of an average year. */
export function rainFadeDb(fade: RainFade): number {
  const { heightKm, percentOfTime: percent } = fade;
  if (fade.rateMmPerH <= 0 || heightKm <= 0) return 0;
  const elevationDeg = Math.max(0, fade.elevationDeg);
  const [sine, cosine] = [Math.sin(elevationDeg * RAD_PER_DEG), Math.cos(elevationDeg * RAD_PER_DEG)];
  const ghz = fade.frequencyHz / 1e9;
  const dbPerKm = specificAttenuationDbPerKm(fade.rateMmPerH, fade);

  const slantKm = slantPathKm(heightKm, elevationDeg);
  const groundKm = slantKm * cosine;
  const reduction =
    1 / (1 + 0.78 * Math.sqrt((groundKm * dbPerKm) / ghz) - 0.38 * (1 - Math.exp(-2 * groundKm)));
  // The path leaves the rain cell through its side or through its top, whichever comes first.
  const wetKm = Math.min(slantKm * reduction, heightKm / sine);
  const tropicalDeg = Math.max(0, 36 - Math.abs(fade.latDeg));
  const steepness = 31 * (1 - Math.exp(-elevationDeg / (1 + tropicalDeg)));
  const adjustment = 1 / (1 + Math.sqrt(sine) * ((steepness * Math.sqrt(wetKm * dbPerKm)) / ghz ** 2 - 0.45));
  const referenceDb = dbPerKm * wetKm * adjustment;
  if (referenceDb === 0) return 0;

  const lowAngleTerm = elevationDeg < 25 ? 1.8 - 4.25 * sine : 0;
  const beta = percent >= 1 || tropicalDeg === 0 ? 0 : 0.005 * tropicalDeg + lowAngleTerm;
  const exponent =
    0.655 + 0.033 * Math.log(percent) - 0.045 * Math.log(referenceDb) - beta * (1 - percent) * sine;
  return referenceDb * (percent / 0.01) ** -exponent;
}
