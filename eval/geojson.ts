// Results as GeoJSON (RFC 7946), for a GIS.
import { cornersOf } from "../env/render/cell-shapes.js";
import { polygonOf } from "./outline.js";
import type { Evaluation } from "./types.js";

const FEATURES_PER_PART = 5000;

export interface Feature {
  geometry: object;
  properties: object;
}

/** The text in parts, with a line for each feature. */
export function* featureCollection(version: number, features: Iterable<Feature>): Generator<string> {
  let [part, count] = [`{"type":"FeatureCollection","version":${version},"features":[`, 0];
  for (const feature of features) {
    part += `${count > 0 ? "," : ""}\n${JSON.stringify({ type: "Feature", ...feature })}`;
    if (++count % FEATURES_PER_PART !== 0) continue;
    yield part;
    part = "";
  }
  yield `${part}\n]}\n`;
}

function* groundFeatures({ results }: Evaluation): Generator<Feature> {
  const geometries: object[] = [];
  for (const { agent, ground = [] } of results) {
    for (const [index, row] of ground.entries()) {
      const { name, latDeg, lonDeg, cellRadiusKm, figures } = row;
      geometries[index] ??=
        cellRadiusKm === undefined
          ? { type: "Point", coordinates: [lonDeg, latDeg] }
          : polygonOf(cornersOf(row));
      yield { geometry: geometries[index], properties: { agent, index, name, latDeg, lonDeg, ...figures } };
    }
  }
}

/** A feature for each agent and place, where the places are fixed: a cell's polygon, or a user's point. */
export function groundGeoJson(evaluation: Evaluation): Generator<string> {
  return featureCollection(1, groundFeatures(evaluation));
}
