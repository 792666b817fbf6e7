// Splits terminals that no one satellite sees among several that do.
import { hasOrbits, satelliteAt, satelliteOver, viewOf } from "../../env/beam-placement/model/satellite.js";
import type { Site } from "../../env/beam-placement/model/site.js";
import type { PlacementScenario } from "../../env/beam-placement/scenarios.js";
import type { PlacementSatellite } from "../../env/beam-placement/types.js";
import { positionEcefKm } from "../../env/physics/constellation.js";
import {
  dot,
  EARTH_RADIUS_KM,
  sinElevation,
  toEcefKm,
  upVector,
  type Vec3,
} from "../../env/physics/geometry.js";
import { evenSample } from "../../env/render/scene.js";
import { loadOrbits } from "../../env/scenario/orbits.js";
import { chooseCentre } from "../../env/scenario/places/centre.js";
import type { Place } from "../../env/scenario/places.js";

/** Satellites are chosen for this many terminals at a time, which bounds the work on a large file. */
const SAMPLE = 1000;

export type Footprint = Site & { places: Place[]; facts: { satellite: PlacementSatellite } };

interface Candidate {
  satellite: PlacementSatellite;
  sees(up: Vec3): boolean;
}

function candidateOf(scenario: PlacementScenario, satellite: PlacementSatellite): Candidate {
  const view = viewOf(scenario, satellite);
  const [below, leastCosine] = [upVector(view), Math.cos(view.radiusKm / EARTH_RADIUS_KM)];
  return { satellite, sees: (up) => dot(up, below) >= leastCosine };
}

/** Takes the candidate that sees the most points not yet seen, until none adds any. */
function coverGreedily(ups: readonly Vec3[], candidates: readonly Candidate[]): Candidate[] {
  const watchers = new Map(
    ups.map((up) => [up, [...candidates.keys()].filter((at) => candidates[at].sees(up))]),
  );
  const gains = new Int32Array(candidates.length);
  for (const list of watchers.values()) for (const at of list) gains[at]++;
  const chosen: Candidate[] = [];
  for (;;) {
    const best = gains.reduce((most, gain, at) => (gain > gains[most] ? at : most), 0);
    if (!(gains[best] > 0)) return chosen;
    chosen.push(candidates[best]);
    for (const [up, list] of watchers) {
      if (!candidates[best].sees(up)) continue;
      for (const at of list) gains[at]--;
      watchers.delete(up);
    }
  }
}

/** Few satellites that between them see every place that any candidate sees. */
function cover(
  places: readonly Place[],
  candidatesFor: (sample: readonly Place[]) => Candidate[],
): Candidate[] {
  const chosen: Candidate[] = [];
  for (let left = places; left.length > 0; ) {
    const sample = evenSample(left, SAMPLE);
    const added = coverGreedily(sample.map(upVector), candidatesFor(sample));
    chosen.push(...added);
    const settled = new Set(sample);
    left = left.filter((place) => {
      const up = upVector(place);
      return !settled.has(place) && !added.some(({ sees }) => sees(up));
    });
  }
  return chosen;
}

/** A satellite of no constellation may stand anywhere, so it moves to the middle of its terminals. */
function centred(
  scenario: PlacementScenario,
  satellite: PlacementSatellite,
  places: Place[],
): PlacementSatellite {
  const middle = chooseCentre(places, viewOf(scenario, satellite).radiusKm);
  const moved = candidateOf(scenario, satelliteOver(scenario, middle));
  return places.every((place) => moved.sees(upVector(place))) ? moved.satellite : satellite;
}

/** Each place goes to the highest of the chosen satellites. One that no satellite sees is in no footprint. */
export function splitIntoFootprints(scenario: PlacementScenario, places: Place[]): Footprint[] {
  const orbits = hasOrbits(scenario) ? loadOrbits(scenario.constellation, scenario.time) : null;
  const inOrbit = orbits?.satellites.flatMap((satellite) => {
    const positionKm = positionEcefKm(satellite, orbits.startMs);
    return positionKm ? candidateOf(scenario, satelliteAt(satellite, positionKm)) : [];
  });
  const chosen = cover(
    places,
    (sample) => inOrbit ?? sample.map((place) => candidateOf(scenario, satelliteOver(scenario, place))),
  );
  const groups = new Map(chosen.map((candidate) => [candidate, [] as Place[]]));
  for (const place of places) {
    const [up, groundKm] = [upVector(place), toEcefKm(place)];
    const height = ({ satellite }: Candidate): number => sinElevation(groundKm, up, satellite.positionEcefKm);
    const [highest] = chosen.filter(({ sees }) => sees(up)).sort((a, b) => height(b) - height(a));
    groups.get(highest)?.push(place);
  }
  return [...groups]
    .filter(([, group]) => group.length > 0)
    .map(([candidate, group]) => {
      const satellite = orbits ? candidate.satellite : centred(scenario, candidate.satellite, group);
      const { latDeg, lonDeg } = viewOf(scenario, satellite);
      const facts = { users: group.length, centre: { latDeg, lonDeg }, satellite };
      return { facts, places: group, timeMs: orbits?.startMs ?? null, seesAll: true, notices: [] };
    });
}
