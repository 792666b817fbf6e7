// Small cases, as a whole country under thousands of satellites is too slow for a unit test.

const CENTRES: Record<string, [latDeg: number, lonDeg: number]> = {
  "south-africa": [-26.2, 28],
  usa: [39.7, -105],
  kuiper: [48.1, 11.6],
  "busy-hour": [53.3, -7.5],
};

/** A few of a preset's cells, under one shell. */
export function smallPartOf(preset: string): Record<string, unknown> {
  const [latDeg, lonDeg] = CENTRES[preset] ?? [52.5, -1.9];
  const shell = { planes: 12, satellitesPerPlane: 12, altitudeKm: 2000, inclinationDeg: 55 };
  return {
    area: { centre: { latDeg, lonDeg }, radiusKm: 30 },
    "constellation.shells": [shell],
    "cells.links": 8,
    "handover.perSatellite": 2,
  };
}

/** For a test that runs over every environment. Spreading the neighbours' towns takes most of a second. */
export function smallSettingsOf(id: string, preset = "britain"): Record<string, unknown> {
  if (!id.startsWith("BeamConstellation")) return {};
  return {
    ...smallPartOf(preset),
    ...(id.endsWith("v1") && preset !== "south-africa" && { "neighbours.load": 0, warmUpSteps: 0 }),
  };
}
