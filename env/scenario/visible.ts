import { positionEcefKm } from "../physics/constellation.js";
import { type GeoPoint, type LookAngles, lookAngles } from "../physics/geometry.js";
import type { Skipped } from "./file-data.js";
import { loadElements } from "./orbits.js";
import { formatTime } from "./time.js";

export interface SkyListing {
  time: string;
  /** The satellites in orbit at that time. With `skipped`, they make up the file's records. */
  loaded: number;
  skipped: Skipped[];
  /** The highest first. */
  visible: (LookAngles & { id: number; name: string })[];
}

/** The satellites of a file that stand at `minElevationDeg` or higher, at `time` or at the file's own epoch. */
export function listVisible(
  path: string,
  observer: GeoPoint,
  time: string | null,
  minElevationDeg: number,
): SkyListing & { notices: string[] } {
  const { satellites, timeMs, skipped, notices } = loadElements(path, time);
  const visible = satellites
    .flatMap((satellite) => {
      const position = positionEcefKm(satellite, timeMs);
      return position ? [{ id: satellite.id, name: satellite.name, ...lookAngles(observer, position) }] : [];
    })
    .filter(({ elevationDeg }) => elevationDeg >= minElevationDeg)
    .sort((a, b) => b.elevationDeg - a.elevationDeg);
  return {
    time: formatTime(timeMs),
    loaded: satellites.length,
    skipped: [...skipped],
    visible,
    notices: [...notices],
  };
}
