// satellite.js's declarations name Disposable, which a user's compiler settings may lack.
/// <reference lib="esnext.disposable" preserve="true" />
import type { SatRec } from "satellite.js";
import { type Vec3, WGS84_EQUATOR_RADIUS_KM } from "./geometry.js";
import { checkForDecay, eciToEcf, gstime, json2satrec, sgp4 } from "./sgp4.js";

export const EARTH_MU_KM3_PER_S2 = 398_600.4418;
const MS_PER_DAY = 86_400_000;
const UNIX_EPOCH_JULIAN_DAY = 2_440_587.5;

export interface Satellite {
  /** The catalogue number. */
  id: number;
  name: string;
  record: SatRec;
}

export interface WalkerShell {
  planes: number;
  satellitesPerPlane: number;
  altitudeKm: number;
  inclinationDeg: number;
  /** Walker's F. */
  phasing: number;
  /** A delta pattern spreads its planes over 360°, a star over 180°. */
  pattern: "delta" | "star";
}

/** The epoch of every Walker constellation. */
export const WALKER_EPOCH_MS = Date.UTC(2026, 0, 1);

export function epochMsOf(record: SatRec): number {
  return (record.jdsatepoch - UNIX_EPOCH_JULIAN_DAY) * MS_PER_DAY;
}

/** By SGP4, at a Unix time. Gives nothing for a satellite that has decayed or whose elements fail. */
export function positionEcefKm({ record }: Satellite, timeMs: number): Vec3 | undefined {
  const state = sgp4(record, (timeMs - epochMsOf(record)) / 60_000);
  if (!state || checkForDecay(record)) return undefined;
  const { x, y, z } = eciToEcf(state.position, gstime(timeMs / MS_PER_DAY + UNIX_EPOCH_JULIAN_DAY));
  return Number.isFinite(x + y + z) ? [x, y, z] : undefined;
}

/** Several shells as one constellation, numbered from 1 throughout. */
export function walkerShells(shells: readonly WalkerShell[]): Satellite[] {
  return shells
    .flatMap((shell, at) =>
      walkerSatellites(shell).map(({ name, record }) => ({ name: name.replace("-", `-${at + 1}-`), record })),
    )
    .map((satellite, index) => ({ id: index + 1, ...satellite }));
}

/** Circular orbits without drag, numbered from 1. */
export function walkerSatellites(shell: WalkerShell): Satellite[] {
  const { planes, satellitesPerPlane } = shell;
  const total = planes * satellitesPerPlane;
  const radPerS = Math.sqrt(EARTH_MU_KM3_PER_S2 / (WGS84_EQUATOR_RADIUS_KM + shell.altitudeKm) ** 3);
  const epoch = new Date(WALKER_EPOCH_MS).toISOString();
  return Array.from({ length: total }, (_, index) => {
    const plane = Math.floor(index / satellitesPerPlane);
    const seat = index % satellitesPerPlane;
    const name = `WALKER-${plane + 1}-${seat + 1}`;
    const record = json2satrec({
      OBJECT_NAME: name,
      OBJECT_ID: "",
      NORAD_CAT_ID: index + 1,
      ELEMENT_SET_NO: 1,
      EPOCH: epoch,
      MEAN_MOTION: (radPerS * 86_400) / (2 * Math.PI),
      ECCENTRICITY: 0,
      INCLINATION: shell.inclinationDeg,
      RA_OF_ASC_NODE: ((shell.pattern === "star" ? 180 : 360) * plane) / planes,
      ARG_OF_PERICENTER: 0,
      MEAN_ANOMALY: (360 * (seat / satellitesPerPlane + (shell.phasing * plane) / total)) % 360,
      BSTAR: 0,
      MEAN_MOTION_DOT: 0,
      MEAN_MOTION_DDOT: 0,
    });
    return { id: index + 1, name, record };
  });
}
