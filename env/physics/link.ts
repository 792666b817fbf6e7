export const SPEED_OF_LIGHT_M_PER_S = 299_792_458;
export const BOLTZMANN_J_PER_K = 1.380649e-23;

export function fromDb(db: number): number {
  return Math.exp(db * (Math.LN10 / 10));
}

export function toDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}

/** The inverse of the free-space path loss, as a power ratio. */
export function freeSpaceGain(rangeKm: number, frequencyHz: number): number {
  const amplitude = SPEED_OF_LIGHT_M_PER_S / (4 * Math.PI * rangeKm * 1000 * frequencyHz);
  return amplitude * amplitude;
}

export function noisePowerW(temperatureK: number, bandwidthHz: number): number {
  return BOLTZMANN_J_PER_K * temperatureK * bandwidthHz;
}

/** Shannon's spectral efficiency, in bit/s/Hz. */
export function shannonEfficiency(sinr: number): number {
  return Math.log(1 + sinr) * Math.LOG2E;
}

/** The power flux density that an EIRP makes at a distance. */
export function fluxDensityWPerM2(eirpW: number, rangeKm: number): number {
  return eirpW / (4 * Math.PI * (rangeKm * 1000) ** 2);
}
